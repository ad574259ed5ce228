import { describe, expect, it } from 'vitest';
import { blockRamFiles } from '../../../src/emit/devices/block-ram/files.js';
import { cascadeDesign } from '../../../src/emit/devices/cascade/design.js';
import { ringFiles } from '../../../src/emit/devices/ring/files.js';
import { twoPortDesign } from '../../../src/emit/devices/two-port/design.js';
import { memoryOf } from '../../../src/memory/array/geometry.js';
import { deviceCampaign } from '../../../src/memory/campaign/campaign.js';
import { blockRam, reshaped } from '../../../src/memory/devices/block-ram/block-ram.js';
import { PHASES } from '../../../src/memory/devices/block-ram/phases.js';
import { cascade } from '../../../src/memory/devices/cascade/cascade.js';
import { locate, ring } from '../../../src/memory/devices/ring/ring.js';
import { twoPortRam } from '../../../src/memory/devices/two-port/two-port.js';
import { catalogueTest } from '../../../src/memory/march/catalogue.js';
import { simulateDevice } from '../../../src/memory/simulate/simulate.js';
import { refusal } from '../../support/cli.js';
import { faultsIn, isCleanHardware, passesInIcarus } from '../../support/devices.js';
import { slow, some } from '../../support/effort.js';
import { requireTools } from '../../support/tools.js';

const each = twoPortRam(catalogueTest('MATS+'), memoryOf('8x4'));
const eight = ring(each, 8);
const alike = (...copies) => Object.fromEntries(copies.map((copy) => [`ram${copy}`, 'SAF,13,1']));

describe('a ring of eight', () => {
  const cases = [
    ['no fault', {}, '00000000', []],
    ['one faulty RAM', alike(3), '00110000', [3]],
    ['two neighbours with the same fault', alike(3, 4), '00101000', [3, 4]],
    ['two faulty RAMs apart', alike(1, 5), '11001100', [1, 5]],
    ['a faulty generator', { generator1: 'signal,a_wdata,2,0' }, '11111111', [0, 1, 2, 3, 4, 5, 6, 7]],
    ['the same fault in all, which escapes', alike(0, 1, 2, 3, 4, 5, 6, 7), '00000000', []],
  ];

  it.each(cases)('with %s gives its mismatches and suspects', (_, texts, mismatches, suspects) => {
    expect(simulateDevice(eight, faultsIn(eight, texts))).toMatchObject({
      passed: !mismatches.includes('1'),
      findings: { mismatches, suspects, suspectsGenerator: 'generator1' in texts },
    });
  });

  it.for(cases)('with %s gives the same in Icarus', ([, texts, mismatches], context) => {
    requireTools(context, 'iverilog');
    const files = ringFiles(eight, twoPortDesign(each), faultsIn(eight, texts), 'mbist');
    expect(passesInIcarus(files)).toContain(`mismatches ${mismatches}`);
  });

  it('catches in each RAM what a comparison with expected data does', async () => {
    const alone = await deviceCampaign(each, ['TF', 'SAF']);
    expect(alone.detected).toBeLessThan(alone.total);
    expect(await deviceCampaign(eight, ['TF', 'SAF'])).toMatchObject({
      total: 8n * alone.total,
      detected: 8n * alone.detected,
    });
  });

  it('suspects both sides of an even split', () => {
    expect(locate([false, true, false, true]).suspects).toEqual([0, 1, 2, 3]);
  });
});

it('a ring of three cascades is clean hardware, and finds a stuck select', (context) => {
  requireTools(context, 'iverilog', 'verilator', 'yosys');
  const member = cascade(catalogueTest('March Y'), memoryOf('16x1'), { perHalf: true });
  const device = ring(member, 3);
  const files = ringFiles(
    device,
    cascadeDesign(member),
    faultsIn(device, { 'copy0.logic': 'signal,select,0,1' }),
    'ring',
  );
  expect(passesInIcarus(files)).toContain('mismatches 101');
  isCleanHardware(files, { lintOnly: true });
});

