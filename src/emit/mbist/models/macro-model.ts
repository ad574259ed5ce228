import { InputError } from '../../../base/errors.js';
import type { Memory } from '../../../memory/array/geometry.js';
import { describeInjected, type InjectedFault } from '../../../memory/array/injected.js';
import { parseParity } from '../../../memory/array/scramble.js';
import { beginEnd, hexadecimal, ifElse, indent, type Lines, moduleOf, range, source } from '../../../rtl/text.js';
import { TIMESCALE } from '../collar/macro-pins.js';
import type { Macro, MacroPort, Pin, PortInputs } from '../macro/macro.js';
import { cellArray } from './cell-array.js';
import { plusargFaults, plusargHelp } from './macro-plusargs.js';

const RELAXED_RULES = [
  'SYMRSVDWORD',
  'WIDTH',
  'UNUSED',
  'SYNCASYNCNET',
  'BLKSEQ',
  'VARHIDDEN',
  'MULTIDRIVEN',
  'UNSIGNED',
  'CMPCONST',
];

/**
 * A behavioural stand-in for the vendor's model of a macro, which punishes all that the description forbids. Its cells
 * start as X, or random for a transparent test or, if there are faults to inject, as in the simulator. With banks, it is the model of one.
 */
export function macroModel(
  memory: Memory,
  macro: Macro,
  inject: readonly InjectedFault[] = [],
  pauseCycles?: number,
  startsRandom = false,
): string {
  if (macro.bank) {
    if (inject.length > 0)
      throw new InputError('all banks share one model, so faults cannot be injected into a memory with "banks"');
    return macroModel(macro.bank.memory, macro.bank.macro);
  }
  const model = new Model(memory, macro, inject.length > 0 && cellArray(memory, inject, pauseCycles));
  const parameters = (isForSimulation: boolean) =>
    macro.parameters
      .filter((each) => Boolean(each.isForSimulation) === isForSimulation)
      .map(({ name, value }) => `parameter ${name} = ${value};  // Accepted, and ignored.`);
  return source(
    "// A stand-in for the vendor's model, for simulation. To synthesis it is a black box.",
    plusargHelp(macro),
    inject.length > 0 && ['// Its own faults:', inject.map((fault) => `//   ${describeInjected(fault)}`)],
    TIMESCALE,
    '/* verilator lint_save */',
    RELAXED_RULES.map((rule) => `/* verilator lint_off ${rule} */`),
    moduleOf(
      { name: macro.cell.name, attributes: 'blackbox' },
      macro.cell.ports,
      '/* verilator timing_off */',
      parameters(false),
      '`ifndef SYNTHESIS',
      parameters(true),
      model.body(startsRandom),
      '`endif',
      '/* verilator timing_on */',
    ),
    '/* verilator lint_restore */',
  );
}

class Model {
  /** Starts the names of the nets between the pins and the model, so that none is a pin's name. */
  private readonly prefix: string = 'port';
  private readonly words: number;
  private readonly width: number;
  private readonly unknown: string;

  constructor(
    private readonly memory: Memory,
    private readonly macro: Macro,
    /** The cells with injected faults, if there are any. */
    private readonly faultyCells: Lines,
  ) {
    const names = [...macro.cell.ports, ...macro.parameters].map(({ name }) => name);
    while (names.some((name) => name.startsWith(this.prefix))) this.prefix = `model_${this.prefix}`;
    this.words = memory.words + macro.spareRows * memory.mux;
    this.width = memory.bits + macro.spareColumns;
    this.unknown = `{${this.width}{1'bx}}`;
  }

  body(startsRandom: boolean): Lines {
    const { ports } = this.macro;
    return [
      ports.map((port, at) => [this.pins(port, at), '']),
      `generate if (1) begin : ${this.prefix}s`,
      indent(
        this.cells(),
        startsRandom && [
          'integer filled;',
          `initial for (filled = 0; filled < ${this.words}; filled = filled + 1) stored[filled] = {${Math.ceil(this.memory.bits / 32)}{$random}};`,
        ],
        '',
        plusargFaults(this.macro, this.words, this.memory.bits),
        ports.map((port, at) => ['', this.decoding(port, at)]),
        ports.map((port, at) => ['', this.accesses(port, at)]),
      ),
      'end endgenerate',
    ];
  }

  private net(at: number, role: string): string {
    return `${this.prefix}${at}_${role}`;
  }

  private bitsOf({ name, low, width }: Pin): string {
    const whole = this.macro.cell.ports.find((port) => port.name === name)?.width ?? 1;
    return whole === width ? name : `${name}[${low + width - 1}:${low}]`;
  }

  private levelOf(pin: Pin | undefined, otherwise = "1'b1"): string {
    return pin ? (pin.isActiveLow ? '~' : '') + this.bitsOf(pin) : otherwise;
  }

