import type { CounterWindow } from '../../../logic/bist/embed/embed.js';
import { firstVector, parseRules } from '../../../logic/bist/evolve/automaton.js';
import { type Lfsr, lfsrPatterns, type PatternSource, weightBits } from '../../../logic/bist/wrap/sources.js';
import type { Netlist } from '../../../logic/netlist/netlist.js';
import { numberOf, patternAt } from '../../../logic/patterns.js';
import {
  bitsFor,
  branches,
  concat,
  type Expression,
  linearNetwork,
  Module,
  note,
  pattern,
  type Signal,
  stepNetwork,
} from '../../../rtl/index.js';
import { externalStep } from '../../../sequences/lfsr.js';
import { formatPolynomial, primitivePolynomial } from '../../../sequences/polynomial.js';
import { commentText } from '../../files.js';
import { addAutomatonRules } from '../automaton.js';

/** Gives a register its first value while the generator is loaded, and its next one at each step. */
type Drive = (register: Signal, first: Expression | number, next: Expression, isStepping?: Expression) => void;

/** Makes the first vector in the clock after `load`, and the next in the clock after each `step`. */
export function generatorModule(name: string, source: PatternSource, netlist: Netlist): Module {
  const module = new Module(name, 'The source of the test vectors.');
  module.addClock();
  const load = module.input('load', 'Goes back to the first vector');
  const step = module.input('step', 'Goes on to the next');
  const vector = module.output('vector', "The circuit's first input is the top bit", netlist.inputs);
  const drive: Drive = (register, first, next, isStepping) =>
    module.clocked(branches([load, register.set(first)], [step.and(isStepping), register.set(next)]));
  module.assign(vector.set(addSource(module, drive, source, netlist)));
  return module;
}

function addSource(module: Module, drive: Drive, source: PatternSource, netlist: Netlist): Expression {
  const { inputs } = netlist;
  switch (source.kind) {
    case 'lfsr':
      return addLfsr(module, drive, source.lfsr, inputs);
    case 'weighted':
      return addWeightedLfsr(module, drive, source.lfsr, source.weights, netlist.names);
    case 'automaton': {
      module.comment('A cellular automaton. Each stage of the ring looks its next value up in its rule.');
      const rules = parseRules(source.rules, inputs);
      const current = module.register('current', inputs);
      const { previous, following } = addAutomatonRules(module, current, rules, netlist.names);
      drive(current, pattern(inputs, firstVector(rules, source.skipZero)), following);
      drive(previous, 0, current);
      return current;
    }
    case 'window': {
      const { lfsr, random, window } = source;
      if (!window) return addLfsr(module, drive, lfsr, inputs);
      if (random === 0) return addCounter(module, drive, window, inputs);
      const left = module.register('random_left', bitsFor(random + 1), { comment: 'The vectors before the window' });
      const isRandom = module.wire('is_random', left.any());
      drive(left, random, left.minus(1), isRandom);
      return isRandom.choose(
        addLfsr(module, drive, lfsr, inputs),
        addCounter(module, drive, window, inputs, isRandom.not()),
      );
    }
  }
}

function addLfsr(module: Module, drive: Drive, lfsr: Lfsr, inputs: number): Expression {
  const { stages } = lfsr;
  const polynomial = primitivePolynomial(stages);
  const chain = Math.max(0, inputs - stages);
  const length = stages + chain;
  const first = numberOf(patternAt(lfsrPatterns(lfsr, length, 1), 0));
  module.comment(`An LFSR of ${formatPolynomial(polynomial)}${chain > 0 ? `, above a chain of ${chain}` : ''}.`);
  const state = module.register('lfsr', length);
  const next = concat(
    stepNetwork(state.part(chain, stages), externalStep(polynomial)),
    chain > 0 && state.part(1, chain),
  );
  drive(state, pattern(length, first), next);
  return state.part(length - inputs, inputs);
}

function addCounter(
  module: Module,
  drive: Drive,
  { start, stop }: CounterWindow,
  inputs: number,
  isStepping?: Expression,
): Expression {
  const moving = (start ^ stop).toString(2).length;
  const first = pattern(inputs, start);
  module.comment('A counter runs through the window. The bits above it are the same in all its vectors.');
  const count = module.register('count', moving);
  drive(count, first.part(0, moving), count.plus(1), isStepping);
  return concat(moving < inputs && first.part(moving, inputs - moving), count);
}

function addWeightedLfsr(
  module: Module,
  drive: Drive,
  { stages, seed }: Lfsr,
  weights: readonly number[],
  names: readonly string[],
): Expression {
  const polynomial = primitivePolynomial(stages);
  const step = externalStep(polynomial);
  const total = weights.reduce((sum, weight) => sum + weightBits(weight), 0);
  const leaving = (start: bigint) => {
    let bits = 0n;
    for (let at = 0, state = Number(start); at < total; at++, state = step(state))
      bits |= BigInt(state & 1) << BigInt(at);
    return bits;
  };
  module.comment(
    `An LFSR of ${formatPolynomial(polynomial)}, which takes ${total} steps a clock, so that no bit is used twice.`,
  );
  const state = module.register('lfsr', stages);
  drive(state, pattern(stages, seed), stepNetwork(state, step, total));
  const stream = module.signal('stream', total, { comment: 'The bits that leave it, the first lowest' });
  const weighted = module.signal('weighted', weights.length);
  let used = 0;
  const inputs = weights.map((weight, input) => {
    let value = stream.bit(used++);
    for (let digit = 9 - weightBits(weight); digit < 8; digit++)
      value = (weight >> digit) & 1 ? value.or(stream.bit(used++)) : value.and(stream.bit(used++));
    return weighted.bit(weights.length - 1 - input).set(value, `${commentText(names[input])}: ${weight} in 256`);
  });
  // As continuous assignments, these take a simulator a time that grows with the square of their number.
  module.combinational(
    stream.set(linearNetwork(total, [state], leaving)),
    note('An AND with a fresh bit halves the chance of a 1, and an OR halves the chance of a 0.'),
    inputs,
  );
  return weighted;
}
