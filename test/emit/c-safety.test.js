import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { catalogueTest, parseMarch, transparent } from '../../src/index.js';
import { some } from '../support/effort.js';
import { requireTools } from '../support/tools.js';
import { driver, emitted, LEVELS, linesOf, NO_INTERRUPTS, STRICT, succeed } from './c-support.js';

const MARCH_C = catalogueTest('March C-');
const BAD_STATE = 65533;
const BAD_BUFFER = 65534;
const BAD_STACK = 65535;

function compiled(test, options, source, flags, files = {}) {
  const cwd = emitted(test, options, files);
  succeed(cwd, 'gcc', [...STRICT, ...NO_INTERRUPTS, '-I.', ...flags, '-c', source, '-o', 'main.o']);
  succeed(cwd, 'gcc', ['main.o', '-o', 'main']);
  return (...words) => succeed(cwd, './main', words.map(String));
}

/**
 * Runs statements on a test of the first 64 of 256 words. `step()` prints what it reports and returns, and the end
 * prints the passes, the writes outside the region and the changed words.
 */
function scenario(statements, { hooks = '', onWrite = '', options = {} } = {}) {
  const main = `#include <stdio.h>
    #include <string.h>
    #include "ramtest.h"
    static uint32_t ram[256];
    static ramtest_runtime test;
    static unsigned outside;
    static void store(volatile uint32_t *p, uint32_t value) {
      outside += (uintptr_t)p - (uintptr_t)ram >= 64 * sizeof *ram;
      *p = value;
      ${onWrite}
    }
    #define RAMTEST_WRITE(p, v) store(p, v)
    ${hooks}
    #include "ramtest_runtime.c"
    static void report(size_t index, unsigned element, uint32_t expected, uint32_t actual) {
      if (index == RAMTEST_NO_INDEX) printf("code %u\\n", element);
      else printf("read %u %zu %x %x\\n", element, index, (unsigned)expected, (unsigned)actual);
    }
    static void step(void) { printf("= %zu\\n", ramtest_runtime_step(&test, report)); }
    int main(void) {
      unsigned at, changed = 0;
      for (at = 0; at < 256; at++) ram[at] = at << 8;
      ramtest_runtime_init(&test, ram, 64);
      ${statements}
      for (at = 0; at < 256; at++) changed += ram[at] != at << 8;
      printf("%u passes, %u outside, %u changed\\n", (unsigned)ramtest_runtime_passes(&test), outside, changed);
      return 0;
    }\n`;
  return linesOf(compiled(MARCH_C, options, 'main.c', ['-O2'], { 'main.c': main })());
}

const NO_HARM = '0 passes, 0 outside, 0 changed';