  /** The nets of a port, all active high. */
  private pins(port: MacroPort, at: number): Lines {
    const { ties, reset, holdNs } = this.macro;
    const { test, dataIn, dataOut } = port;
    const chosen = (pick: (inputs: PortInputs) => string) =>
      test ? `${this.levelOf(test.select)} ? ${pick(test)} : ${pick(port)}` : pick(port);
    const wire = (role: keyof PortInputs) => {
      const width = port[role]?.width;
      return (
        width !== undefined &&
        `wire ${range(width)}${this.net(at, role)} = ${chosen((each) => this.levelOf(each[role]))};`
      );
    };
    const writes = (inputs: PortInputs) => (dataIn ? this.levelOf(inputs.write) : "1'b0");
    const reads = (inputs: PortInputs) => (dataOut ? this.levelOf(inputs.read, `!(${writes(inputs)})`) : "1'b0");
    const conditions = [
      ...ties.map(({ pin, value }) => `${this.bitsOf(pin)} === ${hexadecimal(pin.width, value)}`),
      ...(reset ? [`!(${this.levelOf(reset)})`] : []),
    ];
    return [
      holdNs !== undefined && '// The inputs are sampled late.',
      `wire ${this.net(at, 'clock')};`,
      `assign ${holdNs === undefined ? '' : `#${holdNs / 2} `}${this.net(at, 'clock')} = ${chosen(({ clock }) => this.levelOf(clock))};`,
      `wire ${this.net(at, 'enable')} = ${chosen(({ enable }) => this.levelOf(enable))};`,
      `wire ${this.net(at, 'write')} = ${chosen(writes)};`,
      `wire ${this.net(at, 'read')} = ${chosen(reads)};`,
      (['address', 'dataIn', 'mask', 'spareWrite'] as const).map(wire),
      conditions.length > 0 && '// Nothing works in reset, or with a wrong tie.',
      `wire ${this.net(at, 'allowed')} = ${conditions.join(' && ') || "1'b1"};`,
      dataOut && [
        `reg ${range(this.width)}${this.net(at, 'dataOut')};`,
        `assign ${this.bitsOf(dataOut)} = ${dataOut.isActiveLow ? '~' : ''}${this.net(at, 'dataOut')};`,
      ],
      test && this.macro.quietClocks > 0 && this.quietCheck(port, test, at),
    ];
  }

  private quietCheck(port: PortInputs, test: PortInputs & { readonly select: Pin }, at: number): Lines {
    const { quietClocks } = this.macro;
    const modes = this.net(at, 'modes');
    const uses = this.net(at, 'uses');
    const isUsed = [port, test]
      .map((each) => this.levelOf(each.enable ?? each.write ?? each.read, "1'b0"))
      .join(' || ');
    const last = 2 * quietClocks - 1;
    return [
      '// The latest clocks, the newest lowest: which pins were selected, and whether either set was enabled.',
      `reg [${last}:0] ${modes}, ${uses};`,
      beginEnd(
        `always @(posedge ${this.net(at, 'clock')})`,
        `${modes} = {${modes}, ${this.levelOf(test.select)}};`,
        `${uses} = {${uses}, ${isUsed}};`,
        `if (${modes}[${quietClocks}] != ${modes}[${quietClocks - 1}] && |${uses})`,
        `  $display("WARNING: %m is accessed too near a change of ${test.select.name}");`,
      ),
    ];
  }

  private cells(): Lines {
    const { words, bits, mux, addressBits, spec } = this.memory;
    const { spareColumns } = this.macro;
    const scrambled = (spec.scramble ?? []).map((text, bit) => {
      const { masks, constant } = parseParity(text, { a: addressBits });
      return `if (at < ${words}) place[${bit}] = ${constant ? '~^' : '^'}(at & ${hexadecimal(32, masks.a >>> 0)});`;
    });
    return [
      `reg ${range(bits)}stored [0:${this.words - 1}];`,
      spareColumns > 0 && [
        "// A spare column has one cell in a row, which the row's words share.",
        `reg ${range(spareColumns)}spares [0:${Math.ceil(this.words / mux) - 1}];`,
      ],
      '',
      'function [31:0] row_of(input [31:0] at);',
      '  reg [31:0] place;',
      '  begin',
      indent(indent('place = at;', scrambled, `row_of = place / ${mux};`)),
      '  end',
      'endfunction',
      this.faultyCells && [
        '',
        '// The words with the injected faults. They stand in for all but the spares.',
        this.faultyCells,
      ],
    ];
  }

  /** Whether a port reads or writes, and which bits of which word. */
  private decoding({ dataIn, mask, maskBits }: MacroPort, at: number): Lines {
    const { bits } = this.memory;
    const { needsWaking, spareColumns, ports } = this.macro;
    const enable = this.net(at, 'enable');
    const works = [enable, this.net(at, 'allowed'), ...(needsWaking ? [`awake${at}`] : [])].join(' && ');
    const lanes = Array.from({ length: mask?.width ?? 0 }, (_, lane) => {
      return `{${Math.min(maskBits, bits - lane * maskBits)}{lanes${at}[${lane}]}}`;
    });
    const mainBits = !mask ? `{${bits}{1'b1}}` : maskBits === 1 ? `lanes${at}` : `{${lanes.toReversed().join(', ')}}`;
    return [
      needsWaking && [
        '// Nothing works until the macro has been disabled.',
        `reg awake${at} = 1'b0;`,
        `always @(posedge ${this.net(at, 'clock')}) if (!${enable}) awake${at} <= 1'b1;`,
      ],
      `wire ${range(ports[at].address.width)}at${at} = decoded(${at}, ${this.net(at, 'address')});`,
      `wire writes${at} = ${works} && ${this.net(at, 'write')};`,
      `wire reads${at} = ${works} && ${this.net(at, 'read')};`,
      mask && `wire ${range(mask.width)}lanes${at} = lanes_of(${at}, ${this.net(at, 'mask')});`,
      dataIn &&
        `wire ${range(this.width)}through${at} = ${spareColumns > 0 ? `{${this.net(at, 'spareWrite')}, ${mainBits}}` : mainBits};`,
    ];
  }

