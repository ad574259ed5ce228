import { REGISTER_ATTRIBUTE } from '../../logic/netlist/yosys-places.js';
import { Editor } from './editor.js';
import { type Bit, isBuiltIn, type Netlist, type Values } from './netlist.js';

/** Yosys commands that write the JSON of `designJson` as Verilog. No instance is dropped, even if nothing uses it. */
export function writingScript(json: string, verilog: string): string[] {
  return [
    'design -reset',
    `read_json ${json}`,
    'setattr -set bistlab_instance 1 t:* t:$* %d a:keep %d',
    'setattr -set keep 1 a:bistlab_instance',
    'opt_clean',
    'setattr -unset keep -unset bistlab_instance a:bistlab_instance',
    'setattr -unset unused_bits',
    `write_verilog ${verilog}`,
  ];
}

/** Stands in a parameter for Verilog that Yosys must not touch. */
const LITERAL = 'bistlab_literal:';

/** Attributes that Yosys adds for itself. The user's own stay. */
const OWN_ATTRIBUTES = new Set([
  'src',
  'hdlname',
  'top',
  'dynports',
  'cells_not_processed',
  'module_not_derived',
  'nosync',
  'unused_bits',
  'single_bit_vector',
  'reprocess_after',
  REGISTER_ATTRIBUTE,
]);

/** Modules as JSON for Yosys, without the traces of having read them. */
export function designJson(modules: ReadonlyMap<string, Netlist>): string {
  const entries = [...modules].map(([name, original]) => {
    const netlist = structuredClone(original);
    separateRegisters(netlist);
    netlist.attributes = usersOwn(netlist.attributes);
    for (const net of Object.values(netlist.netnames)) net.attributes = usersOwn(net.attributes);
    for (const cell of Object.values(netlist.cells)) {
      cell.attributes = isBuiltIn(cell) && cell.type !== '$mem_v2' ? {} : usersOwn(cell.attributes);
      for (const [parameter, text] of Object.entries(cell.literals ?? {})) cell.parameters[parameter] = LITERAL + text;
      cell.literals = undefined;
    }
    return [name, netlist];
  });
  return JSON.stringify({ modules: Object.fromEntries(entries) });
}

/** What Yosys has written, with the parameters as the user gave them. */
export function finishedVerilog(text: string): string {
  return text.replace(new RegExp(`"${LITERAL}([^"]*)"`, 'g'), '$1');
}

function usersOwn(attributes: Values = {}): Values {
  return Object.fromEntries(Object.entries(attributes).filter(([name]) => !OWN_ATTRIBUTES.has(name)));
}

/**
 * In JSON all the names of a net are alike, so Yosys would name a register after any of them. With nets of its own,
 * which a buffer joins to the others, it keeps its name.
 */
function separateRegisters(netlist: Netlist): void {
  const editor = new Editor(netlist);
  const flipFlops = Object.values(netlist.cells).filter((cell) => isBuiltIn(cell) && cell.connections.Q);
  const stored = new Set(flipFlops.flatMap(({ connections }) => connections.Q));
  const moved = new Map<Bit, Bit>();
  const registers = Object.entries(netlist.netnames).filter(
    ([name, { attributes = {} }]) => REGISTER_ATTRIBUTE in attributes && !name.startsWith('$'),
  );
  for (const [name, net] of registers) {
    const old = [...new Set(net.bits)].filter((bit) => stored.has(bit) && !moved.has(bit));
    if (old.length === 0) continue;
    const own = editor.nets(old.length);
    for (const [at, bit] of old.entries()) moved.set(bit, own[at]);
    editor.drive(old, own);
    net.bits = net.bits.map((bit) => moved.get(bit) ?? bit);
    if (Object.hasOwn(netlist.ports, name)) netlist.ports[name].bits = net.bits;
  }
  for (const { connections } of flipFlops) connections.Q = connections.Q.map((bit) => moved.get(bit) ?? bit);
}
