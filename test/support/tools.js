import { spawnSync } from 'node:child_process';

/** Skips a test, with the reason, where a system tool is missing. With BISTLAB_NO_SKIP set, that is a failure. */
export function requireTools(context, ...tools) {
  const missing = tools.filter((tool) => spawnSync(tool, ['--version']).error);
  if (missing.length === 0) return;
  const reason = `needs ${missing.join(', ')} on PATH`;
  if (process.env.BISTLAB_NO_SKIP) throw new Error(reason);
  context.skip(reason);
}
