import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { catalogueTest, faultSet } from '../dist/index.js';
import { grader } from '../dist/memory/coverage/coverage.js';
import { judge } from '../dist/memory/coverage/reference.js';
import { rulesOf } from '../dist/memory/coverage/rules.js';
import { placeAll } from '../dist/memory/faults/placement.js';
import { bistlab, ms, node, peakMegabytes, report, run, seconds } from './measure.js';

const [bare, small] = seconds([() => node('-e', '0'), () => bistlab('coverage', 'March C-')], 41);
const startUp = `${ms(small)}, ${(small / bare).toFixed(2)} times the ${ms(bare)} of node -e 0`;
report('coverage "March C-"', startUp, '2.5 times', small / bare <= 2.5);

const LARGE = ['coverage', 'March LSD', '--faults', 'linked-dynamic', '--summary'];
const [large] = seconds([() => bistlab(...LARGE)], 11);
const megabytes = peakMegabytes(...LARGE);
report(
  'March LSD on linked-dynamic, whole process',
  `${ms(large)}, ${megabytes.toFixed(0)} MB`,
  '200 MB',
  megabytes < 200,
);

const test = catalogueTest('March LSD');
const faults = faultSet('linked-dynamic');
const placed = placeAll(faults);
const grade = grader(faults);
const reference = () => placed.filter((each) => judge(test, each, rulesOf()).detected);
const [plain, kernel] = seconds([reference, () => grade(test)], 5);
const gain = `${ms(kernel)} against ${ms(plain)}, ${(plain / kernel).toFixed(0)} times`;
report('the same in the kernel and in the reference', gain, '30 times', plain / kernel >= 30);

if (process.env.MARCHGEN) {
  const cwd = resolve(process.env.MARCHGEN);
  const folder = mkdtempSync(join(tmpdir(), 'bistlab-bench-'));
  const file = join(folder, 'test');
  const list = join(cwd, 'resources/fault_lists/2_complete');
  const lines = test.elements.map(({ order, operations }) => [
    order,
    ...operations.map(({ kind, value }) => kind + value),
  ]);
  writeFileSync(file, lines.join('\n'));
  const peerRun = () => {
    const { status, stderr } = run('python3', ['simulator.py', file, list, '--nomp'], { cwd });
    if (status !== 0) throw new Error(`MarchGen failed: ${stderr}`);
  };
  const [peer] = seconds([peerRun], 1);
  const [same] = seconds([() => bistlab('coverage', file, '--faults', list, '--summary')], 5);
  rmSync(folder, { recursive: true });
  const lead = `${peer.toFixed(1)} s, ${(peer / large).toFixed(0)} times ours on linked-dynamic`;
  report('MarchGen on its 8,104-fault list', lead, '100 times', peer / large >= 100);
  report('bistlab on the same two files', `${ms(same)}, ${(peer / same).toFixed(0)} times faster`);
} else {
  report('MarchGen', 'not run; set MARCHGEN to its folder');
}
