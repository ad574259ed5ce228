import { InputError } from '../../../base/errors.js';
import type { Cell, Memory } from '../../../memory/array/geometry.js';
import { checkFit, describeInjected, type InjectedFault } from '../../../memory/array/injected.js';
import { type Force, type Group, type Trigger, Wiring } from '../../../memory/array/wiring.js';
import { commentedTask, task } from '../../../rtl/testbench.js';
import { beginEnd, bit, indent, type Lines, moduleOf, range } from '../../../rtl/text.js';
import type { LineFault } from '../../../sequences/line-faults.js';

function lineEffect(bus: string, fault: LineFault): string {
  if (fault.kind === 'stuck') return `${bus}[${fault.line}] = ${bit(fault.value)};`;
  const a = `${bus}[${fault.first}]`;
  const b = `${bus}[${fault.second}]`;
  const effects = {
    and: `{2{${a} & ${b}}}`,
    or: `{2{${a} | ${b}}}`,
    dom: `{2{${a}}}`,
    dand: `{${a}, ${a} & ${b}}`,
    dor: `{${a}, ${a} | ${b}}`,
  };
  return `{${a}, ${b}} = ${effects[fault.kind]};`;
}

/** Writes the faults of cells as Verilog statements on the array `cells`. */
class CellStatements {
  readonly wiring = new Wiring();

  constructor(faults: readonly InjectedFault[]) {
    for (const injected of faults) if (injected.kind === 'cells') this.wiring.add(injected.fault, injected.cells);
  }

  get triggers(): Trigger[] {
    return [...this.wiring.words.values()].flatMap(({ triggers }) => triggers);
  }

  place(cell: number): Cell {
    return this.wiring.cells[cell];
  }

  cell(index: number): string {
    return `cells[${this.place(index).address}][${this.place(index).bit}]`;
  }

  holds({ cells, values }: Force, spell = (cell: number) => this.cell(cell)): string[] {
    return cells.map((cell, at) => `${spell(cell)} == ${bit(values[at])}`);
  }

  force({ victim, faulty }: Force): string {
    return `${this.cell(victim)} = ${bit(this.wiring.stuck.get(victim) ?? faulty)};`;
  }

  sensitised(trigger: Trigger): string {
    const { primitive, active, victim, sharesWord } = trigger;
    const { stored, operations } = primitive.conditions[primitive.active];
    const { address, bit: column } = this.place(active);
    const accesses = operations
      .toReversed()
      .map(({ kind, value }, back) =>
        kind === 'w'
          ? `was_write[${back}] && written[${back}][${column}] == ${bit(value)}`
          : `!was_write[${back}] && held[${back}][${column}] == ${bit(value)}`,
      );
    const isRewritten = sharesWord && operations[operations.length - 1].kind === 'w';
    const others = this.holds(trigger, (cell) =>
      isRewritten && cell === victim ? `data[${this.place(cell).bit}]` : this.cell(cell),
    );
    const start = `at == ${address} && streak >= ${operations.length} && held[${operations.length - 1}][${column}] == ${bit(stored)}`;
    return [start, ...accesses, ...others].join('\n  && ');
  }

  effect(trigger: Trigger): string {
    const { returned } = trigger.primitive;
    return (
      this.force(trigger) +
      (returned === undefined ? '' : ` word[${this.place(trigger.victim).bit}] = ${bit(returned)};`)
    );
  }

  /** The first force of a group that holds, with `more` beside it. */
  firstOf({ forces }: Group, more = ''): string[] {
    return forces.map(
      (force, at) =>
        `${at > 0 ? 'else ' : ''}if (${this.holds(force).join(' && ')}) begin ${this.force(force)}${more} end`,
    );
  }

  /** State primitives that undo each other always hold, so they must wait for an access to one of their own words. */
  isDue({ forces }: Group): string {
    if (forces.every(({ faulty }) => faulty === forces[0].faulty)) return '';
    const addresses = new Set(forces.flatMap(({ cells }) => cells.map((cell) => this.place(cell).address)));
    return ` && (${['at < 0', ...[...addresses].map((address) => `at == ${address}`)].join(' || ')})`;
  }
}

function decoderCases(faults: readonly InjectedFault[], bits: number): Lines {
  // Of two faults on one address the later one counts, and a case takes its first match.
  return faults.toReversed().map((injected) => {
    if (injected.kind !== 'cells' || injected.fault.kind !== 'decoder') return false;
    const { reaches, floating, wired } = injected.fault;
    return reaches.map((reached, own) => {
      if (reached.length === 1 && reached[0] === own) return false;
      const [first, second] = reached.map((cell) => injected.cells[cell].address);
      const reachFirst =
        first === undefined ? `word = {${bits}{${bit(floating ?? 0)}}}; last_address = -1;` : `reach(${first});`;
      const reachSecond =
        second === undefined
          ? ''
          : ` other = word; reach(${second}); word = word ${wired === 'and' ? '&' : '|'} other;`;
      return `${injected.cells[own].address}: begin ${reachFirst}${reachSecond} end`;
    });
  });
}

