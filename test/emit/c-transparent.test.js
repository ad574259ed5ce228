import { describe, expect, it } from 'vitest';
import { catalogueTest, parseFaults, parseMarch, simulate } from '../../src/index.js';
import { memoryOf } from '../../src/memory/array/geometry.js';
import { transparent } from '../../src/memory/march/transparent.js';
import { backgrounds } from '../../src/sequences/backgrounds/backgrounds.js';
import { some } from '../support/effort.js';
import { requireTools } from '../support/tools.js';
import { emitted, LEVELS, linesOf, STRICT, succeed } from './c-support.js';

const MARCH_C = transparent(catalogueTest('March C-'));
const SYMMETRIC_C = parseMarch('{up(r~a); up(ra,w~a); up(r~a,wa); down(ra,w~a); down(r~a,wa); down(ra)}');
const SYMMETRIC_Y = parseMarch('{del; down(r~a); up(r~a,ra,w~a,r~a); del; down(ra,r~a,wa,ra); up(ra)}');
const INVERTING = parseMarch('{up(ra,w~a); down(r~a)}');

/** For each case, reads the number of words, and then each word with its bits stuck at 0 and at 1. */
const BOARD = `#include <stdio.h>
#include "ramtest.h"
typedef unsigned long long wide;
static WORD ram[64];
static wide zeros[64], ones[64];
static unsigned accesses, pauses;
static WORD faulty_read(volatile WORD *p) {
  accesses++;
  return (WORD)((*p & ~zeros[p - ram]) | ones[p - ram]);
}
#define RAMTEST_READ(p) faulty_read(p)
#define RAMTEST_WRITE(p, v) (accesses++, *(p) = (v))
#define RAMTEST_PAUSE() pauses++
#include "ramtest.c"
static wide signatures[2];
static void report(size_t index, unsigned element, WORD expected, WORD actual) {
  if (index != RAMTEST_NO_INDEX) puts("an address");
  signatures[0] += (wide)expected << (8 * sizeof(WORD) * element);
  signatures[1] += (wide)actual << (8 * sizeof(WORD) * element);
}
int main(int count, char **arguments) {
  size_t words, at, failed;
  wide word;
  (void)arguments;
  while (scanf("%zu", &words) == 1) {
    for (at = 0; at < words && scanf("%llu %llu %llu", &word, &zeros[at], &ones[at]) == 3; at++) ram[at] = (WORD)word;
    signatures[0] = signatures[1] = accesses = pauses = 0;
    failed = ramtest_run(ram, words, count > 1 ? NULL : report);
    printf("%zu %u %u %llu %llu", failed, accesses, pauses, signatures[0], signatures[1]);
    for (at = 0; at < words; at++) printf(" %llu", (wide)ram[at]);
    puts("");
  }
  return 0;
}
`;

/** Compiles a test, and returns a function that runs it on cases of contents and stuck [address, bit, value]s. */
function board(test, options, level) {
  const cwd = emitted(test, options, { 'main.c': BOARD });
  succeed(cwd, 'gcc', [...STRICT, level, `-DWORD=uint${options.bits}_t`, 'main.c', '-o', 'main']);
  return (cases, flags = []) => {
    const input = cases.flatMap(({ contents, stuck }) => {
      const mask = (address, value) =>
        stuck.reduce(
          (sum, [at, bit, held]) => (at === address && held === value ? sum | (1n << BigInt(bit)) : sum),
          0n,
        );
      return [contents.length, ...contents.flatMap((word, address) => [word, mask(address, 0), mask(address, 1)])];
    });
    return linesOf(succeed(cwd, './main', flags, input.join(' '))).map((line) => {
      const fields = line.split(' ');
      const [failed, operations, pauses, expected, actual] = fields.map(Number);
      return { failed, operations, pauses, signature: { expected, actual }, contents: fields.slice(5).map(BigInt) };
    });
  };
}

