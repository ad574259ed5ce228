import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseHTML } from 'linkedom';
import { describe, expect, it } from 'vitest';
import { linesOf, STRICT, succeed } from '../emit/c-support.js';
import { folderWith, json, ROOT, refusal } from '../support/cli.js';
import { slow, some } from '../support/effort.js';
import { requireTools } from '../support/tools.js';

/** Makes the evidence in a new folder. A table is its rows by their first cells, under the heading before it. */
function evidence(...words) {
  const parent = folderWith();
  const { files } = json(['emit', 'c', ...words, '--evidence', 'fw/page.html', '--out', 'fw'], { cwd: parent });
  const cwd = join(parent, 'fw');
  const html = readFileSync(join(cwd, 'page.html'), 'utf8');
  const { document } = parseHTML(html);
  const table = (heading) => {
    let node = [...document.querySelectorAll('h3')].find(({ textContent }) => textContent.startsWith(heading));
    while (!node.querySelector('table')) node = node.nextElementSibling;
    const rows = [...node.querySelectorAll('tbody tr')].map((row) => [...row.children].map((cell) => cell.textContent));
    return Object.fromEntries(rows.map(([first, ...rest]) => [first, rest]));
  };
  return { cwd, files, html, table, text: document.body.textContent };
}

const plain = (cells) => cells.map((cell) => cell.replaceAll(',', ''));

function injected(cwd) {
  succeed(cwd, 'gcc', [...STRICT, '-O2', '-Wconversion', '-Wshadow', 'ramtest_inject.c', '-o', 'inject']);
  const [steps, accesses, , ...rows] = linesOf(succeed(cwd, './inject', []));
  const counts = rows.map((row) => row.split(/ {2,}/)).map(([title, ...numbers]) => [title, numbers]);
  return { steps: steps.split(': ')[1], accesses: accesses.split(': ')[1], counts: Object.fromEntries(counts) };
}

describe('emit c --evidence', () => {
  slow("writes, by the Cortex-M example's command, a page that keeps start-up and run time apart", () => {
    const example = readFileSync(join(ROOT, 'examples/cortex-m/application.c'), 'utf8');
    const words = /bistlab emit c "March C-" (.*) --evidence/.exec(example)[1].split(' ');
    const { cwd, files, html, table, text } = evidence('March C-', ...words);
    // 12 lines have 24 stuck faults, and 66 pairs of them 8 bridges each.
    for (const heading of ['Coverage at start-up', 'Coverage at run time'])
      expect(table(heading)).toMatchObject({
        SAF: ['262,144', '262,144', '100%'],
        'address-lines': ['552', '552', '100%'],
      });
    expect(table('Coverage at start-up')['CFin, between words'][2]).toBe('100%');
    expect(table('Coverage at run time')['CFin, between words'][2]).toBe('0.26%');
    expect(table('Time and RAM')).toMatchObject({
      'Steps in a pass': ['1,089'],
      'Most accesses with interrupts off': ['96'],
    });
    const sources = table('Sources');
    expect(Object.keys(sources).map((name) => `fw/${name}`)).toEqual(files);
    for (const [name, [, hash]] of Object.entries(sources))
      expect(hash).toBe(
        createHash('sha256')
          .update(readFileSync(join(cwd, name)))
          .digest('hex'),
      );
    for (const words of ['no certificate', 'Assumptions', 'The CPU', 'Flash', 'The clock'])
      expect(text).toContain(words);
    expect(html).not.toMatch(/<script|src=|https?:|class="verdict good"/);
  });

  slow('shows what is missed without the address test', () => {
    const { table, text } = evidence('March C-', '--memory', '4Kx32');
    expect(table('Fault injection')['address-lines, stuck']).toEqual(['24', '24', '6']);
    expect(text).toMatch(/At run time: All faults of SAF and TF are detected.*--address-test adds/s);
  });

  it.for(
    some([
      ['March C-', '--memory', '37x8', '--address-test', '--backgrounds', 'solid,0x55'],
      ['MATS+', '--memory', '100x16', '--slice', '5', '--overlap', '0', '--first-failure'],
      ['March SS', '--memory', '16x64', '--slice', '1', '--address-test', '--seed', '7'],
      ['{any(w0); del; down(r0); any(w1); up(r1)}', '--memory', '9x8', '--slice', '2', '--address-test'],
      ['{up(w0x35); down(r0x35,w0xca); up(r0xca)}', '--memory', '65x8', '--slice', '100'],
      ['MATS', '--memory', '1x32', '--address-test'],
      ['March X', '--memory', '2x8', '--slice', '1', '--address-test', '--backgrounds', 'standard'],
    ]),
  )('comes with a program whose counts are those of the page: %s %s %s', (words, context) => {
    requireTools(context, 'gcc');
    const { cwd, table } = evidence(...words);
    const { steps, accesses, counts } = injected(cwd);
    expect(counts).toEqual(table('Fault injection'));
    expect(counts.SAF[0]).toBe(counts.SAF[1]);
    const measures = table('Time and RAM');
    expect([steps, accesses]).toEqual(
      plain([...measures['Steps in a pass'], ...measures['Most accesses with interrupts off']]),
    );
  });

  slow('whose counts fall if the test is weakened', (context) => {
    requireTools(context, 'gcc');
    const { cwd, table } = evidence('MATS+', '--memory', '32x8');
    const path = join(cwd, 'ramtest_runtime.c');
    writeFileSync(path, readFileSync(path, 'utf8').replace(/ramtest_check_slice\(index, 2,.*/, ''));
    const [count, atStartUp, atRunTime] = injected(cwd).counts.SAF.map(Number);
    expect(table('Fault injection').SAF).toEqual([count, count, count].map(String));
    expect([atStartUp, atRunTime < count]).toEqual([count, true]);
  });

  it.each(
    some([
      [['March C-', '--evidence', 'a.html'], '--evidence needs --memory'],
      [['March C-', '--memory', '64x8', '--bits', '16'], '--bits 16 contradicts --memory 64x8'],
      [['March C-', '--memory', '64x12', '--evidence', 'a.html'], 'a word in C has 8, 16, 32 or 64 bits, not 12'],
      [['{up(ra,w~a); down(r~a,wa)}', '--memory', '64x8', '--evidence', 'a.html'], 'a transparent test is neither'],
      [['MATS', '--memory', '8x8', '--evidence', 'out/ramtest.c'], 'is named for two outputs'],
    ]),
  )('refuses %j, and writes nothing', (words, message) => {
    const cwd = folderWith();
    expect(refusal(['emit', 'c', ...words, '--out', 'out'], { cwd })).toContain(message);
    expect(readdirSync(cwd)).toEqual([]);
  });

  it('writes no page for sources that it may not write', () => {
    const cwd = folderWith({ 'ramtest.c': 'mine' });
    refusal(['emit', 'c', 'MATS', '--memory', '8x8', '--evidence', 'a.html', '--out', '.'], { cwd });
    expect(readdirSync(cwd)).toEqual(['ramtest.c']);
  });
});
