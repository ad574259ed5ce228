import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { buildDevice } from '../../../src/devices/build.js';
import { simulateDevice } from '../../../src/memory/simulate/simulate.js';
import { folderWith, json, ROOT, refusal } from '../../support/cli.js';
import { faultsIn, isCleanHardware, passesInIcarus } from '../../support/devices.js';
import { some } from '../../support/effort.js';
import { requireTools } from '../../support/tools.js';
import { emitted, session } from './drivers.js';

beforeEach((context) => requireTools(context, 'iverilog', 'gcc', 'verilator', 'yosys'));

const system = { name: 'system', text: readFileSync(join(ROOT, 'examples/devices/system-small.json'), 'utf8') };
const RING = { mbist_ram0: 'ram0_', mbist_ram1: 'ram1_', mbist_ram2: 'ram2_' };

async function designOf(kind, test, options, faults) {
  const device = await buildDevice(kind, test, options);
  const inject = faults ? faultsIn(device, { [device.parts[0].name]: faults }) : [];
  const files = device.emitVerilog({ inject });
  const design = emitted(options.access, files, 'mbist_wrapper', kind === 'ring' ? RING : { mbist_ram: '' });
  return { device, inject, design };
}

/** Runs the wrapper's own testbench, and then the controller's. */
function passesBothTestbenches({ files }) {
  for (const other of [['mbist_tb.v'], ['mbist_wrapper.v', 'mbist_wrapper_tb.v']])
    passesInIcarus(files.filter(({ name }) => !other.includes(name)));
}

describe('a device behind an access port', () => {
  it.each(
    some([
      ['two-port', 'March d2pf', { memory: { words: 8, bits: 4, mux: 2 }, outputRegister: true, access: 'apb' }],
      ['cascade', 'March Y', { memory: '16x2', access: 'wishbone' }],
      ['fifo', 'FIFOX', { memory: '8x4', fallThrough: true, access: 'apb' }],
      ['ecc', 'read', { memory: '512x72', access: 'wishbone' }],
      ['frame-ecc', 'two-hot', { frameBits: 40, access: 'jtag' }],
      ['system', 'all', { memory: system, access: 'apb' }],
      ['cam', 'cam', { memory: '4x2x4', access: 'wishbone' }],
      ['ring', 'MATS+', { memory: '16x4', copies: 3, access: 'jtag' }],
    ]),
  )('is clean for a %s, and passes after an abort at any time', async (kind, test, options) => {
    const { design } = await designOf(kind, test, options);
    isCleanHardware(design.files, { lintOnly: kind !== 'fifo' });
    passesBothTestbenches(design);
    const { status } = session(
      design,
      `for (n = 0; n < 3; n = n + 1) begin
        put(\`COMMAND, \`COMMAND_START); repeat (7 * n) @(posedge clk); put(\`COMMAND, \`COMMAND_ABORT);
        settle; show("status", \`STATUS); test; show("status", \`STATUS);
      end`,
      { tckHalfPeriod: 5 },
    );
    expect(status).toEqual(['ABORTED', 'DONE PASS', 'ABORTED', 'DONE PASS', 'ABORTED', 'DONE PASS']);
  });

  it("gives the simulator's failures, with the outputs side by side", async () => {
    const options = { memory: '8x4', outputRegister: true, access: 'apb' };
    const { device, inject, design } = await designOf('two-port', 'March s2pf', options, 'SA1,22');
    passesBothTestbenches(design);
    const steps = new Map();
    const onFailure = ({ cycle, element, address, signal, expected, actual }) => {
      const wrong = (expected ^ actual) << (signal === 'b_rdata' ? 4n : 0n);
      steps.set(cycle, [BigInt(element), BigInt(address), wrong | (steps.get(cycle)?.[2] ?? 0n)]);
    };
    simulateDevice(device, inject, { onFailure });
    const { element, address, expected, actual } = session(design, 'test; show_log(0);');
    expect(steps.size).toBeGreaterThan(2);
    expect(element.map((each, at) => [each, address[at], expected[at] ^ actual[at]])).toEqual([...steps.values()]);
  });

  it('fails a ring in which one copy is bad', async () => {
    const { design } = await designOf('ring', 'MATS+', { memory: '16x4', copies: 3, access: 'apb' }, 'SA1,22');
    passesBothTestbenches(design);
    expect(session(design, 'test; show("status", `STATUS);').status).toEqual(['DONE FAIL']);
  });

  it('takes its flags on the command line', () => {
    const cwd = folderWith();
    const words = ['emit', 'verilog', 'FIFOX', '--device', 'fifo', '--memory', '8x4', '--out', '.'];
    json([...words, '--access', 'jtag', '--idcode', '2badc0df'], { cwd });
    expect(readFileSync(join(cwd, 'run.svf'), 'utf8')).toContain('TDO (2BADC0DF)');
    expect(refusal([...words, '--idcode', '0x2badc0df'], { cwd })).toContain('only --access jtag has an IDCODE');
  });
});
