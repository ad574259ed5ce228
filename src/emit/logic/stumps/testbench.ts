import type { ScanSelfTest } from '../../../logic/bist/stumps/self-test.js';
import type { Cell } from '../../../rtl/index.js';
import { benchNets, benchRun, benchTasks } from '../../../rtl/testbench.js';
import { hexadecimal, instanceOf, type Lines, moduleOf } from '../../../rtl/text.js';
import { degreeOf } from '../../../sequences/polynomial.js';
import { selfTestTask } from '../wrap/testbench.js';

/** The wrapper's own ports come first: `clk`, `rst_n`, `start`, `done` and `fail`. */
const OWN_PORTS = 5;

export function scanSelfTestTestbench({ name, ports }: Cell, test: ScanSelfTest, prefix: string): Lines {
  const { cycles, signature } = test;
  const golden = hexadecimal(degreeOf(signature.polynomial), BigInt(signature.good));
  const own = ports.slice(0, OWN_PORTS);
  const nets = ports
    .slice(OWN_PORTS)
    .map((port) => [port.name, port.direction === 'input' ? `{${port.width ?? 1}{noise}}` : '']);
  return [
    `// Runs the self-test of ${name}. It prints PASS or FAIL last.`,
    moduleOf(
      `${name}_tb`,
      [],
      benchNets(own),
      'integer clocks;',
      'reg noise = 0;',
      '',
      instanceOf(name, 'dut', ports, Object.fromEntries(nets)),
      '',
      benchTasks(),
      selfTestTask(prefix, cycles, { eachClock: 'noise = !noise;' }),
      benchRun(
        '@(posedge clk) @(negedge clk) reset;',
        'check(done === 0 && fail === 0, "done and fail are low after reset");',
        'self_test(0);',
        `$display("signature: 0x%0h", dut.${prefix}signature);`,
        `check(dut.${prefix}signature === ${golden}, "the signature is the golden one");`,
        'check(done === 1 && fail === 0, "the circuit passes");',
        'self_test(1);',
        `check(dut.${prefix}signature === (${golden} ^ 1), "the test repeats without a reset");`,
        'check(done === 1 && fail === 1, "a wrong signature fails");',
      ),
    ),
  ];
}
