import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { faultList } from '../../src/logic/netlist/faults.js';
import { joinFindings } from '../../src/logic/simulate/findings.js';
import { findingsOf, simulateFaults } from '../../src/logic/simulate/simulate.js';
import { campaign, campaignShare, joinCampaign } from '../../src/memory/campaign/campaign.js';
import { bestGenerated } from '../../src/memory/generate/best.js';
import { catalogueTest } from '../../src/memory/march/catalogue.js';
import { ramDevice } from '../../src/memory/simulate/ram.js';
import { formatPart, parsePart, rangesOf } from '../../src/node/parts.js';
import { bistlab, folderWith, json, ROOT, refusal } from '../support/cli.js';
import { slow, some } from '../support/effort.js';
import { randomNetlist } from '../support/netlists.js';

const ADDER = join(ROOT, 'examples/logic/adder.bench');
const COUNTER = join(ROOT, 'examples/logic/counter.bench');
const shards = (count) => Array.from({ length: count }, (_, at) => ({ index: at + 1, count }));

/** Runs every shard of a command, and returns the names of its parts. */
function partsOf(words, count, cwd, stem = 'part') {
  return shards(count).map(({ index }) => {
    const { status, stdout, stderr } = bistlab([...words, '--shard', `${index}/${count}`, '--json'], { cwd });
    expect(status, stderr).toBe(0);
    writeFileSync(join(cwd, `${stem}${index}.json`), stdout);
    return `${stem}${index}.json`;
  });
}

describe('shards', () => {
  it.each([2, 7])('of a campaign, %i of them, add up to the whole', async (count) => {
    const [test, faults] = [catalogueTest('MATS+'), 'static,ppsf3,address-lines,SOF'];
    for (const options of [{ backgrounds: ['standard'] }, { samples: 20_000, starts: [0, 3] }]) {
      const share = (shard) => campaignShare(ramDevice(test, '8x2', options), faults, options, shard);
      const [shares, whole] = [
        await Promise.all(shards(count).map(share)),
        await campaign(test, '8x2', faults, options),
      ];
      expect(joinCampaign(shares)).toEqual(whole);
      expect(joinCampaign(shares.slice(1)).detected).toBeLessThan(whole.detected);
    }
  });

  it.each([
    ['patterns', 0, 60_000, {}],
    ['faults, under a signature', 0, 100, { polynomial: 0b1011n }],
    ['faults, with a state', 5, 100, { start: 'zero' }],
  ])('of a fault simulation that share out %s add up to the whole', async (_, flipFlops, count, options) => {
    const netlist = randomNetlist(2, { inputs: 12, flipFlops, gates: 200, outputs: 40 });
    const stimulus = { width: 12, count, seed: 1, weights: new Array(12).fill(flipFlops ? 0.5 : 0.1) };
    const whole = await simulateFaults(netlist, stimulus, options);
    const joined = async (chosen) =>
      joinFindings(await Promise.all(chosen.map((shard) => findingsOf(netlist, stimulus, options, shard))));
    // With more shards than faults, some have nothing to do.
    for (const pieces of [3, faultList(netlist).length > 100 ? 40 : 200])
      expect(await joined(shards(pieces))).toEqual(whole);
    expect(await joined(shards(3).slice(1))).not.toEqual(whole);
  });

  it('of a search give the best test, the highest bound and the best of each length', () => {
    const point = (length, detected) => ({ test: { length }, detected });
    const result = (length, lowerBound, pareto) => ({
      ...point(length, 9),
      families: [],
      missed: [],
      steps: 5,
      lowerBound,
      pareto,
    });
    const best = bestGenerated([
      result(12, 10, [point(4, 3), point(6, 4), point(12, 9)]),
      result(10, 8, [point(4, 2), point(5, 4), point(10, 9)]),
    ]);
    expect(best).toMatchObject({ test: { length: 10 }, lowerBound: 10, optimal: true, steps: 10 });
    expect(best.pareto).toEqual([point(4, 3), point(5, 4), point(10, 9)]);
  });
});

