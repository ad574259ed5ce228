import { counted } from '../base/text.js';
import type { Port } from './port.js';
import { beginEnd, hexadecimal, ifElse, indent, type Lines, range } from './text.js';

// The pieces that every testbench has.

/** A net for each port. Inputs start at 0, except those of `driven`, which a model drives. */
export function portNets(ports: readonly Port[], driven: readonly Pick<Port, 'name'>[] = []): Lines {
  return ports.map(({ direction, name, width }) =>
    direction === 'input' && !driven.some((port) => port.name === name)
      ? `reg  ${range(width)}${name} = 0;`
      : `wire ${range(width)}${name};`,
  );
}

/** Those nets, the count of errors, and the clock. */
export function benchNets(...nets: Parameters<typeof portNets>): Lines {
  return [portNets(...nets), 'integer errors = 0;', '', 'always #5 clk = !clk;', ''];
}

/** A task, after an empty line. `head` is its name with its arguments. */
export function task(head: string, ...body: Lines[]): Lines {
  return commentedTask(undefined, head, body);
}

export function commentedTask(comment: string | undefined, head: string, ...body: Lines[]): Lines {
  return ['', comment && `// ${comment}`, `task ${head};`, indent('begin', indent(body), 'end'), 'endtask'];
}

/** The tasks `check(holds, "what")` and, for a design that has `rst_n`, `reset`. */
export function benchTasks(resets = true): Lines {
  return [
    'task check(input holds, input [8*60-1:0] what);',
    '  begin',
    '    $display("%0s: %0s", holds === 1 ? "ok" : "WRONG", what);',
    '    if (holds !== 1) errors = errors + 1;',
    '  end',
    'endtask',
    resets && task('reset', 'rst_n = 0;', '@(negedge clk) rst_n = 1;'),
  ];
}

/** Statements that end the simulation with status 1. Verilog has no standard way, and Verilator's $fatal dumps core. */
export const EXIT_FAILED: Lines = [
  '`ifdef __ICARUS__',
  '$finish_and_return(1);',
  '`elsif VERILATOR',
  '$c("std::exit(1);");',
  '`else',
  '$fatal(1);',
  '`endif',
];

/** Statements that print PASS or FAIL and end the simulation, with status 0 only for PASS. */
function benchVerdict(): Lines {
  return ifElse(['errors === 0', '$display("PASS");', '$finish;'], [true, '$display("FAIL");', EXIT_FAILED]);
}

/** The `initial` block, after an empty line, that runs these statements and gives the verdict. */
export function benchRun(...statements: Lines[]): Lines {
  return ['', beginEnd('initial', statements, benchVerdict())];
}

/** A statement that says so when the model has faults and the test passes, as the simulator predicts that it will. */
export function escapeNote(faults: number): string {
  return `$display("note: the memory passes this test; ${counted(faults, 'injected fault')} escaped");`;
}

const MODULUS = 2n ** 61n - 1n;
const MULTIPLIER = 1_000_003n;

/** One step of the hash by which a testbench compares a long run with the simulator's. */
export function hashStep(hash: bigint, value: bigint): bigint {
  return (hash * MULTIPLIER + value) % MODULUS;
}

/** The same in Verilog. The register must be 82 bits wider than the value. */
export function hashStatement(register: string, value: string): string {
  return `${register} = (${register} * ${MULTIPLIER} + ${value}) % ${hexadecimal(61, MODULUS)};`;
}