describe('the block-RAM phases', () => {
  const full = blockRam('all', memoryOf('1Kx36'), 8);
  const failingPhases = (device, texts) =>
    simulateDevice(device, faultsIn(device, texts))
      .findings.phases.filter(({ suspects }) => suspects.length > 0)
      .map(({ phase }) => phase);

  it('are allowed 1,113,572 clocks, which is too few only for March LR BDS', () => {
    expect(PHASES.reduce((sum, { budget }) => sum + budget, 0)).toBe(1_113_572);
    const over = full.phases.filter(({ each }, at) => each.operations > PHASES[at].budget);
    expect(over.map(({ number, each }) => [number, each.operations])).toEqual([[8, 64 * 512]]);
  });

  it('take the block through its shapes', () => {
    const shapes = full.phases.map(({ each }) => /\d+x\d+/.exec(each.title)[0]);
    expect(shapes.slice(0, 8)).toEqual([
      '1024x36',
      '1024x36',
      '2048x18',
      '4096x9',
      '8192x4',
      '16384x2',
      '32768x1',
      '512x72',
    ]);
    expect(shapes.slice(-2)).toEqual(['65536x1', '65536x1']);
  });

  it.each([1, 2, 4, 9, 18, 36, 72])('give each cell a place of its own in the shape of %i bits', (bits) => {
    const cells = Array.from({ length: 8 * 36 }, (_, at) =>
      reshaped({ address: Math.floor(at / 36), bit: at % 36 }, bits),
    );
    const places = cells.flatMap((cell) => (cell ? cell.address * bits + cell.bit : []));
    expect(places.sort((a, b) => a - b)).toEqual([...new Array(8 * (bits < 9 ? 32 : 36)).keys()]);
  });

  it('see a parity bit only in the wide shapes, and a flag only in a FIFO', () => {
    const device = blockRam('1-8,11-15,18', memoryOf('16x36'), 4);
    expect(failingPhases(device, { ram3: 'SAF,105,0' })).toEqual([1, 2, 3, 4, 8, 11, 12, 13]);
    expect(failingPhases(device, { ram0: 'signal,full,0,0' })).toEqual([11, 12, 13, 14, 15]);
    expect(failingPhases(device, { ram1: 'signal,select,0,0' })).toEqual([18]);
  });

  slow('run in Icarus as in the model, and a ring of FIFOs is clean hardware', (context) => {
    requireTools(context, 'iverilog', 'verilator', 'yosys');
    const device = blockRam('1,5,8,9,11,19', memoryOf('8x36'), 4);
    const faults = faultsIn(device, { ram1: 'SAF,0,1' });
    const files = blockRamFiles(device, faults, 'mbist');
    for (const { phase, mismatches } of simulateDevice(device, faults).findings.phases) {
      const own = files.filter(({ name }) => new RegExp(`phase${phase}\\b|phase${phase}_`).test(name));
      expect(mismatches).toBe(phase === 19 ? '11' : '1100');
      expect(passesInIcarus(own)).toContain(`mismatches ${mismatches}`);
      if (phase === 11) isCleanHardware(own);
    }
  });
});

it.each(
  some([
    [['simulate', '0-3', '--device', 'block-ram'], '"0-3" names no phases'],
    [['simulate', 'all', '--device', 'block-ram', '--memory', '2Kx18'], 'in its 36-bit shape'],
    [
      ['simulate', 'MATS+', '--device', 'ring', '--memory', '8x4', '--fall-through'],
      '--fall-through does not apply to --device ring',
    ],
    [['simulate', 'MATS+', '--device', 'ring', '--memory', '8x4', '--inject', 'f.csv'], 'say which part is faulty'],
    [['campaign', 'MATS+', '--device', 'fifi', '--memory', '8x4'], 'unknown device "fifi"; did you mean "fifo"?'],
    [
      ['emit', 'verilog', 'FIFOX', '--device=fifo', '--memory', '8x4', '--out', 'x', '--macro', 'sky130'],
      '--macro does not apply',
    ],
    [['simulate', 'MATS+', '--memory', '8x4', '--copies', '4'], "unknown option '--copies'"],
  ]),
)('%j is refused', (words, message) => {
  expect(refusal(words)).toContain(message);
});
