import type { Lines } from '../syntax.js';
import { commaList, type Design, indent, portsOf, powerLines, rangeOf, TIMESCALE, textOf } from './design.js';
import type { Port, Signal } from './families.js';
import { sequencer } from './phases.js';

/** An active-high Verilog expression for each signal of a port. */
type Drivers = Readonly<Partial<Record<Signal, string>>>;

function drivers(prefix: string, enable: string): Drivers {
  const write = `${prefix}we`;
  return { enable, write, read: `!${write}`, address: `${prefix}addr`, data: `${prefix}wdata`, mask: `${prefix}wmask` };
}

/** Each of the macro's ports, with what drives it. */
function wiring({ family, testsReadPort }: Design): [Port, Drivers][] {
  const ports: [Port, Drivers][] = family.testPort
    ? [
        [family.port, drivers('', 'en && !testing')],
        [family.testPort, drivers('test_', 'test_en && testing')],
      ]
    : [[family.port, drivers('ram_', family.needsWaking ? 'ram_en && awake' : 'ram_en')]];
  const second = testsReadPort
    ? { enable: 'testing ? test_en1 : en1', address: 'testing ? test_addr : addr1' }
    : { enable: 'en1 && !testing', address: 'addr1' };
  return family.readPort ? [...ports, [family.readPort, second]] : ports;
}

function controller(design: Design): Lines {
  const outputs: [string, Signal][] = [
    ['done', 'enable'],
    ['fail', 'enable'],
    ['fail_addr', 'address'],
    ['mem_en', 'enable'],
    ['mem_we', 'write'],
    ['mem_addr', 'address'],
    ['mem_wdata', 'data'],
  ];
  const net = (port: string) => `march_${port.replace('mem_', '')}`;
  return [
    'wire testing;  // the test owns the macro, from start to done',
    'wire march_start = start && !testing;',
    outputs.map(([port, signal]) => `wire ${rangeOf(design, signal)}${net(port)};`),
    '',
    `${design.controller} controller (`,
    commaList([
      '.clk(clk)',
      '.rst_n(rst_n)',
      '.start(march_start)',
      outputs.map(([port]) => `.${port}(${net(port)})`),
      '.mem_rdata(rdata)',
    ]),
    ');',
  ];
}

function multiplexer(design: Design): Lines {
  if (design.family.testPort)
    return `// The multiplexer is inside the macro: ${design.family.testPort.select} selects the test.`;
  const signals = { en: 'enable', we: 'write', addr: 'address', wdata: 'data', wmask: 'mask' } as const;
  return [
    '// The functional/test multiplexer.',
    Object.entries(signals).map(
      ([name, signal]) => `wire ${rangeOf(design, signal)}ram_${name} = testing ? test_${name} : ${name};`,
    ),
  ];
}

const WAKING = `// The macro ignores every access until it has gone from disabled to enabled, so reset disables it.
reg awake;
always @(posedge clk or negedge rst_n)
  if (!rst_n) awake <= 1'b0;
  else awake <= 1'b1;
`;

function macro(design: Design): Lines {
  const { family } = design;
  const ports = wiring(design);
  const pins = ports.flatMap(([port, sources]) =>
    port.pins.map(({ name, signal, isActiveLow }) => {
      const source = sources[signal] ?? '';
      const inverse = source.includes(' ') ? `~(${source})` : `~${source}`;
      return { name, range: rangeOf(design, signal), value: isActiveLow ? inverse : source };
    }),
  );
  const nets = (delay: string) => pins.map(({ name, value }) => `assign ${delay}pin_${name} = ${value};`);
  return [
    family.needsWaking && WAKING,
    family.samplesLateNs !== undefined && [
      pins.map(({ name, range }) => `wire ${range}pin_${name};`),
      '`ifdef SYNTHESIS',
      nets(''),
      '`elsif VERILATOR',
      nets(''),
      '`else',
      `// The vendor's model samples ${family.samplesLateNs} ns after the clock edge, so its inputs must outlast that.`,
      `parameter real HOLD_NS = ${2 * family.samplesLateNs};`,
      nets('#(HOLD_NS) '),
      '`endif',
      '',
    ],
    family.verbosity
      ? [
          design.cell,
          '`ifndef SYNTHESIS',
          `  #(.${family.verbosity}(0))  // or the model prints every access`,
          '`endif',
          'sram (',
        ]
      : `${design.cell} sram (`,
    indent(powerLines(design, (pin) => `.${pin}(${pin})`)),
    commaList([
      ports.map(([port]) => `.${port.clock}(clk)`),
      pins.map(({ name, value }) => `.${name}(${family.samplesLateNs === undefined ? value : `pin_${name}`})`),
      family.testPort && `.${family.testPort.select}(testing)`,
      family.tiedHigh && `.${family.tiedHigh}(1'b1)`,
      `.${family.output}(rdata)`,
      family.readPort && `.${family.readPort.output}(rdata1)`,
    ]),
    ');',
  ];
}

/** The synthesisable module that holds the controller, the multiplexer and the macro. */
export function wrapperModule(design: Design): string {
  const ports = portsOf(design).map(({ name, isOutput, range, meaning }, at, all) => {
    const declaration = `${isOutput ? 'output' : 'input '} wire ${range.padEnd(8)}${name}${at < all.length - 1 ? ',' : ''}`;
    return `${declaration.padEnd(31)} // ${meaning}`;
  });
  return textOf([
    `// ${design.words} words of ${design.bits} bits in one SRAM macro, with a self-test that destroys the contents.`,
    design.family.samplesLateNs !== undefined && TIMESCALE,
    '`default_nettype none',
    '',
    `module ${design.wrapper} (`,
    indent([powerLines(design, (pin) => `inout  wire ${pin}`), ports]),
    ');',
    indent([controller(design), '', sequencer(design), '', multiplexer(design), '', macro(design)]),
    'endmodule',
    '',
    '`default_nettype wire',
  ]);
}