  /** Statements that give the word in `value` the bits that other ports are writing: their data, or else X. */
  private collisions(at: number, isNew: boolean): Lines {
    return this.macro.ports.map((other, which) => {
      if (which === at || !other.dataIn) return false;
      const fresh = isNew ? this.net(which, 'dataIn') : this.unknown;
      return `if (writes${which} && at${which} == at${at}) value${at} = value${at} & ~through${which} | ${fresh} & through${which};`;
    });
  }

  private accesses(port: MacroPort, at: number): Lines {
    const { words, bits, spec } = this.memory;
    const { latency, spareColumns, ports } = this.macro;
    const value = `value${at}`;
    const place = spareColumns > 0 ? `{spares[row_of(at${at})], stored[at${at}]}` : `stored[at${at}]`;
    const main = `${value}[${bits - 1}:0]`;
    const merged = (old: string) => `${old} & ~through${at} | ${this.net(at, 'dataIn')} & through${at}`;
    const others = ports.flatMap((other, which) => (which !== at && other.dataIn ? which : []));
    const isAlone = others.map((which) => ` && !(writes${which} && at${which} == at${at})`).join('');
    const read = [
      `${value} = ${place};`,
      this.faultyCells && `if (at${at} < ${words}${isAlone}) begin access(0, at${at}, 0); ${main} = word; end`,
      spec.readDuringWrite !== 'old' && this.collisions(at, spec.readDuringWrite === 'new'),
      `${value} = writes${at} || at${at} >= ${this.words} ? ${this.unknown} : sensed(${at}, at${at}, ${value});`,
    ];
    const write = [
      `${value} = ${merged(place)};`,
      this.collisions(at, false),
      `if (at${at} < ${this.words}) ${place} <= ${value};`,
      this.faultyCells && `if (at${at} < ${words}) access(1, at${at}, ${merged(`cells[at${at}]`)});`,
    ];
    const isIdle = ports.map((_, which) => `!reads${which} && !writes${which}`).join(' && ');
    return [
      `reg ${range(this.width)}${value};`,
      beginEnd(
        `always @(posedge ${this.net(at, 'clock')})`,
        port.dataIn && ifElse([`writes${at}`, write]),
        `if ((writes${at} || reads${at} && ${(port.enable ?? port.read) ? 1 : 0}) && at${at} >= ${this.words})`,
        `  $display("WARNING: %m has no address %0d", at${at});`,
        this.faultyCells && at === 0 && `if (${isIdle}) rest;`,
      ),
      port.dataOut && (latency === 0 ? this.immediateOutput(at, read) : this.clockedOutput(at, read)),
    ];
  }

  private immediateOutput(at: number, read: Lines): Lines {
    const output = this.net(at, 'dataOut');
    return [
      this.faultyCells && '// A read may disturb the cells, so it happens once, before the rising edge.',
      beginEnd(
        `always @${this.faultyCells ? `(negedge ${this.net(at, 'clock')})` : '*'}`,
        `value${at} = ${this.unknown};`,
        ifElse([`reads${at}`, read]),
        `${output} = value${at};`,
      ),
    ];
  }

  private clockedOutput(at: number, read: Lines): Lines {
    const { latency } = this.macro;
    const { readData } = this.memory.spec;
    const clock = this.net(at, 'clock');
    const output = this.net(at, 'dataOut');
    const stages = Array.from({ length: latency }, (_, stage) => `answer${at}_${stage}`);
    const last = stages[latency - 1];
    const isSpoilt = readData === 'held' ? `reads${at} !== 1'b0 || !${this.net(at, 'allowed')}` : true;
    return [
      `reg ${range(this.width)}${stages.join(', ')};`,
      beginEnd(
        `always @(posedge ${clock})`,
        ifElse([`reads${at}`, read, `${stages[0]} <= value${at};`], [isSpoilt, `${stages[0]} <= ${this.unknown};`]),
        stages.slice(1).map((stage, before) => `${stage} <= ${stages[before]};`),
      ),
      readData === 'at-edge'
        ? [
            '// The data comes after the falling edge, and is gone just after the next rising edge.',
            `always @(posedge ${clock} or negedge ${clock})`,
            `  if (${clock}) ${output} <= #1 ${this.unknown};`,
            `  else ${output} <= #3 ${last};`,
          ]
        : `always @* ${output} = ${last};`,
    ];
  }
}
