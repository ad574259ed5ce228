import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { faultList } from '../../src/logic/netlist/faults.js';
import { parsePatterns } from '../../src/logic/patterns.js';
import { plainDetections } from '../../src/logic/simulate/reference.js';
import { bistlab, folderWith, json, refusal } from '../support/cli.js';
import { some } from '../support/effort.js';
import { residueChecker } from '../support/hard-circuits.js';
import { bench } from '../support/netlists.js';
import { requireData } from '../support/tools.js';

/** y = a OR (a AND b), which is just a. */
const ABSORBED = 'INPUT(a)\nINPUT(b)\nOUTPUT(y)\ng = AND(a, b)\ny = OR(a, g)\n';
/** With too many inputs for the simulation of all patterns. */
const WIDE = ABSORBED + Array.from({ length: 20 }, (_, at) => `INPUT(i${at})\nOUTPUT(i${at})\n`).join('');
const ATPG = ['logic', 'atpg', 'c.bench', '--out', 'c.test'];

test('the file of cubes detects what the report says, and the redundant faults are named', () => {
  const cwd = folderWith({ 'c.bench': ABSORBED });
  const result = json([...ATPG, '--cubes', '--uncollapsed'], { cwd });
  expect(result).toMatchObject({ total: 12, detected: 8, redundant: 4, aborted: 0, patterns: 2, solverCalls: 0 });
  expect(result.redundantFaults.sort()).toEqual(['a->g /0', 'b /0', 'b /1', 'g /0']);
  const cubes = parsePatterns({ name: 'c.test', text: readFileSync(join(cwd, 'c.test'), 'utf8') });
  const netlist = bench(ABSORBED);
  expect(plainDetections(netlist, faultList(netlist, false), cubes).filter((first) => first >= 0)).toHaveLength(8);
});

test('without the solver, what the search leaves is listed and warned of', () => {
  const cwd = folderWith({ 'c.bench': WIDE });
  const { status, stdout, stderr } = bistlab([...ATPG, '--conflicts', '0', '--no-sat', '--min', '100'], { cwd });
  expect(status).toBe(1);
  expect(stdout).toContain('Aborted\n  b /1\n  g /0\n');
  expect(stderr).toContain('2 faults neither detected nor proved redundant');
});

test('the process ends once the solver has proved the rest', () => {
  const cwd = folderWith({ 'c.bench': WIDE });
  const result = json([...ATPG, '--conflicts', '0'], { cwd, timeout: 50_000 });
  expect(result).toMatchObject({ redundant: 2, aborted: 0 });
  expect(result.solverCalls).toBeGreaterThan(0);
}, 60_000);

/** Runs `logic atpg` for a short time, and checks the file against the report. */
function expectTimedTest(netlist, seconds) {
  const cwd = folderWith();
  const words = [
    'logic',
    'atpg',
    netlist,
    '--time',
    seconds,
    '--conflicts',
    '1e9',
    '--effort',
    '1e6',
    '--out',
    'c.test',
  ];
  const { status, stdout, stderr } = bistlab([...words, '--json'], { cwd, timeout: 50_000 });
  expect(status).toBe(0);
  expect(stderr).toContain('the time is up');
  const result = JSON.parse(stdout);
  const simulated = (...stimulus) => json(['logic', 'sim', netlist, ...stimulus], { cwd }).detected;
  expect(simulated('--patterns', 'c.test')).toBe(result.detected);
  expect(result.detected).toBeGreaterThanOrEqual(simulated('--random', '300'));
  return result;
}

test('--time ends work that would never end, and what is undecided is aborted', () => {
  const result = expectTimedTest(join(folderWith({ 'c.bench': residueChecker(20) }), 'c.bench'), '1');
  expect(result.abortedFaults).toContain('error /0');
}, 60_000);

test.for(some(['sin', 'voter', 'mem_ctrl']))(
  '--time gives the patterns so far for %s',
  { timeout: 90_000 },
  (name, context) => {
    expectTimedTest(join(requireData(context), 'epfl', `${name}.blif`), '2');
  },
);

test('flip-flops need --scan, the netlist is not overwritten, and a refusal leaves no file', () => {
  const cwd = folderWith({ 'c.bench': 'INPUT(a)\nOUTPUT(q)\nq = DFF(a)\n' });
  expect(refusal(ATPG, { cwd })).toContain('add --scan');
  expect(refusal(['logic', 'atpg', 'c.bench', '--scan', '--out', 'c.bench'], { cwd })).toContain('is an input');
  expect(refusal(['logic', 'atpg', 'c.bench', '--scan'], { cwd })).toContain('give --out, --testbench or --stil');
  expect(readdirSync(cwd)).toEqual(['c.bench']);
});
