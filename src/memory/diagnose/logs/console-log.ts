import { InputError } from '../../../base/errors.js';
import { LIMITS } from '../../../base/limits.js';
import type { Radix } from '../../../base/table/numbers.js';
import { counted, listed, withCommas } from '../../../base/text.js';
import { rowsOf } from './console-lines.js';
import { LOG_FORMATS } from './formats.js';
import { hasAddressAndWord, isComplete, type LabelledLine, labelledLines, Padding } from './labelled.js';
import type { FailLog, FailureLine } from './log.js';
import { Addresses, TesterRun } from './tester-run.js';

const OPENING = new RegExp(LOG_FORMATS.map(({ opening }) => opening.source).join('|'), 'g');
/** Matches all text that any tester may take note of, which saves asking each of them about each line. */
const NOTABLE = new RegExp(
  LOG_FORMATS.flatMap(({ ran, passed, failed, finished, facts = [] }) => [ran, passed, failed, finished, ...facts])
    .flatMap((pattern) => pattern?.source.replace(/\(\?<\w+>/g, '(?:') ?? [])
    .join('|'),
);
const COMPLAINT = /fail|error|mismatch|miscompare|wrong|corrupt|redeemed|!=/i;
const VALUE = /\b(?:0x[\da-f]+|[\da-f]{8,})\b/gi;
const MAX_NAMED_LINES = 5;

function openingsIn(row: string): number[] {
  const starts: number[] = [];
  for (let found = OPENING.exec(row); found; found = OPENING.exec(row)) starts.push(found.index);
  return starts;
}

/** Lines that were left out for one reason. */
class Skipped {
  count = 0;
  private readonly lines = new Set<number>();

  add(line: number): void {
    this.count++;
    if (this.lines.size < MAX_NAMED_LINES) this.lines.add(line);
  }

  /** Such as `lines 3 and 8`. */
  get place(): string {
    const numbers = [...this.lines].sort((a, b) => a - b).map(String);
    const isCut = this.lines.size === MAX_NAMED_LINES && this.count > MAX_NAMED_LINES;
    const others = isCut ? [counted(this.count - MAX_NAMED_LINES, 'other')] : [];
    return `line${numbers.length > 1 ? 's' : ''} ${listed([...numbers, ...others], 'and')}`;
  }

  warning(reason: string): string[] {
    return this.count > 0 ? [`${this.place}: ${reason}`] : [];
  }
}

/** Reads what a tester printed on a console, line by line, as each of the known formats at once. */
export class ConsoleLog {
  private readonly name: string;
  private readonly radix: Radix | undefined;
  private readonly runs = LOG_FORMATS.map((format) => new TesterRun(format));
  private readonly labelled: {
    failure: Required<Pick<FailureLine, 'line' | 'address' | 'expected' | 'actual'>>;
    lastDigits: number;
    digits: number;
  }[] = [];
  private readonly addresses = new Addresses();
  private readonly padding = new Padding();
  /** Failures that were cut off or garbled, and other lines that may report one. */
  private readonly cut = new Skipped();
  private readonly doubtful = new Skipped();
  /** Lines with one labelled value, which matter only among labelled failures. */
  private readonly begun = new Skipped();
  private readonly equal = new Skipped();
  /** The first doubtful line in the course of a run, which then is no pass. */
  private doubtInRun: number | undefined;
  /** The failures that were read in a tester's own form. */
  testerFailures = 0;

  constructor(name: string, radix: Radix | undefined) {
    this.name = name;
    this.radix = radix;
  }

  get labelledFailures(): number {
    return this.labelled.length;
  }

  /** Whether anything shows that one of the testers ran. */
  get hasTester(): boolean {
    return this.testerFailures > 0 || this.runs.some(({ hasRun }) => hasRun);
  }

  add(text: string, line: number): void {
    for (const row of rowsOf(text)) this.addRow(row, line);
    if (this.testerFailures + this.labelled.length > LIMITS.tableLines)
      throw new InputError(`${this.name}:${line}: a log may have at most ${withCommas(LIMITS.tableLines)} failures`);
  }

  private addRow(row: string, line: number): void {
    const starts = openingsIn(row);
    const before = row.slice(0, starts[0]);
    if (NOTABLE.test(before)) for (const run of this.runs) run.note(before, line);
    let unread = 0;
    for (const [at, start] of starts.entries()) {
      const text = row.slice(start, starts[at + 1]);
      if (this.runs.some((run) => run.read(text, line))) this.testerFailures++;
      else unread++;
    }
    if (unread < starts.length) {
      while (unread-- > 0) this.cut.add(line);
      return;
    }
    const sets = labelledLines(row);
    for (const set of sets) this.addLabelled(set, line, starts.length > 0);
    if (sets.some(hasAddressAndWord)) return;
    if (starts.length > 0) this.cut.add(line);
    else if (
      COMPLAINT.test(row) &&
      (sets.length > 0 || (row.match(VALUE)?.length ?? 0) > (/failure/i.test(row) ? 0 : 1))
    )
      this.addDoubtful(line);
    else if (sets.some(({ bare }) => bare.length === 0)) this.begun.add(line);
  }

  private addDoubtful(line: number): void {
    this.doubtful.add(line);
    if (this.runs.some(({ isUnderWay }) => isUnderWay)) this.doubtInRun ??= line;
  }

  private addLabelled(set: LabelledLine, line: number, hasOpening: boolean): void {
    if (!isComplete(set)) {
      if (hasAddressAndWord(set)) this.cut.add(line);
      return;
    }
    const [address, expected, actual] = (['address', 'expected', 'actual'] as const).map((field) => {
      const isDecimal = this.radix === 'decimal' && set.bare.includes(field) && /^\d+$/.test(set[field]);
      return BigInt(isDecimal ? set[field] : `0x${set[field]}`);
    });
    const number = this.addresses.numberOf(address);
    const digits = Math.max(set.expected.length, set.actual.length);
    // A tester's own line that fits none of its forms was cut short, unless it was only reworded.
    const isShort = hasOpening && set.expected.length !== set.actual.length;
    if (number === undefined || isShort || 4 * digits > LIMITS.wordBits) this.cut.add(line);
    else if (expected === actual) this.equal.add(line);
    else {
      this.padding.add(set);
      const failure = { line, address: number, expected, actual };
      this.labelled.push({ failure, lastDigits: set[set.last].length, digits });
    }
  }

  /** The log, or nothing if the text has no trace of a tester. A run that neither passed nor says where it failed is refused. */
  finish(): FailLog | undefined {
    const { leastDigits } = this.padding;
    const whole = this.labelled.filter(({ lastDigits }) => lastDigits >= leastDigits);
    for (const { failure, lastDigits } of this.labelled) if (lastDigits < leastDigits) this.cut.add(failure.line);
    const [best, ...others] = [...this.runs].sort((a, b) => b.failures.length - a.failures.length);
    const labelled = whole.map(({ failure }) => failure);
    const warnings = [
      ...this.cut.warning('a failure is cut off or garbled, and was skipped'),
      ...this.doubtful.warning('this may report a failure, but not in a form that can be read'),
      ...this.equal.warning('the expected and actual words are equal, so this is no failure'),
    ];
    const apart = (what: string, failures: readonly FailureLine[]) => {
      const skipped = new Skipped();
      for (const { line } of failures) skipped.add(line as number);
      warnings.push(...skipped.warning(`failures from ${what} were left out; diagnose them as a file of their own`));
    };
    for (const { format, failures } of others) apart(format.title, failures);
    if (best.failures.length > 0 && best.format.name === 'u-boot') {
      // Vendors reword some of U-Boot's lines.
      const log = best.log(warnings);
      return { ...log, failures: [...log.failures, ...labelled].sort((a, b) => Number(a.line) - Number(b.line)) };
    }
    if (best.failures.length > 0 && best.failures.length >= labelled.length) {
      apart('labelled lines', labelled);
      return best.log(warnings);
    }
    if (labelled.length === 0) return this.passingRun(warnings);
    apart(best.format.title, best.failures);
    warnings.push(...this.begun.warning('this may be a failure that is cut off, and was skipped'));
    const digits = whole.reduce((most, each) => Math.max(most, each.digits), 2);
    const widest = labelled.reduce((most, { expected, actual }) => most | expected | actual, 0n).toString(16).length;
    const bits = 4 * (this.radix === 'decimal' ? 2 ** Math.ceil(Math.log2(Math.max(2, widest))) : digits);
    return {
      format: 'labelled',
      failures: labelled,
      bits,
      step: stepOf(labelled, bits),
      origin: this.addresses.origin ?? 0n,
      warnings,
    };
  }

  private passingRun(warnings: readonly string[]): FailLog | undefined {
    const runs = this.runs.filter(({ hasRun }) => hasRun);
    const failed = runs.find(({ failedAt }) => failedAt !== undefined);
    if (failed) {
      const { format, failedAt } = failed;
      throw new InputError(
        `${this.name}:${failedAt}: the run of ${format.title} failed, but no line says where; ${format.advice}`,
      );
    }
    if (this.cut.count > 0 && runs.length > 0) {
      const reason = `a failure on ${this.cut.place} is cut off or garbled, and the log has no whole one`;
      throw new InputError(`${this.name}: ${reason}; capture the run again`);
    }
    if (runs.length === 0) return undefined;
    const undecided = runs.find(({ hasPassed }) => !hasPassed);
    if (undecided) {
      const { title, advice } = undecided.format;
      throw new InputError(`${this.name}: this log of ${title} shows neither a failure nor a passing run; ${advice}`);
    }
    if (this.doubtInRun !== undefined) {
      const reason = 'this line may report a failure, but not in a form that can be read, so the run is no pass';
      throw new InputError(`${this.name}:${this.doubtInRun}: ${reason}; run the test again`);
    }
    const [run] = runs;
    const isUnfinished = run.format.finished && !run.isFinished;
    return run.log(isUnfinished ? [...warnings, 'the run did not finish, so not every test has passed'] : warnings);
  }
}

/** Addresses that are all multiples of the word's size in bytes are taken to count bytes. */
function stepOf(failures: readonly FailureLine[], bits: number): number {
  const bytes = bits / 8;
  return Number.isInteger(bytes) && failures.every(({ address = 0 }) => address % bytes === 0) ? bytes : 1;
}
