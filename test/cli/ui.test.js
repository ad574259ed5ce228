import { once } from 'node:events';
import { get } from 'node:http';
import { expect, it, onTestFinished } from 'vitest';
import { COMMAND, refusal } from '../support/cli.js';
import { startUi } from '../support/workbench.js';

async function statusOf(url, options) {
  const [response] = await once(get(url, options), 'response');
  response.resume();
  return response.statusCode;
}

it('serves its own files on loopback and nothing else, until it is interrupted', async () => {
  const { url, child } = await startUi(COMMAND);
  onTestFinished(() => child.kill());
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect(await (await fetch(url)).text()).toContain('<title>bistlab</title>');
  for (const path of ['/../bistlab.cjs', '/%2e%2e/index.js', '/assets/../../index.js', '/assets', '//index.html'])
    expect(await statusOf(url, { path }), path).toBe(404);
  expect(await statusOf(url, { method: 'PUT' })).toBe(405);
  expect(await statusOf(url, { headers: { host: 'elsewhere.invalid' } })).toBe(403);

  const { port } = new URL(url);
  expect(refusal(['ui', '--port', port])).toContain(`port ${port} is in use; choose another with --port`);
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([0, null]);
});
