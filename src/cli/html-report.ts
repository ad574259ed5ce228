import { createHash } from 'node:crypto';
import type { Command } from 'commander';
import { InputError } from '../base/errors.js';
import { checkOutput, displayPath, isSameFile, withOutputs } from '../node/files.js';
import { keepJournal } from '../node/journal.js';
import type { InputFile } from '../report/html-page.js';
import { EXIT, type Views } from './output.js';

const inputs = new Map<string, InputFile>();
const warnings: string[] = [];
let shown: Views | undefined;

export function beginReport(command: Command): void {
  const { html } = command.opts();
  checkOutput(html);
  keepJournal({
    onRead(path, bytes) {
      if (isSameFile(path, html)) throw new InputError(`${html} is an input of this command; write to another file`);
      const sha256 = createHash('sha256').update(bytes).digest('hex');
      if (!inputs.has(path)) inputs.set(path, { name: displayPath(path), bytes: bytes.length, sha256 });
    },
    onWrite(path) {
      if (isSameFile(path, html)) throw new InputError(`${html} is named for two outputs; give each its own file`);
      // It was read only to see whether it may be replaced.
      inputs.delete(path);
    },
    onWarning: (message) => warnings.push(message),
  });
}

export function keepViews(views: Views): void {
  shown = views;
}

export async function finishReport(command: Command): Promise<void> {
  keepJournal(undefined);
  const { html, min, seed } = command.opts();
  if (!shown?.page) throw new InputError('--html has no report for these options');
  const [page, { renderHtml }, { parseHTML }] = await Promise.all([
    shown.page(),
    import('../report/html.js'),
    import('linkedom'),
  ]);
  let program = command;
  while (program.parent) program = program.parent;
  const text = renderHtml(
    { ...page, sections: page.sections ?? shown.report() },
    {
      ...{ version: program.version() ?? '', seed, inputs: [...inputs.values()], warnings },
      commandLine: [program.name(), ...process.argv.slice(2)].map(quoted).join(' '),
      minimum: min === undefined ? undefined : { percent: min, isMet: process.exitCode !== EXIT.missed },
    },
    parseHTML('<!doctype html><html><body></body></html>').document,
  );
  await withOutputs([html], [], ([write]) => write?.(text));
}

/** As a POSIX shell takes it back. */
function quoted(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
