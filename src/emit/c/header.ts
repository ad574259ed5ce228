import type { Design, Outline } from './design.js';
import { hook } from './march.js';

export function accessHookNotes({ macro }: Outline): string {
  return ` * Hooks are macros that you may define before the .c files are compiled:
 *   ${macro}_READ(p), ${macro}_WRITE(p, v)
 *       Every access to the tested memory. By default, plain volatile accesses.
 *   ${macro}_BARRIER()
 *       Waits for earlier accesses, after each element and around any slice.
 *       By default DSB on a Cortex-M, and a compiler barrier with GNU C elsewhere.
 *   ${macro}_FLUSH(p, bytes)
 *       Cleans and invalidates the data cache for a range, and waits until that is done.
 *       By default nothing: a test of cached memory then reaches only the cache.`;
}

export function headerOpening({ macro }: Outline): string {
  return `#ifndef ${macro}_H_INCLUDED
#define ${macro}_H_INCLUDED

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__) && defined(__ARM_ARCH_PROFILE) && __ARM_ARCH_PROFILE == 'M'
#define ${macro}_CORTEX_M 1
#else
#define ${macro}_CORTEX_M 0
#endif`;
}

export const HEADER_CLOSING = `#ifdef __cplusplus
}
#endif

#endif
`;

export function headerText(design: Design): string {
  const { name, macro, title, word } = design;
  return `/*
 * RAM tests: ${title}.
 * C99, with no library, heap, recursion or global variable. Link only the files that you need.
 *
${accessHookNotes(design)}
 *   ${macro}_PAUSE(), ${macro}_SLICE_PAUSE()
 *       The wait of a "del" element, at start-up and inside a slice's critical section.
 *       By default nothing: the test then does not wait, and misses retention faults.
 *   ${macro}_ENTER_CRITICAL(), ${macro}_EXIT_CRITICAL(state)
 *       Keep all else, DMA and other cores too, away from a slice. The first gives a uint32_t
 *       for the second. By default they mask interrupts on a Cortex-M, and do nothing elsewhere.
 *   ${macro}_CALL_ON_STACK(function, argument, top)
 *       Calls function(argument) on the stack that grows down from top. Built in for a Cortex-M.
 *       Without it, the run-time test must not cover the stack that it is called on.
 * In a slice, all hooks but the critical section's run on the spare stack while the slice's
 * contents are away: they must not use variables or code in the tested memory.
 */
${headerOpening(design)}

/* The test is run once for each background. A run reads each word this often. */
#define ${macro}_BACKGROUNDS ${design.backgrounds.length}
#define ${macro}_READS_PER_WORD ${design.reads}

/* Receives a failed read. index counts words from base; element counts from 0, pauses included. */
typedef void (*${name}_on_failure)(size_t index, unsigned element, ${word} expected, ${word} actual);

/* ---- Start-up test: ${name}.c ---- */

/*
 * Tests base[0] to base[words - 1] and destroys their contents, so neither the stack nor anything
 * that report uses may lie there. Returns the number of failed reads, or SIZE_MAX if there are
 * more. report may be null.
 */
size_t ${name}_run(volatile ${word} *base, size_t words, ${name}_on_failure report);

${runtimeDeclarations(design)}

/* ---- Fail log for "bistlab diagnose": ${name}_log.c ---- */

/* The first line of a log. */
#define ${macro}_LOG_HEADER "element,address,expected,actual\\n"

/* Room for the longest line: an element of 5 digits, ",0x" and digits three times, "\\n" and a null. */
#define ${macro}_LOG_LINE_BYTES (5 + 3 * 3 + 2 * sizeof(size_t) + 2 * ${design.bits / 4} + 2)

/*
 * Writes one line, with its newline and a null, from the arguments of a ${name}_on_failure.
 * line must have room for ${macro}_LOG_LINE_BYTES. Returns the length without the null.
 */
size_t ${name}_format_failure(char *line, size_t index, unsigned element, ${word} expected, ${word} actual);

${HEADER_CLOSING}`;
}

const BASIC_STACK_BYTES = 256;

/** On a 32-bit core, GCC gives the result of every 64-bit XOR a stack slot of its own, even when it optimises. */
function spareStackBytes({ bits, elements }: Design): number {
  const withWords = elements.flatMap(({ operations }) => operations).filter(({ word }) => word !== undefined);
  return BASIC_STACK_BYTES + (bits === 64 ? 8 * withWords.length : 0);
}

function runtimeDeclarations(design: Design): string {
  const { name, macro, word, reads } = design;
  return `/* ---- Run-time test: ${name}_runtime.c ---- */

/* If you set these three, set them alike for every file that includes this one. */

/* The words that one step tests. */
${hook(`${macro}_SLICE_WORDS`, '8')}

/* The words that a slice shares with the next. Two words at most this far apart meet in a slice. */
${hook(`${macro}_OVERLAP_WORDS`, `(${macro}_SLICE_WORDS / 2)`)}

/* The size of each spare stack. Add what your hooks need; -fstack-usage shows the frames. */
${hook(`${macro}_STACK_BYTES`, String(spareStackBytes(design)))}

#if ${macro}_OVERLAP_WORDS < 0 || ${macro}_OVERLAP_WORDS >= ${macro}_SLICE_WORDS || ${macro}_SLICE_WORDS > 65535
#error "a slice must have 1 to 65535 words, and the overlap must be smaller"
#endif
#if ${macro}_STACK_BYTES < 128 || ${macro}_STACK_BYTES % 8 != 0
#error "a spare stack must have a multiple of 8 bytes, and at least 128"
#endif

/* Private: a failed read that waits until the slice's contents are back. */
typedef struct {
    ${word} expected;
    ${word} actual;
    uint16_t offset;
    uint16_t element;
} ${name}_held_failure;

/* Private: all the RAM that is in use while a slice's contents are away. */
typedef struct {
    uint64_t stack[${macro}_STACK_BYTES / 8];
    volatile ${word} *slice;
    size_t words;
    size_t failed;
    ${word} background;
    volatile ${word} saved[${macro}_SLICE_WORDS];
    /* There is room even if every read fails. */
    ${name}_held_failure failures[${macro}_SLICE_WORDS${reads > 0 ? ` * ${macro}_READS_PER_WORD` : ''}];
} ${name}_workspace;

/* The state of a run-time test. It may lie in the memory that it tests. */
typedef struct {
    /* How often all words have been tested with all backgrounds. The other fields are private. */
    uint32_t passes;
    unsigned run;
    volatile ${word} *base;
    size_t words;
    size_t next;
    /* The gap is as wide as a slice, so any slice leaves one of the two workspaces alone. */
    ${name}_workspace low;
    ${word} gap[${macro}_SLICE_WORDS];
    ${name}_workspace high;
} ${name}_runtime;

/*
 * Prepares a test of base[0] to base[words - 1], and returns 1. Returns 0 if those words hold the
 * caller's stack and there is no ${macro}_CALL_ON_STACK; steps then test nothing and count no pass.
 */
int ${name}_runtime_init(${name}_runtime *test, volatile ${word} *base, size_t words);

/*
 * Tests the next slice with one background, keeping its contents, and returns the number of failed
 * reads. They go to report, which may be null, after the contents are back and the critical section
 * has ended. Steps of one test must not nest. Faults that couple words of different slices escape.
 */
size_t ${name}_runtime_step(${name}_runtime *test, ${name}_on_failure report);`;
}
