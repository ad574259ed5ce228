import { type Command, Option } from 'commander';
import { CHECKERS, type Checker } from '../../memory/dram/self-test.js';
import { verificationReport } from '../../report/memory/dram.js';
import { addExamples, addFormats, TEST_HELP } from '../shared/options.js';
import { type FormatFlags, show } from '../shared/output.js';
import { defineDramRun } from './dram-run.js';

export function define(command: Command): void {
  const run = command.command('run').description('run a trace on a self-checking DRAM');
  const verify = command.command('verify').description("grade transparent tests as the DRAM's self-test");
  defineDramRun(run);
  verify.argument('[test...]', `${TEST_HELP} (default: the eight built-in transparent tests)`).action(runVerify);
  for (const each of [run, verify]) {
    const checker = new Option('--checker <kind>', 'which reads of a march element enter the signature');
    addFormats(each.addOption(checker.choices(CHECKERS).default('last-read')), 'json', 'markdown');
  }
  addExamples(verify, 'dram verify', 'dram verify MATS++ "March SS" --checker every-read');
  addExamples(command, 'dram run', 'dram verify');
}

async function runVerify(names: string[], flags: FormatFlags & { readonly checker: Checker }): Promise<void> {
  const { checker } = flags;
  // Loaded only now, to keep the start of `dram run` short.
  const [{ verifyTests }, { loadTest }] = await Promise.all([
    import('../../memory/dram/verify.js'),
    import('../shared/inputs.js'),
  ]);
  const results = verifyTests(names.length > 0 ? names.map((name) => loadTest(name)) : undefined, checker);
  await show(flags, { json: () => ({ checker, results }), report: () => verificationReport(results, checker) });
}