describe('the run-time test distrusts its own memory', () => {
  it.for(
    some([
      ['a position past the region', 'test.next = 100;'],
      ['a position within the region', 'test.next = 56;'],
      ['a longer region', 'test.words = 200;'],
      ['an empty region', 'test.words = 0;'],
      ['another region', 'test.base = ram + 64;'],
      ['a pass that was never made', 'test.passes = 1;'],
      ['a state that was wiped', 'memset(&test, 0, sizeof test);'],
      ['a state of all ones', 'memset(&test, 0xff, sizeof test);'],
    ]),
  )('and reports %s at every step', ([, scribble], context) => {
    requireTools(context, 'gcc');
    const refusal = [`code ${BAD_STATE}`, '= 1'];
    expect(scenario(`step(); ${scribble} step(); step();`)).toEqual(['= 0', ...refusal, ...refusal, NO_HARM]);
  });

  it('but lets a watchdog clear the count of passes', (context) => {
    requireTools(context, 'gcc');
    const passes = (count) => `while (test.passes < ${count}) ramtest_runtime_step(&test, report);\n`;
    const lines = scenario(`${passes(3)} test.passes = 0; ${passes(1)} step();`);
    expect(lines).toEqual(['= 0', '1 passes, 0 outside, 0 changed']);
  });

  it('and overwrites nothing where the buffer does not take the contents', (context) => {
    requireTools(context, 'gcc');
    const hooks = '#define RAMTEST_READ(p) (test.low.saved[2] |= 0x20u, *(p))';
    expect(scenario('step();', { hooks, onWrite: 'puts("write");' })).toEqual([`code ${BAD_BUFFER}`, '= 1', NO_HARM]);
  });

  it.for(['saved', 'inverted'])('and restores a slice whose writes disturb the copy in %s', (copy, context) => {
    requireTools(context, 'gcc');
    const onWrite = `if (p == ram + 1 && value == UINT32_MAX) test.low.${copy}[2] = test.low.${copy}[5] = 77;`;
    expect(scenario('step();', { onWrite })).toEqual([`code ${BAD_BUFFER}`, '= 1', NO_HARM]);
  });

  it('and reports a spare stack that overflowed', (context) => {
    requireTools(context, 'gcc');
    const hooks = `#define RAMTEST_CALL_ON_STACK(function, argument, top) \\
      (function(argument), (void)memset((char *)(top) - USED, 0, USED))`;
    const using = (bytes) => scenario('step();', { hooks: `#define USED ${bytes}\n${hooks}` });
    expect(using(248)).toEqual(['= 0', NO_HARM]);
    expect(using(249)).toEqual([`code ${BAD_STACK}`, '= 1', NO_HARM]);
  });

  it.for(
    some([
      [32, '-O2', 0, {}],
      [32, '-O0', 0, { addressTest: true, firstFailure: true }],
      [8, '-Os', 0, { addressTest: true, firstFailure: true, backgrounds: ['solid', '0x55'] }],
      [64, '-O2', 1, { addressTest: true, firstFailure: true }],
    ]),
  )(
    'so that a fault in any byte of the state ends in a report or a true pass, on %i bits at %s',
    ([bits, level, coversState, options], context) => {
      requireTools(context, 'gcc');
      const flags = [level, '-fsanitize=thread', `-DWORD=uint${bits}_t`, `-DCOVERS_STATE=${coversState}`];
      const { bytes, reported, truePasses, ...wrong } = JSON.parse(
        compiled(MARCH_C, { bits, ...options }, driver('state-sweep.c'), flags)(),
      );
      expect(wrong).toEqual({ falsePasses: 0, silent: 0, lostData: 0, strayed: 0 });
      expect(reported + truePasses).toBe(5 * bytes);
      // Every stuck bit of the spare stack in use is found.
      expect(reported).toBeGreaterThan(2 * 224);
    },
  );
});

describe('a test that is given its own stack', () => {
  it.for(
    some(
      LEVELS.flatMap((level) => [
        ['the start-up test', level, MARCH_C, {}, []],
        ['the start-up test with backgrounds', level, MARCH_C, { backgrounds: ['standard'] }, []],
        ['a transparent test', level, transparent(MARCH_C), {}, []],
        ['the run-time test', level, MARCH_C, { addressTest: true }, ['-DRUN_TIME']],
      ]),
    ),
  )('refuses, however little of it: %s at %s', ([, level, test, options, flags], context) => {
    requireTools(context, 'gcc');
    // The last 300 words are more than any of the tests needs.
    expect(compiled(test, options, driver('own-stack.c'), [level, ...flags])()).toMatch(/^p{213,}r+$/);
  });

  it('but takes an array in the frame of its caller', (context) => {
    requireTools(context, 'gcc');
    const main = `#include "ramtest.c"
      #include "ramtest_runtime.c"
      int main(void) {
        static ramtest_runtime test;
        uint32_t words[16];
        return ramtest_run(words, 16, NULL) || !ramtest_runtime_init(&test, words, 16) || ramtest_runtime_step(&test, NULL);
      }\n`;
    expect(compiled(MARCH_C, {}, 'main.c', ['-O3'], { 'main.c': main })()).toBe('');
  });
});

