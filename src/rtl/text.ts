import { bitsFor as exactBitsFor } from '../sequences/binary.js';
import type { Port } from './port.js';

// Verilog as text: for the printer, and for testbenches and behavioural models.

/** Source text in pieces. A piece that is false or undefined is left out, so a part can be optional in place. */
export type Lines = string | false | undefined | readonly Lines[];

export function flatten(lines: Lines): string[] {
  if (typeof lines === 'string') return lines.split('\n');
  return lines ? lines.flatMap(flatten) : [];
}

export function indent(...lines: Lines[]): string[] {
  return flatten(lines).map((line) => line && `  ${line}`);
}

export function source(...lines: Lines[]): string {
  return `${flatten(lines).join('\n')}\n`;
}

/** The bits that it takes to tell this many values apart; at least 1. */
export function bitsFor(count: number): number {
  return Math.max(1, exactBitsFor(count));
}

/** The range of a declaration, with its trailing space. A plain wire has none. */
export function range(width: number | undefined): string {
  return width === undefined ? '' : `[${width - 1}:0] `;
}

export function decimal(width: number, value: number | bigint): string {
  return `${width}'d${value}`;
}

export function hexadecimal(width: number, value: number | bigint): string {
  return `${width}'h${value.toString(16)}`;
}

export function bit(value: boolean | number): string {
  return value ? "1'b1" : "1'b0";
}

/** A module, in which every net must be declared. Ports that depend on a macro come first. */
export function moduleOf(
  module: string | { readonly name: string; readonly attributes?: string },
  ports: readonly (Port & { readonly isRegister?: boolean })[],
  ...body: Lines[]
): Lines {
  const { name, attributes } = typeof module === 'string' ? { name: module, attributes: undefined } : module;
  const widest = Math.max(...ports.map(({ width }) => range(width).length));
  const sorted = [...ports].sort((one, other) => Number(!one.define) - Number(!other.define));
  const declared = sorted.map(({ direction, name, width, isRegister }, at) => {
    const kind = `${direction.padEnd(6)} ${isRegister ? 'reg ' : 'wire'} ${range(width).padEnd(widest)}`;
    return kind + name + (at < ports.length - 1 ? ',' : '');
  });
  const column = Math.max(...declared.map(({ length }) => length));
  const rows = byDefine(sorted, ({ meaning }, at) => `${declared[at].padEnd(column)}  // ${meaning}`);
  const header = ports.length === 0 ? `module ${name};` : [`module ${name} (`, indent(rows), ');'];
  return [
    '`default_nettype none',
    '',
    attributes && `(* ${attributes} *)`,
    header,
    indent(body),
    'endmodule',
    '',
    '`default_nettype wire',
  ];
}

/** A line for each port. Neighbours that depend on one macro share its `ifdef`. */
export function byDefine<Each extends Port>(ports: readonly Each[], lineOf: (port: Each, at: number) => Lines): Lines {
  return ports.map((port, at) => [
    port.define && port.define !== ports[at - 1]?.define && `\`ifdef ${port.define}`,
    lineOf(port, at),
    port.define && port.define !== ports[at + 1]?.define && '`endif',
  ]);
}

/** An instance whose ports connect to nets of the same name, except where `nets` says otherwise. */
export function instanceOf(
  module: string,
  name: string,
  ports: readonly Port[],
  nets: Readonly<Record<string, string>> = {},
): Lines {
  const connections = byDefine(
    ports,
    ({ name }, at) => `.${name}(${nets[name] ?? name})${at < ports.length - 1 ? ',' : ''}`,
  );
  return [`${module} ${name} (`, indent(connections), ');'];
}

/** A `begin` and its `end`, after a head such as `initial` or `if (done)`. */
export function beginEnd(head: string, ...body: Lines[]): Lines {
  return [`${head} begin`, indent(body), 'end'];
}

export type TextBranch = readonly [condition: string | boolean, ...body: Lines[]];

/** A chain of `if` and `else if`. A condition of `true` makes the final `else`; a false one leaves its branch out. */
export function ifElse(...cases: TextBranch[]): Lines {
  const kept = cases.filter(([condition]) => condition !== false);
  const heads = kept.map(
    ([condition], at) => (at > 0 ? 'end else ' : '') + (condition === true ? 'begin' : `if (${condition}) begin`),
  );
  return [kept.map(([, ...body], at) => [heads[at], indent(body)]), 'end'];
}

export function section(title: string): Lines {
  return ['', `// ${`${title} `.padEnd(96, '-')}`, ''];
}