describe('merge', () => {
  it.each(
    some([
      [['campaign', 'MATS+', '--memory', '64x4', '--faults', 'static', '--starts', '0,5']],
      [['campaign', 'MATS+', '--device', 'ring', '--copies', '3', '--memory', '4x2', '--faults', 'TF,signals']],
      [['logic', 'sim', ADDER, '--random', '12', '--signature', '3']],
    ]),
  )('prints exactly what %j does unsharded', (words) => {
    const cwd = folderWith();
    const parts = partsOf(words, 2, cwd).reverse();
    for (const more of [['--json'], ['--min', '100']])
      expect(bistlab(['merge', ...parts, ...more], { cwd })).toEqual(bistlab([...words, '--quiet', ...more]));
  });

  slow('takes the best of the searches, of which the first is the unsharded one', () => {
    const cwd = folderWith();
    const found = (names) =>
      names.map((name) => parsePart({ name, text: readFileSync(join(cwd, name), 'utf8') }).share.result);
    const evolve = ['logic', 'evolve', COUNTER, '--evaluations', '10', '--vectors', '20', '--threads', '1'];
    const automata = found(partsOf(evolve, 3, cwd));
    expect(new Set(automata.map(({ rules }) => `${rules}`)).size).toBe(3);
    expect(json(evolve).rules).toEqual(automata[0].rules);
    expect(json(['merge', 'part1.json', 'part2.json', 'part3.json'], { cwd }).detected).toBe(
      Math.max(...automata.map(({ detected }) => detected)),
    );
    const tests = found(partsOf(['generate', '--faults', 'dynamic', '--steps', '200', '--threads', '1'], 2, cwd));
    expect(tests[0].test).not.toEqual(tests[1].test);
    expect(json(['merge', 'part1.json', 'part2.json'], { cwd }).test.length).toBe(
      Math.min(...tests.map(({ test }) => test.length)),
    );
  });

  slow('names parts that are missing, repeated, foreign, damaged or too new', () => {
    const cwd = folderWith({ 'empty.json': '', 'other.json': '{"total": 5}' });
    const words = ['logic', 'sim', ADDER, '--random', '9'];
    const [first, second] = partsOf(words, 2, cwd);
    const [, reseeded] = partsOf([...words, '--seed', '2'], 2, cwd, 'reseeded');
    const text = readFileSync(join(cwd, second), 'utf8');
    writeFileSync(join(cwd, 'edited.json'), text.replace('"patterns":9', '"patterns":8'));
    writeFileSync(join(cwd, 'new.json'), text.replace('"version":1', '"version":2'));
    writeFileSync(
      join(cwd, 'saved.json'),
      `\ufeff${JSON.stringify(Object.fromEntries(Object.entries(JSON.parse(text)).reverse()), null, 2).replaceAll('\n', '\r\n')}`,
    );
    const refused = (...parts) => refusal(['merge', first, ...parts], { cwd });
    expect(refused(first)).toContain('part 2 of 2 is missing; part 1 of 2 is repeated, in part1.json and part1.json');
    expect(refused(reseeded)).toContain('part1.json and reseeded2.json are parts of different jobs');
    expect(refused('edited.json')).toContain('edited.json is damaged or was edited');
    expect(refused('new.json')).toContain('this file has version 2');
    expect(refused('empty.json')).toContain('empty.json is empty');
    expect(refused('other.json')).toContain('this is no part');
    expect(json(['merge', first, 'saved.json'], { cwd })).toEqual(json(words));
  });

  it.each([
    [['--shard', '3/2', '--json'], 'It must be I/N'],
    [['--shard', '1/2'], 'add --json'],
    [['--shard', '1/2', '--json', '--min', '5'], 'cannot be used with'],
    [['--parts', 'here'], 'need --slurm'],
  ])('has no part to take from %j', (words, message) => {
    expect(refusal(['logic', 'sim', ADDER, '--random', '9', ...words])).toContain(message);
  });
});

it('a part reads back with its large integers', () => {
  const part = {
    bistlab: '1.0.0',
    kind: 'campaign',
    job: 'j',
    shard: { index: 1, count: 2 },
    share: { hits: [2n ** 70n], name: '10n' },
  };
  expect(parsePart({ name: 'part', text: formatPart(part) })).toEqual(part);
  expect(rangesOf([1, 2, 3, 5, 8, 9])).toBe('1-3,5,8-9');
});

// These files stand for what users have stored. They must never be made again or changed.
it.each(
  some([
    ['campaign', { total: '8', detected: '4' }],
    ['device', { total: '6', detected: '6' }],
    ['sim', { total: 98, detected: 98, signature: { aliased: [] } }],
    ['generate', { test: { length: 4 }, optimal: true }],
    ['evolve', { total: 98, detected: 98 }],
  ]),
)('parts of format version 1 still merge: %s', (kind, expected) => {
  const parts = [1, 2].map((index) => join(ROOT, `test/fixtures/parts-1/${kind}-${index}.json`));
  expect(json(['merge', ...parts])).toMatchObject(expected);
});
