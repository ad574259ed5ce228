import { createHash } from 'node:crypto';
import { cpSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it, onTestFinished } from 'vitest';
import { launchChromium } from '../support/browser.js';
import { bistlab, folderWith, ROOT, refusal } from '../support/cli.js';
import { slow } from '../support/effort.js';
import { requireTools } from '../support/tools.js';

const VERSION = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).version;
const HOSTILE = '"><img src=x>&lt;';
const MARCH = '{any(w0); up(r0,w1); down(r1,w0)}';
const FILES = {
  [`${HOSTILE}.march`]: `\ufeff${MARCH}\r\n`,
  'gate.bench': 'INPUT(<img>)\nINPUT(b)\nOUTPUT(y)\ny = AND(<img>, b)\n',
  'ones.txt': '11\n',
  'one.trc': '0x40 READ 1\n',
};
const TEST = `${HOSTILE}.march`;

/** Each has its words, its exit status, the files that it reads, its number of plots, and text that its page must show. */
const REPORTS = [
  [
    ['coverage', TEST, 'March C-', '--faults', 'TF', '--min', '100'],
    1,
    [TEST],
    1,
    ['100% is not met', '50.0% (1 of 2)', '1 placement missed', HOSTILE],
  ],
  [
    ['campaign', TEST, '--memory', '4x1', '--faults', 'SAF,ppsf5', '--starts', '0,2'],
    0,
    [TEST],
    2,
    ['8 of 8 faults, 100%', 'Warning: faults of ppsf5 do not fit'],
  ],
  [
    ['simulate', TEST, '--memory', '64x8', '--inject', 'examples/faults.tsv', '--json'],
    1,
    [TEST, 'examples/faults.tsv'],
    1,
    ['Failed:', 'read 1 for 0'],
  ],
  [
    ['simulate', 'FIFOX', '--device', 'fifo', '--memory', '16x4', '--inject', 'examples/devices/fifo.faults'],
    1,
    ['examples/devices/fifo.faults'],
    1,
    ['Failed:', 'a 16x4 FIFO'],
  ],
  [['campaign', 'FIFOX', '--device', 'fifo', '--memory', '16x4', '--faults', 'SAF'], 0, [], 1, ['128 of 128 faults']],
  [
    ['diagnose', 'examples/row-and-cell.csv', '--test', 'March C-', '--memory', '64x8'],
    0,
    ['examples/row-and-cell.csv'],
    1,
    ['2 causes', '5 failing reads'],
  ],
  [['dram', 'run', '--trace', 'one.trc', '--flip', '0x27@10'], 0, ['one.trc'], 3, ['Passed.', 'soft-error']],
  // Of the four collapsed faults of an AND gate, 11 finds only the output stuck at 0.
  [
    ['logic', 'sim', 'gate.bench', '--patterns', 'ones.txt'],
    0,
    ['gate.bench', 'ones.txt'],
    1,
    ['1 of 4 collapsed faults, 25.00%', '<img> /1'],
  ],
  [
    ['puf', '--design', 'classical', '--count', '20', '--seed', '77'],
    0,
    [],
    2,
    ['The classical design is weakest in', 'classical: stability', 'Seed\t77'],
  ],
];

