import { describe, expect, it } from 'vitest';
import { cascadeDesign } from '../../../src/emit/devices/cascade/design.js';
import { designFiles } from '../../../src/emit/devices/files.js';
import { memoryOf } from '../../../src/memory/array/geometry.js';
import { campaign, deviceCampaign } from '../../../src/memory/campaign/campaign.js';
import { cascade } from '../../../src/memory/devices/cascade/cascade.js';
import { findCatalogueTest } from '../../../src/memory/march/catalogue.js';
import { simulate } from '../../../src/memory/simulate/ram.js';
import { simulateDevice } from '../../../src/memory/simulate/simulate.js';
import { faultsIn, isCleanHardware, passesInIcarus } from '../../support/devices.js';
import { some } from '../../support/effort.js';
import { requireTools } from '../../support/tools.js';

const build = (test, memory, options = {}) => cascade(findCatalogueTest(test), memoryOf(memory), options);

describe('a cascade', () => {
  it('takes 16 operations for March Y on one word of each half', () => {
    expect(simulateDevice(build('March Y', '64Kx1', { perHalf: true }))).toMatchObject({
      passed: true,
      operations: 16,
    });
  });

  it('shows every stuck enable and select in those 16 operations', async () => {
    const result = await deviceCampaign(build('March Y', '64Kx1', { perHalf: true }), ['signals']);
    // A RAM that is always enabled takes the other's writes too, and so fails on its own next read.
    expect(result).toMatchObject({ total: 6n, detected: 6n, exact: true });
  });

  it.each([false, true])('fails as one RAM of twice the depth does (swapped: %s)', (swap) => {
    const device = build('March C-', '16x4', { swap });
    const faults = faultsIn(device, { ram1: 'CFid,9,1,22,1' });
    const cells = faults[0].fault.cells.map(({ address, bit }) => ({ address: address + (swap ? 0 : 8), bit }));
    const { failures } = simulate(findCatalogueTest('March C-'), '16x4', { inject: [{ ...faults[0].fault, cells }] });
    expect(failures.length).toBeGreaterThan(0);
    expect(simulateDevice(device, faults).failures).toMatchObject(failures);
  });

  it('grades each half as a campaign grades a plain RAM', async () => {
    const faults = ['SAF', 'TF', 'CFid', 'CFin', 'AF'];
    const plain = await campaign(findCatalogueTest('MATS+'), '4x2', faults, { any: 'up' });
    const { parts } = await deviceCampaign(build('MATS+', '8x2'), faults);
    expect(plain.detected).toBeLessThan(plain.total);
    expect(parts.map(({ total, detected }) => [total, detected])).toEqual(
      new Array(2).fill([plain.total, plain.detected]),
    );
  });

  it.for(
    some([
      ['March Y', { perHalf: true }, {}],
      ['March Y', { perHalf: true, swap: true }, { logic: 'signal,select,0,1' }],
      ['MATS+', {}, { logic: 'signal,enable,1,1', ram0: 'SAF,5,1' }],
      ['March C-', {}, { ram0: 'AF-C,4,,12\nAF-B(0,or),4,,20\nAF-C,24,,4' }],
      ['March G', {}, { ram1: '<1T/0/->,7' }],
    ]),
  )('runs %s %j with the faults %j in Icarus as in the model', ([test, options, texts], context) => {
    requireTools(context, 'iverilog', 'verilator', 'yosys');
    const device = build(test, '16x4', options);
    const faults = faultsIn(device, texts);
    const files = designFiles(cascadeDesign(device, 5), faults, 'mbist');
    expect(passesInIcarus(files)).toContain(`fail ${Number(faults.length > 0)}`);
    if (faults.length === 0) isCleanHardware(files);
  });
});
