import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { buildDevice, deviceCampaign, ramDevice, simulateDevice } from '../../../src/devices.js';
import { catalogueTest } from '../../../src/memory/march/catalogue.js';
import { bistlab, folderWith, ROOT, refusal } from '../../support/cli.js';
import { faultsIn, isCleanHardware, passesInIcarus } from '../../support/devices.js';
import { some } from '../../support/effort.js';
import { requireTools } from '../../support/tools.js';
import { workbench } from '../../support/verilog.js';

const SYSTEM = { name: 'system.json', text: readFileSync(join(ROOT, 'examples/devices/system-small.json'), 'utf8') };
const PAUSING = '{down(w0); del; up(r0,w1); del; down(r1,w0x3,r0x3)}';

/** A device, its test and options, and faults that the test finds. */
const SMALL = {
  'two-port': ['March s2pf', { memory: '6x4', outputRegister: true }, { ram: 'SAF,9,1\nSAF,14,0' }],
  cascade: ['March Y', { memory: '8x2' }, { ram1: 'SAF,3,1' }],
  fifo: ['FIFOD', { memory: '8x4', fallThrough: true, pointers: true }, { fifo: 'SAF,9,1\nsignal,count,1,0' }],
  ecc: ['read', { memory: '64x72', outputRegister: true }, { ram: 'SAF,200,1' }],
  system: ['all', { memory: SYSTEM }, { buffer: 'SAF,3,1', registers: 'SAF,3,1' }],
  cam: ['cam', { memory: '4x2x3' }, { cam: 'SAF,7,0' }],
  'frame-ecc': ['two-hot', { frameBits: 8 }, {}],
  ring: ['MATS+', { memory: '4x2', copies: 3 }, { ram1: 'SAF,3,1' }],
  'block-ram': ['18', { memory: '8x36', copies: 4 }, { ram1: 'SAF,0,1' }],
  cache: ['MATS+', { memory: '4x2' }, { data1: 'SAF,3,1' }],
  replay: ['MATS+', { memory: '4x2' }, { ram: 'SAF,3,1' }],
};

async function filesOf(kind, test, options, texts = {}) {
  const device = await buildDevice(kind, test, options);
  return device.emitVerilog({ inject: faultsIn(device, texts) });
}

describe('a two-port RAM whose write mode is undefined', () => {
  // A good RAM that drives X after a write, as OpenRAM's do.
  const port = (name) => `
    wire ${name}_en, ${name}_we;
    wire [3:0] ${name}_addr, ${name}_wdata;
    reg [3:0] ${name}_rdata;
    always @(posedge clk) begin
      ${name}_rdata <= 4'bx;
      if (${name}_en && ${name}_we) words[${name}_addr] <= ${name}_wdata;
      else if (${name}_en) ${name}_rdata <= words[${name}_addr];
    end`;
  const pins = ['a', 'b'].flatMap((name) => ['en', 'we', 'addr', 'wdata', 'rdata'].map((pin) => `${name}_${pin}`));
  const text = `module bench;
    reg clk = 0, rst_n = 0, start = 0;
    reg [3:0] words [0:15];
    wire done, fail;
    always #5 clk = !clk;
    ${port('a')}${port('b')}
    mbist dut (${['clk', 'rst_n', 'start', 'done', 'fail', ...pins].map((pin) => `.${pin}(${pin})`)});
    initial begin #20 rst_n = 1; start = 1; #10 start = 0; wait (done) #1 $display("fail %b", fail); $finish; end
    endmodule`;

  it.for(['March C-', 'March d2pf'])('passes %s in that mode, and in no other', async (test, context) => {
    requireTools(context, 'iverilog');
    for (const writeMode of ['undefined', 'read-first', 'write-first', 'no-change']) {
      const [controller] = await filesOf('two-port', test, { memory: '16x4', writeMode });
      const printed = workbench([controller, { name: 'bench.v', text }]).simulate(['mbist.v', 'bench.v']);
      expect(printed).toContain(`fail ${Number(writeMode !== 'undefined')}`);
    }
  });

  it('takes no test that reads a word while it is written, and has no wrong mode', async () => {
    const words = ['simulate', 'March s2pf', '--device', 'two-port', '--memory', '16x4', '--write-mode', 'undefined'];
    expect(refusal(words)).toContain('a read of a word that the other port is writing is undefined');
    const device = await buildDevice('two-port', 'MATS+', { memory: '4x2', writeMode: 'undefined' });
    expect(() => faultsIn(device, { ram: 'write-mode,read-first' })).toThrow('no mode is a fault');
  });

  it.for(['SAF,5,1', 'signal,a_we,0,1', 'signal,a_we,0,0'])('has a model that agrees on %s', async (ram, context) => {
    requireTools(context, 'iverilog');
    passesInIcarus(await filesOf('two-port', 'March C-', { memory: '4x2', writeMode: 'undefined' }, { ram }));
  });
});

describe('a synchronous reset', () => {
  it.for(some(Object.keys(SMALL)))('serves a %s, good or faulty', async (kind, context) => {
    requireTools(context, 'iverilog', 'verilator');
    const [test, options, faults] = SMALL[kind];
    const files = await filesOf(kind, test, { ...options, reset: 'sync' });
    expect(files.filter(({ text }) => text.includes('negedge rst_n'))).toEqual([]);
    passesInIcarus(files);
    isCleanHardware(files, { lintOnly: true });
    passesInIcarus(await filesOf(kind, test, { ...options, reset: 'sync' }, faults));
  });
});

