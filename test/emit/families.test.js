import { describe, expect, it } from 'vitest';
import { buildVerilog } from '../../src/emit/mbist/emit-verilog.js';
import { builtInSpec } from '../../src/emit/mbist/macro/built-in.js';
import { parseMarch } from '../../src/index.js';
import { slow, some } from '../support/effort.js';
import { requireTools } from '../support/tools.js';
import { workbench } from '../support/verilog.js';
import { gf180, ihp, sky130, sky130OnePort, sram22, tcSram } from './family-models.js';

const MATS_PLUS = parseMarch('{any(w0); up(r0,w1); down(r1,w0)}');

const FAMILIES = [
  ['sky130', 'sky130_sram_1kbyte_1rw1r_32x256_8', sky130, { words: 256, bits: 32 }],
  ['sky130-1rw', 'sky130_sram_1kbyte_1rw_32x256_8', sky130OnePort, { words: 256, bits: 32, mux: 4 }],
  ['ihp-sg13g2', 'RM_IHPSG13_1P_256x8_c3_bm_bist', ihp, { words: 256, bits: 8, ports: ['A'], hasBist: true }],
  ['ihp-sg13g2', 'RM_IHPSG13_1P_8192x32_c4', ihp, { words: 8192, bits: 32, ports: ['A'] }],
  ['ihp-sg13g2-2p', 'RM_IHPSG13_2P_256x8_c2_bm_bist', ihp, { words: 256, bits: 8, ports: ['A', 'B'], hasBist: true }],
  ['ihp-sg13g2-2p', 'RM_IHPSG13_2P_64x22_c2', ihp, { words: 64, bits: 22, ports: ['A', 'B'] }],
  ['gf180', 'gf180mcu_fd_ip_sram__sram64x8m8wm1', gf180, { words: 64, bits: 8 }],
  ['sram22', 'sram22_64x24m4w8', sram22, { words: 64, bits: 24, maskBits: 8 }],
  ['sram22', 'sram22_256x8m8w1', sram22, { words: 256, bits: 8, maskBits: 1 }],
  ['tc_sram', 'tc_sram', tcSram, { words: 40, bits: 20 }],
];

/** Gives a function from plusargs to what the wrapper's testbench prints on this model, or else on the stand-in. */
async function simulator(spec, model) {
  const options = { testMask: Boolean(spec.ports[0].mask), testPorts: spec.ports.length > 1 };
  const { files, top, sources } = await buildVerilog(MATS_PLUS, spec, options);
  const standIn = files.find(({ text }) => text.includes('A stand-in for'));
  const bench = workbench([
    ...files,
    { name: 'model.v', text: model ? `\`timescale 1ns / 1ps\n${model}` : standIn.text },
  ]);
  return (...faults) => bench.simulate([`${top}_tb.v`, ...sources, 'model.v'], ...faults).trim();
}

/** The description with one control pin's polarity turned, for each such pin. */
function withOneTurned(spec) {
  const turned = (pin) => (pin.startsWith('!') ? pin.slice(1) : `!${pin}`);
  const each = (pins) =>
    ['enable', 'write', 'read', 'mask', 'select', 'spareWrite', 'reset'].flatMap((role) =>
      pins?.[role] ? [[pins[role], { ...pins, [role]: turned(pins[role]) }]] : [],
    );
  const inPorts = spec.ports.flatMap((port, at) => {
    const variants = [...each(port), ...each(port.test).map(([pin, test]) => [pin, { ...port, test }])];
    return variants.map(([pin, changed]) => [pin, { ...spec, ports: spec.ports.with(at, changed) }]);
  });
  return [...each(spec), ...inPorts];
}

describe.each(FAMILIES)(
  'the wrapper for %s, on a model of %s that does not come from its description',
  (family, cell, model, shape) => {
    const spec = builtInSpec(family, { words: shape.words, bits: shape.bits });
    // Two words of one physical column, which only a spare column can mend.
    const mended = spec.spares ? ['+stuck=13', '+also=21'] : [];

    slow('passes a good macro, and finds or mends a stuck bit', async (context) => {
      requireTools(context, 'iverilog');
      const simulate = await simulator(spec, model(cell, shape));
      expect(simulate()).toMatch(/\nPASS$/);
      if (spec.spares) expect(simulate(...mended)).toMatch(/\nPASS$/);
      else expect(simulate('+stuck=13')).toMatch(/failed at address 13$/);
    });

    if (shape.words < 1024) {
      slow('fails if a polarity in the description is wrong', async (context) => {
        requireTools(context, 'iverilog');
        for (const [pin, wrong] of some(withOneTurned(spec)))
          expect((await simulator(wrong, model(cell, shape)))(...mended), pin).not.toMatch(/PASS$/);
      });
    }
  },
);

describe('a memory of several banks', () => {
  it.for(some([FAMILIES[0], FAMILIES[2], FAMILIES[6]]))(
    'of %s passes, and shows a fault',
    async ([family, cell, model, shape], context) => {
      requireTools(context, 'iverilog');
      const spec = {
        ...builtInSpec(family, { words: shape.words, bits: shape.bits }),
        words: 3 * shape.words,
        banks: 3,
      };
      const simulate = await simulator(spec, model(cell, shape));
      expect(simulate()).toMatch(/\nPASS$/);
      expect(simulate('+stuck=13')).toMatch(new RegExp(`failed at address ${2 * shape.words + 13}$`));
      expect((await simulator(spec))()).toMatch(/\nPASS$/);
    },
  );
});
