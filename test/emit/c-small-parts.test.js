import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { expect, it } from 'vitest';
import { catalogueTest, transparent } from '../../src/index.js';
import { some } from '../support/effort.js';
import { requireTools } from '../support/tools.js';
import { driver, emitted, linesOf, SOURCES, STRICT, succeed } from './c-support.js';

const MATS_PLUS = catalogueTest('MATS+');
const SMALL = { bits: 8, addressTest: true, firstFailure: true };
const LIMIT = { encoding: 'utf8', timeout: 60_000, killSignal: 'SIGKILL' };

it.for(some(['-Os', '-O0', '-O2']))('an AVR at %s tests its SRAM at reset and at run time', (level, context) => {
  requireTools(context, 'avr-gcc', 'simavr');
  const cwd = emitted(MATS_PLUS, { ...SMALL, backgrounds: ['standard'] });
  succeed(cwd, 'avr-gcc', [...STRICT, level, '-mmcu=atmega328p', '-I.', driver('avr.c'), '-o', 'a.elf']);
  const { stderr } = spawnSync('simavr', ['-m', 'atmega328p', '-f', '16000000', 'a.elf'], { cwd, ...LIMIT });
  // The simulator shows a newline as a dot.
  expect(linesOf(stripVTControlCharacters(stderr))).toEqual([
    // MATS+ writes each background, its inverse, and the background again.
    '00 ff 00 55 aa 55 33 cc 33 0f f0 0f P.',
    '1,0x3ab,0x00,0x10.',
    // It refuses all of the SRAM at reset, passes it at run time, and keeps what the interrupt looks at.
    'R.',
    'PK.',
  ]);
});

it.for(some([[[]], [['--model-large']], [['--stack-auto']]]))(
  'SDCC compiles every source for the 8051 with %j',
  ([flags], context) => {
    requireTools(context, 'sdcc');
    const hooks = ['-DRAMTEST_ENTER_CRITICAL()=0u', '-DRAMTEST_EXIT_CRITICAL(state)='];
    const cwd = emitted(MATS_PLUS, { ...SMALL, backgrounds: ['standard'] });
    for (const source of SOURCES) expect(succeed(cwd, 'sdcc', ['-mmcs51', ...flags, ...hooks, '-c', source])).toBe('');
    expect(
      succeed(emitted(transparent(MATS_PLUS), { bits: 8 }), 'sdcc', ['-mmcs51', ...flags, '-c', 'ramtest.c']),
    ).toBe('');
  },
);

it.for(some(['--model-small', '--model-large']))(
  'an 8051 with %s passes good RAM, and reports a stuck bit',
  (model, context) => {
    requireTools(context, 'sdcc', 's51');
    const cwd = emitted(MATS_PLUS, SMALL);
    succeed(cwd, 'sdcc', ['-mmcs51', model, '-I.', driver('mcs51.c'), '-o', 'a.ihx']);
    const words = ['-t', '8052', '-I', 'if=xram[0xffff],out=out.txt', '-e', 'run', '-e', 'quit', 'a.ihx'];
    spawnSync('s51', words, { cwd, stdio: 'ignore', ...LIMIT });
    const failure = ['1,0x123,0x00,0x10', 'failed'];
    expect(linesOf(readFileSync(join(cwd, 'out.txt'), 'utf8'))).toEqual(['passed', 'passed', ...failure, ...failure]);
  },
);

it.for(some(['-O2', '-O0', '-Os', '-Oz', '-O3'].flatMap((level) => [32, 8, 64].map((bits) => [level, bits]))))(
  'clang at %s calls no library on a Cortex-M0, with %i bits',
  ([level, bits], context) => {
    requireTools(context, 'clang', 'nm');
    const flags = [...STRICT, '--target=thumbv6m-none-eabi', '-mcpu=cortex-m0', '-ffreestanding', level, '-c'];
    const undefinedIn = (cwd, sources) => {
      succeed(cwd, 'clang', [...flags, ...sources]);
      return succeed(cwd, 'nm', ['-u', '-A', ...sources.map((file) => file.replace(/c$/, 'o'))]);
    };
    const test = catalogueTest('March C-');
    expect(undefinedIn(emitted(test, { bits, addressTest: true, backgrounds: ['standard'] }), SOURCES)).toBe('');
    expect(undefinedIn(emitted(transparent(test), { bits }), ['ramtest.c'])).toBe('');
  },
);
