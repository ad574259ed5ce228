import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { footprintOf } from '../../src/emit/c/runtime/footprint.js';
import { designOf } from '../../src/emit/c/shared/design.js';
import { catalogueTest, parseMarch, symmetric, wordOriented } from '../../src/index.js';
import { ROOT } from '../support/cli.js';
import { some } from '../support/effort.js';
import { requireTools } from '../support/tools.js';
import { driver, emitted, LEVELS, linesOf, SOURCES, STRICT, succeed } from './c-support.js';

const COMPILER = 'arm-none-eabi-gcc';
const EMULATOR = 'qemu-system-arm';
const MARCH_C = catalogueTest('March C-');
const LONG_TEST = parseMarch(`{any(w0)${'; up(r0,w1); down(r1,w0)'.repeat(12)}}`);
const BOARDS = { 'cortex-m0': 'microbit', 'cortex-m4': 'mps2-an386' };
const CORES = Object.keys(BOARDS);
const inExample = (file) => join(ROOT, 'examples/cortex-m', file);
const flagsFor = (core) => [...STRICT, '-mthumb', `-mcpu=${core}`, '-ffreestanding', '-nostdlib'];

/** Crashes if the running stack frame is among the words under test. */
const STACK_WATCH =
  '-DRAMTEST_FLUSH(p,bytes)=((uintptr_t)__builtin_frame_address(0) - (uintptr_t)(p) < (bytes) ? __builtin_trap() : (void)0)';

function runExample(context, core, flags, options = {}) {
  requireTools(context, COMPILER, EMULATOR);
  const sources = [...SOURCES, ...['board.c', 'startup.c', 'application.c'].map(inExample)];
  return runOnBoard(emitted(MARCH_C, { addressTest: true, ...options }), core, [...flags, ...sources]);
}

function runOnBoard(cwd, core, flags) {
  succeed(cwd, COMPILER, [...flagsFor(core), ...flags, '-I.', '-T', inExample('link.ld'), '-o', 'a.elf']);
  // Counting instructions makes interrupts fall at the same places on any host.
  const words = `-M ${BOARDS[core]} -display none -icount shift=4 -semihosting -kernel a.elf`.split(' ');
  const { status, stderr } = spawnSync(EMULATOR, words, {
    cwd,
    encoding: 'utf8',
    timeout: 60_000,
    killSignal: 'SIGKILL',
  });
  return { status, lines: linesOf(stderr) };
}

