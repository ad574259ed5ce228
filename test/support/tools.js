import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const found = new Map();

export function hasTool(tool) {
  if (!found.has(tool)) found.set(tool, !spawnSync(tool, ['--version']).error);
  return found.get(tool);
}

/** Skips a test, with the reason, where a system tool is missing. With BISTLAB_NO_SKIP set, that is a failure. */
export function requireTools(context, ...tools) {
  const missing = tools.filter((tool) => !hasTool(tool));
  if (missing.length === 0) return;
  const reason = `needs ${missing.join(', ')} on PATH`;
  if (process.env.BISTLAB_NO_SKIP) throw new Error(reason);
  context.skip(reason);
}

/** Returns the folder of sample data that BISTLAB_DATA names, or skips the test as `requireTools` does. */
export function requireData(context) {
  const folder = process.env.BISTLAB_DATA;
  if (folder && existsSync(folder)) return folder;
  const reason = 'needs the folder of sample data in BISTLAB_DATA';
  if (process.env.BISTLAB_NO_SKIP) throw new Error(reason);
  return context.skip(reason);
}

/** Returns the path of one of Debian's OSU cell libraries without its extension, or skips the test as `requireTools` does. */
export function requireOsu(context, technology = 'osu018') {
  const stem = `/usr/share/qflow/tech/${technology}/${technology}_stdcells`;
  if (existsSync(`${stem}.lib`)) return stem;
  const reason = `needs the package qflow-tech-${technology}`;
  if (process.env.BISTLAB_NO_SKIP) throw new Error(reason);
  return context.skip(reason);
}

/** Skips a test unless it runs under .ci/slurm, so that no test ever submits to a real cluster. */
export function requireSlurm(context) {
  if (process.env.BISTLAB_SLURM) return;
  const reason = 'needs the one-node Slurm that ".ci/slurm npm test" starts';
  if (process.env.BISTLAB_NO_SKIP) throw new Error(reason);
  context.skip(reason);
}
