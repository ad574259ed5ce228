import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../src/base/random.js';
import { parseBench } from '../../src/logic/netlist/bench.js';
import { NetlistBuilder } from '../../src/logic/netlist/builder.js';
import { KIND } from '../../src/logic/netlist/netlist.js';
import { packPatterns, X } from '../../src/logic/patterns.js';
import { requireData } from './tools.js';

export const bench = (text) => parseBench({ name: 'test.bench', text });

/** The path of an ISCAS circuit, such as c17 or s27. The test is skipped where the data is absent. */
export function benchmarkPath(context, name) {
  return join(requireData(context), name.startsWith('c') ? 'iscas85' : 'iscas89', `${name}.bench`);
}

export function benchmark(context, name) {
  return parseBench({ name, text: readFileSync(benchmarkPath(context, name), 'utf8') });
}

/** The rows of the table in the data's README, as `{ name, inputs, outputs, flipFlops, gates, faults, redundant }`. */
export function benchmarkTable(context) {
  const rows = readFileSync(join(requireData(context), 'README.md'), 'utf8').matchAll(/^\| ([cs]\d\S*) \|(.*)\|$/gm);
  return [...rows].map(([, name, cells]) => {
    const [inputs, outputs, flipFlops, gates, faults, redundant] = cells
      .split('|')
      .map((cell) => Number.parseInt(cell, 10));
    return { name, inputs, outputs, flipFlops, gates, faults, redundant };
  });
}

/** A netlist with all that is awkward: repeated operands, constants, dangling gates, and inputs that are outputs. */
export function randomNetlist(seed, { inputs = 6, flipFlops = 0, gates = 40, outputs = 4 } = {}) {
  const random = new Random(seed, Number(process.env.TEST_SEED ?? 0));
  const builder = new NetlistBuilder();
  const nodes = inputs + flipFlops + gates;
  for (let node = 0; node < nodes; node++) builder.net(`n${node}`);
  const before = (node) => (random.below(2) ? random.below(node) : node - 1 - random.below(Math.min(node, 6)));
  for (let node = 0; node < nodes; node++) {
    const kind = random.below(30) === 0 ? KIND.zero + random.below(2) : KIND.buffer + random.below(8);
    const count = kind >= KIND.zero ? 0 : kind <= KIND.not ? 1 : random.pick([1, 2, 2, 2, 2, 2, 3, 3, 5]);
    if (node < inputs) builder.drive(node, KIND.input);
    else if (node < inputs + flipFlops) builder.drive(node, KIND.flipFlop, [before(nodes)]);
    else
      builder.drive(
        node,
        kind,
        Array.from({ length: count }, () => before(node)),
      );
  }
  for (let output = 0; output < outputs; output++) builder.output(before(nodes), `out${output}`);
  return builder.finish(`random ${seed}`);
}

/** `unknown` is the share of X's. */
export function randomPatterns(seed, width, count, unknown = 0) {
  const random = new Random(seed, 1);
  const row = () => Array.from({ length: width }, () => (random.fraction() < unknown ? X : random.below(2)));
  return packPatterns(Array.from({ length: count }, row), width);
}

/** All patterns in counting order, with the first input as the top bit. */
export function allPatterns(width) {
  const row = (_, value) => Array.from({ length: width }, (_, input) => (value >> (width - 1 - input)) & 1);
  return packPatterns(Array.from({ length: 2 ** width }, row), width);
}