/** From GCC's call graph, the most stack that a function and those that it calls by name can use. */
function stackDepths(graph) {
  const frames = new Map(
    [...graph.matchAll(/node: \{ title: "(.+?)".*?(\d+) bytes/g)].map(([, title, bytes]) => [title, Number(bytes)]),
  );
  const calls = [...graph.matchAll(/sourcename: "(.+?)" targetname: "(.+?)"/g)];
  const depthOf = (title) =>
    (frames.get(title) ?? 0) +
    Math.max(0, ...calls.filter(([, from]) => from === title).map(([, , to]) => depthOf(to)));
  return (name) => {
    const title = [...frames.keys()].find((each) => each.split(':').at(-1) === name);
    expect(title, name).toBeDefined();
    return depthOf(title);
  };
}

const expectedOutput = (verdict, failures) => [
  'element,address,expected,actual',
  '# start-up test, all but the top',
  ...failures,
  '# start-up test, all but the bottom',
  ...failures,
  `# start-up test ${verdict}`,
  '# run-time test',
  // Each word lies in two slices.
  ...failures,
  ...failures,
  `# run-time test ${verdict}`,
  '# contents kept',
];

describe('on a Cortex-M', () => {
  it.for(some(CORES.flatMap((core) => [...LEVELS, '-O3 -flto'].map((level) => [core, level]))))(
    'both tests cover all the RAM of a %s at %s, stack and buffers included',
    ([core, level], context) => {
      const result = runExample(context, core, level.split(' '), { backgrounds: ['solid', '0x55555555'] });
      expect(result).toEqual({ status: 0, lines: expectedOutput('passed', []) });
    },
  );

  it.for(some(LEVELS))('both tests report a stuck bit at %s', (level, context) => {
    // Elements 1, 3 and 5 of March C- read 0.
    const failures = [1, 3, 5].map((element) => `${element},0xc00,0x00000000,0x00000004`);
    const result = runExample(context, 'cortex-m0', [level, STACK_WATCH, '-include', inExample('stuck-bit.h')]);
    expect(result).toEqual({ status: 1, lines: expectedOutput('FAILED', failures) });
  });

  it.for(
    some([
      ['the spare stack', [STACK_WATCH, '-DRAMTEST_CALL_ON_STACK(function,argument,top)=function(argument)']],
      ['the critical section', ['-DRAMTEST_ENTER_CRITICAL()=0', '-DRAMTEST_EXIT_CRITICAL(state)=']],
    ]),
  )('the example fails without %s', ([, flags], context) => {
    const { status, lines } = runExample(context, 'cortex-m4', ['-O0', ...flags]);
    expect(lines).toContain('# run-time test');
    // A core whose stack pointer is lost cannot even run its fault handler.
    expect(lines.join('\n')).toMatch(/crashed|DAMAGED|Lockup/);
    expect(status).not.toBe(0);
  });

  it.for(
    some(
      LEVELS.flatMap((level) => [
        ['a long test on 64 bits', level, LONG_TEST, { bits: 64 }],
        ['a test with 64-bit data words', level, wordOriented(MARCH_C, 64), { bits: 64 }],
        ['a test with 32-bit data words', level, wordOriented(MARCH_C, 32), { firstFailure: true }],
        ['a long test on 8 bits', level, LONG_TEST, { bits: 8, firstFailure: true }],
      ]),
    ),
  )('%s at %s needs no library, and no more stack than is stated', ([, level, test, given], context) => {
    requireTools(context, COMPILER, 'arm-none-eabi-nm');
    const options = { ...given, backgrounds: ['standard'], addressTest: true };
    const cwd = emitted(test, options);
    succeed(cwd, COMPILER, [...flagsFor('cortex-m0'), level, '-fcallgraph-info=su', '-c', ...SOURCES]);
    const objects = SOURCES.map((file) => file.replace(/c$/, 'o'));
    expect(succeed(cwd, 'arm-none-eabi-nm', ['-u', '-A', ...objects])).toBe('');
    const depthOf = stackDepths(readFileSync(join(cwd, 'ramtest_runtime.ci'), 'utf8'));
    const { spareStackBytes, callerStackBytes } = footprintOf(designOf(test, options));
    const pair = depthOf('ramtest_test_pair');
    // Of a spare stack, 8 bytes are its guard and 96 are left for hooks.
    expect(Math.max(depthOf('ramtest_test_slice'), pair) + 8 + 96).toBeLessThanOrEqual(spareStackBytes);
    expect(depthOf('ramtest_runtime_step') + pair).toBeLessThanOrEqual(callerStackBytes);
    const startUp = stackDepths(readFileSync(join(cwd, 'ramtest.ci'), 'utf8'))('ramtest_run');
    expect(startUp).toBeLessThanOrEqual(spareStackBytes);
  });

  it('the state has the size that is stated, and under 700 bytes with only the first failure', (context) => {
    requireTools(context, COMPILER);
    const others = [8, 16, 32, 64].flatMap((bits) => [
      { bits },
      { bits, slice: 5 },
      { bits, slice: 3, firstFailure: true },
    ]);
    for (const options of [{ firstFailure: true, addressTest: true }, ...others]) {
      const { stateBytes } = footprintOf(designOf(MARCH_C, options));
      const text = `#include "ramtest.h"\ntypedef char same[sizeof(ramtest_runtime) == ${stateBytes} ? 1 : -1];\n`;
      succeed(emitted(MARCH_C, options, { 'a.c': text }), COMPILER, [...flagsFor('cortex-m0'), '-fsyntax-only', 'a.c']);
      if (options.addressTest) expect(stateBytes).toBeLessThan(700);
    }
  });

  it.for(some(CORES.flatMap((core) => LEVELS.map((level) => [core, level]))))(
    'a transparent test on a %s at %s keeps the contents, finds a stuck bit and refuses its own stack',
    ([core, level], context) => {
      requireTools(context, COMPILER, EMULATOR);
      for (const checker of ['signature', 'symmetric']) {
        const cwd = emitted(symmetric(MARCH_C), { checker });
        const result = runOnBoard(cwd, core, [level, driver('transparent-cortex-m.c')]);
        expect(result).toEqual({ status: 0, lines: ['passed', 'kept', 'refused', 'kept', 'failed'] });
      }
    },
  );

  it.for(CORES)('the start-up test of March C- takes at most 260 bytes on a %s', (core, context) => {
    requireTools(context, COMPILER, 'arm-none-eabi-size');
    const cwd = emitted(MARCH_C);
    succeed(cwd, COMPILER, [...flagsFor(core), '-Os', '-c', 'ramtest.c']);
    const [code, data, bss] = linesOf(succeed(cwd, 'arm-none-eabi-size', ['ramtest.o']))[1]
      .split('\t')
      .map(Number);
    expect(code).toBeLessThanOrEqual(260);
    expect(data + bss).toBe(0);
  });
});
