// BISTLAB_DATA names the circuits. FSIM and HOPE may name the built peers, which then run on the same netlists.

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { formatBench, parseBench } from '../dist/logic/netlist/bench.js';
import { scanned } from '../dist/logic/netlist/netlist.js';
import { bistlab, ms, peakMegabytes, report, run, seconds } from './measure.js';

const { BISTLAB_DATA, FSIM, HOPE } = process.env;
const pathOf = (name) => resolve(BISTLAB_DATA, name.startsWith('c') ? 'iscas85' : 'iscas89', `${name}.bench`);
const sim = (path, count, ...more) => ['logic', 'sim', path, '--random', count, '--quiet', ...more];
const job = (words) => () => bistlab(...words);
const times = (ratio) => `${ratio.toFixed(2)} times`;

/** HOPE's exit status means nothing, so a peer has finished if it prints a coverage. */
const FINISHES = '"$0" "$@" | grep -i coverage || exit 2';

function beside(subject, words, peer, [path, ...peerWords], least, repeats, cwd) {
  const jobs = [
    job([...words, '--threads', '1']),
    ...(path ? [() => run('sh', ['-c', FINISHES, resolve(path), ...peerWords], { cwd })] : []),
  ];
  const [ours, theirs] = seconds(jobs, repeats);
  const figure = theirs ? `${ms(ours)}, ${peer} ${ms(theirs)}: ${times(theirs / ours)}` : ms(ours);
  report(subject, figure, `${least} times ${peer}`, theirs && theirs / ours >= least);
}

function measure(cwd) {
  for (const name of ['c7552', 's38417']) {
    const cut = scanned(parseBench({ name, text: readFileSync(pathOf(name), 'utf8') }));
    writeFileSync(join(cwd, `${name}.bench`), formatBench(cut));
    const peer = [FSIM, '-r', '1000000', '-s', '1', `${name}.bench`];
    beside(`${name}, a million patterns`, sim(pathOf(name), '1e6', '--scan'), 'FSIM', peer, 6, 9, cwd);
  }
  for (const count of ['2e7', '5e7']) {
    const jobs = ['1', '2'].map((threads) => job(sim(pathOf('s38417'), count, '--scan', '--threads', threads)));
    const [one, two] = seconds(jobs, 5);
    report(
      `s38417, ${count} patterns on two threads`,
      `${ms(two)}: ${times(one / two)} one`,
      '1.7 times',
      one / two >= 1.7,
    );
  }
  for (const start of ['unknown', 'zero']) {
    const peer = [HOPE, '-r', '10000', '-s', '1', ...(start === 'zero' ? ['-0'] : []), pathOf('s35932')];
    beside(
      `s35932, 10,000 clocks from ${start}`,
      sim(pathOf('s35932'), '1e4', '--start', start),
      'HOPE',
      peer,
      2,
      3,
      cwd,
    );
  }

  const chains = [20_000, 80_000].map((depth) => {
    const gates = Array.from({ length: depth }, (_, at) => `g${at + 2} = NAND(g${at + 1}, g${at})`);
    const path = join(cwd, `chain${depth}.bench`);
    writeFileSync(path, ['INPUT(g0)', 'INPUT(g1)', `OUTPUT(g${depth + 1})`, ...gates].join('\n'));
    return job(sim(path, '1000', '--threads', '1'));
  });
  const [short, long] = seconds(chains, 3);
  const growth = `${ms(long)}: ${times(long / short)} a quarter of it`;
  report('a chain of 80,000 gates that each read the two before', growth, '6 times', long / short <= 6);

  const text = readFileSync(pathOf('s38417'), 'utf8').replace(/#.*/g, '');
  const copies = Array.from({ length: 10 }, (_, copy) => text.replace(/\b(?![A-Z]+ *\()\w+/g, `$&_${copy}`));
  const tenfold = join(cwd, 'tenfold.bench');
  writeFileSync(tenfold, copies.join('\n'));
  for (const [what, ...words] of [
    ['a million patterns', '1e6', '--scan'],
    ['1,000 clocks', '1000'],
  ]) {
    const [small, large] = [pathOf('s38417'), tenfold].map((path) => sim(path, ...words, '--threads', '1'));
    const [one, ten] = seconds([job(small), job(large)], 3);
    const megabytes = peakMegabytes(...large);
    const figure = `${ms(ten)}: ${times(ten / one)} one copy, in ${megabytes.toFixed(0)} MB`;
    report(`ten copies of s38417, ${what}`, figure, '15 times, 1,000 MB', ten / one <= 15 && megabytes < 1000);
  }
}

if (BISTLAB_DATA) {
  const cwd = mkdtempSync(join(tmpdir(), 'bistlab-bench-'));
  try {
    measure(cwd);
  } finally {
    rmSync(cwd, { recursive: true });
  }
} else console.log('skipped: needs the benchmark circuits in BISTLAB_DATA');
