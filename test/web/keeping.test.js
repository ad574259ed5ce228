import { describe, expect, it } from 'vitest';
import { slow } from '../support/effort.js';
import { eventually, parametersOf, workbenchOpener } from '../support/workbench.js';

const openWorkbench = workbenchOpener();

const MARCH_C = '{any(w0); up(r0,w1); up(r1,w0); down(r0,w1); down(r1,w0); any(r0)}';
/** A search for these faults does not end by itself, and finds no test shorter than this one of 23N. */
const LINKED = { 'search-faults': 'static,linked', 'search-time': '3600' };
const MARCH_MSL =
  '{any(w0); up(r0,w1,w1,r1,r1,w0); up(r0,w0); up(r0); up(r0,w1); up(r1,w0,w0,r0,r0,w1); up(r1,w1); up(r1); down(r1,w0)}';
const FOUND_FOR = 'both,unknown,static\nlinked';
const ONE_WORD_ROWS = { view: 'array', memory: '16x8', 'array-families': 'SAF' };

const editor = (page) => page.getByRole('textbox', { name: 'March test' });
const button = (page, name) => page.getByRole('button', { name, exact: true });
const goTo = (page, name) => page.getByRole('navigation').getByRole('link', { name }).click();
const length = (page) => page.locator('.search-figures dd').first().textContent();
const columns = (page) =>
  page.locator('.matrix thead th').evaluateAll((all) => all.slice(2).map((each) => each.firstChild.data));
const faultText = (page) => page.getByLabel('Text of the fault file');
const placed = (page) => page.locator('.placed code').allTextContents();

describe('a search', () => {
  slow('goes on across views on all cores, and its best test survives Back and a reload', async (context) => {
    const page = await openWorkbench(context, { view: 'generate', ...LINKED });
    await button(page, 'Search').dblclick();
    const cores = await page.evaluate(() => navigator.hardwareConcurrency);
    await page.getByText(`edits on ${cores} thread`).waitFor();
    await goTo(page, 'Export');
    await page.getByRole('link', { name: '23N so far' }).waitFor({ timeout: 200_000 });
    await page.goBack();
    await page.getByRole('heading', { name: 'Searching' }).waitFor();
    await page.reload();
    await page.getByRole('heading', { name: 'Best test found' }).waitFor();
    expect(await length(page)).toBe('23N');
  });

  slow('never replaces a better test, and marks one that was found for another list', async (context) => {
    const parameters = { view: 'generate', ...LINKED, found: MARCH_MSL, 'found-for': FOUND_FOR };
    const page = await openWorkbench(context, parameters);
    await button(page, 'Search').press('Enter');
    await page.getByText('Detects 3,618 of 3,618 (100%), after').waitFor();
    await button(page, 'Stop').press('Enter');
    await page.getByRole('heading', { name: 'Best test found' }).waitFor();
    expect(await length(page)).toBe('23N');

    await page.getByLabel('dynamic', { exact: true }).check();
    await page.getByRole('heading', { name: 'Found for another list' }).waitFor();
    await page.getByText('The search was for static,').waitFor();
    await button(page, 'Search').press('Enter');
    await page.getByText(/Detects [\d,]+ of 3,840 .*, after/).waitFor();
    await button(page, 'Stop').press('Enter');
    await page.getByLabel('dynamic', { exact: true }).uncheck();
    await eventually(() => length(page)).toBe('23N');
    await eventually(() => parametersOf(page)['found-for']).toBe(FOUND_FOR);
  });

  slow('ends by itself at an optimal test, which Export then writes', async (context) => {
    const page = await openWorkbench(context, { view: 'generate', 'search-faults': 'TF', 'search-time': '3600' });
    await button(page, 'Search').click();
    await page.getByText('It is optimal').waitFor();
    const found = await page.locator('.best > code').textContent();
    await goTo(page, 'Export');
    expect(await page.locator('.command code').textContent()).toContain(found);
  });

  slow("leaves the user's own test and list alone, and offers its own", async (context) => {
    const page = await openWorkbench(context, {
      view: 'generate',
      test: 'MATS+',
      list: '<1w1/0/->',
      'search-faults': '',
      'search-list': '<0w1/0/->',
    });
    await button(page, 'Search').click();
    await page.getByText('It is optimal').waitFor();
    await goTo(page, 'Export');
    expect(await page.locator('.command code').textContent()).toContain('MATS+');
    // A rise needs a write of each value and a read.
    await button(page, 'Use the 3N test found').waitFor();
    await page.goBack();
    await page.getByRole('link', { name: 'Send to Grade' }).click();
    await eventually(() => parametersOf(page).list).toBe('<1w1/0/->\n<0w1/0/->');
  });
});

