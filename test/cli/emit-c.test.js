import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { STRICT, succeed } from '../emit/c-support.js';
import { bistlab, folderWith, json, refusal } from '../support/cli.js';
import { some } from '../support/effort.js';
import { requireTools } from '../support/tools.js';

const EMIT = ['emit', 'c', 'March C-', '--out', '.'];
const INVERTING = '{up(ra,w~a); down(r~a)}';

describe('emit c', () => {
  it('writes a header and three sources, named as asked', () => {
    const cwd = folderWith();
    expect(json(EMIT, { cwd })).toMatchObject({
      files: ['ramtest.h', 'ramtest.c', 'ramtest_runtime.c', 'ramtest_log.c'],
      test: { name: 'March C-', length: 10 },
      bits: 32,
    });
    expect(json([...EMIT, '--name', 'sram', '--bits', '16'], { cwd }).files[0]).toBe('sram.h');
    expect(readFileSync(join(cwd, 'sram.h'), 'utf8')).toContain('size_t sram_run(volatile uint16_t *base,');
  });

  it('overwrites its own files, but those of others only with --force', () => {
    const cwd = folderWith({ 'ramtest.c': 'mine' });
    expect(refusal(EMIT, { cwd })).toContain('--force');
    expect(readdirSync(cwd)).toEqual(['ramtest.c']);
    expect(readFileSync(join(cwd, 'ramtest.c'), 'utf8')).toBe('mine');
    json([...EMIT, '--force'], { cwd });
    json([...EMIT, '--bits', '8'], { cwd });
  });

  it('warns that pauses need a hook', () => {
    const { status, stderr } = bistlab(['emit', 'c', '{any(w0); del; any(r0)}', '--out', folderWith()]);
    expect(status).toBe(0);
    expect(stderr).toContain('take no time until you define RAMTEST_PAUSE()');
  });

  it('says what the run-time test misses without the address test, and what the symmetric checker does', () => {
    const warnings = (...words) => bistlab(['emit', 'c', ...words, '--out', folderWith()]).stderr;
    expect(warnings('March C-')).toMatch(/misses faults between words 8 or more apart.*address lines; --address-test/);
    expect(warnings('March C-', '--address-test')).toBe('');
    expect(warnings('{up(ra,w~a); down(r~a,wa)}', '--checker', 'symmetric')).toContain('can pass with no RAM fitted');
  });

  it('writes a header and one source for a transparent test, and warns if that inverts the contents', () => {
    const emit = (test) => bistlab(['emit', 'c', test, '--out', '.'], { cwd: folderWith() });
    expect(emit('{up(ra,w~a); down(r~a,wa)}')).toEqual({ status: 0, stdout: 'ramtest.h\nramtest.c\n', stderr: '' });
    expect(emit(INVERTING).stderr).toContain('leaves them inverted');
  });

  it.each(
    some([
      [['March C-', '--name', '../up'], 'is no C name'],
      [['March C-', '--name', 'volatile'], 'is a keyword of C'],
      [['March C-', '--name', 'stdint'], 'would hide a system header'],
      [['March C-', '--bits', '12'], '8, 16, 32, 64'],
      [['March C-', '--backgrounds', 'solid,checkerboard'], '"checkerboard" depends on the address'],
      [['{any(w0x155)}', '--bits', '8'], 'does not fit in 8 bits'],
      [['March C-', '--slice', '4', '--overlap', '4'], 'slices of 4 can overlap by 0 to 3 words, not 4'],
      [['March C-', '--slice', '65536'], 'a slice must have 1 to 65,535 words'],
      [[INVERTING, '--address-test'], '--address-test is for the run-time test'],
      [['GALPAT'], 'is no march test'],
      [['March C-', '--checker', 'signature'], 'are for transparent tests'],
      [['March C-', '--polynomial', '1+x'], 'are for transparent tests'],
      [[INVERTING, '--backgrounds', 'solid'], '--backgrounds does not apply to a transparent test'],
      [[INVERTING, '--checker', 'every-read'], 'choices are signature, symmetric'],
      [['{up(ra,w~a); up(r~a,wa)}', '--checker', 'symmetric'], 'needs a symmetric test'],
    ]),
  )('refuses %j', (words, message) => {
    const cwd = folderWith();
    expect(refusal(['emit', 'c', ...words, '--out', 'out'], { cwd })).toContain(message);
    expect(readdirSync(cwd)).toEqual([]);
  });

  it.for(some(['solid', 'standard', 'solid,0xffffffff']))(
    'writes a log that diagnose explains, with %s',
    (list, context) => {
      requireTools(context, 'gcc');
      const cwd = folderWith({
        'hooks.h': `#include <stdint.h>
        extern uint32_t ram[64];
        #define RAMTEST_READ(p) (*(p) | ((p) == ram + 42 ? 8u : 0u))\n`,
        'main.c': `#include <stdio.h>
        #include "ramtest.h"
        uint32_t ram[64];
        static void report(size_t index, unsigned element, uint32_t expected, uint32_t actual) {
          char line[RAMTEST_LOG_LINE_BYTES];
          fwrite(line, 1, ramtest_format_failure(line, index, element, expected, actual), stdout);
        }
        int main(void) {
          fputs(RAMTEST_LOG_HEADER, stdout);
          return ramtest_run(ram, 64, report) == 0;
        }\n`,
      });
      json([...EMIT, '--backgrounds', list], { cwd });
      succeed(cwd, 'gcc', [...STRICT, '-include', 'hooks.h', 'ramtest.c', 'ramtest_log.c', 'main.c', '-o', 'main']);
      const words = ['diagnose', '-', '--test', 'March C-', '--memory', '64x32', '--backgrounds', list];
      const { stdout, stderr } = bistlab(words, { input: succeed(cwd, './main', []) });
      expect(stderr).toBe('');
      expect(stdout).toContain('1 cause, 0 unexplained');
      expect(stdout).toContain('word 0x2a bit 3 (exact)');
      expect(stdout).toContain('SA1');
    },
  );
});
