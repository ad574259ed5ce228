/*
 * Tests all the RAM before anything lives in it. The destructive test cannot cover its own stack,
 * so it runs twice: with the stack at the top of the RAM, and then with the stack at the bottom.
 */
#include "board.h"
#include "ramtest.h"

#define STACK_WORDS 128u
#define SYSTICK_EXCEPTION 15

/* Leaves the present stack for good, and calls next(failed) on the one below top. */
__attribute__((naked, noinline, noreturn)) static void continue_on_stack(
    __attribute__((unused)) size_t failed,
    __attribute__((unused)) void (*next)(size_t),
    __attribute__((unused)) uint32_t *top)
{
    __asm__ __volatile__("mov sp, r2\n\tbx r1");
}

static void start_application(size_t failed)
{
    volatile uint32_t *const bss = bss_start;
    size_t index;

    print(failed == 0 ? "# start-up test passed\n" : "# start-up test FAILED\n");
    for (index = 0; index < WORDS_BETWEEN(bss_start, bss_end); index++) {
        bss[index] = 0;
    }
    /* A product would not go on after a failure. This goes on to show the other test too. */
    stop(run_application() && failed == 0);
}

static void print_upper_failure(size_t index, unsigned element, uint32_t expected, uint32_t actual)
{
    print_failure(STACK_WORDS + index, element, expected, actual);
}

static void test_upper_part(size_t failed)
{
    print("# start-up test, all but the bottom\n");
    failed += ramtest_run(ram_start + STACK_WORDS, RAM_WORDS - STACK_WORDS, print_upper_failure);
    continue_on_stack(failed, start_application, ram_end);
}

void reset(void)
{
    size_t failed;

    print(RAMTEST_LOG_HEADER "# start-up test, all but the top\n");
    failed = ramtest_run(ram_start, RAM_WORDS - STACK_WORDS, print_failure);
    continue_on_stack(failed, test_upper_part, ram_start + STACK_WORDS);
}

static void on_fault(void)
{
    print("# crashed\n");
    stop(0);
}

/* The handlers are those of exceptions 1 to 15: reset, NMI, hard fault, and so on up to SysTick. */
__attribute__((section(".vectors"), used)) static const struct {
    uint32_t *stack;
    void (*handlers[SYSTICK_EXCEPTION])(void);
} vectors = {ram_end, {reset, on_fault, on_fault, [SYSTICK_EXCEPTION - 1] = on_tick}};
