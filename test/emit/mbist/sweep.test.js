import fc from 'fast-check';
import { beforeEach, expect, it } from 'vitest';
import { catalogueTest, symmetric, transparent } from '../../../src/index.js';
import { cases, slow } from '../../support/effort.js';
import { requireTools } from '../../support/tools.js';
import { lanesOf } from './described-model.js';
import { wrapped } from './wrapped.js';

// Random descriptions and option sets, on a model and with bus masters that share nothing with the generator.

beforeEach((context) => requireTools(context, 'iverilog', 'verilator', 'yosys', 'gcc'));

const maybe = (value) => fc.constantFrom(undefined, value);
const pin = (name) => fc.constantFrom(name, `!${name}`);
const optionalPin = (name) => fc.constantFrom(undefined, name, `!${name}`);
const defined = (record) => Object.fromEntries(Object.entries(record).filter(([, value]) => value !== undefined));

function port(kind, k, hasSpareColumns) {
  const writing = {
    write: kind === 'rw' ? pin(`WE${k}`) : optionalPin(`WE${k}`),
    dataIn: fc.constant(`D${k}`),
    mask: optionalPin(`M${k}`),
    maskBits: fc.constantFrom(1, 3, 8),
    ...(hasSpareColumns && { spareWrite: pin(`SW${k}`) }),
  };
  return fc
    .record({
      clock: fc.constantFrom('CK', `CK${k}`),
      enable: optionalPin(`EN${k}`),
      address: fc.constant(`A${k}`),
      ...(kind !== 'r' && writing),
      ...(kind !== 'w' && { read: optionalPin(`RE${k}`), dataOut: fc.constant(`Q${k}`) }),
    })
    .filter(({ enable, write }) => kind !== 'w' || enable || write)
    .map((each) => defined({ ...each, maskBits: each.mask && each.maskBits }));
}

const descriptions = fc
  .record({
    kinds: fc.constantFrom(['rw'], ['rw'], ['rw', 'r'], ['w', 'r'], ['r', 'w'], ['rw', 'rw'], ['w', 'r', 'rw']),
    spares: fc.oneof(fc.constant(undefined), fc.record({ rows: fc.nat(2), columns: fc.nat(2) })),
    rows: fc.integer({ min: 3, max: 9 }),
    mux: fc.constantFrom(1, 2, 4),
  })
  .chain(({ kinds, spares, rows, mux }) =>
    fc.record({
      module: fc.constant('macro'),
      words: fc.constant(rows * mux),
      bits: fc.constantFrom(8, 9, 20, 33),
      mux: fc.constant(mux),
      latency: fc.constantFrom(undefined, 1, 0, 2, 3),
      ports: fc.tuple(...kinds.map((kind, k) => port(kind, k, spares?.columns > 0))),
      tie: maybe({ SLEEP: 0, POWER: 1, MARGIN: '010' }),
      readDuringWrite: kinds.length > 1 ? fc.constantFrom(undefined, 'old', 'new') : fc.constant(undefined),
      quietClocks: fc.constantFrom(undefined, undefined, 1, 2),
      spares: fc.constant(spares),
    }),
  )
  .map(defined);

const flow = {
  access: fc.constantFrom('pins', 'pins', 'pins', 'apb', 'wishbone', 'jtag'),
  pipeline: fc.constantFrom(0, 0, 1, 3),
  reset: fc.constantFrom('async', 'sync'),
  scanBypass: fc.boolean(),
  orders: fc.constantFrom(['counter'], ['gray'], ['lfsr'], ['automaton']),
};
const optionSets = fc.record({
  ...flow,
  backgrounds: maybe(['solid', 'checkerboard']),
  failureMode: fc.constantFrom('continue', 'stop', 'log'),
  programSize: maybe(12),
  spareWords: fc.constantFrom(undefined, undefined, 2),
  clear: fc.boolean(),
  testMask: fc.boolean(),
  testPorts: fc.boolean(),
  slower: fc.constantFrom(0, 0, 0, 1),
});

