import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, it } from 'vitest';
import { bistlab, COMMAND, folderWith, json, refusal } from '../support/cli.js';
import { some } from '../support/effort.js';

const counts = ({ results }) =>
  results.map(({ test, set, detected, total }) => `${test.name} ${set} ${detected}/${total}`);

describe('coverage', () => {
  it('grades four sets by default, test by test', () => {
    const output = json(['coverage', 'C-', 'MATS+', '--summary']);
    expect(counts(output).slice(0, 4)).toEqual([
      'March C- classic 40/40',
      'March C- static 56/84',
      'March C- dynamic 18/222',
      'March C- linked 2876/3534',
    ]);
    expect(counts(output).slice(5)).toEqual(['MATS+ static 29/84', 'MATS+ dynamic 6/222', 'MATS+ linked 1599/3534']);
    expect(output.results[0]).not.toHaveProperty('faults');
  });

  it('gives every placement and the rules in JSON', () => {
    expect(json(['coverage', '⇕(w0) ⇑(r0)', '--faults', 'SAF,SA0', '--any', 'up']).results).toEqual([
      {
        test: { name: '{any(w0); up(r0)}', notation: '{any(w0); up(r0)}', length: 2 },
        set: 'SAF,SA0',
        rules: { any: 'up', start: 'unknown' },
        total: 2,
        detected: 1,
        families: [{ name: 'SAF', total: 2, detected: 1 }],
        faults: [
          { fault: 'SA0', placement: 'v', family: 'SAF', detected: false },
          { fault: 'SA1', placement: 'v', family: 'SAF', detected: true },
        ],
      },
    ]);
  });

  it('prints a table for one test and a matrix for several', () => {
    expect(bistlab(['coverage', 'C-', '--faults', 'static']).stdout).toMatch(/static: 56 of 84 .*CFds +16 +24 +66.6%/s);
    expect(bistlab(['coverage', 'C-', 'SS', '--faults', 'static']).stdout).toMatch(
      /March C- +March SS.*CFds +24 +16 +24/s,
    );
    const many = ['MATS', 'MATS+', 'MATS++', 'X', 'Y', 'C-', 'SS'];
    expect(bistlab(['coverage', ...many, '--faults', 'static']).stdout).toMatch(/^ +March Y +8N .* 42 +50.0%$/m);
  });

  it('prints CSV and Markdown', () => {
    expect(bistlab(['coverage', 'C-', '--faults', 'WDF', '--csv', '--summary']).stdout).toBe(
      'test,length,set,family,total,detected,any,start\nMarch C-,10,WDF,WDF,2,0,both,unknown\n',
    );
    expect(bistlab(['coverage', 'C-', '--faults', 'CFst', '--csv']).stdout).toContain('CFst,"<0;0/1/->",a<v,true');
    expect(bistlab(['coverage', 'C-', '--faults', 'WDF', '--markdown']).stdout).toContain('| WDF | 0 | 2 | 0.0% |');
  });

  it('lists missed placements and edge escapes on request', () => {
    expect(bistlab(['coverage', 'MATS+', '--faults', 'TF', '--missed']).stdout).toMatch(/TF +<1w0\/1\/-> +v/);
    const words = ['coverage', '{up(w0); down(r0,w0,r0,r0)}', '--faults', '<0w0r0/1/0>', '--edges'];
    expect(bistlab(words).stdout).toMatch(/<0w0r0\/1\/0> +v +last address/);
    expect(json(words).results[0].edges[0].at).toEqual(['last']);
  });

  it.each([
    [['SS'], '100', 0],
    [['SS', 'C-'], '100', 1],
    [['C-'], '66.66', 0],
    [['C-'], '66.67%', 1],
  ])('gates %j at --min %s with status %i', (tests, minimum, status) => {
    expect(json(['coverage', ...tests, '--faults', 'static', '--min', minimum], { status }).results).toHaveLength(
      tests.length,
    );
  });

  it('reads files as Windows saves them, and standard input', () => {
    const windows = (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    const cwd = folderWith({
      'my test.march': windows('# mine\nANY,W0\n\nUP,R0,W1\ndown,r1,w0\n'),
      'my.faults': windows('<0W1/0/->\n\n<1w0/1/->\u00a0# falls\n'),
    });
    const words = ['--faults', 'my.faults,AF-B(1,and)', '--faults', 'TF'];
    expect(json(['coverage', 'my test.march', ...words], { cwd }).results[0]).toMatchObject({ detected: 3, total: 4 });
    expect(json(['coverage', '-', '--faults', 'SAF'], { input: 'any w1\nany r1' }).results[0].detected).toBe(1);
  });

  it('ends quietly when the reader closes the pipe', async () => {
    const child = spawn(process.execPath, [COMMAND, 'coverage', 'C-', '--faults', 'linked-dynamic', '--json']);
    let errors = '';
    child.stderr.on('data', (data) => {
      errors += data;
    });
    child.stdout.once('data', () => child.stdout.destroy());
    expect([(await once(child, 'close'))[0], errors]).toEqual([0, '']);
  });
});

describe('bad input', () => {
  it.each(
    some([
      [['coverage', 'March SSS'], 'did you mean "March SS"?'],
      [['coverage', 'missing.march'], 'cannot read missing.march: there is no such file'],
      [['coverage', '.'], 'cannot read .: it is a folder'],
      [['coverage', '{any(w0); up(r1)}'], '<test>:1:14: a good memory fails this test'],
      [['coverage', 'C-', '--faults', 'dynamik'], 'did you mean "dynamic"?'],
      [['coverage', 'C-', '--faults', ','], 'the fault list is empty'],
      [['coverage', 'C-', '--faults', 'bad.faults'], 'bad.faults:2:1: this primitive describes no fault'],
      [['coverage', 'C-', '--min', '101'], 'a percentage from 0 to 100'],
      [['coverage', 'C-', '--json', '--csv'], 'cannot be used with'],
      [['coverage'], 'missing required argument'],
      [['explain', 'C-', 'linked'], 'explain one, such as'],
      [['covrage'], 'Did you mean coverage?'],
    ]),
  )('refuses %j', (words, message) => {
    expect(refusal(words, { cwd: folderWith({ 'bad.faults': 'SA0\n<0/0/->\n' }) })).toContain(message);
  });
});

describe('explain and list', () => {
  it('tells how a fault is caught, and how one escapes', () => {
    const { stdout } = bistlab(['explain', 'MATS+', 'TF']);
    expect(stdout).toContain('Sensitised by w1 on v (operation 2 of element 1, up(r0,w1)).');
    expect(stdout).toContain('Seen by r1 on v (operation 1 of element 2, down(r1,w0)), which returns 0.');
    expect(stdout).toContain('A cell goes wrong, but the test ends before a read shows it.');
  });

  it('lists the catalogue, with reconstructions marked', () => {
    const { tests } = json(['list', 'tests']);
    expect(
      tests
        .filter(({ reconstructed }) => reconstructed)
        .map(({ name }) => name)
        .sort(),
    ).toEqual(['Cache 12N', 'March C-R', 'NA-1', 'NA-3', 'NA-5', 'Ripple 18N']);
    expect(bistlab(['list', 'tests', '--notation', 'arrows']).stdout).toMatch(/MATS\+ +5N .*⇑\(r0,w1\)/);
  });

  it('lists sets, and the faults in one', () => {
    expect(json(['list', 'faults']).sets[1]).toMatchObject({ name: 'static', faults: 48, placements: 84 });
    expect(json(['list', 'faults', 'TF']).faults.map(({ fault }) => fault)).toEqual(['<0w1/0/->', '<1w0/1/->']);
  });
});
