import { hexText } from '../../../base/text.js';
import { formatElement } from '../../../memory/march/format.js';
import type { Element, Operation, Order } from '../../../memory/march/test.js';
import type { Design, Outline } from './design.js';

// The pieces of C that the start-up test and the run-time test have in common.

function literal({ bits }: Design, word: bigint): string {
  return `UINT${bits}_C(${hexText(word, bits)})`;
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

/** What a function needs to tell whether its own frame, or that of a function that it calls, is among the words. */
export function frameHooks({ macro }: Outline): string {
  return `/* The stack that a test is taken to need. What report and the hooks need comes on top. */
#ifndef ${macro}_FRAME_BYTES
#if !defined(__GNUC__)
#define ${macro}_FRAME_BYTES 0
#elif defined(__OPTIMIZE__)
#define ${macro}_FRAME_BYTES (sizeof(void *) > 4 ? 192u : 96u)
#else
#define ${macro}_FRAME_BYTES (sizeof(void *) > 4 ? 320u : 160u)
#endif
#endif

/* Keeps a function's variables apart from those of its caller, which may be among the words. */
#ifndef ${macro}_OWN_FRAME
#ifdef __GNUC__
#define ${macro}_OWN_FRAME __attribute__((noinline))
#else
#define ${macro}_OWN_FRAME
#endif
#endif`;
}

/** Statements that return 1 if the words hold the stack around `variable`, which must be a local one. */
export function stackGuard({ macro }: Outline, variable: string): string {
  return `    /* The test would overwrite its own stack. The difference wraps around if the words lie above it. */
    if ((${macro}_FRAME_TOP(${variable}) - 1 - (uintptr_t)base) / sizeof *base <
        words + (${macro}_FRAME_BYTES + sizeof ${variable}) / sizeof *base) {
        return 1;
    }`;
}

/** The hooks of a test that runs over the whole memory in one call. */
export function wholeRunHooks(outline: Outline): string {
  const pause = `\n\n/* Unless you define this, the test does not wait, and misses retention faults. */
${hook(`${outline.macro}_PAUSE()`, '((void)0)')}`;
  const { macro } = outline;
  return `${accessHooks(outline)}${outline.hasPauses ? pause : ''}

${frameHooks(outline)}

/* Where the running function's frame ends, with its return address; or else where one of its variables does. */
#if defined(__GNUC__) && (defined(__arm__) || defined(__aarch64__) || defined(__x86_64__) || defined(__riscv))
#define ${macro}_FRAME_TOP(variable) ((uintptr_t)__builtin_dwarf_cfa())
#else
#define ${macro}_FRAME_TOP(variable) ((uintptr_t)&(variable) + sizeof(variable))
#endif`;
}

/** An element's loop over `index`, with the statements for one word. */
export function sweepLines({ macro }: Outline, order: Order, statements: readonly string[]): string[] {
  const loop = order === 'down' ? 'for (index = words; index-- > 0;)' : 'for (index = 0; index < words; index++)';
  return [`${loop} {`, ...statements.map((line) => `    ${line}`), '}', `${macro}_SYNC(base, words);`];
}

export function backgroundLiterals(design: Design): string[] {
  return design.backgrounds.map((word) => literal(design, word));
}

/** What tells the two tests' marches apart. */
export interface MarchCalls {
  /** The function that reads and compares. It takes the index, the element, the expected word and `context`. */
  readonly check: string;
  readonly context: string;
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
      : `${calls.check}(index, ${element}, ${dataOf(design, operation)}, ${calls.context});`,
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
