/* Compile with -include stuck-bit.h to see a failure: bit 2 of word 0xc00 then always reads 1. */
#include <stdint.h>

#define STUCK_ADDRESS 0x20003000u
#define STUCK_BIT 0x4u

#define RAMTEST_READ(p) (*(p) | ((uintptr_t)(p) == STUCK_ADDRESS ? STUCK_BIT : 0u))
