import { formatElement } from '../../memory/march/format.js';
import type { Element, Operation, Order } from '../../memory/march/test.js';
import type { Design, Outline } from './design.js';

// The pieces of C that the start-up test and the run-time test have in common.

function literal({ bits }: Design, word: bigint): string {
  return `UINT${bits}_C(0x${word.toString(16).padStart(bits / 4, '0')})`;
}

/** A macro that the user may define first. */
export function hook(head: string, body: string): string {
  return `#ifndef ${head.split('(')[0]}\n#define ${head} ${body}\n#endif`;
}

/** The defaults are not in the header, so a user may include that before defining the hooks. */
export function accessHooks({ macro }: Outline): string {
  return `${hook(`${macro}_READ(p)`, '(*(p))')}
${hook(`${macro}_WRITE(p, v)`, '(*(p) = (v))')}
${hook(`${macro}_FLUSH(p, bytes)`, '((void)0)')}
#ifndef ${macro}_BARRIER
#if ${macro}_CORTEX_M
#define ${macro}_BARRIER() __asm__ __volatile__("dsb" ::: "memory")
#elif defined(__GNUC__)
#define ${macro}_BARRIER() __asm__ __volatile__("" ::: "memory")
#else
#define ${macro}_BARRIER() ((void)0)
#endif
#endif

/* Pushes all that was written out to the RAM, so that the next reads come from there. */
#ifndef ${macro}_SYNC
#define ${macro}_SYNC(p, words) \\
    do { \\
        ${macro}_BARRIER(); \\
        ${macro}_FLUSH((p), (words) * sizeof *(p)); \\
    } while (0)
#endif`;
}

/** The hooks of a test that runs over the whole memory in one call. */
export function wholeRunHooks(outline: Outline): string {
  const pause = `\n\n/* Unless you define this, the test does not wait, and misses retention faults. */
${hook(`${outline.macro}_PAUSE()`, '((void)0)')}`;
  return accessHooks(outline) + (outline.hasPauses ? pause : '');
}

/** An element's loop over `index`, with the statements for one word. */
export function sweepLines({ macro }: Outline, order: Order, statements: readonly string[]): string[] {
  const loop = order === 'down' ? 'for (index = words; index-- > 0;)' : 'for (index = 0; index < words; index++)';
  return [`${loop} {`, ...statements.map((line) => `    ${line}`), '}', `${macro}_SYNC(base, words);`];
}

export function backgroundTable(design: Design, table: string): string {
  const rows = design.backgrounds.map((word) => `    ${literal(design, word)},\n`).join('');
  return `/* What the test's 0 stands for, run by run. */
static const ${design.word} ${table}[${design.macro}_BACKGROUNDS] = {\n${rows}};`;
}

/** What tells the two tests' marches apart. */
export interface MarchCalls {
  /** The start of the call that reads and compares, up to the arguments index, element and expected word. */
  readonly check: string;
  readonly pause: string;
}

function dataOf(design: Design, { value, word }: Operation): string {
  if (word !== undefined) return `(${design.word})(background ^ ${literal(design, word)})`;
  return value ? 'inverse' : 'background';
}

function elementLines(design: Design, calls: MarchCalls, { order, operations }: Element, element: number): string[] {
  if (order === 'pause') return [`${calls.pause}();`];
  const accesses = operations.map((operation) =>
    operation.kind === 'w'
      ? `${design.macro}_WRITE(&base[index], ${dataOf(design, operation)});`
      : `${calls.check}, index, ${element}, ${dataOf(design, operation)});`,
  );
  return sweepLines(design, order, accesses);
}

/**
 * One run, as declarations and statements that use the variables `base`, `words` and `background`. A loop an element
 * keeps the accesses to a word close together in time, and lets a reviewer read the test off the code.
 * `before` goes between the declarations and the first element.
 */
export function marchStatements(design: Design, calls: MarchCalls, before = ''): string {
  const blocks = design.elements.map((element, index) =>
    [`/* Element ${index}: ${formatElement(element)} */`, ...elementLines(design, calls, element, index)]
      .map((line) => `    ${line}`)
      .join('\n'),
  );
  const hasOnes = design.elements.some(({ operations }) =>
    operations.some(({ value, word }) => value === 1 && word === undefined),
  );
  const inverse = hasOnes ? `    const ${design.word} inverse = (${design.word})~background;\n` : '';
  return `${inverse}    size_t index;\n\n${before}${blocks.join('\n\n')}`;
}
