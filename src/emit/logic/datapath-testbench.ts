import { InputError } from '../../base/errors.js';
import { PARTS } from '../../logic/bist/online/datapath.js';
import { bitName, inputsOf, type WordCircuit } from '../../logic/bist/online/words.js';
import { faultName, faultPin } from '../../logic/netlist/faults.js';
import type { Netlist } from '../../logic/netlist/netlist.js';
import { numberOf, type Patterns, patternRows } from '../../logic/patterns.js';
import { NO_FAULT, PlainCircuit } from '../../logic/simulate/reference.js';
import type { Cell, Signal } from '../../rtl/index.js';
import { benchNets, benchRun, benchTasks, task } from '../../rtl/testbench.js';
import { bit, hexadecimal, instanceOf, moduleOf, range, source } from '../../rtl/text.js';
import { type EmittedFile, emittedFile } from '../files.js';

/** Checks in every clock that the RTL does what the gates do, with the same fault in both if one is given. */
export function datapathTestbench(
  { name, ports }: Cell,
  circuit: WordCircuit,
  netlist: Netlist,
  patterns: Patterns,
  fault = NO_FAULT,
): EmittedFile {
  const injection = fault !== NO_FAULT && `force dut.${forcedBit(circuit, netlist, fault)} = ${bit(fault & 1)};`;
  const model = new PlainCircuit(netlist, fault, 'zero');
  const bus = (signals: readonly Signal[]) => `{${signals.map((signal) => signal.name).join(', ')}}`;
  const word = (bits: Uint8Array) => hexadecimal(bits.length, numberOf(bits));
  const text = source(
    `// Compares ${name} with its gate model, clock by clock.`,
    '',
    moduleOf(
      `${name}_tb`,
      [],
      benchNets(ports),
      'integer clocks = 0, differences = 0, alarms = 0;',
      '',
      instanceOf(name, 'dut', ports),
      '',
      benchTasks(),
      task(
        `tick(input ${range(netlist.inputs)}given, input ${range(netlist.outputs)}expected)`,
        `${bus(inputsOf(circuit))} = given;`,
        'clocks = clocks + 1;',
        `#1 if (${bus(circuit.outputs)} !== expected) begin`,
        `  if (differences == 0) $display("clock %0d: got %h, expected %h", clocks, ${bus(circuit.outputs)}, expected);`,
        '  differences = differences + 1;',
        'end',
        'if (error && alarms == 0) $display("error first rose in clock %0d", clocks);',
        'alarms = alarms + error;',
        '@(negedge clk);',
      ),
      benchRun(
        '@(posedge clk) reset;',
        injection,
        patternRows(patterns).map((row) => `tick(${word(row)}, ${word(model.step(row))});`),
        `check(differences == 0, "all outputs match the gate model in every clock");`,
        !injection && 'check(alarms == 0, "a good datapath raises no error");',
      ),
    ),
  );
  return emittedFile(`${name}_tb.v`, text);
}

/** Word-level Verilog has no gates inside a word, and no branches. */
function forcedBit({ definitions }: WordCircuit, netlist: Netlist, fault: number): string {
  const net = faultPin(netlist, fault) < 0 ? netlist.names[fault >> 1] : '';
  const bits = definitions
    .filter(({ part }) => part !== PARTS.ports)
    .flatMap(({ signal }) => Array.from({ length: signal.width }, (_, at) => bitName(signal, at)));
  if (bits.includes(net)) return net;
  const example = bits.find((name) => name.startsWith('result_'));
  throw new InputError(
    `the Verilog has no place for the fault "${faultName(netlist, fault)}"; for a testbench, inject a bit of an inner signal, such as "${example} /1"`,
  );
}
