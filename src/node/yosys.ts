import { basename } from 'node:path';
import { InputError, type Source } from '../base/errors.js';
import type { Design } from '../logic/netlist/design.js';
import { type Netlist, scanned } from '../logic/netlist/netlist.js';
import type { ReadOptions } from '../logic/netlist/options.js';
import type { OpenNetlist } from '../logic/netlist/schematic.js';
import { isMapped, locateInJson, unresolvedModule } from '../logic/netlist/yosys.js';
import { readDesign, type YosysModule } from '../logic/netlist/yosys-design.js';
import { designOf, REGISTER_ATTRIBUTE, type ReadModule, wiresOf } from '../logic/netlist/yosys-places.js';
import { type Remark, withoutUnknownItems } from '../logic/netlist/yosys-rtlil.js';
import { IDENTITY_RULE, unknownsIn } from '../logic/netlist/yosys-unknowns.js';
import { verilogNetlist } from '../logic/netlist/yosys-verilog.js';
import { jsonFiles, VerilogFiles, type VerilogReading, type YosysFiles } from './yosys-files.js';
import type { YosysRunner } from './yosys-run.js';
import { hierarchyCommand, moduleSelection, runYosysScript } from './yosys-script.js';
import { errorInVerilog, locateInVerilog } from './yosys-sources.js';
import { listModules, topModule } from './yosys-top.js';

export interface YosysOptions extends ReadOptions, Omit<VerilogReading, 'isSystemVerilog'> {
  /** The first that is installed is used. */
  readonly runners?: readonly YosysRunner[];
}

/** A memory of more words is refused, and not made of flip-flops. */
const MAX_MAPPED_WORDS = 1024;
const MAX_WARNINGS = 8;

/** Gates and flip-flops that the user wrote are marked first, so that only the logic which Yosys itself derives is simplified. */
const TO_GATES = [
  'proc -noopt -norom',
  `setattr -set ${REGISTER_ATTRIBUTE} 1 t:$*dff* %x:+[Q] w:* %i`,
  'setattr -mod -unset keep_hierarchy',
  'setattr -unset keep_hierarchy',
  'flatten',
  'tribuf',
  'write_json words.json',
  'techmap -map identity.v t:$eqx t:$nex',
  'simplemap t:$and t:$or t:$xor t:$xnor t:$not %% r:Y_WIDTH=1 %i',
  'simplemap t:$dff t:$adff t:$aldff t:$dffsr',
  'setattr -set as_written 1 t:$_*',
  'opt_expr -mux_undef -keepdc a:as_written %n',
  'memory_collect',
  `memory_map t:$mem* r:SIZE<=${MAX_MAPPED_WORDS} %i`,
  'techmap',
  'opt_expr -mux_undef -mux_bool a:as_written %n',
  'opt_merge a:as_written %n',
  'write_json gates.json',
];
const MAPPED = ['words.json', 'gates.json'];

/** A statement, as Yosys's `write_verilog` writes it, that has a z other than in a comparison. */
const ASSIGNS_Z = /^(?!.*[!=]==).*\d's?[bh][\da-fx]*z.*;$/m;

/** Words a remark for its place in the user's files. */
type Place = (remark: Remark) => InputError;

/** Reads Yosys JSON, with the help of Yosys if it has word-level cells or a hierarchy. */
export async function openYosysJson(source: Source, options: YosysOptions): Promise<OpenNetlist> {
  const design = readDesign(source, options);
  const open = (module: YosysModule, warnings: readonly string[]): OpenNetlist => {
    const nets = new Map<number, number>();
    const circuit = unresolvedModule(module, [source], locateInJson(source), options, !design.needsYosys, nets);
    const read = { top: design.top, module, circuit, nets, sources: [source] };
    return {
      ...read,
      wires: () => wiresOf(read),
      finish: () => withWarnings(circuit.finish(basename(source.name)), warnings),
    };
  };
  if (!design.needsYosys) return open(design.module, []);
  const hierarchy = hierarchyCommand(/^[$\\]/.test(design.top) ? design.top : `\\${design.top}`);
  const { boxes, cells } = leftOut(
    design.modules.filter((each) => each !== design.top),
    options,
  );
  const script = [
    'read_json source0.json',
    'setattr -mod -unset whitebox =*',
    ...[...boxes, ...cells].map((each) => `delete =${each}`),
    hierarchy,
    ...TO_GATES,
  ];
  const run = await runYosysScript(withRule(jsonFiles(source)), script, MAPPED, options.runners);
  const place: Place = ({ src, reason }) => new InputError(`${source.name}: ${src ? `from ${src}: ` : ''}${reason}`);
  const { module, warnings } = gatesOf(source.name, run.texts, place);
  return open(module, [...run.warnings, ...warnings]);
}

/** Those of a design's modules for which the options have a black box or a library cell, as a script selects them. */
function leftOut(modules: readonly string[], { liberty, blackBoxes = [] }: ReadOptions) {
  return {
    boxes: modules.filter((name) => blackBoxes.includes(name)).map(moduleSelection),
    cells: modules.filter((name) => liberty?.has(name) && !blackBoxes.includes(name)).map(moduleSelection),
  };
}