describe('on a failure', () => {
  it.for(['two-port', 'cascade', 'fifo', 'ecc'])('a %s can stop', async (kind, context) => {
    requireTools(context, 'iverilog');
    const [test, options, faults] = SMALL[kind];
    const printed = passesInIcarus(await filesOf(kind, test, { ...options, failureMode: 'stop' }, faults));
    expect(printed).toContain('ok: the test stops at the first failure');
    expect(new Set(printed.match(/^failure \d+/gm)).size).toBe(1);
  });

  it.for(some(['two-port', 'cascade', 'fifo', 'ecc', 'system', 'cam']))('a %s can log', async (kind, context) => {
    requireTools(context, 'iverilog', 'verilator');
    const [test, options, faults] = SMALL[kind];
    const files = await filesOf(kind, test, { ...options, failureMode: 'log' }, faults);
    expect(passesInIcarus(files)).toMatch(/^fail 1.*ok: the log has the same failures/ms);
    isCleanHardware(files, { lintOnly: true });
  });

  it('the flag is that of a RAM, and a system cannot stop', () => {
    const cwd = folderWith();
    const common = ['--on-failure', 'log', '--reset', 'sync', '--orders', 'gray', '--backgrounds', 'solid,0x1'];
    const words = ['emit', 'verilog', 'MATS+', '--device', 'cascade', '--memory', '8x2', '--out', '.'];
    expect(bistlab([...words, ...common], { cwd }).status).toBe(0);
    expect(readFileSync(join(cwd, 'mbist.v'), 'utf8')).toMatch(/Synchronous reset.*log_run.*Gray/s);
    const stop = ['emit', 'verilog', 'cam', '--device', 'cam', '--memory', '4x2x2', '--on-failure', 'stop'];
    expect(refusal([...stop, '--out', '.'], { cwd })).toContain('continue, log');
  });
});

describe('address orders and backgrounds', () => {
  const runs = (order) => ({ orders: [order], backgrounds: ['solid', 'checkerboard', '0x6'] });

  it.each(['counter', 'gray', 'lfsr', 'automaton'])('in %s order fail where a plain RAM does', async (order) => {
    const failures = (device, part) =>
      simulateDevice(device, faultsIn(device, { [part]: 'SAF,9,1\nSAF,26,0' })).failures.map(
        ({ signal: _, ...failure }) => failure,
      );
    const expected = failures(ramDevice(catalogueTest('March C-'), '16x4', runs(order)), 'ram');
    const options = { memory: '16x4', ...runs(order) };
    expect(expected.length).toBeGreaterThan(6);
    expect(failures(await buildDevice('cascade', 'March C-', options), 'ram0')).toEqual(expected);
    expect(failures(await buildDevice('replay', 'March C-', options), 'ram')).toEqual(expected);
    const twoPort = await buildDevice('two-port', 'March C-', { ...options, writeMode: 'undefined' });
    expect(failures(twoPort, 'ram')).toEqual(expected);
  });

  it.for(
    some([
      ['two-port', 'March s2pf', 'gray', { memory: '12x4', failureMode: 'log' }, { ram: 'SAF,9,1' }],
      ['two-port', PAUSING, 'lfsr', { memory: '11x4', port: 'both', pauseCycles: 3 }, { ram: 'SAF,9,1' }],
      ['cascade', PAUSING, 'automaton', { memory: '16x4', pauseCycles: 2 }, { ram1: 'SAF,9,1' }],
      ['replay', PAUSING, 'gray', { memory: '6x4', pauseCycles: 2 }, { ram: 'SAF,9,1' }],
      ['ring', 'MATS+', 'lfsr', { memory: '8x4', copies: 3 }, { ram1: 'SAF,9,1' }],
    ]),
  )('are built for a %s under %s in %s order', async ([kind, test, order, options, faults], context) => {
    requireTools(context, 'iverilog', 'verilator');
    const files = await filesOf(kind, test, { ...options, ...runs(order) }, faults);
    passesInIcarus(files);
    isCleanHardware(files, { lintOnly: true });
  });

  it('let a campaign find more coupling inside a word', async () => {
    const inside = async (backgrounds) => {
      const device = await buildDevice('two-port', 'March C-', { memory: '2x4', backgrounds });
      return (await deviceCampaign(device, 'CFst')).coverage;
    };
    expect(await inside(['solid'])).toBeLessThan(1);
    expect(await inside(['solid', '0x5', '0x3'])).toBe(1);
  });

  it.each([
    ['two-port', 'March d2pf', { memory: '16x4', orders: ['gray'] }, 'has its own order and data'],
    ['two-port', 'MATS+', { memory: '16x4', orders: ['gray', 'lfsr'] }, 'one address order'],
    ['two-port', 'MATS+', { memory: '16x4', orders: 'gray' }, 'orders must be a list of strings'],
    ['cascade', 'MATS+', { memory: '16x4', perHalf: true, backgrounds: ['0x1'] }, 'takes no address order'],
    [
      'two-port',
      '{up(w0); up(r0); up(w1); up(r1)}',
      { memory: '16x4', writeMode: 'no-change', backgrounds: ['checkerboard'] },
      'the same in every word',
    ],
  ])('are refused for a %s under %s with %j', async (kind, test, options, message) => {
    await expect(buildDevice(kind, test, options)).rejects.toThrow(message);
  });
});
