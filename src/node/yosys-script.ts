import { errorAt, InputError, lineStarts, type Source } from '../base/errors.js';
import { option } from '../base/options.js';
import { COPY, type YosysFiles } from './yosys-files.js';
import { packagedYosys, systemYosys, type YosysRunner } from './yosys-run.js';

export interface ScriptResult {
  /** The texts of the files that were asked for, in their order. */
  readonly texts: readonly string[];
  /** Those of Yosys's warnings that can mean a design other than the one its author had in mind. */
  readonly warnings: readonly string[];
}

const NOTABLE = /^.*Warning: .*(implicitly declared|Resizing cell port|out of bounds).*/gm;

/**
 * Runs Yosys commands on a design's files, with the first of `runners` that is installed. The script must write the
 * files `outputs`. Errors and warnings name the user's files and lines.
 */
export async function runYosysScript(
  design: YosysFiles,
  script: readonly string[],
  outputs: readonly string[],
  runners: readonly YosysRunner[] = [systemYosys, packagedYosys],
): Promise<ScriptResult> {
  const { sources } = design;
  for (const runner of runners) {
    const attempt = () => runner(script.join('; '), design.files, outputs);
    let outcome = await attempt();
    while (outcome && !outcome.results && design.supply?.(outcome.log)) outcome = await attempt();
    if (!outcome) continue;
    if (!outcome.results) throw failure(sources, outcome.log);
    const warnings = (outcome.log.match(NOTABLE) ?? []).map((line) => reworded(sources, line.replace('Warning: ', '')));
    return { texts: outcome.results, warnings: warnings.map((warning) => `Yosys: ${warning}`) };
  }
  throw new InputError(
    `reading ${sources[0].name} takes Yosys: put yosys on the PATH, or run "npm install @yowasp/yosys"`,
  );
}

/** A user's word enters a script only through these two. In one, a space ends a word and a final `;` ends a command. */
export function moduleSelection(name: string): string {
  if (/^[!-~]+$/.test(name) && !/[;*?[\]/\\"]/.test(name)) return name;
  throw new InputError(`Yosys cannot be told to leave out a module that is called ${JSON.stringify(name)}; rename it`);
}

export function hierarchyCommand(top: string): string {
  if (/^[!-~]+$/.test(top) && !top.endsWith(';')) return `hierarchy -top ${top}`;
  throw new InputError(`Yosys cannot be given a top module that is called ${JSON.stringify(top.slice(1))}; rename it`);
}

function reworded(sources: readonly Source[], text: string): string {
  return text
    .replace(/`(?:\$abstract)?\\?([^'`\s]+)['`]/g, '"$1"')
    .replace(new RegExp(COPY, 'g'), (own, at) => sources[at]?.name ?? own);
}

function failure(sources: readonly Source[], log: string): InputError {
  const [, file, line, message] = new RegExp(`^(?:${COPY}:(\\d+)\\S*: )?.*?ERROR: (.*)`, 'm').exec(log) ?? [];
  const reason = reworded(sources, message ?? log.trim().split('\n').at(-1) ?? '').replace(/[.!]$/, '');
  const source = sources[Number(file)] ?? sources[0];
  const start = lineStarts(source)[Number(line) - 1];
  if (start === undefined) return new InputError(`${source.name}: Yosys cannot read this: ${reason}`);
  const indent = Math.max(0, source.text.slice(start).search(/[^ \t]/));
  const hint = hintFor(source.text, start);
  return errorAt(source, start + indent, source.text.length, `Yosys cannot read this: ${reason}${hint}`);
}

/** The header of the flip-flop that heads the ISCAS-89 circuits in Verilog. */
const SWITCH_FLIP_FLOP = /^module\s+(\w+)\s*\(\s*CK\s*,\s*Q\s*,\s*D\s*\)/;

/** What to do about a line that only a simulator can read. */
function hintFor(text: string, start: number): string {
  const line = text.slice(start, start + 200).split(/[\r\n]/)[0];
  const [, flipFlop] = SWITCH_FLIP_FLOP.exec(text.slice(text.lastIndexOf('module', start), start)) ?? [];
  if (flipFlop && /\b(trireg|[nc]mos)\b/.test(line)) {
    const lines = [`module ${flipFlop}(input CK, output reg Q, input D);`, 'always @(posedge CK) Q <= D;', 'endmodule'];
    return `; ${flipFlop} is built of transistors, so write it as "${lines.join(' ')}"`;
  }
  const isModel = /\b(endprimitive|endspecify)\b|\budp_/.test(text);
  return isModel ? `; in place of a simulator's models of cells, give their library with ${option('liberty')}` : '';
}