/**
 * Cells with injected faults, for simulation. They follow the rules of the simulator, and start at 0 like it. A retention
 * fault strikes after `pauseCycles` clocks of rest; by default, never.
 */
export function cellArray(memory: Memory, inject: readonly InjectedFault[], pauseCycles = 2 ** 50): Lines {
  const { words, bits, addressBits } = memory;
  checkFit(inject, memory);
  const unsupported = inject.find((each) =>
    each.kind === 'cells' ? each.fault.kind === 'graph' : !each.kind.endsWith('-line'),
  );
  if (unsupported)
    throw new InputError(
      `the RAM model takes faults of cells, addresses and lines, but not ${describeInjected(unsupported)}`,
    );
  const statements = new CellStatements(inject);
  const { wiring, triggers } = statements;
  const lineEffects = (kind: string, bus: string) =>
    inject.map((each) => 'fault' in each && each.kind !== 'cells' && each.kind === kind && lineEffect(bus, each.fault));
  const depth = Math.max(1, ...[...wiring.words.values()].map((word) => word.depth));
  const stick = [...wiring.stuck].map(([cell, value]) => `${statements.cell(cell)} = ${bit(value)};`);
  const word = range(bits);
  return [
    `reg ${word}cells [0:${words - 1}];`,
    `reg ${range(addressBits)}address;`,
    `reg ${word}data, word, other, last_read;`,
    '// The latest accesses, newest first. The first `streak` of them ran back to back on `last_address`.',
    `reg ${word}held [0:${depth - 1}];`,
    `reg ${word}written [0:${depth - 1}];`,
    `reg ${range(depth)}was_write;`,
    `reg ${range(triggers.length + 1)}fires;`,
    `reg ${range(wiring.states.length + 1)}settled;`,
    'reg writing;',
    'reg [63:0] idle;',
    'integer streak, last_address, index;',
    commentedTask(
      'Fires the state faults, each at most once. `at` is the word just accessed, or -1.',
      'settle(input integer at)',
      'settled = 0;',
      beginEnd(
        `repeat (${wiring.states.length})`,
        wiring.states.map((group, at) =>
          beginEnd(`if (!settled[${at}]${statements.isDue(group)})`, statements.firstOf(group, ` settled[${at}] = 1;`)),
        ),
      ),
    ),
    commentedTask(
      'Applies the current access to one word, and leaves what a read gives in `word`.',
      'reach(input integer at)',
      'streak = at == last_address ? streak + 1 : 1;',
      'last_address = at;',
      `for (index = ${depth - 1}; index > 0; index = index - 1) begin`,
      '  held[index] = held[index - 1];',
      '  written[index] = written[index - 1];',
      '  was_write[index] = was_write[index - 1];',
      'end',
      '{held[0], written[0], was_write[0]} = {cells[at], data, writing};',
      triggers.map((trigger, at) => [
        `// ${trigger.primitive.name}`,
        `fires[${at}] = ${statements.sensitised(trigger)};`,
      ]),
      'if (writing) cells[at] = data;',
      stick,
      `word = at < ${words} ? cells[at] : 0;`,
      [...wiring.stuckOpen]
        .map((cell) => statements.place(cell))
        .map((cell) => `if (at == ${cell.address}) word[${cell.bit}] = last_read[${cell.bit}];`),
      triggers.map((trigger, at) => `if (fires[${at}]) begin ${statements.effect(trigger)} end`),
      'settle(at);',
    ),
    task(
      'power_up',
      `for (index = 0; index < ${words}; index = index + 1) cells[index] = 0;`,
      stick,
      '{last_read, idle, streak} = 0;',
      'last_address = -1;',
      'settle(-1);',
    ),
    '',
    'initial power_up;',
    commentedTask(
      'One access, as the pins ask for it. A read leaves its answer in `word`.',
      `access(input we, input ${range(addressBits)}at, input ${word}wdata)`,
      "{writing, address, data, idle} = {we, at, wdata, 64'd0};",
      lineEffects('address-line', 'address'),
      lineEffects('data-line', 'data'),
      'case (address)',
      indent(decoderCases(inject, bits), 'default: reach(address);'),
      'endcase',
      'if (!writing) last_read = word;',
      lineEffects('data-line', 'word'),
    ),
    '',
    '// One clock in which the test is busy elsewhere.',
    'task pass;',
    "  {last_address, idle} = {-32'sd1, 64'd0};",
    'endtask',
    commentedTask(
      'One clock of a pause.',
      'rest',
      'last_address = -1;',
      'idle = idle + 1;',
      wiring.pauses.length > 0 && [
        `if (idle % 64'd${pauseCycles} == 0) begin  // As long as a pause.`,
        indent(wiring.pauses.map((group) => statements.firstOf(group, ' settle(-1);'))),
        'end',
      ],
    ),
  ];
}

/** The cells as a module without ports. Its user calls one of the tasks `access`, `pass` and `rest` each clock, and reads `word`. */
export function cellsModule(name: string, ...cells: Parameters<typeof cellArray>): Lines {
  return moduleOf(name, [], cellArray(...cells));
}
