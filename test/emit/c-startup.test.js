import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { emitC } from '../../src/emit/c/emit-c.js';
import { catalogueTest, parseFaults, parseMarch, simulate, wordOriented } from '../../src/index.js';
import { readingTests } from '../support/arbitraries.js';
import { some } from '../support/effort.js';
import { requireTools } from '../support/tools.js';
import { emitted, LEVELS, linesOf, NO_INTERRUPTS, SOURCES, STRICT, simulatorTrace, succeed } from './c-support.js';

const MARCH_C = catalogueTest('March C-');

/** Prints every access and failure. What each read returns comes from standard input. */
const TRACER = `#include <stdio.h>
#include <stdlib.h>
#include "ramtest.h"
typedef unsigned long long wide;
static WORD ram[64];
static WORD traced_read(volatile WORD *p) {
  wide value;
  printf("r %d\\n", (int)(p - ram));
  if (scanf("%llu", &value) != 1) exit(3);
  return (WORD)value;
}
#define RAMTEST_READ(p) traced_read(p)
#define RAMTEST_WRITE(p, v) printf("w %d %llu\\n", (int)(p - ram), (wide)v)
#define RAMTEST_PAUSE() puts("pause")
#include "ramtest.c"
static void report(size_t index, unsigned element, WORD expected, WORD actual) {
  printf("! %u %zu %llu %llu\\n", element, index, (wide)expected, (wide)actual);
}
int main(int count, char **words) {
  (void)traced_read;
  printf("= %zu\\n", ramtest_run(ram, (size_t)atoi(words[1]), count > 2 ? NULL : report));
  return 0;
}
`;

function tracer(test, options, level) {
  const cwd = emitted(test, options, { 'main.c': TRACER });
  succeed(cwd, 'gcc', [...STRICT, level, `-DWORD=uint${options.bits}_t`, 'main.c', '-o', 'main']);
  return (words, returned = []) => linesOf(succeed(cwd, './main', words, returned.join('\n')));
}

const cellFault = (text, ...cells) => ({
  kind: 'cells',
  fault: parseFaults(text)[0],
  cells: cells.map(([address, bit]) => ({ address, bit })),
});

function expectLikeSimulator(test, options, level) {
  const run = tracer(test, options, level);
  const { bits } = options;
  const stuck = cellFault('SA1', [0, bits - 1]);
  const several = [stuck, cellFault('<0w1;0/1/->', [2, 1], [5, 3]), cellFault('<1w0/1/->', [6, 0])];
  for (const [words, inject] of [
    [1, [stuck]],
    [7, []],
    [7, several],
  ]) {
    const { accesses, returned } = simulatorTrace(test, { words, bits }, options, inject);
    const { failures, failed } = simulate(test, { words, bits }, { ...options, inject });
    const lines = run([String(words)], returned);
    expect(lines.filter((line) => /^[rwp]/.test(line))).toEqual(accesses);
    expect(lines.filter((line) => /^[!=]/.test(line))).toEqual([
      ...failures.map(({ element, address, expected, actual }) => `! ${element} ${address} ${expected} ${actual}`),
      `= ${failed}`,
    ]);
    expect(run([String(words), 'no callback'], returned)).toEqual([...accesses, `= ${failed}`]);
  }
  expect(run(['0']).filter((line) => line !== 'pause')).toEqual(['= 0']);
}

describe('the start-up test makes the accesses and finds the failures of the simulator', () => {
  it.for(some([[8, '-O2'], [16, '-Os'], ...LEVELS.map((level) => [32, level]), [64, '-O2']]))(
    'with the standard backgrounds on %i bits at %s',
    ([bits, level], context) => {
      requireTools(context, 'gcc');
      expectLikeSimulator(MARCH_C, { bits, backgrounds: ['standard'] }, level);
    },
  );

  it.for(
    some([
      ['pauses', parseMarch('{del; any(w0); del; down(r0,w1); del; any(r1)}'), { bits: 32 }],
      ['one read', parseMarch('{any(w1,r1)}'), { bits: 16 }],
      ['data words', wordOriented(MARCH_C, 64), { bits: 64 }],
      ['data words on a background', wordOriented(MARCH_C, 8), { bits: 8, backgrounds: ['0x1d', 'solid'] }],
      ['300 elements', parseMarch(`{any(w0)${'; up(r0,w1); down(r1,w0)'.repeat(150)}}`), { bits: 8 }],
    ]),
  )('for a test with %s', ([, test, options], context) => {
    requireTools(context, 'gcc');
    expectLikeSimulator(test, options, '-O0');
  });

  it('for random tests', (context) => {
    requireTools(context, 'gcc');
    for (const test of fc.sample(readingTests(), { numRuns: 4, seed: 1 }))
      expectLikeSimulator(test, { bits: 32 }, '-O2');
  });
});

