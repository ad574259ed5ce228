import { type Command, Option } from 'commander';
import { emitProgram } from '../../emit/mbist/controller/assembler.js';
import type { VerilogOptions } from '../../emit/mbist/design/options.js';
import { buildVerilog, verilogWarnings } from '../../emit/mbist/emit-verilog.js';
import { MACROS } from '../../emit/mbist/macro/built-in.js';
import { addMemoryOptions, loadArrayTest, loadMemory, type MemoryFlags } from '../shared/array-options.js';
import { addBistOptions, type BistFlags, bistOptionsOf } from '../shared/bist-options.js';
import { addEmitOptions, type EmitFlags, writeEmitted } from '../shared/emit-output.js';
import { loadTest } from '../shared/inputs.js';
import { addExamples, TEST_HELP, wholeNumber } from '../shared/options.js';
import { warn } from '../shared/output.js';
import { loadFaultFile, radixOption } from '../shared/table-options.js';

interface Flags extends EmitFlags, MemoryFlags, BistFlags, Pick<VerilogOptions, 'latency' | 'macro' | 'macroCell'> {
  readonly inject?: string;
  readonly radix?: 'hex' | 'decimal';
}

export function defineEmitVerilog(command: Command): void {
  addMemoryOptions(command.argument('<test>', `${TEST_HELP}; also Checkerboard, Zero-One, Forced-Transition or DADWRD`))
    .option(
      '--latency <clocks>',
      "the read latency: the clocks from an address to its data (default: the memory's, or 1)",
      wholeNumber(0, 64),
    )
    .addOption(new Option('--macro <family>', 'add a wrapper for an SRAM macro').choices(MACROS))
    .option('--macro-cell <module>', "the macro's module name (default: the family's usual name for this size)");
  addBistOptions(command)
    .option('--inject <file>', "inject the faults of this fault file into the testbench's memory model")
    .addOption(radixOption())
    .action(run);
  addExamples(
    addEmitOptions(command),
    'emit verilog "March C-" --memory 1024x32 --out rtl',
    'emit verilog "March SS" --memory 1000x18 --latency 2 --backgrounds standard --on-failure log --out rtl',
    'emit verilog "March C-" --memory 256x32 --macro sky130 --test-mask --access apb --out rtl',
  );
}

async function run(argument: string, flags: Flags): Promise<void> {
  const options = bistOptionsOf(flags);
  const test = loadArrayTest(argument, flags);
  const memory = await loadMemory(flags);
  const inject = loadFaultFile(flags, memory).map(({ injected }) => injected);
  const { files, top, sources, cycles } = await buildVerilog(test, memory.spec, { ...options, inject });
  await writeEmitted(files, flags, (pathOf) => ({ top, sources: sources.map(pathOf), cycles }));
  for (const warning of verilogWarnings(memory.spec)) warn(warning);
}

export function defineEmitProgram(command: Command): void {
  command
    .argument('<test>', TEST_HELP)
    .option('--name <name>', 'the name of the file, without its extension (default: mbist)')
    .option('--program-size <n>', 'refuse a test that does not fit a program store of this size', wholeNumber(2, 4096))
    .action((argument: string, flags: Flags) => writeEmitted(emitProgram(loadTest(argument), flags), flags));
  addExamples(addEmitOptions(command), 'emit program "March SS" --out rtl');
}
