import { errorAt, InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { option } from '../../base/options.js';
import { PasteScanner } from '../../base/paste-scanner.js';
import { withCommas } from '../../base/text.js';
import { type Fault, isNarrowFamily } from './fault.js';
import { skipDescription, skipLabels } from './labels.js';
import { linkedFaultReader } from './parse-linked.js';
import { placementCount } from './placement.js';
import { findFaults, nearestFaults } from './sets.js';

const SEPARATOR = /[,;"|•\r\n\v]|\.(?=\s|$)|and(?= +["<])/y;
const NAME = /[a-z][\w-]*(?: *\([^()\r\n]{0,20}\))?/iy;
const TOO_MANY = `a fault list may have at most ${withCommas(LIMITS.placements)} placements`;

/** Faults in the order first met, with repeats counted once. */
class FaultUnion {
  private readonly byName = new Map<string, Fault>();
  /** A set may be named many times, and may be large. */
  private readonly added = new WeakSet<readonly Fault[]>();
  private placements = 0;

  /** Returns false once the list is past the limit. */
  add(faults: readonly Fault[]): boolean {
    if (this.added.has(faults)) return true;
    if (faults.length > 1) this.added.add(faults);
    for (const fault of faults) {
      const isNew = !this.byName.has(fault.name);
      if (isNew || isNarrowFamily(fault.family)) this.byName.set(fault.name, fault);
      if (isNew) this.placements += placementCount(fault);
    }
    return this.placements <= LIMITS.placements;
  }

  get faults(): Fault[] {
    return [...this.byName.values()];
  }
}

/** Joins fault lists. A fault that is in several counts in the narrowest of its families. */
export function unionOf(lists: readonly (readonly Fault[])[]): readonly Fault[] {
  const union = new FaultUnion();
  for (const faults of lists) if (!union.add(faults)) throw new InputError(TOO_MANY);
  return union.faults;
}

/** The faults of the named sets and families, such as `faultSet('static', 'DRF')`, with repeats counted once. */
export function faultSet(...names: string[]): readonly Fault[] {
  const lists = names.flatMap(splitFaultList).map((name) => {
    const faults = findFaults(name);
    if (!faults) throw new InputError(`unknown fault set or family "${name}"${nearestFaults(name)}`);
    return faults;
  });
  return lists.length === 1 ? lists[0] : unionOf(lists);
}

/** Splits at commas, except those inside a fault such as `AF-B(1,and)`, or inside the brackets around primitives. */
export function splitFaultList(text: string): string[] {
  const items =
    text.match(
      /(?:\([^()]*\)|\{[^<⟨\\{}]*[<⟨\\].*\}|\[[^<⟨\\[\]]*[<⟨\\].*\]|[<⟨][^<>⟨⟩]*[>⟩]|\\langle.*?\\rangle|\\,|[^,])+/gs,
    ) ?? [];
  return items.map((item) => item.trim()).filter((item) => item !== '');
}

export interface ParseFaultsOptions {
  /** What errors call the text; by default `<faults>`. */
  readonly file?: string;
}

/** Whether text is meant as fault primitives, rather than as a name or a path. */
export function looksLikeFaults(text: string): boolean {
  return /[<⟨〈\u2329‹＜>]|\\langle|&lt;/.test(text);
}

/**
 * Reads a fault list: primitives, linked faults and names, as in docs/reference/memory/faults.md. Throws an
 * `InputError` with the place.
 */
export function parseFaults(text: string, options: ParseFaultsOptions = {}): readonly Fault[] {
  const scanner = new PasteScanner({ name: options.file ?? '<faults>', text });
  const union = new FaultUnion();
  const readLinked = linkedFaultReader(scanner);
  for (skipSeparators(scanner); !scanner.atEnd; skipSeparators(scanner)) {
    const isLabelled = skipLabels(scanner);
    const start = scanner.offset;
    const named = scanner.text[start] === '<' ? [] : readName(scanner);
    const isPrimitive = named.length === 0 || scanner.take(/ *"[ \t"]*(?=<)/y) !== null;
    const written = isPrimitive ? readLinked(isLabelled) : [];
    // A quoted name before one of its own primitives is a label.
    const isLabel = isPrimitive && named.some(({ name }) => name === written[0].name);
    if (!union.add(isLabel ? [] : named) || !union.add(written)) throw scanner.errorFrom(start, TOO_MANY);
    scanner.skipSpaces();
    if (scanner.peek(/[,;" \t]*0x[\da-f]/iy)) {
      throw scanner.errorFrom(
        start,
        `a fault list has no addresses; a file that places faults is for ${option('parseFaultFile()')}`,
      );
    }
    if (isPrimitive) skipDescription(scanner);
    do scanner.skipSpaces();
    while (scanner.takeBracket(/[}\])]/y));
    scanner.skipComment();
    // Two faults with only a space between them may be a linked fault that lost its arrow.
    if (!scanner.atEnd && !scanner.take(SEPARATOR)) throw scanner.expected('"->", "=>", "*", a comma or a new line');
  }
  scanner.checkClosed('list');
  const { faults } = union;
  if (faults.length === 0) {
    throw errorAt(scanner.source, 0, 1, 'the fault list is empty; write one fault a line, such as <0w1/0/->');
  }
  return faults;
}

function skipSeparators(scanner: PasteScanner): void {
  do scanner.take(/[\s~,;"|]+/y);
  while (scanner.skipComment() || scanner.take(SEPARATOR) || scanner.takeBracket(/[}\])]/y));
}

function readName(scanner: PasteScanner): readonly Fault[] {
  const start = scanner.offset;
  const name = scanner.take(NAME)?.[0];
  if (!name) throw scanner.expected('a fault such as <0w1/0/->, or the name of a set or family');
  const faults = findFaults(name);
  if (!faults) throw scanner.errorFrom(start, `unknown fault, set or family "${name}"${nearestFaults(name)}`);
  return faults;
}