/**
 * Reads Verilog or SystemVerilog through Yosys. The files that it includes are read from disk. With `scan`, the result
 * is the logic as `scanned` gives it.
 */
export async function readVerilog(given: readonly Source[], options: YosysOptions = {}): Promise<Netlist> {
  const { netlist } = await readVerilogDesign(given, options);
  return options.scan ? scanned(netlist) : netlist;
}

/** The commands that read a design's top module. A black box is never elaborated, and a cell only for its ports. */
async function elaboration(design: VerilogFiles, options: YosysOptions): Promise<{ top: string; commands: string[] }> {
  const { liberty, blackBoxes = [], runners } = options;
  const { own, modules } = await listModules(design, runners);
  const mayBeTop = (name: string) => options.top !== undefined || !(liberty?.has(name) || blackBoxes.includes(name));
  const candidates = own.some(mayBeTop)
    ? { own: own.filter(mayBeTop), modules: modules.filter(mayBeTop) }
    : { own, modules };
  const top = await topModule(design, options.top, runners, candidates);
  const { boxes, cells } = leftOut(
    modules.filter((name) => name !== top),
    options,
  );
  const commands = [
    ...design.reads(),
    ...boxes.map((name) => `delete =$abstract\\${name}`),
    hierarchyCommand(`\\${top}`),
    ...(cells.length > 0 ? [`blackbox ${cells.join(' ')}`] : []),
  ];
  return { top, commands };
}

/** The netlist with its flip-flops, and where its parts are in the Verilog. */
export async function readVerilogDesign(given: readonly Source[], options: YosysOptions = {}): Promise<Design> {
  const read = await openVerilog(given, options);
  return designOf(read.finish(), read);
}

export async function openVerilog(given: readonly Source[], options: YosysOptions): Promise<OpenNetlist & ReadModule> {
  const { runners } = options;
  const design = withRule(new VerilogFiles(given, options));
  const { sources } = design;
  const [{ name }] = sources;
  const { top, commands: elaborate } = await elaboration(design, options);
  // Without insbuf, Yosys would drop each `buf`, and would join the two sources of a net that is assigned twice.
  const lower = ['insbuf', ...TO_GATES];
  const script = [...elaborate, 'write_rtlil design.il', ...lower];
  const run = await runYosysScript(design, script, ['design.il', ...MAPPED], runners);
  const locate = locateInVerilog(sources);
  const place: Place = ({ src, reason }) => errorInVerilog(sources, src, reason);
  let [elaborated, ...mapped] = run.texts;
  const twoValued = withoutUnknownItems(elaborated);
  const dontCares = heed(twoValued, place);
  if (twoValued.firstDropped) {
    const { texts } = await runYosysScript(design, [...elaborate, 'write_verilog -noattr all.v'], ['all.v'], runners);
    // RTLIL is written with an x for a z, so a tri-state would come back from it as a don't care.
    if (ASSIGNS_Z.test(texts[0])) throw place(twoValued.firstDropped);
    design.files['design.il'] = twoValued.rtlil;
    mapped = [...(await runYosysScript(design, ['read_rtlil design.il', ...lower], MAPPED, runners)).texts];
  }
  const { module, warnings } = gatesOf(name, mapped, place);
  const nets = new Map<number, number>();
  const circuit = unresolvedModule(module, sources, locate, options, false, nets);
  // An x that only wires and library cells read stays an X.
  const hasLogic = Object.values(module.cells).some(({ type }) => type.startsWith('$_') && type !== '$_BUF_');
  const remarks = [...run.warnings, ...(isMapped(module, options) && !hasLogic ? [] : dontCares), ...warnings];
  const read = { top, module, circuit, nets, sources };
  return {
    ...read,
    wires: () => wiresOf(read),
    finish: () => withWarnings(verilogNetlist(circuit, basename(name)), remarks),
  };
}

function withRule<Design extends YosysFiles>(design: Design): Design {
  design.files['identity.v'] = IDENTITY_RULE;
  return design;
}

/** The module of gates, from the texts of `MAPPED`. */
function gatesOf(
  name: string,
  [words, gates]: readonly string[],
  place: Place,
): { module: YosysModule; warnings: string[] } {
  const warnings = heed(unknownsIn(readDesign({ name, text: words }).module), place);
  return { module: readDesign({ name, text: gates }).module, warnings };
}

/** Throws the first of the errors, or else gives the first few warnings. */
function heed({ errors, warnings }: Record<'errors' | 'warnings', readonly Remark[]>, place: Place): string[] {
  if (errors.length > 0) throw place(errors[0]);
  return warnings.slice(0, MAX_WARNINGS).map((warning) => place(warning).message.split('\n')[0]);
}

function withWarnings(netlist: Netlist, warnings: readonly string[]): Netlist {
  return { ...netlist, warnings: [...[...new Set(warnings)].slice(0, MAX_WARNINGS), ...netlist.warnings] };
}