describe('the generated files', () => {
  it.for([
    ['-O0', '{any(w0,r0)}', 8],
    ['-O2', '{any(w0); del; any(r0)}', 16],
    ['-O3', '{any(w0); any(w1); any(r1)}', 32],
    ['-Os', '{any(w0x55); down(r0x55,w1,r1)}', 64],
  ])('compile cleanly at %s and call no library', ([level, notation, bits], context) => {
    requireTools(context, 'gcc', 'nm');
    const cwd = emitted(parseMarch(notation), { bits });
    succeed(cwd, 'gcc', [
      ...STRICT,
      ...NO_INTERRUPTS,
      '-Wconversion',
      '-Wshadow',
      level,
      '-fno-stack-protector',
      '-c',
      ...SOURCES,
    ]);
    const objects = SOURCES.map((file) => file.replace(/c$/, 'o'));
    expect(succeed(cwd, 'nm', ['-u', '-A', ...objects])).toBe('');
  });

  it('can be included together under two names', (context) => {
    requireTools(context, 'gcc');
    const files = emitC(MARCH_C, { name: 'Sram', bits: 8 });
    const includes = [...SOURCES, ...files.map(({ name }) => name)].map((file) => `#include "${file}"\n`).join('');
    const main = `${includes}static uint8_t bytes[5]; static uint32_t words[5];
      int main(void) { return Sram_run(bytes, 5, NULL) || ramtest_run(words, 5, NULL); }\n`;
    const cwd = emitted(
      MARCH_C,
      {},
      { ...Object.fromEntries(files.map(({ name, text }) => [name, text])), 'm.c': main },
    );
    const hooks = NO_INTERRUPTS.flatMap((flag) => [flag, flag.replace('RAMTEST', 'SRAM')]);
    succeed(cwd, 'gcc', [...STRICT, ...hooks, 'm.c', '-o', 'main']);
    succeed(cwd, './main', []);
    expect(files.map(({ text }) => text).join('')).not.toMatch(/ramtest/i);
  });

  it('keep any name of a test inside its comment', (context) => {
    requireTools(context, 'gcc');
    const cwd = emitted({ ...MARCH_C, name: 'a */ b /* ??/\n#error out\n*\\\n/' });
    succeed(cwd, 'gcc', [...STRICT, ...NO_INTERRUPTS, '-fsyntax-only', ...SOURCES]);
  });

  it.for([8, 64])('format the shortest and the longest log line for %i bits', (bits, context) => {
    requireTools(context, 'gcc');
    const main = `#include <stdio.h>
      #include "ramtest.h"
      int main(void) {
        char line[RAMTEST_LOG_LINE_BYTES];
        ramtest_format_failure(line, 0, 0, 0, 0xa);
        fputs(line, stdout);
        ramtest_format_failure(line, 0x100, 109, 0, 0xa);
        fputs(line, stdout);
        return ramtest_format_failure(line, SIZE_MAX, 10000, UINT${bits}_MAX, 0) + 1 != sizeof line;
      }\n`;
    const cwd = emitted(MARCH_C, { bits }, { 'main.c': main });
    succeed(cwd, 'gcc', [...STRICT, 'main.c', 'ramtest_log.c', '-o', 'main']);
    const data = bits === 8 ? '0x00,0x0a' : '0x0000000000000000,0x000000000000000a';
    expect(succeed(cwd, './main', [])).toBe(`0,0x0,${data}\n109,0x100,${data}\n`);
  });

  it('are refused for a width that C has no type for', () => {
    expect(() => emitC(MARCH_C, { bits: 24 })).toThrow('a word in C has 8, 16, 32 or 64 bits, not 24');
  });
});
