import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { bistlab } from '../support/cli.js';
import { slow } from '../support/effort.js';
import { eventually, workbenchOpener } from '../support/workbench.js';

const openWorkbench = workbenchOpener();

const ARRAY = { view: 'array', memory: '16x8', 'array-families': 'SAF' };

const outcome = (page) => page.locator('.outcome').textContent();
const fates = (page) => page.locator('.placed b').allTextContents();
const diagnosis = (page) => page.getByLabel('Diagnosis', { exact: true });
const atFault = (page) =>
  page.locator('[aria-invalid=true]').evaluateAll((all) => all.map((each) => each.labels[0].firstChild.data));

describe('what the workbench says', () => {
  slow('tells that a fault escaped, and marks each as caught or missed', async (context) => {
    // MATS+ never reads after its last fall.
    const page = await openWorkbench(context, { ...ARRAY, test: 'MATS+', 'array-inject': 'TF,0x2b,1' });
    await eventually(() => outcome(page)).toMatch(/^This fault escaped/);
    await page.getByRole('application').press('Enter');
    await eventually(() => fates(page)).toEqual(['✗ missed', '✓ caught']);
    expect(await outcome(page)).toBe('Failed: 1 failing read in 80 operations. Of its 2 faults, 1 escaped.');
  });

  slow('diagnoses a log just as the command does', async (context) => {
    const log = 'examples/row-and-cell.csv';
    const page = await openWorkbench(context, {
      ...ARRAY,
      memory: '64x8',
      'array-source': 'log',
      'array-log': readFileSync(log, 'utf8'),
      'array-scramble': 'a0,a2,a1',
      'array-spare-rows': '1',
      'array-spare-columns': '1',
    });
    await diagnosis(page).getByText('Repair with 1 spare row and 1 spare column').waitFor();
    const [saved] = await Promise.all([page.waitForEvent('download'), page.getByText('Save as JSON').first().click()]);
    const flags = ['--scramble', 'a0,a2,a1', '--spare-rows', '1', '--spare-columns', '1', '--json'];
    const { stdout } = await bistlab(['diagnose', log, '--test', 'March C-', '--memory', '64x8', ...flags]);
    expect(JSON.parse(readFileSync(await saved.path(), 'utf8'))).toEqual(JSON.parse(stdout));
  });

  slow("reads another tester's log", async (context) => {
    const log = readFileSync('examples/u-boot.log', 'utf8');
    const page = await openWorkbench(context, { ...ARRAY, 'array-source': 'log', 'array-log': log });
    // 0x5a5a0000 ^ 0x5a520000 is 2^19.
    await diagnosis(page)
      .getByText(/bit 19/i)
      .first()
      .waitFor();
    expect(await page.getByRole('application').count()).toBe(0);
  });

  slow('names the fault that copies changes among the causes', async (context) => {
    const page = await openWorkbench(context, { ...ARRAY, 'array-inject': 'AF,0x2b,,0x4b' });
    await diagnosis(page).getByText('<0w1;0/1/-> -> <1w0;1/0/->').first().waitFor();
  });

  slow('offers a button where the command has a flag, and shows the progress of slow work', async (context) => {
    const page = await openWorkbench(context, { ...ARRAY, test: 'GALPAT', memory: '1Mx8', 'array-inject': 'SAF,0,1' });
    await page.getByText('or the button “Take the time”').waitFor();
    await page.getByRole('button', { name: 'Take the time' }).click();
    await page.getByText(/Simulating the test: .*\d+ s\./).waitFor();
  });

  slow('has GALPAT in its menu, and plays a transparent test', async (context) => {
    const page = await openWorkbench(context, { ...ARRAY, 'array-inject': 'SAF,0x2b,0' });
    await page.getByLabel('Catalogue').selectOption('GALPAT');
    // 4N² + 2N
    await page.getByText('Cycle 1,056 of 1,056').waitFor();
    await page.getByRole('textbox', { name: 'March test' }).fill('up(ra,w~a); up(r~a,wa)');
    // The second element reads word 5 at 32 + 2 × 5 + 1, and writes back the complement of what it read.
    await page.getByRole('button', { name: '43', exact: true }).click();
    const now = () => page.locator('.now').textContent();
    await eventually(now).toMatch(/^M1: read 0xf7 from word 0x5 ✗ expected 0xffCycle 43 of 64; 1 failing read/);
    await page.getByRole('button', { name: 'Step' }).click();
    await eventually(now).toContain('M1: write 0x08 to word 0x5');
    await diagnosis(page).getByText('leaves no log').waitFor();
  });

  slow('puts a pasted list first, explains its codes, and follows a new test', async (context) => {
    const page = await openWorkbench(context, { list: '<1w0;0/1/->', compare: 'MATS+' });
    const explanation = page.getByLabel('Explanation');
    await page.getByRole('table', { name: 'Faults of Your list' }).getByText('✗ missed').first().click();
    await explanation.getByText('Why MATS+').waitFor();
    await explanation
      .getByText('When the aggressor a holds 1 and is written with 0, while the victim v holds 0, v ends up holding 1.')
      .waitFor();
    expect(await page.getByLabel('Key').locator('dt').allTextContents()).toEqual(
      expect.arrayContaining(['<Sa;Sv/F/R>', 'placement', 'v']),
    );
    await page.getByRole('slider').press('End');
    await page.getByLabel('Catalogue').selectOption('March SS');
    await explanation.getByText('Why March SS catches').waitFor();
    expect(page.url()).not.toContain('step=');
  });

  it('says when Memory is not used or too large, and marks the field at fault', async (context) => {
    const page = await openWorkbench(context, { view: 'export', memory: '4Gx64' });
    await page.getByText('too large for most simulators').waitFor();
    await page.getByLabel('Backgrounds').fill('plaid');
    await page.getByLabel('Name').fill('probe');
    await eventually(() => atFault(page)).toEqual(['Backgrounds']);
    await page.getByLabel('Backgrounds').fill('');
    await page.getByLabel('Language').selectOption('c');
    await page.getByLabel('Memory', { exact: true }).fill('64x18');
    await eventually(() => atFault(page)).toEqual(['Memory']);
    await page.getByLabel('Word width').selectOption('16');
    await page.getByText('Not used: the word width takes its place.').waitFor();
    await eventually(() => atFault(page)).toEqual([]);
  });
});
