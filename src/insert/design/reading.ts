import { REGISTER_ATTRIBUTE } from '../../logic/netlist/yosys-places.js';
import { type Bit, type Cell, type Design, type Netlist, numberOf } from './netlist.js';

/** The files that `READING` writes. */
export const READ_FILES = ['design.json', 'arrays.txt', 'instances.il'];

/**
 * Yosys commands that turn each array of an elaborated design into one cell, and change little else. Without `-norom` a
 * `case` would become a memory. `opt` finds the read enables, without which a RAM looks asynchronous.
 */
export const READING = [
  'select -write arrays.txt m:*',
  'setattr -set bistlab_instance 1 t:* t:$* %d t:$paramod* %u a:keep %d',
  'setattr -set keep 1 a:bistlab_instance',
  'proc -norom',
  'chformal -remove',
  'delete t:$print',
  `setattr -set ${REGISTER_ATTRIBUTE} 1 t:$*dff* t:$*dlatch* %u %co:+[Q] w:* %i`,
  'opt',
  'opt_mem_priority',
  'opt_mem_feedback',
  'memory_dff',
  'opt_clean',
  'memory_share -nowiden -nosat',
  'memory_narrow',
  'opt',
  'memory_collect',
  'setattr -unset keep -unset bistlab_instance a:bistlab_instance',
  'write_json design.json',
  'select t:* t:$* %d',
  'write_rtlil -selected instances.il',
];

/** The design in the texts of `READ_FILES`. A module that Yosys has derived from parameters gets a plain name. */
export function readDesign(top: string, [json, arrayList, instances]: readonly string[]): Design {
  const all = new Map<string, Netlist>(Object.entries(JSON.parse(json).modules));
  addLiterals(all, instances);
  const isBlackBox = ({ attributes }: Netlist) => numberOf(attributes.blackbox) + numberOf(attributes.whitebox) > 0;
  const withLogic = [...all].filter(([, netlist]) => !isBlackBox(netlist));
  const names = plainNames(
    withLogic.map(([name]) => name),
    new Set(all.keys()),
  );
  for (const [, netlist] of withLogic) {
    for (const cell of Object.values(netlist.cells)) cell.type = names.get(cell.type) ?? cell.type;
    settleWriteAddresses(netlist);
    for (const cell of Object.values(netlist.cells)) if (cell.type === '$mem_v2') defineCollisions(cell);
  }
  const listed = arrayList.split('\n');
  const arraysOf = (name: string) =>
    listed.flatMap((line) => (line.startsWith(`${name}/`) ? line.slice(name.length + 1) : []));
  return {
    top,
    modules: new Map(withLogic.map(([name, netlist]) => [names.get(name) ?? name, netlist])),
    blackBoxes: new Map([...all].filter(([, netlist]) => isBlackBox(netlist))),
    arrays: new Map(withLogic.map(([name]) => [names.get(name) ?? name, arraysOf(name)])),
  };
}

const DERIVED = /^\$paramod(?:\$[\da-f]+)?\\([^\\]+)/;

/** The black boxes whose instances have lost their parameters, since Yosys has made a module for each set. */
export function derivedBlackBoxes({ modules }: Design): string[] {
  const cells = [...modules.values()].flatMap((netlist) => Object.values(netlist.cells));
  return [...new Set(cells.flatMap(({ type }) => DERIVED.exec(type)?.[1] ?? []))];
}

function plainNames(modules: readonly string[], taken: Set<string>): Map<string, string> {
  const names = new Map<string, string>();
  for (const module of modules) {
    const stem = DERIVED.exec(module)?.[1];
    if (stem === undefined) continue;
    let name = stem;
    for (let number = 2; taken.has(name); number++) name = `${stem}_${number}`;
    taken.add(name);
    names.set(module, name);
  }
  return names;
}

/** JSON does not tell which parameters of an instance are signed or real, but RTLIL does. */
function addLiterals(modules: ReadonlyMap<string, Netlist>, rtlil: string): void {
  let module: Netlist | undefined;
  let cell: Cell | undefined;
  for (const line of rtlil.split('\n')) {
    const [keyword, kind, name] = line.trim().split(' ');
    const plain = (word: string) => word.replace(/^\\/, '');
    if (keyword === 'module') module = modules.get(plain(kind));
    if (keyword === 'cell') cell = module?.cells[plain(name)];
    if (keyword !== 'parameter' || !cell || (kind !== 'signed' && kind !== 'real')) continue;
    const text = String(cell.parameters[plain(name)]);
    const isInteger = /^[01]{32}$/.test(text);
    const signed = isInteger ? String(numberOf(text) | 0) : `${text.length}'sb${text}`;
    if (kind === 'real' || /^[01xz]+$/.test(text))
      cell.literals = { ...cell.literals, [plain(name)]: kind === 'real' ? text.trim() : signed };
  }
}

/**
 * Yosys makes the address and the data of a write X while it is disabled. Taking those choices out shows which ports
 * share an address, and lets a port that reads and writes keep one.
 */
function settleWriteAddresses({ cells }: Netlist): void {
  const arrays = Object.values(cells).filter(({ type }) => type === '$mem_v2');
  if (arrays.length === 0) return;
  const passed = new Map<Bit, Bit>();
  for (const { type, connections } of Object.values(cells)) {
    if (type !== '$mux') continue;
    const { A: low, B: high, Y: chosen } = connections;
    for (const [at, bit] of chosen.entries()) {
      if (low[at] === 'x') passed.set(bit, high[at]);
      else if (high[at] === 'x') passed.set(bit, low[at]);
    }
  }
  const settled = (start: Bit) => {
    let bit = start;
    // The bound ends a combinational loop.
    for (let left = passed.size; left > 0 && passed.has(bit); left--) bit = passed.get(bit) ?? bit;
    return bit;
  };
  for (const { connections } of arrays)
    for (const pin of ['WR_ADDR', 'WR_DATA']) connections[pin] = connections[pin].map(settled);
}

/** Under `no_rw_check`, Yosys makes a read X where it meets a write. As it was written, it gives the old word. */
function defineCollisions({ parameters }: Cell): void {
  parameters.RD_COLLISION_X_MASK = String(parameters.RD_COLLISION_X_MASK).replaceAll('1', '0');
}
