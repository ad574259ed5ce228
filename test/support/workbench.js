import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished } from 'vitest';
import { launchChromium } from './browser.js';
import { installPacked } from './packed.js';
import { requireTools } from './tools.js';

/** Starts `bistlab ui` on a free port, and returns its URL and its process. */
export async function startUi(command) {
  const child = spawn(process.execPath, [command, 'ui', '--port', '0'], { stdio: ['ignore', 'pipe', 'ignore'] });
  const [line] = await once(child.stdout, 'data');
  return { url: String(line).trim(), child };
}

let started;

async function start() {
  const folder = mkdtempSync(join(tmpdir(), 'bistlab-'));
  return { folder, ...(await startUi(installPacked(folder))), browser: await launchChromium() };
}

afterAll(async () => {
  if (!started) return;
  const { folder, child, browser } = await started;
  await browser.close();
  child.kill();
  rmSync(folder, { recursive: true, force: true });
});

/**
 * Opens the packed build's workbench with these parameters in its URL. The test fails if the page logs an error, or asks
 * anything of another origin. `options` are those of Playwright's `newPage`.
 */
export async function openWorkbench(context, parameters = {}, options = {}) {
  requireTools(context, 'chromium', 'npm', 'tar');
  started ??= start();
  const { url, browser } = await started;
  const page = await browser.newPage({ viewport: { width: 1366, height: 850 }, ...options });
  const problems = [];
  page.setDefaultTimeout(30_000);
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on('pageerror', (error) => problems.push(String(error)));
  page.on(
    'request',
    (request) => request.url().includes(url.slice(0, -1)) || problems.push(`requested ${request.url()}`),
  );
  onTestFinished(async () => {
    await page.close();
    expect(problems).toEqual([]);
  });
  await page.goto(`${url}#${new URLSearchParams(parameters)}`);
  return page;
}

/** `expect` for a value that the page comes to show. */
export function eventually(read) {
  return expect.poll(read, { timeout: 30_000 });
}
