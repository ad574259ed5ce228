import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { catalogueTest, parseMarch } from '../../src/index.js';
import { some } from '../support/effort.js';
import { requireTools } from '../support/tools.js';
import { emitted, LEVELS, linesOf, NO_INTERRUPTS, STRICT, simulatorTrace, succeed } from './c-support.js';

const MARCH_C = catalogueTest('March C-');

function build(test, options, main, ...flags) {
  const cwd = emitted(test, options, { 'main.c': `#include <stdio.h>\n#include <stdlib.h>\n${main}\n` });
  const hooks = main.includes('ENTER_CRITICAL') ? [] : NO_INTERRUPTS;
  succeed(cwd, 'gcc', [...STRICT, ...hooks, ...flags, 'main.c', '-o', 'main']);
  return (...words) => linesOf(succeed(cwd, './main', words.map(String)));
}

const TRACER = `#include <stdint.h>
static WORD ram[64];
#define RAMTEST_READ(p) (printf("r %d\\n", (int)(p - ram)), *(p))
#define RAMTEST_WRITE(p, v) (printf("w %d %llu\\n", (int)(p - ram), (unsigned long long)v), *(p) = (v))
#define RAMTEST_SLICE_PAUSE() puts("pause")
#define RAMTEST_ENTER_CRITICAL() (puts("enter"), 77u)
#define RAMTEST_EXIT_CRITICAL(state) printf("exit %u\\n", (unsigned)state)
#include "ramtest_runtime.c"
int main(int count, char **words) {
  static ramtest_runtime test;
  int index, steps = atoi(words[count - 1]);
  for (index = 0; index < 64; index++) ram[index] = (WORD)(100 + index);
  ramtest_runtime_init(&test, ram, (size_t)atoi(words[1]));
  while (steps--) if (test.passes != 0 || ramtest_runtime_step(&test, NULL) != 0) return 1;
  printf("passes %u\\n", (unsigned)test.passes);
  return 0;
}`;

