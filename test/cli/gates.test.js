import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { judgeGates } from '../../src/cli/shared/gates.js';
import { percent } from '../../src/report/render/table.js';
import { bistlab, folderWith, ROOT, refusal } from '../support/cli.js';
import { some } from '../support/effort.js';

const ADDER = join(ROOT, 'examples/logic/adder.bench');
/** MATS+ never reads after its last w0, so it detects one of the two transition faults. */
const HALF = ['coverage', 'MATS+', '--faults', 'TF'];
/** March C- has no pause and never writes the value that a cell holds, so it detects no DRF and no WDF. */
const SWAMPED = ['campaign', 'March C-', '--memory', '4Kx32', '--faults', 'classic,DRF,WDF'];

function verdictOf(cwd) {
  return /<section class="verdict[\s\S]*?<\/section>/.exec(readFileSync(join(cwd, 'r.html'), 'utf8'))[0];
}

describe('a gate that may be a fraction', () => {
  it.each([
    ['0.9%', 0, ''],
    ['1%', 0, ''],
    ['0', 0, ''],
    ['50', 0, ''],
    ['90', 1, 'MATS+ on TF: 50.0% is below --min 90\n'],
    ['0.5', 0, expect.stringMatching(/^warning: --min 0.5 may mean 0.5% or 50%/)],
  ])('--min %s on a half gives status %i', (minimum, status, stderr) => {
    expect(bistlab([...HALF, '--min', minimum])).toMatchObject({ status, stderr });
  });

  it.each(
    some([
      [[...HALF, '--min', '0.9']],
      [[...HALF, '--min', '1']],
      [[...HALF, '--min-each', '0.9']],
      [['campaign', 'MATS+', '--memory', '4x1', '--faults', 'TF', '--min', '0.9']],
      [['campaign', 'MATS+', '--device', 'cascade', '--memory', '4x1', '--faults', 'TF', '--min', '0.9']],
      [['generate', '--faults', 'TF', '--max-length', '3', '--steps', '100', '--min', '0.9']],
      [['logic', 'sim', ADDER, '--random', '2', '--out', 'p.txt', '--min', '0.9']],
    ]),
  )('is refused by %j, which leaves no file', (words) => {
    const cwd = folderWith();
    expect(refusal(words, { cwd })).toMatch(/may mean .*% or (90|100)%/);
    expect(readdirSync(cwd)).toEqual([]);
  });

  it.each(
    some([
      [['atpg', ADDER, '--out', 'adder.test']],
      [['cones', ADDER]],
      [['embed', '--netlist', ADDER]],
      [['monitor', ADDER]],
      [['online', join(ROOT, 'examples/logic/differential.json'), '--constraint', 'delay']],
      [['evolve', join(ROOT, 'examples/logic/counter.bench'), '--rules', '0,ffffffffffffffff']],
    ]),
  )('is questioned by logic %j too', (words) => {
    const { stderr } = bistlab(['logic', ...words, '--min', '0.9'], { cwd: folderWith() });
    expect(stderr).toContain('--min 0.9 may mean 0.9% or 90%');
  });

  it('is refused by a merge, as is a missing shard', () => {
    const cwd = folderWith();
    const words = ['campaign', 'MATS+', '--memory', '4x1', '--faults', 'TF', '--json', '--shard'];
    for (const index of [1, 2]) writeFileSync(join(cwd, `${index}.json`), bistlab([...words, `${index}/2`]).stdout);
    expect(refusal(['merge', '1.json', '2.json', '--min', '0.9'], { cwd })).toContain('may mean');
    expect(refusal(['merge', '1.json', '--min', '0'], { cwd })).toContain('part 2 of 2 is missing');
  });

  it('is only warned of where both readings miss', () => {
    const grades = [0, 1].map((detected) => ({ name: 'test', detected, total: 2 }));
    const [{ misses, doubt }] = judgeGates({ min: '0.9' }, grades);
    expect(misses).toEqual(['test: 0.0% is below --min 0.9']);
    expect(doubt).toContain('may mean');
  });
});

describe('families below a gate', () => {
  it('are named where the total meets --min, and the report is not green', () => {
    const cwd = folderWith();
    const { status, stderr } = bistlab([...SWAMPED, '--min', '99.9', '--html', 'r.html'], { cwd });
    expect(status).toBe(0);
    for (const text of [stderr, verdictOf(cwd)]) expect(text).toContain('DRF (0.0%) and WDF (0.0%) are below it');
    expect(verdictOf(cwd)).toContain('class="verdict"');
  });

  it('miss --min-each', () => {
    const cwd = folderWith();
    expect(bistlab([...SWAMPED, '--min-each', '99.9', '--html', 'r.html'], { cwd }).status).toBe(1);
    expect(verdictOf(cwd)).toMatch(/verdict bad.*in each family is not met.*family DRF.*family WDF/s);
    const words = ['coverage', 'MATS+', '--faults', 'SAF,TF'];
    expect(bistlab([...words, '--min-each', '50']).status).toBe(0);
    expect(bistlab([...words, '--min', '75', '--min-each', '75']).status).toBe(1);
  });

  it('miss --min-each in a merge', () => {
    const cwd = folderWith();
    for (const index of [1, 2])
      writeFileSync(join(cwd, `${index}.json`), bistlab([...SWAMPED, '--shard', `${index}/2`, '--json']).stdout);
    const { status, stderr } = bistlab(['merge', '1.json', '2.json', '--min-each', '99.9'], { cwd });
    expect([status, stderr.match(/family \w+/g)]).toEqual([1, ['family DRF', 'family WDF']]);
    const logic = [1, 2].map((index) => join(ROOT, `test/fixtures/parts-1/sim-${index}.json`));
    expect(refusal(['merge', ...logic, '--min-each', '5'])).toContain('--min-each does not apply');
  });

  it('include one that has no place in the memory, and one that was only sampled', () => {
    const words = ['campaign', 'March C-', '--memory', '4x1', '--min-each', '100', '--faults'];
    expect(bistlab([...words, 'SAF']).status).toBe(0);
    expect(bistlab([...words, 'SAF', '--samples', '50']).status).toBe(1);
    const { status, stderr } = bistlab([...words, 'SAF,ppsf5']);
    expect([status, stderr]).toEqual([1, expect.stringContaining('family ppsf5: nothing graded')]);
  });
});

it('takes nothing graded for no pass', () => {
  expect(judgeGates({ min: '0' }, [{ name: 'empty', detected: 0, total: 0 }])[0].misses).toHaveLength(1);
  expect(() => judgeGates({ min: '50' }, [])).toThrow('needs graded faults');
  expect(percent(0, 0)).toBe('n/a');
});

describe('a placement that can escape at the last address', () => {
  const words = ['coverage', '{up(w0); down(r0,w0,r0,r0)}', '--edges', '--html', 'r.html', '--faults'];

  it.each([[[]], [['--min', '100']], [['--min-each', '100']]])('keeps the report from being green with %j', (gate) => {
    const cwd = folderWith();
    const { status, stderr } = bistlab([...words, '<0w0r0/1/0>', ...gate], { cwd });
    expect(status).toBe(0);
    expect(verdictOf(cwd)).toContain('class="verdict"');
    expect(stderr.includes('meets 100% only for inner cells: 1 detected placement')).toBe(gate.length > 0);
  });

  it('does not matter to a gate that is met without it', () => {
    const cwd = folderWith();
    expect(bistlab([...words, '<0w0r0/1/0>,SA1', '--min', '50'], { cwd })).toMatchObject({ status: 0, stderr: '' });
    expect(verdictOf(cwd)).toContain('class="verdict good"');
  });
});
