import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { COMMAND, folderWith, ROOT } from './cli.js';

/** Vitest cannot interrupt a synchronous test, so an example that hangs needs a limit of its own. */
const TIME_LIMIT_MS = 300_000;

/** A folder like a user's, with the examples at hand and bistlab installed. */
export function workplace() {
  const cwd = folderWith();
  cpSync(join(ROOT, 'examples'), join(cwd, 'examples'), { recursive: true });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(ROOT, join(cwd, 'node_modules/bistlab'));
  return cwd;
}

export function shell(command, cwd) {
  const script = `bistlab() { "${process.execPath}" "${COMMAND}" "$@"; }\n${command}`;
  return spawnSync('sh', ['-c', script], { cwd, encoding: 'utf8', timeout: TIME_LIMIT_MS });
}

/** What an example says of its exit status. */
export function promisedStatus(example) {
  return Number(/# exits (\d)$/.exec(example)?.[1] ?? 0);
}
