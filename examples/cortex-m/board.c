/* Nothing here uses a global variable, so it works while the start-up test runs. */
#include "board.h"
#include "ramtest.h"

#define SYS_WRITE0 0x04u
#define SYS_EXIT 0x18u
#define APPLICATION_EXIT 0x20026u
#define RUN_TIME_ERROR 0x20023u

static void semihost(uint32_t operation, uintptr_t argument)
{
    register uint32_t r0 __asm__("r0") = operation;
    register uintptr_t r1 __asm__("r1") = argument;

    __asm__ __volatile__("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
}

void print(const char *text)
{
    semihost(SYS_WRITE0, (uintptr_t)text);
}

void print_failure(size_t index, unsigned element, uint32_t expected, uint32_t actual)
{
    char line[RAMTEST_LOG_LINE_BYTES];

    ramtest_format_failure(line, index, element, expected, actual);
    print(line);
}

void stop(int has_passed)
{
    for (;;) {
        semihost(SYS_EXIT, has_passed ? APPLICATION_EXIT : RUN_TIME_ERROR);
    }
}
