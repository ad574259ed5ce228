import { Random } from '../../../base/random.js';
import type { SelfTest } from '../../../logic/bist/wrap/self-test.js';
import { numberOf, patternAt } from '../../../logic/patterns.js';
import { NO_FAULT, PlainCircuit } from '../../../logic/simulate/reference.js';
import { input, output, pattern, printExpression } from '../../../rtl/index.js';
import {
  benchNets,
  benchRun,
  benchTasks,
  commentedTask,
  hashStatement,
  hashStep,
  task,
} from '../../../rtl/testbench.js';
import { beginEnd, hexadecimal, instanceOf, type Lines, moduleOf, range } from '../../../rtl/text.js';
import { listOf } from '../../../sequences/binary.js';
import type { CircuitModule } from './circuit.js';
import { TEST_PORTS } from './circuit.js';

const NORMAL_CLOCKS = 16;

const literal = (bits: Uint8Array) => printExpression(pattern(bits.length, numberOf(bits)));

/** It looks at nothing inside the circuit, so it also checks RTL that takes the circuit's place. */
export function selfTestTestbench(name: string, test: SelfTest, circuit: CircuitModule, prefix: string): Lines {
  const { netlist, patterns, cycles } = test;
  const { inputs, outputs } = netlist;
  const own = [input('clk', ''), input('rst_n', ''), ...TEST_PORTS];
  const nets = Object.fromEntries([
    ...own.map((port) => [port.name, port.name]),
    ...circuit.inputs.map((port, at) => [port, `given[${inputs - 1 - at}]`]),
    ...circuit.outputs.map((port, at) => [port, `response[${outputs - 1 - at}]`]),
  ]);
  const ports = [
    ...own,
    ...circuit.inputs.map((port) => input(port, '')),
    ...circuit.outputs.map((port) => output(port, '')),
  ];
  let hash = 0n;
  for (let at = 0; at < patterns.count; at++) hash = hashStep(hash, numberOf(patternAt(patterns, at)));
  const random = new Random(1);
  const model = new PlainCircuit(netlist, NO_FAULT, 'zero');
  const normal = listOf(NORMAL_CLOCKS, () => new Uint8Array(inputs).map(() => random.word() & 1));
  return [
    `// Checks ${name} in normal use and under test. It prints PASS or FAIL last.`,
    moduleOf(
      `${name}_tb`,
      [],
      benchNets([...own, input('given', '', inputs), output('response', '', outputs)]),
      'integer clocks, differences;',
      `reg ${range(inputs + 82)}hash;`,
      '',
      instanceOf(name, 'dut', ports, nets),
      '',
      benchTasks(),
      task(
        `tick(input ${range(inputs)}vector, input ${range(outputs)}expected)`,
        'given = vector;',
        '#1 if (response !== expected) differences = differences + 1;',
        '@(negedge clk);',
      ),
      task(
        'use_normally',
        'differences = 0;',
        normal.map((vector) => `tick(${literal(vector)}, ${literal(model.step(vector))});`),
        'check(differences == 0, "the ports pass through, from the zero state");',
      ),
      selfTestTask(prefix, cycles, {
        before: 'hash = 0;',
        eachClock: [
          'given = ~given;',
          beginEnd(
            `if (dut.${prefix}running)`,
            `if ($test$plusargs("trace")) $display("%b", dut.${prefix}vector);`,
            hashStatement('hash', `{82'd0, dut.${prefix}vector}`),
          ),
        ],
        after: [
          `check(hash === ${hexadecimal(inputs + 82, hash)}, "the vectors are those that were graded");`,
          'use_normally;',
        ],
      }),
      benchRun(
        '@(posedge clk) @(negedge clk) reset;',
        'use_normally;',
        'check(done === 0 && fail === 0, "done and fail are low after reset");',
        'self_test(0);',
        'check(done === 1 && fail === 0, "the circuit passes");',
        'self_test(1);',
        'check(done === 1 && fail === 1, "a wrong signature fails");',
        'self_test(0);',
        'check(done === 1 && fail === 0, "the circuit passes again, without a reset");',
      ),
    ),
  ];
}

/** The task `self_test(upset)`, with a testbench's own statements. Those of `eachClock` must change the circuit's inputs. */
export function selfTestTask(
  prefix: string,
  cycles: number,
  own: { before?: Lines; eachClock: Lines; after?: Lines },
): Lines {
  return commentedTask(
    'The ports change all the while. An upset inverts one bit of the signature before the comparison.',
    'self_test(input upset)',
    'start = 1;',
    own.before,
    '@(negedge clk) start = 0;',
    'check(done === 0 && fail === 0, "start lowers done and fail");',
    beginEnd(
      `for (clocks = 1; done !== 1 && clocks <= ${cycles}; clocks = clocks + 1)`,
      own.eachClock,
      `if (upset && dut.${prefix}comparing) dut.${prefix}misr.signature[0] = !dut.${prefix}signature[0];`,
      '@(negedge clk);',
    ),
    `check(clocks == ${cycles}, "done rises after ${cycles} clocks");`,
    own.after,
  );
}
