import type { Design } from './design.js';
import { accessHooks, backgroundTable, hook, marchStatements } from './march.js';

function criticalHooks({ name, macro }: Design): string {
  return `#if defined(${macro}_ENTER_CRITICAL) != defined(${macro}_EXIT_CRITICAL)
#error "define both ${macro}_ENTER_CRITICAL and ${macro}_EXIT_CRITICAL, or neither"
#elif !defined(${macro}_ENTER_CRITICAL) && ${macro}_CORTEX_M
/* Needs privileged mode, and does not hold off NMI or DMA. */
static uint32_t ${name}_mask_interrupts(void)
{
    uint32_t primask;

    __asm__ __volatile__("mrs %0, primask\\n\\tcpsid i" : "=r"(primask) : : "memory");
    return primask;
}
#define ${macro}_ENTER_CRITICAL() ${name}_mask_interrupts()
#define ${macro}_EXIT_CRITICAL(state) __asm__ __volatile__("msr primask, %0" : : "r"(state) : "memory")
#elif !defined(${macro}_ENTER_CRITICAL)
#define ${macro}_ENTER_CRITICAL() 0u
#define ${macro}_EXIT_CRITICAL(state) ((void)0)
#endif`;
}

function stackHook({ name, macro }: Design): string {
  return `#if !defined(${macro}_CALL_ON_STACK) && ${macro}_CORTEX_M
/*
 * In assembly, so that no optimisation level can touch the old stack between the two switches.
 * The old stack pointer waits in r4, which function preserves. Runs on ARMv6-M and later.
 */
__attribute__((naked, noinline)) static void ${name}_call_on_stack(
    __attribute__((unused)) void *argument,           /* r0 */
    __attribute__((unused)) void (*function)(void *), /* r1 */
    __attribute__((unused)) void *top)                /* r2 */
{
    __asm__ __volatile__(
        "push {r4, lr}\\n\\t"
        "mov r4, sp\\n\\t"
        "mov sp, r2\\n\\t"
        "blx r1\\n\\t"
        "mov sp, r4\\n\\t"
        "pop {r4, pc}");
}
#define ${macro}_CALL_ON_STACK(function, argument, top) ${name}_call_on_stack((argument), (function), (top))
#endif`;
}

function holdFunction({ name, macro, word }: Design): string {
  return `/* Reads one word of the slice, and makes a note if it is wrong. */
static void ${name}_check_slice(${name}_workspace *work, size_t index, unsigned element, ${word} expected)
{
    const ${word} actual = ${macro}_READ(&work->slice[index]);

    if (actual != expected) {
        ${name}_held_failure *const failure = &work->failures[work->failed++];

        failure->expected = expected;
        failure->actual = actual;
        failure->offset = (uint16_t)index;
        failure->element = (uint16_t)element;
    }
}

`;
}

function sliceFunction(design: Design): string {
  const { name, macro, word } = design;
  const save = `    ${macro}_SYNC(base, words);
    for (index = 0; index < words; index++) {
        work->saved[index] = ${macro}_READ(&base[index]);
    }

`;
  return `/* Saves, tests and restores a slice. It touches no other RAM than its workspace and its own stack. */
static void ${name}_test_slice(void *workspace)
{
    ${name}_workspace *const work = (${name}_workspace *)workspace;
    volatile ${word} *const base = work->slice;
    const size_t words = work->words;
    const ${word} background = work->background;
${marchStatements(design, { check: `${name}_check_slice(work`, pause: `${macro}_SLICE_PAUSE` }, save)}

    for (index = 0; index < words; index++) {
        const ${word} contents = work->saved[index];

        ${macro}_WRITE(&base[index], contents);
    }
    ${macro}_SYNC(base, words);
}`;
}

function stepFunctions({ name, macro, word }: Design): string {
  return `/* Whether an object shares a byte with the words at base. The differences wrap around, on purpose. */
static int ${name}_overlaps(const volatile ${word} *base, size_t words, const void *object, size_t bytes)
{
    const uintptr_t start = (uintptr_t)base;
    const uintptr_t other = (uintptr_t)object;

    return words > 0 && ((other - start) / sizeof *base < words || start - other < bytes);
}

int ${name}_runtime_init(${name}_runtime *test, volatile ${word} *base, size_t words)
{
    test->passes = 0;
    test->run = 0;
    test->base = base;
    test->words = words;
    test->next = 0;
#ifndef ${macro}_CALL_ON_STACK
    /* A parameter's address shows where the stack is. */
    if (${name}_overlaps(base, words, &words, sizeof words)) {
        test->words = 0;
        return 0;
    }
#endif
    return 1;
}

/* Moves on to the next slice; after the last, to the next background; after that, to the next pass. */
static void ${name}_advance(${name}_runtime *test)
{
    if (test->words - test->next > ${macro}_SLICE_WORDS) {
        test->next += ${macro}_SLICE_WORDS - ${macro}_OVERLAP_WORDS;
        return;
    }
    test->next = 0;
    if (++test->run == ${macro}_BACKGROUNDS) {
        test->run = 0;
        test->passes++;
    }
}

size_t ${name}_runtime_step(${name}_runtime *test, ${name}_on_failure report)
{
    const size_t first = test->next;
    const size_t left = test->words - first;
    const size_t words = left < ${macro}_SLICE_WORDS ? left : ${macro}_SLICE_WORDS;
    ${name}_workspace *work = &test->low;
    uint32_t state;
    size_t held;

    if (words == 0) {
        return 0;
    }
    if (${name}_overlaps(test->base + first, words, work, sizeof *work)) {
        work = &test->high;
    }
    work->slice = test->base + first;
    work->words = words;
    work->background = ${name}_slice_backgrounds[test->run];
    work->failed = 0;

    state = ${macro}_ENTER_CRITICAL();
    ${macro}_BARRIER();
#ifdef ${macro}_CALL_ON_STACK
    ${macro}_CALL_ON_STACK(${name}_test_slice, work, work->stack + ${macro}_STACK_BYTES / 8);
#else
    ${name}_test_slice(work);
#endif
    ${macro}_BARRIER();
    ${macro}_EXIT_CRITICAL(state);
    (void)state; /* The hook need not use it. */

    ${name}_advance(test);
    for (held = 0; report != NULL && held < work->failed; held++) {
        const ${name}_held_failure *const failure = &work->failures[held];

        report(first + failure->offset, failure->element, failure->expected, failure->actual);
    }
    return work->failed;
}`;
}

export function runtimeText(design: Design): string {
  const { name, macro, title } = design;
  const pause = `\n\n/* Unless you define this, a slice does not wait, and misses retention faults. */
${hook(`${macro}_SLICE_PAUSE()`, '((void)0)')}`;
  return `/*
 * The run-time test, which keeps the contents: ${title}.
 * ${name}.h describes the hooks.
 *
 * While a slice's contents are away, only one workspace is in use, with its buffer and its spare
 * stack. The caller's stack, the test's state and the other workspace lie idle, and so are tested
 * like any other data. When the slices reach one workspace, the other takes over.
 */
#include "${name}.h"

${accessHooks(design)}${design.hasPauses ? pause : ''}

${criticalHooks(design)}

${stackHook(design)}

${backgroundTable(design, `${name}_slice_backgrounds`)}

${design.reads > 0 ? holdFunction(design) : ''}${sliceFunction(design)}

${stepFunctions(design)}
`;
}
