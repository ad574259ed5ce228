// BISTLAB_DATA names the folder with the circuits. ATALANTA may name a built Atalanta, which then runs too.
// ATPG_CIRCUITS may name the circuits to run, such as `b14,c432`, or their folders, such as `itc99,epfl`.

import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, parse, resolve } from 'node:path';
import { formatBench } from '../dist/logic/netlist/bench.js';
import { scanned } from '../dist/logic/netlist/netlist.js';
import { parseNetlist } from '../dist/logic/netlist/parse.js';
import { bistlab, ms, report, seconds } from './measure.js';

const { BISTLAB_DATA, ATALANTA, ATPG_CIRCUITS } = process.env;
const MAX_SECONDS = 20;

/** For each circuit: its redundant faults, and the length of Atalanta 2.0's test with seed 1, where it has one. */
const CIRCUITS = `
  c17 0 6, c432 4 48, c499 8 53, c880 0 48, c1355 8 85, c1908 9 124, c2670 117 108, c3540 137 148, c5315 59 114,
  c6288 34 30, c7552 131 202, s27 0 7, s208.1 0 34, s298 0 32, s344 0 22, s349 2 23, s382 0 32, s386 0 75, s400 6,
  s420.1 0 75, s444 14 32, s510 0 63, s526 1 61, s526n 0 61, s641 0 58, s713 38 58, s820 0 116, s832 14 115,
  s838.1 0 150, s953 0 88, s1196 0 137, s1238 69 141, s1423 14 68, s1488 0 127, s1494 12 127, s5378 40 255,
  s9234 452 380, s9234.1 452 363, s13207 151 479, s13207.1 151 463, s15850 389 439, s15850.1 389 444, s35932 3984 64,
  s38417 165 902, s38584 1506 664, s38584.1 1506 660`;

/** For each larger circuit: the most patterns that it may take, or else a time limit for both programs. */
const LARGE = [
  { file: 'itc99/b14.bench', maxPatterns: 622 },
  { file: 'itc99/b17.bench', maxPatterns: 1034 },
  { file: 'epfl/sin.blif', limit: 60 },
  { file: 'epfl/voter.blif', limit: 60 },
  { file: 'epfl/mem_ctrl.blif', limit: 60 },
];
const PEER_SECONDS = 150;

/** Atalanta knows no flip-flops or constants, takes only short paths, and reads the first line as the circuit's name. */
function runPeer(path, cwd, limit = PEER_SECONDS) {
  const netlist = scanned(parseNetlist(readFileSync(path, 'utf8'), { name: path }));
  const [input] = netlist.names;
  const gates = formatBench(netlist)
    .replace(/= vdd\b.*/gi, `= XNOR(${input}, ${input})`)
    .replace(/= gnd\b.*/gi, `= XOR(${input}, ${input})`);
  writeFileSync(join(cwd, 'c.bench'), `# c\n${gates}`);
  const options = { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'ignore'], timeout: 1000 * limit };
  let text = '';
  const job = () => ({ stdout: text } = spawnSync(resolve(ATALANTA), ['-s', '1', '-t', 'c.test', 'c.bench'], options));
  const [time] = seconds([job], 1);
  const figure = (label) => Number([...text.matchAll(new RegExp(`${label}[^:\\n]*: *(\\d+)`, 'gi'))].at(-1)?.[1]);
  const patterns = figure('test patterns');
  const result = patterns ? `${patterns}, ${figure('aborted faults')} aborted` : 'no result';
  return { patterns, time, words: `Atalanta ${result}, ${ms(time)}` };
}

function runOurs(path, cwd, ...words) {
  let result;
  const job = () => (result = bistlab('logic', 'atpg', path, '--scan', '--out', join(cwd, 'out'), '--json', ...words));
  const [time] = seconds([job], 1);
  const test = JSON.parse(result.stdout);
  const summary = `${test.patterns} patterns, ${test.redundant} redundant, ${test.aborted} aborted, ${ms(time)}`;
  return { ...test, time, words: summary };
}

function measureLarge({ file, maxPatterns, limit }, cwd) {
  const path = join(BISTLAB_DATA, file);
  const ours = runOurs(path, cwd, ...(limit ? ['--time', `${limit}`] : []));
  const peer = ATALANTA ? runPeer(path, cwd, limit) : undefined;
  const ratio = peer?.patterns ? `: ${(peer.time / ours.time).toFixed(1)} times` : '';
  const figures = peer ? `${ours.words}; ${peer.words}${ratio}` : ours.words;
  if (limit) {
    const isMet = ours.aborted === 0 && ours.time < 1.02 * limit;
    report(`ATPG ${file}`, figures, `no abort in ${limit} s`, isMet);
  } else {
    const isMet = ours.aborted === 0 && ours.patterns <= maxPatterns && (!peer || ours.time < peer.time);
    report(`ATPG ${file}`, figures, `${maxPatterns} patterns, no abort, faster than Atalanta`, isMet);
  }
}

function measureSmall({ file, redundant, known }, cwd) {
  const path = join(BISTLAB_DATA, file);
  const ours = runOurs(path, cwd);
  const quick = runOurs(path, cwd, '--effort', '0');
  const peer = ATALANTA ? runPeer(path, cwd) : undefined;
  const most = Math.min(...[peer?.patterns, known].filter(Boolean));
  const figures = [ours.words, `at effort 0, ${quick.patterns} in ${ms(quick.time)}`, ...(peer ? [peer.words] : [])];
  const target = `${Number.isFinite(most) ? `${most} patterns, ` : ''}${redundant} redundant, ${MAX_SECONDS} s`;
  const isExact = ours.redundant === redundant && ours.aborted === 0;
  report(
    `ATPG ${parse(file).name}`,
    figures.join('; '),
    target,
    isExact && ours.patterns <= most && ours.time < MAX_SECONDS,
  );
}

const SMALL = CIRCUITS.split(',').map((row) => {
  const [name, redundant, known] = row.trim().split(' ');
  const file = `${name.startsWith('c') ? 'iscas85' : 'iscas89'}/${name}.bench`;
  return { file, redundant: Number(redundant), known: Number(known) };
});

const wanted = ATPG_CIRCUITS?.split(/[\s,]+/).filter(Boolean) ?? [];
const namesOf = ({ file }) => [parse(file).name, parse(file).dir];
const isWanted = (circuit) => wanted.length === 0 || namesOf(circuit).some((name) => wanted.includes(name));
const unknown = wanted.find((name) => ![...SMALL, ...LARGE].flatMap(namesOf).includes(name));
if (unknown) throw new Error(`ATPG_CIRCUITS names ${unknown}, which is no circuit or folder of the benchmark`);

if (BISTLAB_DATA) {
  const cwd = mkdtempSync(join(tmpdir(), 'bistlab-bench-'));
  try {
    for (const circuit of SMALL.filter(isWanted)) measureSmall(circuit, cwd);
    for (const circuit of LARGE.filter(isWanted)) measureLarge(circuit, cwd);
  } finally {
    rmSync(cwd, { recursive: true });
  }
} else report('ATPG', 'skipped, as BISTLAB_DATA is not set');
