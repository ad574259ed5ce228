import { addTo, grouped } from '../../base/lists.js';
import { collaredPorts, memorySide, userSide } from '../../emit/mbist/collar/macro-pins.js';
import { Editor } from '../design/editor.js';
import type { Bit, Bits, Netlist } from '../design/netlist.js';
import { eachScope, type Scope } from '../design/scope.js';
import type { Edge, PinNets } from '../memories/site.js';
import { type Collared, type Link, MODE_LINK, type TestLogic } from './test-logic.js';

/** A port that a module gains. It carries one collar port, for all the hub ports of `links`, the first lowest. */
interface Bundle {
  readonly name: string;
  readonly links: readonly Link[];
}

/** A module with collars in it or below it, as one instance needs it. */
interface Rewired {
  readonly module: string;
  readonly bundles: readonly Bundle[];
}

/** The link by which a clock that is made below the top comes up to its controller. */
const CLOCK_LINK = 'clock';

export interface Rewiring {
  /** Every module of the new design. The top is still being edited, and lacks the hub. */
  readonly modules: ReadonlyMap<string, Netlist>;
  readonly top: Editor;
  /** The top's nets for the hub's links and for the clocks of its controllers, by the hub's ports. */
  readonly hubNets: Readonly<Record<string, Bits>>;
}

/**
 * Puts a collar before each memory, and leads its links up to the top. Instances of a module go on sharing one body,
 * unless they need different wiring, as when one of them is excluded.
 */
export function rewire(top: Scope, logic: TestLogic, takenNames: Iterable<string>): Rewiring {
  const inScope = new Map<Scope, Collared[]>();
  const needed = new Set<Scope>();
  for (const { clock, hubPort, memories } of logic.groups) {
    const exported: Link[] = clock.scope.parent ? [{ name: CLOCK_LINK, direction: 'output', width: 1, hubPort }] : [];
    for (const [at, memory] of memories.entries()) {
      const { scope, links } = memory;
      addTo(inScope, scope, at === 0 ? { ...memory, links: [...links, ...exported] } : memory);
      for (let each: Scope | undefined = scope; each; each = each.parent?.scope) needed.add(each);
    }
  }
  const untouched = [...eachScope(top)].filter((scope) => !needed.has(scope));
  const modules = new Map(untouched.map(({ module, netlist }) => [module, netlist]));
  const taken = new Set(takenNames);
  const variants = new Map<string, { module: string; ports: string[] }>();

  function nameFor(original: string): string {
    let name = original;
    for (let number = 1; modules.has(name) || (name !== original && taken.has(name)); number++)
      name = `${original}_bist${number > 1 ? number : ''}`;
    return name;
  }

  function plan(scope: Scope) {
    const memories = inScope.get(scope) ?? [];
    const children = [...scope.children].filter(([, child]) => needed.has(child));
    const below = children.map(([name, child]) => [name, rewired(child)] as const);
    const links = [
      ...memories.flatMap((memory) => memory.links),
      ...below.flatMap(([, { bundles }]) => bundles.flatMap((bundle) => bundle.links)),
    ];
    return { memories, below, bundles: bundled(links) };
  }

  /** A copy of the module with its collars, and the nets of each hub port. */
  function edit(scope: Scope, { memories, below, bundles }: ReturnType<typeof plan>) {
    const editor = new Editor(structuredClone(scope.netlist));
    const nets: Record<string, Bits> = {};
    const ports = bundles.map(({ name, links }) => {
      for (const { hubPort, width } of links) nets[hubPort] = editor.nets(width);
      const port = editor.freeName(`bist_${scope.parent ? '' : 'link_'}${name}`);
      const bits = links.flatMap(({ hubPort }) => nets[hubPort]);
      if (scope.parent) editor.addPort(port, links[0].direction, bits);
      else editor.netlist.netnames[port] = { bits };
      return port;
    });
    for (const memory of memories) addCollar(editor, memory, nets);
    for (const [name, { module, bundles }] of below) {
      const cell = editor.netlist.cells[name];
      cell.type = module;
      for (const bundle of bundles)
        cell.connections[bundle.name] = bundle.links.flatMap(({ hubPort }) => nets[hubPort]);
    }
    return { editor, nets, ports };
  }

  function rewired(scope: Scope): Rewired {
    const planned = plan(scope);
    const { memories, below, bundles } = planned;
    const order = new Map(bundles.flatMap(({ links }) => links).map(({ hubPort }, at) => [hubPort, at]));
    const places = (links: readonly Link[]) =>
      links.map(({ name, width, hubPort }) => [name, width, order.get(hubPort)]);
    const signature = JSON.stringify([
      scope.module,
      memories.map(({ site, collar, links, edge, borrowers }) => [
        site.name,
        collar.name,
        places(links),
        edge,
        borrowers,
      ]),
      below.map(([name, child]) => [name, child.module, child.bundles.map(({ links }) => places(links))]),
    ]);
    let variant = variants.get(signature);
    if (!variant) {
      const { editor, ports } = edit(scope, planned);
      variant = { module: nameFor(scope.module), ports };
      modules.set(variant.module, editor.netlist);
      variants.set(signature, variant);
    }
    const { module, ports } = variant;
    return { module, bundles: bundles.map(({ links }, at) => ({ name: ports[at], links })) };
  }

  const { editor, nets } = edit(top, plan(top));
  for (const { clock, hubPort } of logic.groups) if (!clock.scope.parent) nets[hubPort] = [rising(editor, clock)];
  return { modules: modules.set(top.module, editor.netlist), top: editor, hubNets: nets };
}

function bundled(links: readonly Link[]): Bundle[] {
  const distinct = new Map(links.map((link) => [link.hubPort, link]));
  const bundles = grouped(distinct.values(), ({ name }) => name);
  return [...bundles].map(([name, members]) => ({ name, links: members }));
}

function rising(editor: Editor, { bit, isFalling }: Edge): Bit {
  return isFalling ? editor.not(bit) : bit;
}

function addCollar(editor: Editor, memory: Collared, hubNets: Readonly<Record<string, Bits>>): void {
  const { site, target, collar, links, edge, borrowers } = memory;
  const cell = editor.netlist.cells[site.name];
  const design = site.designSide(editor, cell);
  const clock = rising(editor, edge);
  const connections: Record<string, Bits> = { clk: [clock] };
  for (const { name, hubPort } of links) {
    if (name === CLOCK_LINK) editor.drive(hubNets[hubPort], [clock]);
    else connections[name] = hubNets[hubPort];
  }
  const pins: PinNets = { ...design };
  for (const { name, width = 1 } of collaredPorts(target.macro)) {
    pins[name] = editor.nets(width, `${site.name}_bist_${name}`);
    connections[userSide(name)] = design[name];
    connections[memorySide(name)] = pins[name];
  }
  for (const index of borrowers) {
    const { name, low, isActiveLow } = target.macro.ports[index].clock;
    const borrowed = isActiveLow ? editor.not(clock) : clock;
    const [chosen] = editor.choose(connections[MODE_LINK][0], [borrowed], [design[name][low]]);
    pins[name] = pins[name].with(low, chosen);
  }
  site.reconnect(editor, cell, pins);
  editor.addInstance(collar.name, `${site.name}_collar`, connections);
}