/** Leaves out the options that make no sense for this memory. */
function fitted({ ports, latency = 1 }, { slower, ...options }) {
  return {
    ...options,
    latency: slower ? latency + slower : undefined,
    spareWords: options.failureMode === 'stop' ? undefined : options.spareWords,
    testMask: options.testMask && ports.some(({ mask }) => mask),
    testPorts: options.testPorts && ports.length > 1,
  };
}

slow('passes good memories, locates or repairs a stuck bit, and serves the functional ports before and after', () => {
  const faults = fc.record({ word: fc.nat(), bit: fc.nat(), level: fc.constantFrom('zeros', 'ones') });
  const property = fc.property(descriptions, optionSets, faults, (description, chosen, fault) => {
    const options = fitted(description, chosen);
    const { words, bits, spares, ports } = description;
    const design = wrapped(catalogueTest('March C-'), description, options);
    const hasPins = options.access === 'pins';
    const hasSpares = spares && spares.rows + spares.columns > 0 && options.failureMode !== 'stop';
    const repairs = Boolean(options.spareWords || hasSpares);
    const address = fault.word % words;
    const watch =
      options.failureMode === 'log'
        ? 'fork : watch self_test; @(posedge log_valid) #1 $display("logged=%h", log_addr); join'
        : 'self_test;';
    const shown = design.run(`fill; use_memory; self_test; ${options.clear ? 'dirty;' : ''} fill; use_memory;
      dut.sram.${fault.level}[${address}][${fault.bit % bits}] = 1;
      ${watch}
      ${repairs ? 'fill; use_memory;' : hasPins ? '$display("address=%h", fail_addr);' : 'show("address", `FAILURE_ADDRESS);'}
      dut.sram.mend; self_test;`);
    expect(shown).toEqual({
      wrong: repairs ? [0n, 0n, 0n] : [0n, 0n],
      fail: [0n, repairs ? 0n : 1n, 0n],
      ...(hasPins && { clocks: [BigInt(design.cycles), expect.anything(), BigInt(design.cycles)] }),
      ...(options.clear && { dirty: [0n] }),
      ...(options.failureMode === 'log' && { logged: [BigInt(address)] }),
      ...(!repairs && { address: [BigInt(address)] }),
    });

    // No spare may hide a bad mask pin or a bad port.
    const masked = ports.find(({ mask }) => mask);
    const isMaskTested = options.testMask && (options.testPorts || masked === ports.find(({ dataIn }) => dataIn));
    if (isMaskTested && (options.spareWords ?? 0) < words && !(hasSpares && masked.maskBits < 8)) {
      const lane = fault.bit % Math.floor(bits / masked.maskBits);
      expect(design.run(`dut.sram.dead_lanes[${lane % lanesOf(description, masked)}] = 1; self_test;`).fail).toEqual([
        1n,
      ]);
    }
    if (options.testPorts && !hasSpares) {
      const reader = ports.findLastIndex(({ dataOut }) => dataOut);
      expect(design.run(`dut.sram.bad_port = ${reader}; self_test;`).fail).toEqual([1n]);
    }
    design.check();
    for (const printed of design.testbenches()) expect(printed).toMatch(/\nPASS\n$/);
  });
  fc.assert(property, { numRuns: cases(40), endOnFailure: true });
});

it('runs a transparent test on any macro, keeps its contents, and finds a stuck bit', () => {
  const tests = fc.constantFrom(transparent, symmetric).map((transform) => transform(catalogueTest('March C-')));
  const property = fc.property(descriptions, tests, fc.record(flow), (description, test, options) => {
    const design = wrapped(test, description, options);
    const shown = design.run('fill; self_test; use_memory; dut.sram.ones[2][1] = 1; self_test;');
    expect(shown).toMatchObject({ fail: [0n, 1n], wrong: [0n] });
    expect(shown.violation).toBeUndefined();
    if (shown.clocks) expect(shown.clocks[0]).toBe(BigInt(design.cycles));
    design.check();
  });
  fc.assert(property, { numRuns: cases(12), endOnFailure: true });
});
