/* What the example needs of its board. Output and exit go through semihosting. */
#ifndef BOARD_H
#define BOARD_H

#include <stddef.h>
#include <stdint.h>

/* From link.ld. */
extern uint32_t ram_start[], ram_end[], bss_start[], bss_end[];
#define WORDS_BETWEEN(start, end) (((uintptr_t)(end) - (uintptr_t)(start)) / sizeof(uint32_t))
#define RAM_WORDS WORDS_BETWEEN(ram_start, ram_end)

void print(const char *text);
void print_failure(size_t index, unsigned element, uint32_t expected, uint32_t actual);
__attribute__((noreturn)) void stop(int has_passed);

void reset(void);
void on_tick(void);

/* Returns whether the run-time test passed. */
int run_application(void);

#endif
