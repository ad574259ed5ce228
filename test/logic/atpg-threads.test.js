import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { createPool } from '../../dist/node/pool.js';
import { generateTest } from '../../src/logic/atpg/generate.js';
import { faultList } from '../../src/logic/netlist/faults.js';
import { CombinationalSimulator } from '../../src/logic/simulate/combinational.js';
import { folderWith, json } from '../support/cli.js';
import { slow } from '../support/effort.js';
import { residueChecker } from '../support/hard-circuits.js';
import { bench } from '../support/netlists.js';

/** Gates that are rarely 1, on overlapping inputs: many faults need the search, and few share a pattern. */
function decoders(count) {
  const inputs = Array.from({ length: 60 }, (_, at) => `INPUT(i${at})\nn${at} = NOT(i${at})`);
  const gates = Array.from({ length: count }, (_, gate) => {
    const pins = Array.from(
      { length: 14 },
      (_, pin) => `${(gate >> (pin % 5)) & 1 ? 'i' : 'n'}${(7 * gate + 3 * pin) % 60}`,
    );
    const buffers = pins.map((pin, at) => `b${gate}_${at} = BUFF(${pin})`);
    return `OUTPUT(o${gate})\n${buffers.join('\n')}\no${gate} = AND(${pins.map((_, at) => `b${gate}_${at}`)})`;
  });
  return `${[...inputs, ...gates].join('\n')}\n`;
}

const DECODERS = decoders(520);
const netlist = bench(DECODERS);
const faults = faultList(netlist);

let pool;
beforeAll(async () => {
  pool = createPool(2);
  await Promise.all([0, 1].map(() => pool.run('atpg', undefined)));
});
afterAll(() => pool.close());

/** A pool that notes the kinds of job that its threads have done. */
function watched(threads, kinds) {
  const run = async (task, round) => {
    const results = await pool.run(task, round);
    if (results.length > 0) kinds.add(round.name);
    return results;
  };
  return { threads, run };
}

slow('the test and its verdicts are the same on one, two and three threads', async () => {
  const kinds = new Set();
  // Threads join a small circuit only once its work has taken long, so each pause puts the clock forward.
  let skew = 0;
  const now = performance.now.bind(performance);
  performance.now = () => now() + skew;
  onTestFinished(() => delete performance.now);
  const onProgress = () => (skew += 1000);
  for (const [circuit, effort] of [
    [netlist, 0],
    [bench(residueChecker(10)), 14],
  ]) {
    const run = (options) => generateTest(circuit, faultList(circuit), { effort, onProgress, ...options });
    const alone = await run({});
    expect(alone.aborted).toHaveLength(0);
    for (const threads of [1, 2]) expect(await run({ pool: watched(threads, kinds) })).toEqual(alone);
  }
  expect([...kinds]).toEqual(expect.arrayContaining(['search', 'slice', 'pattern', 'shorten']));
});

slow('--threads changes neither the file nor the JSON', () => {
  const cwd = folderWith({ 'c.bench': DECODERS });
  const run = (threads) => [
    json(['logic', 'atpg', 'c.bench', '--cubes', '--effort', '0', '--threads', threads, '--out', 'c.test'], { cwd }),
    readFileSync(join(cwd, 'c.test'), 'utf8'),
  ];
  expect(run('3')).toEqual(run('1'));
});

test.each(['search', 'pattern'])('work that is stopped in a round of the kind %s keeps its patterns', async (kind) => {
  const controller = new AbortController();
  const run = (task, round) => {
    if (round.name === kind) setTimeout(() => controller.abort(), 5);
    return pool.run(task, round);
  };
  const result = await generateTest(netlist, faults, { pool: { threads: 2, run }, stop: controller.signal });
  const firsts = new CombinationalSimulator(netlist).firstDetections(faults, result.patterns);
  expect(controller.signal.aborted).toBe(true);
  expect(result.redundant).toHaveLength(0);
  expect(result.aborted).toEqual(faults.filter((_, at) => firsts[at] < 0));
  if (kind === 'pattern') expect(result.aborted).toHaveLength(0);
});

test('a thread that is lost with a pattern half built ends the work with its error', async () => {
  const run = async (_task, { name, board }) => {
    if (name !== 'pattern') return [];
    Atomics.add(board, 0, 1);
    await new Promise((resolve) => setTimeout(resolve, 30));
    throw new Error('the thread is lost');
  };
  await expect(generateTest(netlist, faults, { pool: { threads: 1, run } })).rejects.toThrow('the thread is lost');
});

test('a small circuit calls no thread', async () => {
  const small = bench('INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)\n');
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  onTestFinished(() => clock.mockRestore());
  const run = vi.fn();
  expect((await generateTest(small, faultList(small), { pool: { threads: 1, run } })).detected).toBe(4);
  expect(run).not.toHaveBeenCalled();
});
