import type { SelfTest } from '../../../logic/bist/wrap/self-test.js';
import { bus, checkModuleName, Module, type Signal } from '../../../rtl/index.js';
import { source } from '../../../rtl/text.js';
import { degreeOf } from '../../../sequences/polynomial.js';
import { commentText, type EmittedFile, emittedFile } from '../../files.js';
import { moduleFile } from '../../module-file.js';
import { type CircuitModule, circuitModule, innerPrefix, TEST_PORTS } from './circuit.js';
import { controllerModule } from './controller.js';
import { generatorModule } from './generator.js';
import { misrModule } from './misr.js';
import { selfTestTestbench } from './testbench.js';

export const WRAPPER_NAME = 'lbist';

/** The wrapper, the circuit, and last a testbench. */
export function selfTestFiles(test: SelfTest, name = WRAPPER_NAME): EmittedFile[] {
  const circuit = circuitModule(`${checkModuleName(name)}_circuit`, test.netlist);
  const prefix = innerPrefix([...circuit.inputs, ...circuit.outputs]);
  const wrapper = wrapperModule(name, test, circuit, prefix);
  // The reset is asynchronous for the test logic, and clears the circuit at the clock edge.
  const waiver = test.netlist.flipFlops > 0 && '// verilator lint_off SYNCASYNCNET';
  return [
    moduleFile(
      wrapper.hierarchy.filter((module) => module !== circuit.module),
      waiver,
    ),
    moduleFile(circuit.module),
    emittedFile(`${name}_tb.v`, source(selfTestTestbench(name, test, circuit, prefix))),
  ];
}

function wrapperModule(name: string, test: SelfTest, circuit: CircuitModule, prefix: string): Module {
  const { netlist, patterns, cycles } = test;
  const { polynomial, good: golden } = test.signature;
  const module = new Module(
    name,
    `${commentText(netlist.name)} with a logic self-test (LBIST) of ${patterns.count} vectors, which takes ${cycles} clocks.`,
    "While no test runs, the circuit's ports pass through.",
  );
  const { reset } = module.addClock();
  const { start, done, fail } = module.addPorts(TEST_PORTS);
  const inputs = circuit.inputs.map((port) => module.input(port, "The circuit's; ignored during the test"));
  const outputs = circuit.outputs.map((port) => module.output(port, "The circuit's"));
  const signatureWidth = degreeOf(polynomial);
  const signature = module.signal(`${prefix}signature`, signatureWidth);

  const controller = controllerModule(`${name}_controller`, { clocks: patterns.count, signatureWidth, golden });
  const { preparing, running, comparing } = module.instance(
    controller,
    `${prefix}controller`,
    { start, signature, done, fail },
    { prefix },
  );
  const generator = generatorModule(`${name}_generator`, test.source, netlist);
  const { vector } = module.instance(generator, `${prefix}generator`, { load: preparing, step: running }, { prefix });
  const clear =
    netlist.flipFlops > 0 ? module.wire(`${prefix}clear`, preparing.or(comparing, reset?.not())) : undefined;
  const applied = (port: Signal, at: number) => [port.name, running.choose(vector.bit(inputs.length - 1 - at), port)];
  const connections = Object.fromEntries([...inputs.map(applied), ...outputs.map((port) => [port.name, port])]);
  module.instance(circuit.module, 'circuit', { ...connections, bist_clear: clear });
  const misr = misrModule(`${name}_misr`, polynomial, outputs.length);
  module.instance(misr, `${prefix}misr`, { clear: preparing, enable: running, response: bus(outputs), signature });
  return module;
}
