import type { Command } from 'commander';
import { counted } from '../../base/text.js';
import { scanFiles } from '../../emit/scan/files.js';
import { insertScan } from '../../logic/scan/insert.js';
import { scanReport } from '../../report/logic/scan.js';
import { addEmitOptions, type EmitFlags, writeEmitted } from '../shared/emit-output.js';
import { addExamples, wholeNumber } from '../shared/options.js';
import { warn } from '../shared/output.js';
import { addSourceOptions, blackBoxOption, loadSchematic, NETLIST_HELP, type NetlistFlags } from './netlist-input.js';

interface Flags extends NetlistFlags, EmitFlags {
  readonly chains: number;
}

export function define(command: Command): void {
  addSourceOptions(command.argument('<netlist>', NETLIST_HELP))
    .addOption(blackBoxOption())
    .option('--chains <n>', 'insert this many scan chains', wholeNumber(1), 1)
    .action(run);
  addExamples(
    addEmitOptions(command, 'markdown'),
    'logic scan examples/logic/counter.bench --out scan',
    'logic scan examples/logic/timer.v --liberty examples/logic/cells.lib --chains 2 --out scan',
  );
}

async function run(path: string, flags: Flags): Promise<void> {
  const { schematic, liberty } = await loadSchematic(path, flags);
  const insertion = insertScan(schematic, flags.chains, liberty);
  const files = scanFiles(schematic, insertion);
  const facts = (pathOf: (name: string) => string) => ({
    ...insertion,
    netlist: pathOf(files[0].name),
    description: pathOf(files[1].name),
  });
  await writeEmitted(files, flags, facts, scanReport(insertion));
  const { length } = insertion.violations;
  if (length > 0) warn(`${counted(length, 'cell')} could not be put in a chain, and will be X to a test`);
}