function simulated(test, { bits, ...options }, { words, seed, stuck }) {
  const inject = stuck.map(([address, bit, value]) => ({
    kind: 'cells',
    fault: parseFaults(`SA${value}`)[0],
    cells: [{ address, bit }],
  }));
  const { checker = 'signature' } = options;
  return simulate(test, { words, bits }, { ...options, checker, inject, backgrounds: ['random:1'], seed });
}

function randomCase(words, bits, seed, stuck) {
  const [background] = backgrounds('random:1', memoryOf({ words, bits }), seed);
  return { words, seed, stuck, contents: Array.from({ length: words }, (_, address) => background.word(address)) };
}

function expectLikeSimulator(test, options, level) {
  const { bits } = options;
  const cases = [1, 7, 64].flatMap((words) =>
    [
      [],
      [[0, bits - 1, 1]],
      [[words - 1, 0, 0]],
      [
        [0, 2, 0],
        [words >> 1, 5, 1],
      ],
    ].map((stuck, index) => randomCase(words, bits, words + index, stuck)),
  );
  const run = board(test, options, level);
  const results = run(cases);
  expect(results).toHaveLength(cases.length);
  for (const [index, { failed, operations, pauses, signature, contents }] of results.entries()) {
    const wanted = simulated(test, options, cases[index]);
    expect([failed, operations]).toEqual([wanted.passed ? 0 : 1, wanted.operations]);
    expect(pauses).toBe(test.elements.filter(({ order }) => order === 'pause').length);
    if (failed) expect([signature]).toEqual(wanted.signatures);
    if (cases[index].stuck.length > 0) continue;
    expect([failed, signature]).toEqual([0, { expected: 0, actual: 0 }]);
    expect(contents).toEqual(
      cases[index].contents.map((word) => (test === INVERTING ? BigInt.asUintN(bits, ~word) : word)),
    );
  }
  expect(results.some(({ failed }) => failed)).toBe(true);
  expect(run(cases, ['no callback']).map(({ failed }) => failed)).toEqual(results.map(({ failed }) => failed));
  expect(run([{ contents: [], stuck: [] }])).toMatchObject([{ failed: 0, operations: 0 }]);
}

describe('a transparent test in C', () => {
  it.for(LEVELS)('keeps random contents and agrees with the simulator at %s', (level, context) => {
    requireTools(context, 'gcc');
    expectLikeSimulator(MARCH_C, { bits: 32 }, level);
    expectLikeSimulator(SYMMETRIC_C, { bits: 32, checker: 'symmetric' }, level);
  });

  it.for(
    some([
      ['a signature in four bytes', SYMMETRIC_Y, { bits: 8, checker: 'symmetric' }],
      ['inverted reads in a prediction', SYMMETRIC_Y, { bits: 16, checker: 'signature', polynomial: '1+x^3+x^17' }],
      ['a register shorter than a table step', SYMMETRIC_C, { bits: 64, checker: 'symmetric', polynomial: '1+x+x^3' }],
      ['several reads and writes an element', transparent(catalogueTest('March G')), { bits: 64 }],
      ['contents that end inverted', INVERTING, { bits: 16, checker: 'symmetric', polynomial: '1+x^2+x^5' }],
    ]),
  )('agrees with the simulator on %s', ([, test, options], context) => {
    requireTools(context, 'gcc');
    expectLikeSimulator(test, options, '-O2');
  });

  it('aliases on just the stuck bits that the simulator does', (context) => {
    requireTools(context, 'gcc');
    const options = { bits: 8, polynomial: '1+x+x^4' };
    const cases = Array.from({ length: 240 }, (_, at) => randomCase(15, 8, 3, [[at >> 4, (at >> 1) & 7, at & 1]]));
    const verdicts = board(MARCH_C, options, '-Os')(cases).map(({ failed }) => failed === 0);
    expect(verdicts).toEqual(cases.map((each) => simulated(MARCH_C, options, each).passed));
    expect(new Set(verdicts)).toEqual(new Set([true, false]));
  });
});
