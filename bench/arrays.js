import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { campaign, catalogueTest, parseFaults, simulate } from '../dist/index.js';
import { bistlab, ms, peakMegabytes, report, seconds } from './measure.js';

const test = catalogueTest('March C-');
const SAMPLES = 1_000_000;

const times = { '1Kx32': [], '32Mx32': [] };
for (let round = 0; round < 5; round++) {
  for (const memory of Object.keys(times)) {
    const start = performance.now();
    await campaign(test, memory, 'static', { samples: SAMPLES });
    times[memory].push((performance.now() - start) / 1000);
  }
}
const [small, large] = Object.values(times).map((each) => each.sort((a, b) => a - b)[2]);
report(
  'a million sampled faults, 32Mx32 against 1Kx32',
  `${ms(large)} and ${ms(small)}, ${(large / small).toFixed(2)} times`,
  '2 times',
  large / small <= 2,
);
report('their rate on one thread', `${(SAMPLES / large / 1e6).toFixed(1)} million a second`, '1 million', large <= 1);

const inject = ['SA0', '<0w1;0/1/->', '<0w1r1/0/1>'].map((text, index) => {
  const [fault] = parseFaults(text);
  const cells = [
    { address: 100 * (index + 1), bit: 3 },
    { address: 7, bit: 9 },
  ];
  return { kind: 'cells', fault, cells: cells.slice(0, fault.cells) };
});

function bareMarch(cells) {
  let wrong = 0;
  for (let at = 0; at < cells.length; at++) cells[at] = 0;
  for (const [value, isUp] of [
    [0, true],
    [-1, true],
    [0, false],
    [-1, false],
  ]) {
    for (let step = 0; step < cells.length; step++) {
      const at = isUp ? step : cells.length - 1 - step;
      if (cells[at] !== value) wrong++;
      cells[at] = ~value;
    }
  }
  for (let at = 0; at < cells.length; at++) if (cells[at] !== 0) wrong++;
  return wrong;
}

function bareGalpat(cells) {
  let wrong = 0;
  for (const value of [0, -1]) {
    cells.fill(value);
    for (let base = 0; base < cells.length; base++) {
      cells[base] = ~value;
      for (let other = 0; other < cells.length; other++) {
        if (other !== base && (cells[other] !== value || cells[base] !== ~value)) wrong++;
      }
      cells[base] = value;
    }
  }
  return wrong;
}

for (const [name, which, words, bare] of [
  ['March C-', test, 2 ** 25, bareMarch],
  ['GALPAT', { pattern: 'GALPAT' }, 2 ** 13, bareGalpat],
]) {
  const cells = new Int32Array(words);
  const [loop, ours] = seconds([() => bare(cells), () => simulate(which, { words, bits: 32 }, { inject })], 5);
  const figure = `${ms(ours)}, ${(ours / loop).toPrecision(2)} times a bare loop's ${ms(loop)}`;
  report(`simulate ${name} on ${words}x32 with three faults`, figure, '3 times', ours / loop <= 3);
}

const folder = mkdtempSync(join(tmpdir(), 'bistlab-bench-'));
try {
  for (const kind of ['address-line', 'data-line']) {
    const path = join(folder, `${kind}.csv`);
    writeFileSync(path, `${kind},5,0\n`);
    const good = ['simulate', 'March C-', '--memory', '1Mx32'];
    const faulty = [...good, '--inject', path];
    const [without, stuck] = seconds([() => bistlab(...good), () => bistlab(...faulty)], 5);
    const peak = peakMegabytes(...faulty);
    const figure = `${(stuck / without).toFixed(1)} times the ${ms(without)} with no fault, ${peak.toFixed(0)} MB`;
    report(`simulate on 1Mx32 with a stuck ${kind}`, figure, '10 times, 200 MB', stuck <= 10 * without && peak < 200);

    const cells = new Int32Array(2 ** 25);
    const options = { inject: [{ kind, fault: { kind: 'stuck', line: 5, value: 0 } }], maxFailures: 10_000 };
    const [loop, ours] = seconds([() => bareMarch(cells), () => simulate(test, '32Mx32', options)], 3);
    const pace = `${ms(ours)}, ${(ours / loop).toPrecision(2)} times a bare loop's ${ms(loop)}`;
    report('the same on 32Mx32', pace, 'the bare loop', ours <= loop);
  }
} finally {
  rmSync(folder, { recursive: true });
}

const megabytes = peakMegabytes('simulate', 'March C-', '--memory', '32Mx32', '--inject', 'examples/faults.tsv');
report('simulate on 32Mx32, whole process', `${megabytes.toFixed(0)} MB`, '400 MB', megabytes <= 400);
