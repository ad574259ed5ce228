import { describe, expect, it } from 'vitest';
import { slow } from '../support/effort.js';
import { eventually, workbenchOpener } from '../support/workbench.js';

const openWorkbench = workbenchOpener();

const figures = (page) => page.locator('.search-figures dd').allTextContents();
const press = (page, name) => page.getByRole('button', { name, exact: true }).press('Enter');
const rowOf = (page, name) =>
  page
    .getByRole('row')
    .filter({ has: page.getByRole('link', { name, exact: true }) })
    .locator('td');

describe('the Generate view', () => {
  slow('opens on the catalogue, with labels that keep apart down to the width of a phone', async (context) => {
    const page = await openWorkbench(context, { view: 'generate' });
    await eventually(() => rowOf(page, 'March C-').allTextContents()).toEqual(['10N', '56', '66.6%']);
    for (const width of [1366, 360]) {
      await page.setViewportSize({ width, height: 700 });
      await eventually(() => page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
      await eventually(async () => Number(await page.locator('.curve svg').getAttribute('width'))).toBeLessThan(width);
      const boxes = await page
        .locator('.curve [aria-label=text] text')
        .evaluateAll((all) => all.map((each) => each.getBoundingClientRect().toJSON()));
      const meet = (a, b) => a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
      expect(boxes.length).toBeGreaterThan(3);
      expect(boxes.filter((a) => boxes.some((b) => meet(a, b)))).toEqual([]);
    }
  });

  it('proves a test optimal, grades it again from a link, and sends it to Grade', async (context) => {
    // Both transitions need a write before them and a read after each: w0, w1, r1, w0, r0.
    const parameters = { view: 'generate', 'search-faults': 'TF', 'search-time': '1', 'search-prove': 'yes' };
    const page = await openWorkbench(context, parameters);
    await press(page, 'Search');
    await page.getByText('Detects 2 of 2 (100%). It is optimal').waitFor();
    expect(await figures(page)).toEqual(['5N', '5N']);
    await eventually(() => page.url()).toContain('found=');
    await page.reload();
    await page.getByText('the bound is as the link gives it').waitFor();
    expect(await figures(page)).toEqual(['5N', '5N']);
    expect(await rowOf(page, 'Found 3N').allTextContents()).toEqual(['3N', '1', '50.0%']);
    await page.getByRole('link', { name: 'Send to Grade' }).press('Enter');
    await eventually(() => page.locator('.matrix .sum td').allTextContents()).toMatchObject({ 0: '2', 1: '100%2' });
    await page.goBack();
    await page.getByLabel('static', { exact: true }).check();
    await page.getByText(/It misses \d+ detectable placements. It comes from a search for other faults/).waitFor();
    expect(await figures(page)).toEqual(['5N', '–']);
  });

  slow('shows a search as it runs, and keeps the best test when it is stopped', async (context) => {
    const page = await openWorkbench(context, {
      view: 'generate',
      'search-faults': 'static,linked',
      'search-time': '3600',
    });
    await press(page, 'Search');
    await page.getByText(/Detects 3,618 of 3,618 \(100%\), after [1-9]/).waitFor();
    await page.getByText('Length over time').waitFor();
    await press(page, 'Stop');
    await page.getByRole('heading', { name: 'Best test found' }).waitFor();
    expect(await page.locator('.best [role=status]').textContent()).toContain('Detects 3,618 of 3,618');
  });

  slow('lists what is undetectable, and survives nonsense in a link', async (context) => {
    // Two aggressors that both invert the victim cancel out, in the four placements that have them on one side of it.
    const inverts = '<0w1;0/1/-> -> <0w1;1/0/->';
    const markup = '<img src=x onerror=console.error(1)>';
    const page = await openWorkbench(context, {
      ...{ view: 'generate', 'search-faults': 'TF', 'search-list': `${inverts} => ${inverts}`, start: 'settled' },
      ...{ found: `${markup}\nup(ra)`, 'found-course': markup, 'search-time': markup },
    });
    await page.getByText('This link holds 2 tests that cannot be read').waitFor();
    await page.getByRole('heading', { name: 'No march test detects 4 placements' }).waitFor();
    await press(page, 'Search');
    await page.getByText(`at most a day, not "${markup}"`).waitFor();
  });
});
