import { fstatSync } from 'node:fs';
import { writeAll } from '../../node/descriptors.js';
import { fileError } from '../../node/files.js';
import { journal } from '../../node/journal.js';
import { saveOutputs } from '../../node/outputs.js';
import { type ResultViews, renderMarkdown, renderText } from '../../report/render/document.js';
import { jsonLines } from '../../report/render/json.js';
import { type GateFlags, type Grade, judgeGates } from './gates.js';
import type { PageViews } from './html-report.js';
import { jsonWithFlags, sectionsWithFlags, withFlags } from './wording.js';

export const EXIT = { done: 0, missed: 1, badInput: 2, internal: 70, lost: 75, interrupted: 130 } as const;

export interface FormatFlags {
  readonly json?: boolean;
  readonly csv?: boolean;
  readonly markdown?: boolean;
  readonly html?: string;
}

/** A command's result in each form that it offers. Only the wanted one is built. */
export interface Views extends ResultViews, PageViews {
  readonly csv?: () => Iterable<string>;
  /** What `--min` and `--min-each` judge. */
  readonly grades?: readonly Grade[];
}

export async function show(flags: FormatFlags & GateFlags, views: Views): Promise<void> {
  // A gate that is refused must leave no result and no file.
  const gates = judgeGates(flags, views.grades ?? []);
  if (flags.html !== undefined) (await import('./html-report.js')).keepViews(views, gates);
  // A report is made last, and the other files wait for it.
  else await saveOutputs();
  const report = () => sectionsWithFlags(views.report());
  if (flags.json) printLines(jsonLines(jsonWithFlags(views.json())));
  else if (flags.csv && views.csv) printLines(views.csv());
  else if (flags.markdown) printLines(renderMarkdown(report()));
  else printLines(renderText(report(), isTerminal(1) ? (await import('picocolors')).default.bold : undefined));
  for (const { doubt, shortfalls, misses } of gates) {
    if (doubt) warn(doubt);
    for (const shortfall of shortfalls) warn(shortfall);
    for (const miss of misses) printError(miss);
    if (misses.length > 0) process.exitCode = EXIT.missed;
  }
}

/** Asks the cheap question first: setting up a stream for a pipe or a file would only slow start-up. */
export function isTerminal(descriptor: 1 | 2): boolean {
  return fstatSync(descriptor).isCharacterDevice() && (descriptor === 1 ? process.stdout : process.stderr).isTTY;
}

/** Writes to standard output in large pieces, and stops quietly once the reader has gone, as `head` does. */
export function printLines(lines: Iterable<string>): void {
  let pending = '';
  for (const line of lines) {
    pending += `${line}\n`;
    if (pending.length < 1 << 16) continue;
    if (!write(1, pending)) return;
    pending = '';
  }
  write(1, pending);
}

const ERASE_LAST_LINE = '\x1b[A\x1b[2K';
let hasStatus = false;

/** Shows a line on a terminal until the next one, or any message, takes its place. An empty text only erases it. */
export function showStatus(text: string): void {
  // A line that wraps could not be erased in one step.
  const line = text && `${text.slice(0, (process.stderr.columns || 80) - 1)}\n`;
  if (hasStatus || line) write(2, (hasStatus ? ERASE_LAST_LINE : '') + line);
  hasStatus = line !== '';
}

export function printError(message: string): void {
  showStatus('');
  write(2, `${message}\n`);
}

export function warn(message: string): void {
  const worded = withFlags(message);
  journal()?.onWarning(worded);
  printError(`warning: ${worded}`);
}

/** Returns false if the pipe is closed. */
function write(descriptor: number, text: string): boolean {
  try {
    return writeAll(descriptor, Buffer.from(text));
  } catch (error) {
    if (descriptor === 2) return false;
    throw fileError('write', 'standard output', error);
  }
}
