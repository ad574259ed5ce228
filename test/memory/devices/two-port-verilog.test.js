import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { designFiles } from '../../../src/emit/devices/files.js';
import { twoPortDesign } from '../../../src/emit/devices/two-port/design.js';
import { memoryOf } from '../../../src/memory/array/geometry.js';
import { faultListOf } from '../../../src/memory/campaign/campaign.js';
import { arrayPopulations, namedFamilies, numbered } from '../../../src/memory/campaign/populations.js';
import { findTwoPortTest } from '../../../src/memory/devices/two-port/named.js';
import { parseTwoPort } from '../../../src/memory/devices/two-port/parse.js';
import { twoPortRam } from '../../../src/memory/devices/two-port/two-port.js';
import { findCatalogueTest } from '../../../src/memory/march/catalogue.js';
import { simulateDevice } from '../../../src/memory/simulate/simulate.js';
import { isCleanHardware, passesInIcarus } from '../../support/devices.js';
import { cases, slow } from '../../support/effort.js';
import { requireTools } from '../../support/tools.js';

const SEED = Number(process.env.TEST_SEED ?? 1);
const ROUNDS = 2;

const CASES = [
  ['s2pf', '8x3', { outputRegister: true }],
  ['d2pf', { words: 16, bits: 2, mux: 4, scramble: ['a0^a1', 'a1'] }, {}],
  ['d2pf', { words: 15, bits: 1, mux: 3 }, { writeMode: 'no-change', outputRegister: true }],
  ['March LR BDS', '6x5', { writeMode: 'write-first', port: 'split' }],
  ['March G', '4x2', { writeMode: 'no-change', port: 'b' }],
  ['{any(w0:n); up(r0:rp[a^1], w1:rp[a^1], r1:rp[a^1]); down(w~p:r1, n:r~p)}', '8x2', {}],
  ['{any(w0:n); up(r0:r0); down(w1:n); up(n:w0, r0:r0, w1:n)}', '8x2', { writeMode: 'no-change' }],
].map(([test, spec, options], index) => {
  const memory = memoryOf(spec);
  const found = findTwoPortTest(test, memory.bits) ?? findCatalogueTest(test) ?? parseTwoPort(test);
  const device = twoPortRam(found, memory, options);
  return { name: `${test} on ${device.title}`, device, index };
});

/** Draws a fault of the cells, one of the device's own, and every other time a stuck signal or a wrong mode. */
function faultSource({ parts: [part], memory }, random) {
  const { signals, 'write-mode': modes, ...weak } = namedFamilies(part);
  const populations = (families) => Object.entries(families).map(([name, family]) => numbered(name, family));
  const cells = arrayPopulations(
    faultListOf(['SAF', 'TF', 'DRDF', 'CFid', 'CFst', 'AF', 'SOF', 'DRF', 'dRDF']),
    memory,
  );
  const kinds = [cells, populations(weak), populations(weak), populations({ signals, more: signals, modes })];
  return (round) => kinds.slice(0, 3 + (round % 2)).map((kind) => ({ part: 0, fault: random.pick(kind).draw(random) }));
}

describe.each(CASES)('$name', ({ device, index }) => {
  const filesFor = (faults) => designFiles(twoPortDesign(device, 7), faults, 'mbist');

  slow('passes a good memory in Icarus, and is clean hardware', (context) => {
    requireTools(context, 'iverilog', 'verilator', 'yosys');
    expect(passesInIcarus(filesFor([]))).toContain('fail 0');
    isCleanHardware(filesFor([]), { lintOnly: index !== 2 });
  });

  it('fails random faults in Icarus exactly as in the model', (context) => {
    requireTools(context, 'iverilog');
    const draw = faultSource(device, new Random(SEED, index));
    let failing = 0;
    for (let round = 0; round < ROUNDS || failing === 0; round++) {
      expect(round).toBeLessThan(10 * ROUNDS);
      if (passesInIcarus(filesFor(draw(round))).includes('fail 1')) failing++;
    }
  });

  it('fails alike whether all words are played, or only those that the faults concern', () => {
    const draw = faultSource(device, new Random(SEED, index));
    const sameMode = { kind: 'own', description: '', cells: [], mode: device.writeMode, ports: [0] };
    for (let round = 0; round < cases(15); round++) {
      const faults = draw(0);
      expect(simulateDevice(device, faults)).toEqual(simulateDevice(device, [...faults, { part: 0, fault: sameMode }]));
    }
  });
});
