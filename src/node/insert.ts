import { basename } from 'node:path';
import { InputError, type Source } from '../base/errors.js';
import { settingsOf } from '../emit/mbist/design/settings.js';
import { isVendorsCell } from '../emit/mbist/macro/built-in.js';
import { macroOf } from '../emit/mbist/macro/described.js';
import type { Design } from '../insert/design/netlist.js';
import { derivedBlackBoxes, READ_FILES, READING, readDesign } from '../insert/design/reading.js';
import type { RunYosys } from '../insert/design/yosys.js';
import { type InsertResult, insertInto } from '../insert/insert.js';
import type { Locate } from '../insert/memories/site.js';
import { describer } from '../insert/memories/survey.js';
import type { InsertOptions } from '../insert/wiring/options.js';
import { type MemorySpec, memoryOf } from '../memory/array/geometry.js';
import { type ArrayTest, checkReads } from '../memory/plan/array-test.js';
import { escapedName } from '../rtl/index.js';
import { moduleOf, source } from '../rtl/text.js';
import { readableJson, VerilogFiles, type VerilogReading } from './yosys-files.js';
import type { YosysRunner } from './yosys-run.js';
import { hierarchyCommand, runYosysScript } from './yosys-script.js';
import { errorInVerilog } from './yosys-sources.js';
import { listModules, topModule } from './yosys-top.js';

export interface InsertBistOptions extends InsertOptions, Omit<VerilogReading, 'isSystemVerilog'> {
  /** The default is the one module that no other uses. */
  readonly top?: string;
  /** The first that is installed is used. */
  readonly runners?: readonly YosysRunner[];
}

const ARRAY_OF_UNKNOWN = /Array cell .* of unknown type "([^"]+)"/;

/** Gives every memory of a Verilog design a self-test. The files that the sources include are read from disk. */
export async function insertBist(
  sources: readonly Source[],
  test: ArrayTest,
  options: InsertBistOptions = {},
): Promise<InsertResult> {
  const settings = settingsOf(test, options);
  checkReads(test);
  options.onProgress?.(0, 'reading the design');
  const { design, warnings, yosys, locate } = await readForInsertion(sources, options);
  const result = await insertInto(design, settings, options, { yosys, locate });
  return { ...result, warnings: [...warnings, ...result.warnings] };
}

export async function readForInsertion(given: readonly Source[], options: InsertBistOptions) {
  const { runners } = options;
  const describe = describer(options.library);
  const isMacro = (module: string) => describe(module) !== undefined;
  const { files, listed, leftOut } = await parse(given, options, isMacro);
  const top = await topModule(files, options.top, runners, listed);
  if (isMacro(top)) throw new InputError(`${top} is itself a macro; the top module must be a design that uses it`);
  const stubs: string[] = [];
  const read = async (models: readonly string[]): Promise<{ design: Design; warnings: readonly string[] }> => {
    const blackBoxes = [...modelsAsBlackBoxes(files, models), ...stubs.map((_, at) => `read_verilog -lib stub${at}.v`)];
    const script = [...blackBoxes, ...files.reads(), hierarchyCommand(`\\${top}`), ...READING];
    try {
      const { texts, warnings } = await runYosysScript(files, script, READ_FILES, runners);
      const [json, ...lists] = texts;
      return { design: readDesign(top, [readableJson(json), ...lists]), warnings };
    } catch (error) {
      // Yosys needs a module's ports to share the nets out among an array of its instances.
      const module = error instanceof InputError && ARRAY_OF_UNKNOWN.exec(error.message)?.[1];
      const stub = module && !stubs.includes(module) && stubOf(describe(module));
      if (!stub) throw error;
      files.files[`stub${stubs.push(module) - 1}.v`] = stub;
      return read(models);
    }
  };
  const models = listed.modules.filter(isMacro);
  const first = await read(models);
  // An instance keeps its parameters only if Yosys knows from the start that its module is a black box.
  const derived = derivedBlackBoxes(first.design);
  const run = derived.length > 0 ? await read([...models, ...derived]) : first;
  const yosys: RunYosys = async (own, commands, outputs) =>
    (await runYosysScript({ sources: files.sources, files: own }, commands, outputs, runners)).texts;
  const locate: Locate = (attributes, reason) => errorInVerilog(files.sources, attributes?.src, reason);
  const warnings = [...leftOut, ...new Set(run.warnings)];
  return { design: run.design, warnings, yosys, locate };
}

/**
 * Finds a way in which Yosys can parse the sources. A `.v` file may hold SystemVerilog, and a vendor's model, of which
 * nothing is needed, may hold what Yosys does not know.
 */
async function parse(given: readonly Source[], options: InsertBistOptions, isMacro: (module: string) => boolean) {
  const leftOut: string[] = [];
  let sources = given;
  let isSystemVerilog = false;
  let firstError: InputError | undefined;
  for (;;) {
    const files = new VerilogFiles(sources, { ...options, isSystemVerilog });
    try {
      return { files, listed: await listModules(files, options.runners), leftOut };
    } catch (error) {
      if (!(error instanceof InputError) || !error.place) throw error;
      const { file, line } = error.place;
      const module = basename(file).replace(/\.\w+$/, '');
      const others = sources.filter(({ name }) => name !== file);
      if ((isMacro(module) || isVendorsCell(module)) && others.length > 0 && others.length < sources.length) {
        leftOut.push(`Yosys cannot read line ${line} of ${file}, which by its name is a macro's model; it is left out`);
        sources = others;
      } else if (!isSystemVerilog && sources.some(({ name }) => /\.v$/i.test(name))) {
        isSystemVerilog = true;
        firstError = error;
      } else throw laterOf(firstError, error, sources);
    }
  }
}

function stubOf(description: MemorySpec | undefined): string | undefined {
  const cell = description && macroOf(memoryOf(description))?.cell;
  return (
    cell &&
    source(
      moduleOf(
        cell.name,
        cell.ports.map((port) => ({ ...port, define: undefined })),
      ),
    )
  );
}

/** The dialect that gets further is the one that was meant. */
function laterOf(first: InputError | undefined, second: InputError, sources: readonly Source[]): InputError {
  if (!first?.place || !second.place) return second;
  const [before, after] = [first.place, second.place].map(({ file }) => sources.findIndex(({ name }) => name === file));
  return (after - before || second.place.line - first.place.line) > 0 ? second : first;
}

/** Commands that leave just the ports of these modules in the design, where they take the place of the bodies. */
function modelsAsBlackBoxes(files: VerilogFiles, models: readonly string[]): string[] {
  if (models.length === 0) return [];
  const instances = models.map((module, at) => `  ${escapedName(module)} model${at} ();\n`);
  files.files['models.v'] = `module bistlab_models;\n${instances.join('')}endmodule\n`;
  return [
    ...files.reads('-lib'),
    'read_verilog models.v',
    'hierarchy -top bistlab_models',
    'delete bistlab_models',
    'design -reset-vlog',
  ];
}
