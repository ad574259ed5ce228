import { InputError } from '../../base/errors.js';
import { counted } from '../../base/text.js';
import type { Design, Variable } from '../../logic/netlist/design.js';
import { firstOutput, type Netlist, scanned } from '../../logic/netlist/netlist.js';
import { formatValues, type Patterns, patternRows, X } from '../../logic/patterns.js';
import { PlainCircuit } from '../../logic/simulate/reference.js';
import { task } from '../../rtl/testbench.js';
import { beginEnd, bit, type Lines, source } from '../../rtl/text.js';
import { pathText } from './places.js';
import { checkTask, designInstance, literal, stringText, testbenchModule } from './testbench-parts.js';

/** Refuses a design whose flip-flops a testbench could not reach. */
export function checkReachable({ netlist, registers }: Design): void {
  // The netlist has a net for a clock only if that is also data, or is made of data.
  const nets = new Set(netlist.names);
  const isFree = ({ clock }: Variable) => !clock.gate && !nets.has(clock.net);
  const stuck = registers.find((each) => !isFree(each));
  if (stuck)
    throw new InputError(
      `a testbench cannot clock ${stuck.shown} alone, since its clock is gated, divided or also data; map the design to a cell library first`,
    );
}

/**
 * A testbench that applies full-scan patterns to the user's own netlist and cell models. It reaches the flip-flops by
 * their hierarchical names: it forces the outputs of a library's cell and checks its inputs, and it sets a `reg`, clocks
 * it and checks what it took. An x of a cube is applied as 0.
 */
export function patternTestbench(design: Design, patterns: Patterns): string {
  checkReachable(design);
  return new PatternTestbench(design).text(patterns);
}

/** The variables that take one edge of one input. */
interface Domain {
  readonly input: string;
  readonly level: number;
  readonly members: Variable[];
}

class PatternTestbench {
  private readonly logic: Netlist;
  private readonly nodes: Map<string, number>;
  private readonly domains: Domain[];
  private readonly clocks: string[];
  /** The nodes whose values the bits of `given` have, from the left, and likewise those of `expected`. */
  private readonly given: number[] = [];
  private readonly expected: number[] = [];

  constructor(private readonly design: Design) {
    const { netlist, registers } = design;
    this.logic = scanned(netlist);
    this.nodes = new Map(netlist.names.slice(0, firstOutput(netlist)).map((name, node) => [name, node]));
    const domains = new Map<string, Domain>();
    for (const variable of registers) {
      const input = variable.clock.net;
      const level = Number(!variable.clock.inverts);
      const domain = domains.get(`${level}${input}`) ?? { input, level, members: [] };
      domains.set(`${level}${input}`, domain);
      domain.members.push(variable);
    }
    this.domains = [...domains.values()];
    this.clocks = [...new Set(this.domains.map(({ input }) => input))];
  }

  text(patterns: Patterns): string {
    const { design, clocks } = this;
    const { instance, outputOf } = designInstance(design, (name) => this.inputOf(name));
    const steps = this.steps(outputOf);
    const given = `[0:${Math.max(1, this.given.length) - 1}]`;
    const expected = `[0:${Math.max(1, this.expected.length + design.registers.length) - 1}]`;
    const declarations = [
      `reg  ${given} given;`,
      `reg  ${expected} expected;`,
      clocks.length > 0 && `reg  [0:${clocks.length - 1}] clocks = 0;`,
      instance,
      '',
      checkTask(),
      task(
        `apply(input ${given} values, input ${expected} responses)`,
        'pattern = pattern + 1;',
        'given = values;',
        'expected = responses;',
        steps,
      ),
    ];
    const calls = patternRows(patterns).map((row) => this.call(row.map((value) => (value === X ? 0 : value))));
    return source(testbenchModule(design, counted(patterns.count, 'pattern'), declarations, calls));
  }

