import { LIMITS } from '../../base/limits.js';
import type { Scanner } from '../../base/scanner.js';
import type { Bit, Operation } from '../march/test.js';
import { type Condition, corruptsVictim, makePrimitive, type Primitive, readsWrongly } from './primitive.js';

export const PRIMITIVE_START = /[<⟨〈‹]/y;
const SPACE = /[^\S\r\n]+/y;

/** Returns a function that reads the next primitive. Long lists repeat a few primitives, so each is parsed once. */
export function primitiveReader(scanner: Scanner): () => Primitive {
  const known = new Map<string, Primitive>();
  return () => {
    const text = scanner.peek(/<[^<>\r\n]*>/y)?.[0];
    if (!text) return readPrimitive(scanner);
    const end = scanner.offset + text.length;
    const primitive = known.get(text) ?? readPrimitive(scanner);
    if (scanner.offset === end) known.set(text, primitive);
    else if (known.has(text)) scanner.offset = end;
    return primitive;
  };
}

/** Reads `<S/F/R>` or `<Sa;Sv/F/R>` at the cursor, and refuses one that contradicts itself or describes no fault. */
function readPrimitive(scanner: Scanner): Primitive {
  const start = scanner.offset;
  need(scanner, PRIMITIVE_START, 'a fault primitive such as <0w1/0/->');
  if (scanner.take(/ *[↑↓↕][^>⟩›\r\n]*.?/y)) {
    throw scanner.errorFrom(
      start,
      'this is the older notation; name a family such as CFid, or write a primitive such as <0w1;1/0/->',
    );
  }
  const conditions: Condition[] = [];
  do {
    conditions.push(readCondition(scanner, conditions));
    if (conditions.length > LIMITS.faultCells) throw scanner.errorFrom(start, TOO_MANY_CELLS);
  } while (scanner.take(/;/y));
  need(scanner, /\//y, 'an operation (r0, r1, w0 or w1), ";" or "/"');
  const faulty = /[1↑]/.test(need(scanner, /[01↑↓]/y, "the victim's faulty value (0 or 1)")) ? 1 : 0;
  need(scanner, /\//y, '"/" and the value read (0, 1 or -)');
  const returned = readReturned(scanner, conditions[conditions.length - 1]);
  need(scanner, /[>⟩〉›]/y, '">"');

  const primitive = makePrimitive(conditions, faulty, returned);
  if (!corruptsVictim(primitive) && !readsWrongly(primitive)) {
    const reading = returned === undefined ? '' : ` and reads ${returned}`;
    throw scanner.errorFrom(start, `this primitive describes no fault: a good cell also ends at ${faulty}${reading}`);
  }
  return primitive;
}

export const TOO_MANY_CELLS = `a fault may touch at most ${LIMITS.faultCells} cells`;

function need(scanner: Scanner, pattern: RegExp, wanted: string): string {
  scanner.take(SPACE);
  const match = scanner.take(pattern);
  if (!match) throw scanner.expected(wanted);
  return match[0];
}

function readCondition(scanner: Scanner, earlier: readonly Condition[]): Condition {
  const stored = need(scanner, /[01]/y, 'the value that the cell holds at first (0 or 1)') === '1' ? 1 : 0;
  const operations: Operation[] = [];
  const otherIsActive = earlier.some((condition) => condition.operations.length > 0 || condition.pauses);
  let pauses = false;
  for (;;) {
    scanner.take(/[ \t\v\f,]+/y);
    const start = scanner.offset;
    const match = scanner.take(/([rw]) *([01])|_?t/iy);
    if (!match) return pauses ? { stored, operations, pauses } : { stored, operations };
    if (otherIsActive) throw scanner.errorFrom(start, 'only one cell of a primitive may have operations');
    if (pauses || (!match[1] && operations.length > 0)) {
      throw scanner.errorFrom(start, 'a pause (T) stands alone after the stored value, as in <1T/0/->');
    }
    pauses = !match[1];
    if (pauses) continue;
    const held = operations.at(-1)?.value ?? stored;
    const operation: Operation = { kind: /r/i.test(match[1]) ? 'r' : 'w', value: match[2] === '1' ? 1 : 0 };
    if (operation.kind === 'r' && operation.value !== held) {
      throw scanner.errorFrom(start, `the cell holds ${held} here, so this read must be r${held}`);
    }
    if (operations.push(operation) > LIMITS.primitiveOperations) {
      throw scanner.errorFrom(start, `a primitive may have at most ${LIMITS.primitiveOperations} operations`);
    }
  }
}

function readReturned(scanner: Scanner, victim: Condition): Bit | undefined {
  const text = need(scanner, /[01-]/y, 'the value read (0, 1 or -)');
  const endsInRead = victim.operations.at(-1)?.kind === 'r';
  if (endsInRead === (text === '-')) {
    const reason = endsInRead
      ? 'the last operation reads the victim, so R must be the value that it returns (0 or 1)'
      : 'the last operation does not read the victim, so R must be "-"';
    throw scanner.errorFrom(scanner.offset - 1, reason);
  }
  if (!endsInRead) return undefined;
  return text === '1' ? 1 : 0;
}