describe('the editor and the history', () => {
  slow(
    'has nothing to undo at first, completes a name, and lets Back undo a choice or a run of keys',
    async (context) => {
      const page = await openWorkbench(context, { faults: 'TF' });
      await editor(page).press('Control+z');
      expect(await editor(page).textContent()).toBe(MARCH_C);
      await editor(page).press('Control+a');
      await page.keyboard.type('March A');
      await page.getByRole('option', { name: 'March A', exact: true, selected: true }).first().waitFor();
      await page.keyboard.press('Enter');
      await eventually(() => columns(page)).toEqual(['March A', 'MATS+', 'March SS']);
      await page.getByLabel('Catalogue').selectOption('March B');
      await eventually(() => columns(page)).toContain('March B');
      await page.goBack();
      await eventually(() => columns(page)).toContain('March A');
      await page.goBack();
      await eventually(() => editor(page).textContent()).toBe(MARCH_C);
    },
  );

  slow('removes one column only, however often its button is clicked while the results are stale', async (context) => {
    const page = await openWorkbench(context, { faults: 'TF' });
    await button(page, 'Remove MATS+').waitFor();
    await editor(page).fill('up(');
    await page.getByText('Stale').waitFor();
    await button(page, 'Remove MATS+').click();
    await button(page, 'Remove MATS+').click({ force: true });
    await editor(page).fill('March X');
    await eventually(() => columns(page)).toEqual(['March X', 'March SS']);
  });

  slow('undoes Clear by a button and by Back, also for a file that is too large for a link', async (context) => {
    const page = await openWorkbench(context, ONE_WORD_ROWS);
    const large = `${'# a note\n'.repeat(500)}SAF,0x2b,0`;
    await faultText(page).fill(large);
    await button(page, 'Clear').click();
    await button(page, 'Undo').click();
    expect(await faultText(page).inputValue()).toBe(large);
    await button(page, 'Clear').click();
    await page.goBack();
    await page.reload();
    expect(await faultText(page).inputValue()).toBe(large);
  });
});

describe('placed faults', () => {
  it('keep their words and bits in another memory, and come back from one that is too small', async (context) => {
    const page = await openWorkbench(context, { view: 'array', 'array-families': 'SAF' });
    const example = [
      'SA0 at word 0x5 bit 3',
      '<1w0/1/-> at word 0x23 bit 5',
      '<0w1;0/1/-> at word 0x10 bit 6, aggressor word 0x18 bit 2',
    ];
    await page.getByRole('application').press('Enter');
    await eventually(() => placed(page)).toEqual([...example, 'SA0 at word 0x0 bit 0']);
    const choose = async (memory) => {
      await page.getByLabel('Memory', { exact: true }).fill(memory);
      await page.getByRole('heading', { name: `${memory} `, level: 2 }).waitFor();
    };
    await choose('16x4');
    expect(await placed(page)).toEqual([example[0], 'SA0 at word 0x0 bit 0']);
    await page.getByText('no place for 2 faults').waitFor();
    expect(await page.locator('.problem:not(:empty)').count()).toBe(0);
    await choose('1024x32');
    expect(await placed(page)).toEqual([...example, 'SA0 at word 0x0 bit 0']);
    // 5 × 32 + 3
    expect(await faultText(page).inputValue()).toContain('SAF,0xa3,0');
  });

  slow('are not confused with a file that is pasted before its memory is chosen', async (context) => {
    const page = await openWorkbench(context, { view: 'array', 'array-families': 'SAF' });
    await faultText(page).fill('SAF,0xa3,0');
    await page.getByLabel('Memory', { exact: true }).fill('32x32');
    await eventually(() => placed(page)).toEqual(['SA0 at word 0x5 bit 3']);
  });

  slow('go with each press of Delete, however quick', async (context) => {
    const page = await openWorkbench(context, {
      ...ONE_WORD_ROWS,
      'array-inject': 'SAF,0,0\nSAF,1,0\nSAF,2,0\nSAF,3,0',
    });
    await page.getByRole('application').focus();
    for (const key of ['Delete', 'ArrowRight', 'Delete', 'ArrowRight', 'Delete']) await page.keyboard.press(key);
    expect(await faultText(page).inputValue()).toBe('SAF,3,0');
  });
});

describe('a link from before the defaults changed', () => {
  slow('opens on the runs and the cells that it did then', async (context) => {
    const page = await openWorkbench(context, {
      v: undefined,
      view: 'array',
      memory: '32x16',
      'array-families': 'SAF',
    });
    // Three backgrounds of 10 × 32 operations, and 0x2b is 2 × 16 + 11.
    await page.getByText('Cycle 960 of 960').waitFor();
    expect((await placed(page))[0]).toBe('SA0 at word 0x2 bit 11');
  });
});