describe('--html', () => {
  slow(
    'writes pages that open with no error and no request, and name their inputs',
    async (context) => {
      requireTools(context, 'chromium');
      const cwd = folderWith(FILES);
      cpSync(join(ROOT, 'examples'), join(cwd, 'examples'), { recursive: true });
      const browser = await launchChromium();
      onTestFinished(() => browser.close());
      const page = await browser.newPage();
      const events = [];
      page.on('console', (message) => events.push(message.text()));
      page.on('pageerror', (error) => events.push(error.message));
      page.on('request', (request) => events.push(request.url()));
      const digest = (name) =>
        createHash('sha256')
          .update(readFileSync(join(cwd, name)))
          .digest('hex');

      for (const [index, [words, status, inputs, plots, shown]] of REPORTS.entries()) {
        const result = bistlab([...words, '--html', `${index}.html`], { cwd });
        expect(result.status, result.stderr).toBe(status);
        if (words.includes('--json')) expect(result).toEqual(bistlab(words, { cwd }));
        const url = pathToFileURL(join(cwd, `${index}.html`)).href;
        await page.goto(url);
        const text = await page.innerText('body');
        expect(events.splice(0)).toEqual([url]);
        expect(await page.locator('script, img').count()).toBe(0);
        expect(await page.locator('h1 + .verdict').count()).toBe(1);
        expect(await page.locator('.figure svg').count(), words[0]).toBe(plots);
        expect(await page.content()).not.toMatch(/NaN|undefined/);
        expect(text.match(/\b[\da-f]{64}\b/g) ?? []).toEqual(inputs.map(digest));
        for (const piece of [...shown, ...inputs, `bistlab ${VERSION}`, 'Rules']) expect(text).toContain(piece);
      }
    },
    120_000,
  );

  it('refuses a path that is bad, an input or another output, and leaves nothing behind', () => {
    const cwd = folderWith({ 'a.march': MARCH, 'one.trc': FILES['one.trc'], 'old.html': 'old' });
    symlinkSync('a.march', join(cwd, 'link'));
    const simulate = (...words) => refusal(['simulate', 'a.march', '--memory', '4x1', ...words], { cwd });
    expect(simulate('--html', 'none/a.html')).toContain('there is no such folder');
    expect(simulate('--html', '.')).toContain('it is a folder');
    expect(simulate('--html', '-')).toContain('no name for an output file');
    expect(simulate('--html', 'link')).toContain('is an input');
    expect(simulate('--html', 'b', '--log', './b')).toContain('two outputs');
    expect(simulate('--html', 'old.html', '--inject', 'none.csv')).toContain('no such file');
    expect(refusal(['dram', 'run', '--trace', 'one.trc', '--html', 'one.trc'], { cwd })).toContain('is an input');
    expect(readdirSync(cwd).sort()).toEqual(['a.march', 'link', 'old.html', 'one.trc']);
    expect(['a.march', 'old.html'].map((name) => readFileSync(join(cwd, name), 'utf8'))).toEqual([MARCH, 'old']);
  });
});

describe('a coverage report on A4', () => {
  /** The width between the margins, in CSS pixels. */
  const PRINTED_WIDTH = Math.floor(((210 - 2 * 16) / 25.4) * 96);

  async function printed(context, tests) {
    requireTools(context, 'chromium');
    const cwd = folderWith();
    expect(bistlab(['coverage', ...tests, '--html', 'out.html'], { cwd }).status).toBe(0);
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    const page = await browser.newPage({ viewport: { width: PRINTED_WIDTH, height: 1000 } });
    await page.goto(pathToFileURL(join(cwd, 'out.html')).href);
    await page.emulateMedia({ media: 'print' });
    return page;
  }

  slow('opens with the finding and a key to each family, and takes at most five pages', async (context) => {
    const page = await printed(context, ['March C-']);
    expect(await page.locator('.verdict').innerText()).toMatch(/It detects no fault of WDF, DRDF, CFwd, CFdrd/);
    expect(await page.locator('h2').first().innerText()).toBe('Key');
    const families = await page.locator('.table td:first-child').allTextContents();
    expect(await page.locator('.key dt').allTextContents()).toEqual(
      expect.arrayContaining([...new Set(families), 'placement', '<S/F/R>', '=>']),
    );
    expect(String(await page.pdf({ format: 'A4' })).match(/\/Type\s*\/Page\b/g).length).toBeLessThanOrEqual(5);
  });

  slow('has no table wider than the page for seven tests, even unfolded', async (context) => {
    const page = await printed(context, ['MATS+', ...['C-', 'SS', 'A', 'B', 'X', 'Y'].map((name) => `March ${name}`)]);
    const rights = await page.evaluate(() => {
      for (const details of document.querySelectorAll('details')) details.open = true;
      return Array.from(document.querySelectorAll('table'), (table) => table.getBoundingClientRect().right);
    });
    expect(Math.max(...rights)).toBeLessThanOrEqual(PRINTED_WIDTH);
    // One for each of the four sets.
    expect(await page.getByRole('columnheader', { name: 'Coverage' }).count()).toBe(4);
  });
});
