import { beforeEach, describe, it } from 'vitest';
import { some } from '../../support/effort.js';
import { requireTools } from '../../support/tools.js';
import { workbench } from '../../support/verilog.js';
import { memory, standInDesign, unit } from './stand-ins.js';

const program = { size: 5, lines: [{ code: 0x52, text: 'w0' }] };
const DESIGNS = {
  'one memory with a signature': [unit([memory({ logs: false })])],
  'wide memories with repair and a program on two clocks': [
    unit([memory({ bits: 70, repairBits: 40 }), memory({ logs: false })], { program }),
    unit([memory({ repairBits: 7 }), memory({ addressBits: 9 })], { program, isRemote: true, runs: 3 }),
  ],
};

describe.each(['pins', 'apb', 'wishbone', 'jtag'])('the access port %s', (kind) => {
  beforeEach((context) => requireTools(context, 'verilator', 'yosys'));

  it.each(
    some([
      ['one memory with a signature', 'async'],
      ['wide memories with repair and a program on two clocks', 'async'],
      ['wide memories with repair and a program on two clocks', 'sync'],
    ]),
  )('is clean in lint and synthesis for %s, with %s reset', (name, resetStyle) => {
    const { files, sources } = standInDesign({ kind }, DESIGNS[name], resetStyle);
    const bench = workbench(files);
    bench.lint(...sources);
    bench.synthesise(...sources);
  });
});
