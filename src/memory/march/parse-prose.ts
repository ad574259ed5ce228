/** The words around a pasted test: its title, and descriptions of its elements. Neither may hide a part of the test. */
import { BULLET, ITEM_NUMBER, type PasteScanner } from '../../base/paste-scanner.js';
import { formatOperation } from './format.js';
import {
  CITATION,
  DIRECTIONS,
  LABEL,
  LENGTH,
  OPERATION,
  OPERATION_IN_WORDS,
  operationOf,
  orderOf,
  PAUSE_WORD,
  RELATIVE_OPERATION,
} from './spellings.js';
import type { Element } from './test.js';

const MAX_TITLE_LENGTH = 300;

/** Before `: {`, any plain words are a name. */
const NAME_BEFORE_BRACE = /[\w+*'/. -]{1,40}?(?= *(?:\(\d+ ?n\) *)?[:=] *\{)/iy;
/** The word after "March" is a name even where it could be notation, as in March U, March RAW1 and March 13N. */
const MARCH_NAME = /(?:march|algorithm)[ _-]*(?![rw] ?_?[01]|element)(?:[a-z]|[a-z]*\d\w*|raw)(?![\w(])[-+]*/iy;
/** An operation, though perhaps a damaged one. */
const LIKE_OPERATION =
  /[rw] ?_?(?:\d|[oilx]\b|[~!¬]?[ad]\b)|(?:read|write)s?[ _"-]*(?:\d|(?:zero|one|all)(?:e?s)?\b)/iy;
const OPERATION_AHEAD = new RegExp(
  String.raw`[ \t\v,:|"{}~-]{0,200}(?:\s{0,200}[([][\s,"{}~([]{0,200})?(?:${LIKE_OPERATION.source}|${RELATIVE_OPERATION.source})`,
  'iy',
);
const NEXT_WORD_OF_NAME = /[ -]+(?!read|write)[a-z]{3}/iy;
/** With the flag `i`, this takes milliseconds to compile, at every start. */
const LONE_D = /[dD](?![\p{L}\d-])/uy;
const WORD = /[\p{L}\p{M}\d][\p{L}\p{M}\d_']*[-+*]*|[+*/,.]/uy;
const REMARK = new RegExp(
  String.raw`\((?![^()]{0,80}(?<![a-z]{3})(?:${LIKE_OPERATION.source}))[\p{L}\d][\p{L}\d ,.+/'-]{0,80}\)`,
  'iuy',
);
/** A name that cannot be a misspelt direction, and so needs no colon to part it from a lone first write. */
const SURE_NAME = /^(?:march[ _-]*\w+|mats|p?movi|scan|.* (?:test|algorithm))[\s"]+$/i;

/** What the title says about the test. */
export interface Title {
  readonly lengths: RegExpExecArray[];
  /** The bare number in front of the first element, as a table has it. */
  rowNumber?: number;
}

/**
 * Moves past everything before the first element. Where the words run into something that is neither a title nor an
 * element, the cursor goes back to the start of that phrase, so that a damaged first element is refused.
 */
export function readTitle(scanner: PasteScanner): Title {
  const title: Title = { lengths: [] };
  let phrase = scanner.offset;
  let numbered: number | undefined;
  let size = 0;
  for (;;) {
    scanner.skip(/[^\S\r\n\v]+|[~"]+/y);
    const start = scanner.offset;
    if (size === 0 && scanner.take(/[;,.]+/y)) continue;
    if (scanner.skipComment()) continue;
    const isNewPhrase = /^[\s~";,.]*$/.test(scanner.text.slice(phrase, start));
    if (isNewPhrase) phrase = start;
    if (isNewPhrase && takeNameBeforeBrace(scanner)) continue;
    if (scanner.take(MARCH_NAME)) phrase = scanner.offset;
    else if (startsDirectedElement(scanner, isNewPhrase)) return title;
    else if (scanner.peek(/[([]/y) ? startsLoneElement(scanner) : scanner.peek(LIKE_OPERATION)) {
      if (SURE_NAME.test(scanner.text.slice(phrase, start))) phrase = start;
      break;
    } else if (takeLength(scanner, title.lengths) || scanner.take(CITATION)) phrase = scanner.offset;
    else if (scanner.take(LABEL) || (isNewPhrase && scanner.take(ITEM_NUMBER))) {
      // An earlier numbered line was a step of the test, and was not understood.
      if (numbered !== undefined && /[\r\n]/.test(scanner.text.slice(numbered, start))) {
        phrase = numbered;
        break;
      }
      numbered = scanner.offset;
      phrase = scanner.offset;
    } else if (isNewPhrase && scanner.take(/\d{1,4}(?=[ \t|])/y)) {
      title.rowNumber = Number(scanner.text.slice(start, scanner.offset));
      if (title.rowNumber <= 1) phrase = scanner.offset;
    } else if (scanner.take(/[\r\n\v]+|[:=|]/y) || scanner.take(BULLET)) phrase = scanner.offset;
    else if (scanner.take(REMARK) || scanner.take(WORD)) {
      if (/[-+]/.test(scanner.text[scanner.offset - 1])) phrase = scanner.offset;
      size += scanner.offset - start;
      if (size > MAX_TITLE_LENGTH) break;
    } else if (scanner.takeBracket(/[{[(]/y)) phrase = scanner.offset;
    else break;
  }
  scanner.offset = phrase;
  return title;
}

/** Takes a stated length, which is checked once the test has been read. */
export function takeLength(scanner: PasteScanner, lengths: RegExpExecArray[]): boolean {
  const length = scanner.take(LENGTH);
  // Two that differ are enough to show that one is wrong.
  if (length && lengths.length < 2 && Number(lengths[0]?.[1]) !== Number(length[1])) lengths.push(length);
  return length !== null;
}

/** Refuses a test that does not have the length that its text states. */
export function checkLengths(
  scanner: PasteScanner,
  lengths: readonly RegExpExecArray[],
  count: number,
  unit: string,
): void {
  const wrong = lengths.find((stated) => Number(stated[1]) !== count);
  if (!wrong) return;
  const reason = `the test is said to be ${wrong[1]}N, but has ${count} ${unit}s`;
  throw scanner.errorBetween(wrong.index, wrong.index + wrong[0].length, reason);
}

function takeNameBeforeBrace(scanner: PasteScanner): boolean {
  const name = scanner.peek(NAME_BEFORE_BRACE)?.[0];
  if (!name || (orderOf(name) && scanner.peek(/[a-z]+ *[:=] *\{ *[rw]/iy))) return false;
  scanner.offset += name.length;
  return true;
}

function startsDirectedElement(scanner: PasteScanner, isNewPhrase: boolean): boolean {
  if (isNewPhrase && (scanner.peek(PAUSE_WORD) || scanner.peek(LONE_D))) return true;
  const start = scanner.offset;
  if (!DIRECTIONS.some(([, pattern]) => scanner.take(pattern))) return false;
  const written = scanner.text.slice(start, scanner.offset);
  const isCertain = /[↑↓↕^]/.test(written) || (isNewPhrase && written.length > 1 && !scanner.peek(NEXT_WORD_OF_NAME));
  const starts = isCertain || scanner.peek(OPERATION_AHEAD) !== null;
  scanner.offset = start;
  return starts;
}

/** Whether the bracket at the cursor holds operations alone, and so is an element's rather than the whole test's. */
export function startsLoneElement(scanner: PasteScanner): boolean {
  return scanner.peek(/[([] *(?:[rw] ?_?\w(?![a-z]{2})|read|write)[^()[\];↑↓↕]{0,1100}[)\]]/iy) !== null;
}

const DESCRIPTION = /[ \t"]*(?![ \t"])(;? *(?:[:|]|-+(?![->])))?([^\r\n\v;{}#%]{1,300})(?=[\r\n\v#%]|$)/y;
const ABOUT_OPERATIONS = /\b(?:read|writ|init|verif|check|expect|fill|clear|set\b|ascend|descend|any order)/i;
/** What would add to the test, and so cannot be passed over. */
const MORE_THAN_DESCRIPTION = new RegExp(
  String.raw`(?<![a-z])${OPERATION.source}|\b(?:repeat|twice|times|again|del\b|delay|pause|wait|\d+ ?x\b)|[×^]`,
  'i',
);

/**
 * Moves past a description in the rest of the element's line, as in `↑(r0,w1): read 0, write 1 (ascending)`. The
 * operations and the direction that it names must be the element's own.
 */
export function skipDescription(scanner: PasteScanner, { order, operations }: Element, isDirected: boolean): void {
  const match = scanner.peek(DESCRIPTION);
  if (!match) return;
  const [whole, lead, words] = match;
  if (!ABOUT_OPERATIONS.test(words) || MORE_THAN_DESCRIPTION.test(words)) return;
  if (!lead && (orderOf(words) || !/^[a-z(]/i.test(words))) return;
  const named = [...words.matchAll(new RegExp(OPERATION_IN_WORDS, 'gi'))].map(operationOf);
  const orders = [...words.matchAll(/\b(?:ascend|(descend))|↑|(↓)/gi)].map((each) =>
    each[1] || each[2] ? 'down' : 'up',
  );
  const hasSameOrder = (order === 'any' && isDirected) || orders.every((each) => each === order);
  const hasSameOperations =
    named.length === 0 || `${named.map(formatOperation)}` === `${operations.map(formatOperation)}`;
  if (hasSameOrder && hasSameOperations) scanner.offset += whole.length;
  else if (lead) {
    const end = scanner.offset + whole.length;
    const reason =
      hasSameOperations && !isDirected
        ? 'the direction must stand in front of the operations'
        : 'this description disagrees with its element';
    throw scanner.errorBetween(end - words.trimStart().length, end, reason);
  }
}
