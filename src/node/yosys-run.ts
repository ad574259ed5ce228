import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../base/errors.js';
import { fileError } from './files.js';

/** The file that a script must write. */
export const RESULT = 'result.json';
const MOST_MINUTES = 10;

/** What Yosys printed and, unless it failed, the text of `RESULT`. */
export interface YosysRun {
  readonly log: string;
  readonly result?: string;
}

/** Runs a script in a folder that holds just these files. Gives nothing where this kind of Yosys is not installed. */
export type YosysRunner = (script: string, files: Readonly<Record<string, string>>) => Promise<YosysRun | undefined>;

export const systemYosys: YosysRunner = async (script, files) => {
  let cwd: string | undefined;
  try {
    cwd = mkdtempSync(join(tmpdir(), 'bistlab-'));
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
    const settings = { cwd, encoding: 'utf8', maxBuffer: 1 << 28, timeout: MOST_MINUTES * 60_000 } as const;
    const { error, status, signal, stdout, stderr } = spawnSync('yosys', ['-q', '-p', script], settings);
    const code = (error as NodeJS.ErrnoException | undefined)?.code;
    if (code === 'ENOENT' || code === 'EACCES') return undefined;
    if (code === 'ETIMEDOUT') throw new InputError(`Yosys did not finish in ${MOST_MINUTES} minutes`);
    if (error) throw error;
    const log = stdout + stderr + (signal ? `\nit crashed with ${signal}` : '');
    return status === 0 ? { log, result: readFileSync(join(cwd, RESULT), 'utf8') } : { log };
  } catch (error) {
    throw fileError('run Yosys in', cwd ?? tmpdir(), error);
  } finally {
    if (cwd) rmSync(cwd, { recursive: true, force: true });
  }
};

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