describe('the address test', () => {
  const lines = (options) => {
    const run = compiled(MARCH_C, { bits: 8, ...options }, driver('address-lines.c'), ['-O2']);
    return (...words) => JSON.parse(run(...words));
  };
  const HARMLESS = { falseAlarms: 0, damaged: 0, strays: 0 };

  it('raises the stuck lines that a pass finds in 4,096 words from 6 to all 24', (context) => {
    requireTools(context, 'gcc');
    // Slices start at every fourth word up to 4,088, and 12 lines make 66 pairs.
    expect(lines({})(4096, 0)).toMatchObject({ stuck: [6, 24], steps: 1023, ...HARMLESS });
    expect(lines({ addressTest: true })(4096, 0)).toMatchObject({ stuck: [24, 24], steps: 1023 + 66, ...HARMLESS });
  });

  it.for(some([1, 8]))('finds every fault of the lines in any region, beside slices of %i', (slice, context) => {
    requireTools(context, 'gcc');
    const run = lines({ addressTest: true, slice });
    for (const words of [2, 3, 5, 64, 65, 100, 257, 700]) {
      for (const place of [[0], [37], [37, 'own lines'], [4096 - 33], [1023]]) {
        const { stuck, bridged, ...rest } = run(words, ...place);
        expect([stuck[0], bridged[0]], `${words} words at ${place}`).toEqual([stuck[1], bridged[1]]);
        expect(rest).toMatchObject(HARMLESS);
      }
    }
    expect(run(1, 5)).toMatchObject(HARMLESS);
  });

  it('reports the word that read wrong', (context) => {
    requireTools(context, 'gcc');
    const onWrite = 'if (p == ram + 32) ram[0] = value;';
    const statements =
      'while (test.passes == 0 && !ramtest_runtime_step(&test, NULL)) {} ram[0] = 0; step(); ram[0] = 0;';
    const printed = scenario(statements, { onWrite, options: { addressTest: true } });
    expect(printed.slice(0, 2)).toEqual(['read 65532 0 0 ffffffff', '= 1']);
  });
});

describe('the run-time test', () => {
  it('can keep only the first failure of a step, and still counts all', (context) => {
    requireTools(context, 'gcc');
    const hooks = '#define RAMTEST_READ(p) (*(p) | ((p) == ram + 3 ? 0x100u : 0u))';
    const lines = scenario('step();', { hooks, options: { firstFailure: true } });
    expect(lines).toEqual(['read 1 3 0 100', '= 3', NO_HARM]);
  });

  it('lets the main program wait for a pass that an interrupt makes', (context) => {
    requireTools(context, 'gcc');
    const main = `#define _XOPEN_SOURCE 600
      #include <signal.h>
      #include <sys/time.h>
      #include <unistd.h>
      #include "ramtest_runtime.c"
      static uint32_t ram[64];
      static ramtest_runtime test;
      static void tick(int number) {
        static int ticks;
        (void)number;
        if (ramtest_runtime_step(&test, NULL) != 0 || ++ticks > 2000) _exit(1);
      }
      int main(void) {
        const struct itimerval every = {{0, 1000}, {0, 1000}};
        static struct sigaction action;
        action.sa_handler = tick;
        sigaction(SIGALRM, &action, NULL);
        ramtest_runtime_init(&test, ram, 64);
        setitimer(ITIMER_REAL, &every, NULL);
        while (test.passes == 0) {}
        _exit(0);
      }\n`;
    expect(compiled(MARCH_C, {}, 'main.c', ['-O2'], { 'main.c': main })()).toBe('');
  });

  it.for(['gcc', 'clang'])('compiles in %s without a critical section, but says so', (compiler, context) => {
    requireTools(context, compiler);
    const cwd = emitted(MARCH_C);
    const { status, stderr } = spawnSync(compiler, [...STRICT, '-c', 'ramtest_runtime.c'], { cwd, encoding: 'utf8' });
    expect(status).toBe(0);
    expect(stderr).toContain('RAMTEST_ENTER_CRITICAL');
    succeed(cwd, compiler, [...STRICT, '-c', 'ramtest.c', 'ramtest_log.c']);
  });
});

it('a transparent test fails where no RAM is fitted, and reads return the last value on the bus', (context) => {
  requireTools(context, 'gcc');
  const main = `#include <stdint.h>
    #include <stdio.h>
    static uint8_t bus, socket[256];
    #define RAMTEST_READ(p) ((void)(p), bus)
    #define RAMTEST_WRITE(p, v) ((void)(p), bus = (v))
    #include "ramtest.c"
    int main(void) {
      unsigned first, failed = 0;
      for (first = 0; first < 256; first++) bus = (uint8_t)first, failed += (unsigned)ramtest_run(socket, 256, NULL);
      return printf("%u", failed) < 0;
    }\n`;
  const failures = (options) =>
    compiled(parseMarch('{up(ra,w~a); down(r~a,wa)}'), { bits: 8, ...options }, 'main.c', [], { 'main.c': main })();
  expect(failures({})).toBe('256');
  expect(failures({ checker: 'symmetric' })).toBe('0');
});
