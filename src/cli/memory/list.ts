import type { Command } from 'commander';
import type { Notation } from '../../memory/march/format.js';
import { catalogueViews, faultListViews, faultNameViews } from '../../report/memory/lists.js';
import { loadFaults } from '../shared/inputs.js';
import { addExamples, addFormats, notationOption } from '../shared/options.js';
import { type FormatFlags, show } from '../shared/output.js';

export function define(command: Command): void {
  const tests = command.command('tests').description('list the catalogue of march tests');
  addFormats(tests.addOption(notationOption()), 'json', 'markdown');
  tests.action((flags: FormatFlags & { notation: Notation }) => show(flags, catalogueViews(flags.notation)));
  addExamples(tests, 'list tests --notation arrows');

  const faults = command.command('faults').description('list the fault sets and families, or the faults in them');
  addFormats(faults.argument('[faults]', 'the sets, families or files whose faults are listed'), 'json', 'markdown');
  faults.action((names: string | undefined, flags) =>
    show(flags, names === undefined ? faultNameViews() : faultListViews(loadFaults(names))),
  );
  addExamples(faults, 'list faults', 'list faults CFds');
  addExamples(command, 'list tests', 'list faults');
}