describe('the run-time test', () => {
  it.for(
    some([
      [8, '-O2'],
      [16, '-Os'],
      [32, '-O0'],
      [64, '-O2'],
    ]),
  )('saves each slice, tests it as the simulator does and restores it, on %i bits at %s', ([bits, level], context) => {
    requireTools(context, 'gcc');
    const test = parseMarch('{any(w0); up(r0,w1); del; down(r1,w0x35,r0x35)}');
    const backgrounds = ['solid', '0x0f'];
    const run = build(test, { bits, backgrounds }, TRACER, level, `-DWORD=uint${bits}_t`);
    const step = (background, [first, words]) => {
      const indexes = Array.from({ length: words }, (_, offset) => first + offset);
      const { accesses } = simulatorTrace(test, { words, bits }, { backgrounds: [background] });
      return [
        'enter',
        ...indexes.map((index) => `r ${index}`),
        ...accesses.map((line) => line.replace(/\d+/, (offset) => first + Number(offset))),
        ...indexes.map((index) => `w ${index} ${100 + index}`),
        'exit 77',
      ];
    };
    const slicesByWords = { 1: '0+1', 8: '0+8', 9: '0+8 4+5', 16: '0+8 4+8 8+8' };
    for (const [words, text] of Object.entries(slicesByWords)) {
      const slices = text.split(' ').map((slice) => slice.split('+').map(Number));
      const steps = backgrounds.flatMap((background) => slices.map((slice) => step(background, slice)));
      expect(run(words, steps.length)).toEqual([...steps.flat(), 'passes 1']);
    }
    expect(run(0, 3)).toEqual(['passes 0']);
  });

  it.for(LEVELS)(
    'reports every failure at %s, once the contents are back, even if all reads fail',
    (level, context) => {
      requireTools(context, 'gcc');
      const main = `#include <stdint.h>
      static uint32_t ram[12], critical;
      #define RAMTEST_READ(p) (*(p) == 0 || *(p) == UINT32_MAX ? *(p) ^ 2 : *(p))
      #define RAMTEST_ENTER_CRITICAL() (critical = 1)
      #define RAMTEST_EXIT_CRITICAL(state) (critical = 0)
      #include "ramtest_runtime.c"
      static void report(size_t index, unsigned element, uint32_t expected, uint32_t actual) {
        uint32_t word;
        for (word = 0; word < 12; word++) if (critical || ram[word] != 100 + word) exit(1);
        printf("%u %zu %x %x\\n", element, index, (unsigned)expected, (unsigned)actual);
      }
      int main(void) {
        static ramtest_runtime test;
        uint32_t word;
        for (word = 0; word < 12; word++) ram[word] = 100 + word;
        ramtest_runtime_init(&test, ram, 12);
        while (test.passes == 0) printf("= %zu\\n", ramtest_runtime_step(&test, report));
        return ramtest_runtime_step(&test, NULL) != 16;
      }`;
      const slice = (first) => {
        const up = Array.from({ length: 8 }, (_, offset) => first + offset);
        return [...up.map((at) => `1 ${at} 0 2`), ...up.toReversed().map((at) => `2 ${at} ffffffff fffffffd`), '= 16'];
      };
      const run = build(parseMarch('{any(w0); up(r0,w1); down(r1)}'), {}, main, level);
      expect(run()).toEqual([...slice(0), ...slice(4)]);
    },
  );

  it.for([
    [8, 4],
    [5, 1],
  ])(
    'in slices of %i words finds all couplings up to %i words apart, but none between slices',
    ([size, overlap], context) => {
      requireTools(context, 'gcc');
      const main = `#include <stdint.h>
      static uint32_t ram[23];
      static int aggressor, victim;
      static void write_word(volatile uint32_t *p, uint32_t value) {
        if (p == ram + aggressor && (~*p & value & 1)) ram[victim] ^= 1;
        *p = value;
      }
      #define RAMTEST_WRITE(p, v) write_word(p, v)
      #include "ramtest_runtime.c"
      int main(void) {
        static ramtest_runtime test;
        for (aggressor = 0; aggressor < 23; aggressor++) for (victim = 0; victim < 23; victim++) {
          size_t failed = 0;
          ramtest_runtime_init(&test, ram, 23);
          while (test.passes == 0) failed += ramtest_runtime_step(&test, NULL);
          if (aggressor != victim) printf("%d %d\\n", abs(aggressor - victim), failed > 0);
        }
        return 0;
      }`;
      const run = build(MARCH_C, {}, main, `-DRAMTEST_SLICE_WORDS=${size}`, `-DRAMTEST_OVERLAP_WORDS=${overlap}`);
      const pairs = run().map((line) => line.split(' ').map(Number));
      const distances = (verdict) => pairs.filter(([, found]) => found === verdict).map(([distance]) => distance);
      expect(Math.min(...distances(0))).toBe(overlap + 1);
      expect(Math.max(...distances(1))).toBe(size - 1);
    },
  );

  it.for([
    [8, '-O2'],
    [32, '-O0'],
    [32, '-Os'],
    [64, '-O2'],
  ])('tests its own state and buffers, wherever the slices fall, on %i bits at %s', ([bits, level], context) => {
    requireTools(context, 'gcc');
    const main = `#include <string.h>
      #include "ramtest_runtime.c"
      static struct { WORD before[16]; ramtest_runtime test; WORD after[16]; } ram;
      int main(void) {
        size_t skip, index, failed = 0;
        for (index = 0; index < 16; index++) ram.before[index] = ram.after[index] = (WORD)(index + 1);
        for (skip = 0; skip < 8; skip++) {
          if (!ramtest_runtime_init(&ram.test, (WORD *)&ram + skip, sizeof ram / sizeof(WORD) - skip)) return 1;
          while (ram.test.passes < 2) failed += ramtest_runtime_step(&ram.test, NULL);
        }
        printf("%zu %d %d\\n", failed, memcmp(ram.before, ram.after, sizeof ram.after), (int)ram.after[15]);
        return 0;
      }`;
    expect(build(MARCH_C, { bits }, main, level, `-DWORD=uint${bits}_t`)()).toEqual(['0 0 16']);
  });

  it('refuses to cover its own stack if it has no way to leave it', (context) => {
    requireTools(context, 'gcc');
    const main = `#include "ramtest_runtime.c"
      int main(void) {
        static ramtest_runtime test;
        uint32_t here = 0;
        printf("%d\\n", ramtest_runtime_init(&test, (uint32_t *)((uintptr_t)&here - 4096), 2048));
        return (int)(ramtest_runtime_step(&test, NULL) + test.passes);
      }`;
    expect(build(MARCH_C, {}, main)()).toEqual(['0']);
  });

  it('and the start-up test wait and flush the cache after each element', (context) => {
    requireTools(context, 'gcc');
    const main = `#include <stdint.h>
      static uint32_t ram[3];
      #define RAMTEST_READ(p) (putchar('r'), *(p))
      #define RAMTEST_WRITE(p, v) (putchar('w'), *(p) = (v))
      #define RAMTEST_BARRIER() putchar('|')
      #define RAMTEST_FLUSH(p, bytes) printf("(%d,%zu)", (int)(p - ram), bytes)
      #include "ramtest.c"
      #include "ramtest_runtime.c"
      int main(void) {
        static ramtest_runtime test;
        ramtest_run(ram + 1, 2, NULL);
        putchar('\\n');
        ramtest_runtime_init(&test, ram + 1, 2);
        return (int)ramtest_runtime_step(&test, NULL);
      }`;
    expect(build(parseMarch('{any(w0); any(r0)}'), {}, main)()).toEqual([
      'ww|(1,8)rr|(1,8)',
      '||(1,8)rrww|(1,8)rr|(1,8)ww|(1,8)|',
    ]);
  });

  it.for([
    ['-DRAMTEST_OVERLAP_WORDS=8', 'the overlap must be smaller'],
    ['-DRAMTEST_STACK_BYTES=132', 'a multiple of 8 bytes'],
    ['-DRAMTEST_ENTER_CRITICAL()=0', 'or neither'],
  ])('does not compile with %s', ([flag, message], context) => {
    requireTools(context, 'gcc');
    const settings = { cwd: emitted(MARCH_C), encoding: 'utf8' };
    expect(spawnSync('gcc', [flag, '-fsyntax-only', 'ramtest_runtime.c'], settings).stderr).toContain(message);
  });
});
