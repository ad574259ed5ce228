import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const COMMAND = fileURLToPath(new URL('../dist/bistlab.cjs', import.meta.url));
const PEAK_MEMORY = fileURLToPath(new URL('peak-memory.cjs', import.meta.url));

// Extra certificates cost every Node process tens of milliseconds, which would flatter the start-up ratio.
const { NODE_EXTRA_CA_CERTS: _, ...ENVIRONMENT } = process.env;

export function run(command, words, options = {}) {
  const result = spawnSync(command, words, { encoding: 'utf8', env: ENVIRONMENT, maxBuffer: 1 << 28, ...options });
  if (result.error || result.status > 1) throw new Error(`${command} failed: ${result.error ?? result.stderr}`);
  return result;
}

export const node = (...words) => run(process.execPath, words);
export const bistlab = (...words) => node(COMMAND, ...words);

/** The median time of each job, in seconds. The jobs take turns, so that a change of load hits all alike. */
export function seconds(jobs, repeats) {
  const times = jobs.map(() => []);
  for (let round = 0; round < repeats; round++) {
    for (const [index, job] of jobs.entries()) {
      const start = performance.now();
      job();
      times[index].push((performance.now() - start) / 1000);
    }
  }
  return times.map((each) => each.sort((a, b) => a - b)[each.length >> 1]);
}

export function peakMegabytes(...words) {
  return Number(/peak (\d+)/.exec(node('--require', PEAK_MEMORY, COMMAND, ...words).stderr)[1]) / 1024;
}

export const ms = (time) => `${(time * 1000).toPrecision(time < 1 ? 3 : 5)} ms`;

/** Prints one figure against its target. `isMet` is left out where there is nothing to compare with. */
export function report(subject, figure, target, isMet) {
  const verdict = { true: 'met   ', false: 'MISSED', undefined: '      ' }[isMet];
  console.log(`${verdict} ${subject}: ${figure}${target ? ` (target: ${target})` : ''}`);
}