  private node(name: string): number {
    return this.nodes.get(name) as number;
  }

  private give(node: number): string {
    return `given[${this.given.push(node) - 1}]`;
  }

  private check(actual: string, index: number, name: string): string {
    return `check(${actual}, expected[${index}], ${stringText(name)});`;
  }

  /** A clock that no variable needs stays low. */
  private inputOf(name: string): string {
    const node = this.nodes.get(name);
    if (node !== undefined && node < this.design.netlist.inputs) return this.give(node);
    return this.clocks.includes(name) ? `clocks[${this.clocks.indexOf(name)}]` : bit(0);
  }

  /** The statements that apply one pattern. */
  private steps(outputOf: (name: string) => string): Lines {
    const { netlist, cells, registers, escaped } = this.design;
    const place = ({ path, select }: Variable) => pathText(path, escaped) + select;
    const forces = cells.flatMap(({ path, outputs }) =>
      outputs.map(([pin, net]) => {
        const force = (value: string) => `force ${pathText(path, escaped)}.${pin} = 1'b${value};`;
        return `case (${this.give(this.node(net))}) 0: ${force('0')} 1: ${force('1')} default: ${force('x')} endcase`;
      }),
    );
    const deposits = registers.map((each) => `${place(each)} = ${this.give(this.node(each.shown))};`);
    // One variable may reset another while they are being set, so they are set again once that has passed.
    const load = deposits.length > 0 ? beginEnd('repeat (3)', deposits, '#SETTLE;') : '#SETTLE;';
    const observe = (actual: string, node: number, name: string) =>
      this.check(actual, this.expected.push(node) - 1, name);
    const first = firstOutput(netlist);
    const outputs = netlist.names.slice(first).map((name, at) => observe(outputOf(name), first + at, name));
    const pins = cells.flatMap(({ path, inputs }) =>
      inputs.map(([pin, net]) =>
        observe(`${pathText(path, escaped)}.${pin}`, this.node(net), [...path, pin].join('.')),
      ),
    );
    let index = this.expected.length;
    const captures = this.domains.map(({ input, level, members }) => {
      const clock = `clocks[${this.clocks.indexOf(input)}]`;
      const checks = members.map((each) => this.check(place(each), index++, `${each.shown}, after its clock`));
      return [`${clock} = ${bit(1 - level)};`, '#SETTLE;', load, `${clock} = ${bit(level)};`, '#SETTLE;', checks];
    });
    return [forces, load, outputs, pins, captures];
  }

  private call(row: Uint8Array): string {
    const circuit = new PlainCircuit(this.logic);
    const responses = circuit.step(row);
    const valuesOf = (nodes: readonly number[]) => nodes.map((node) => circuit.values[node]);
    const captured = this.domains.flatMap((domain) => this.captured(domain, row, responses));
    return `apply(${literal(formatValues(valuesOf(this.given)))}, ${literal(formatValues([...valuesOf(this.expected), ...captured]))});`;
  }

  /** What a domain's variables hold after its clock. One that the new state resets at once is not checked. */
  private captured({ members }: Domain, row: Uint8Array, responses: Uint8Array): number[] {
    const { inputs, outputs } = this.design.netlist;
    const state = row.slice();
    for (const { stored } of members) state[this.node(stored)] = responses[outputs + this.node(stored) - inputs];
    const controlled = this.design.registers.filter(({ stored, shown }) => stored !== shown);
    for (let isSettled = controlled.length === 0; !isSettled; ) {
      const circuit = new PlainCircuit(this.logic);
      circuit.step(state);
      const upset = controlled.filter(({ stored, shown }) => {
        const value = state[this.node(stored)];
        return value !== X && circuit.values[this.node(shown)] !== value;
      });
      for (const { stored } of upset) state[this.node(stored)] = X;
      isSettled = upset.length === 0;
    }
    return members.map(({ stored }) => state[this.node(stored)]);
  }
}
