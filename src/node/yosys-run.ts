import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { InputError } from '../base/errors.js';
import { fileError } from './files.js';
import { withTidying } from './interrupts.js';

/** The file that a script must write. */
export const RESULT = 'result.json';
const MOST_MINUTES = 10;
const MOST_LOG = 1 << 27;

/** What Yosys printed and, unless it failed, the text of `RESULT`. */
export interface YosysRun {
  readonly log: string;
  readonly result?: string;
}

/** Runs a script in a folder that holds just these files. Gives nothing where this kind of Yosys is not installed. */
export type YosysRunner = (script: string, files: Readonly<Record<string, string>>) => Promise<YosysRun | undefined>;

export const systemYosys: YosysRunner = (script, files) => {
  let cwd: string | undefined;
  let yosys: ChildProcess | undefined;
  const tidy = () => {
    yosys?.kill('SIGKILL');
    if (cwd) rmSync(cwd, { recursive: true, force: true, maxRetries: 3 });
  };
  return withTidying(tidy, async () => {
    try {
      cwd = mkdtempSync(join(tmpdir(), 'bistlab-'));
      for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
      yosys = spawn('yosys', ['-q', '-p', script], { cwd, stdio: ['ignore', 'pipe', 'pipe'] });
      return await outcomeOf(yosys, cwd);
    } catch (error) {
      throw fileError('run Yosys in', cwd ?? tmpdir(), error);
    }
  });
};

async function outcomeOf(yosys: ChildProcess, folder: string): Promise<YosysRun | undefined> {
  const printed = ['', ''];
  for (const [at, stream] of [yosys.stdout, yosys.stderr].entries())
    stream?.setEncoding('utf8').on('data', (text) => {
      printed[at] += text;
      if (printed[at].length > MOST_LOG) yosys.kill('SIGKILL');
    });
  const ended = await once(yosys, 'close', { signal: AbortSignal.timeout(MOST_MINUTES * 60_000) }).catch((error) => {
    if (error.name === 'AbortError') throw new InputError(`Yosys did not finish in ${MOST_MINUTES} minutes`);
    if (error.code !== 'ENOENT' && error.code !== 'EACCES') throw error;
  });
  if (!ended) return undefined;
  const [status, signal] = ended;
  // A terminal sends Ctrl-C to Yosys too. That is no crash, and this process is about to end for it.
  if (signal === 'SIGINT') await setTimeout(1000);
  const log = printed.join('') + (signal ? `\nit crashed with ${signal}` : '');
  return status === 0 ? { log, result: readFileSync(join(folder, RESULT), 'utf8') } : { log };
}

export const packagedYosys: YosysRunner = async (script, files) => {
  const yosys = await import('@yowasp/yosys').catch((error) => {
    if (error.code !== 'ERR_MODULE_NOT_FOUND') throw new InputError(`cannot load @yowasp/yosys: ${error.message}`);
  });
  if (!yosys) return undefined;
  const chunks: Buffer[] = [];
  const collect = (bytes: Uint8Array | null) => bytes && chunks.push(Buffer.from(bytes));
  const log = () => Buffer.concat(chunks).toString();
  try {
    const tree = await yosys.runYosys(['-q', '-p', script], files, { stdout: collect, stderr: collect });
    return { log: log(), result: Buffer.from(tree?.[RESULT] as string | Uint8Array).toString() };
  } catch (error) {
    return { log: error instanceof yosys.Exit ? log() : `${log()}\nit crashed with "${(error as Error).message}"` };
  }
};
