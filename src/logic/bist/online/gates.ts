import { KIND, type Netlist } from '../../netlist/netlist.js';
import { PARTS } from './datapath.js';
import { GateGraph, ONE, type Word } from './gate-graph.js';
import { bitName, type Definition, type Expression, type Infix, type WordCircuit } from './words.js';

export interface Gates {
  /** Its inputs and outputs are the bits of the circuit's, in order and the top bit first. All flip-flops start at 0. */
  readonly netlist: Netlist;
  /** The same nodes and pins, but with `error` as the only output. */
  readonly errorOnly: Netlist;
  /** By the name of a net. */
  readonly parts: ReadonlyMap<string, string>;
}

/** Each bit of a signal is a net of its own name, unless it is constant or unread. */
export function gatesOf(circuit: WordCircuit, name: string): Gates {
  const graph = new GateGraph();
  const words = new Map<string, Word>();
  const bitsOf = (value: number, width: number) => Array.from({ length: width }, (_, at) => (value >>> at) & 1);

  const wordOf = (value: Expression): Word => {
    switch (value.kind) {
      case 'signal':
        return words.get(value.name) as Word;
      case 'constant':
        return bitsOf(value.value, value.width);
      case 'slice':
        return wordOf(value.of).slice(value.low, value.low + value.width);
      case 'joined':
        return value.parts.toReversed().flatMap(wordOf);
      case 'infix':
        return combined(graph, value.operator, value.operands.map(wordOf));
      case 'choice':
        return value.cases.reduceRight(
          (otherwise, [condition, chosen]) => graph.choose(wordOf(condition)[0], wordOf(chosen), otherwise),
          wordOf(value.otherwise),
        );
    }
  };

  /** Flip-flops are wired last, since they may read any signal. */
  const pending: (() => void)[] = [];
  const define = (definition: Definition): Word => {
    const { signal, part } = definition;
    const names = Array.from({ length: signal.width }, (_, at) => bitName(signal, at));
    graph.enter(signal.name, part);
    if (definition.kind === 'input')
      return names
        .toReversed()
        .map((net) => graph.add(KIND.input, [], net))
        .reverse();
    if (definition.kind === 'register') {
      // A bit that resets to 1 is stored inverted.
      const { next, enable } = definition;
      const inverted = bitsOf(definition.reset, signal.width);
      const pins = names.map((): number[] => []);
      pending.push(() => {
        graph.enter(signal.name, part);
        const taken = enable ? graph.choose(wordOf(enable)[0], wordOf(next), wordOf(signal)) : wordOf(next);
        for (const [at, bit] of taken.entries()) pins[at].push(graph.xor(bit, inverted[at]));
      });
      return names.map((net, at) =>
        graph.add(inverted[at] ? KIND.not : KIND.buffer, [graph.add(KIND.flipFlop, pins[at])], net),
      );
    }
    const word =
      definition.kind === 'wire'
        ? wordOf(definition.value)
        : graph.calculate(definition.operator, wordOf(definition.operands[0]), wordOf(definition.operands[1]));
    return word.map((bit, at) => (bit <= ONE && part !== PARTS.ports ? bit : graph.add(KIND.buffer, [bit], names[at])));
  };

  for (const definition of circuit.definitions) words.set(definition.signal.name, define(definition));
  for (const wire of pending) wire();
  const outputs = circuit.outputs.flatMap((output) => wordOf(output).toReversed());
  return {
    ...graph.netlist(name, outputs, outputs),
    errorOnly: graph.netlist(name, outputs, outputs.slice(-1)).netlist,
  };
}

function combined(graph: GateGraph, operator: Infix, operands: readonly Word[]): Word {
  const [first] = operands;
  if (operator === '+') return operands.reduce((sum, word) => graph.calculate('+', sum, word));
  const columns = first.map((_, at) => operands.map((word) => word[at]));
  if (operator === '&') return columns.map((bits) => graph.and(...bits));
  if (operator === '|') return columns.map((bits) => graph.or(...bits));
  const parities = columns.map((bits) => bits.reduce((a, b) => graph.xor(a, b)));
  if (operator === '^') return parities;
  const differ = graph.or(...parities);
  return [operator === '!=' ? differ : graph.not(differ)];
}

/** Buffers only carry names, and constants are no gates. */
export function sizeOf({ kinds, flipFlops }: Netlist): { gates: number; flipFlops: number } {
  return { gates: kinds.filter((kind) => kind >= KIND.not && kind <= KIND.xnor).length, flipFlops };
}
