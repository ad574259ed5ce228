import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { catalogueTest, parseMarch, wordOriented } from '../../src/index.js';
import { ROOT } from '../support/cli.js';
import { some } from '../support/effort.js';
import { requireTools } from '../support/tools.js';
import { emitted, LEVELS, linesOf, SOURCES, STRICT, succeed } from './c-support.js';

const [COMPILER, EMULATOR] = ['arm-none-eabi-gcc', 'qemu-system-arm'];
const MARCH_C = catalogueTest('March C-');
const BOARDS = { 'cortex-m0': 'microbit', 'cortex-m4': 'mps2-an386' };
const CORES = Object.keys(BOARDS);
const inExample = (file) => join(ROOT, 'examples/cortex-m', file);
const flagsFor = (core) => [...STRICT, '-mthumb', `-mcpu=${core}`, '-ffreestanding', '-nostdlib'];

/** Crashes if the running stack frame is among the words under test. */
const STACK_WATCH =
  '-DRAMTEST_FLUSH(p,bytes)=((uintptr_t)__builtin_frame_address(0) - (uintptr_t)(p) < (bytes) ? __builtin_trap() : (void)0)';

function runExample(context, core, flags, options = {}) {
  requireTools(context, COMPILER, EMULATOR);
  const cwd = emitted(MARCH_C, options);
  const sources = [...SOURCES, ...['board.c', 'startup.c', 'application.c'].map(inExample)];
  succeed(cwd, COMPILER, [...flagsFor(core), ...flags, '-I.', '-T', inExample('link.ld'), ...sources, '-o', 'a.elf']);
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

  it.for([
    ['the spare stack', [STACK_WATCH, '-DRAMTEST_CALL_ON_STACK(function,argument,top)=function(argument)']],
    ['the critical section', ['-DRAMTEST_ENTER_CRITICAL()=0', '-DRAMTEST_EXIT_CRITICAL(state)=']],
  ])('the example fails without %s', ([, flags], context) => {
    const { status, lines } = runExample(context, 'cortex-m4', ['-O0', ...flags]);
    expect(lines).toContain('# run-time test');
    expect(lines.at(-1)).toMatch(/crashed|DAMAGED/);
    expect(status).toBe(1);
  });

  it.for(
    LEVELS.flatMap((level) => [
      ['a long test', level, parseMarch(`{any(w0)${'; up(r0,w1); down(r1,w0)'.repeat(12)}}`)],
      ['a test with data words', level, wordOriented(MARCH_C, 64)],
    ]),
  )('%s on 64 bits at %s needs no library, and leaves hooks 96 bytes of stack', ([, level, test], context) => {
    requireTools(context, COMPILER, 'arm-none-eabi-nm');
    const cwd = emitted(test, { bits: 64, backgrounds: ['standard'] });
    const textOf = (file) => readFileSync(join(cwd, file), 'utf8');
    succeed(cwd, COMPILER, [...flagsFor('cortex-m0'), level, '-fstack-usage', '-c', ...SOURCES]);
    const objects = SOURCES.map((file) => file.replace(/c$/, 'o'));
    expect(succeed(cwd, 'arm-none-eabi-nm', ['-u', '-A', ...objects])).toBe('');
    const frames = [...textOf('ramtest_runtime.su').matchAll(/_slice\S*\t(\d+)/g)];
    const spare = Number(/#define RAMTEST_STACK_BYTES (\d+)/.exec(textOf('ramtest.h'))[1]);
    expect(frames).not.toEqual([]);
    expect(frames.reduce((left, [, bytes]) => left - Number(bytes), spare)).toBeGreaterThanOrEqual(96);
  });

  it.for(CORES)('the start-up test of March C- takes at most 400 bytes on a %s', (core, context) => {
    requireTools(context, COMPILER, 'arm-none-eabi-size');
    const cwd = emitted(MARCH_C);
    succeed(cwd, COMPILER, [...flagsFor(core), '-Os', '-c', 'ramtest.c']);
    const [code, data, bss] = linesOf(succeed(cwd, 'arm-none-eabi-size', ['ramtest.o']))[1]
      .split('\t')
      .map(Number);
    expect(code).toBeLessThanOrEqual(400);
    expect(data + bss).toBe(0);
  });
});
