import { InputError } from '../../base/errors.js';
import { bitsFor as exactBitsFor } from '../../sequences/binary.js';
import { checkIdentifier } from '../files.js';

/** Of Verilog-2005 and SystemVerilog, since most tools read a .v file as the latter. */
const KEYWORDS = `accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before begin
bind bins binsof bit break buf bufif0 bufif1 byte case casex casez cell chandle checker class clocking cmos config const
constraint context continue cover covergroup coverpoint cross deassign default defparam design disable dist do edge else
end endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface endmodule endpackage
endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event eventually expect export extends
extern final first_match for force foreach forever fork forkjoin function generate genvar global highz0 highz1 if iff
ifnone ignore_bins illegal_bins implements implies import incdir include initial inout input inside instance int integer
interconnect interface intersect join join_any join_none large let liblist library local localparam logic longint
macromodule matches medium modport module nand negedge nettype new nexttime nmos nor noshowcancelled not notif0 notif1
null or output package packed parameter pmos posedge primitive priority program property protected pull0 pull1 pulldown
pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime ref reg reject_on
release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always s_eventually s_nexttime s_until s_until_with
scalared sequence shortint shortreal showcancelled signed small soft solve specify specparam static string strong strong0
strong1 struct super supply0 supply1 sync_accept_on sync_reject_on table tagged task this throughout time timeprecision
timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union unique unique0 unsigned until
until_with untyped use uwire var vectored virtual void wait wait_order wand weak weak0 weak1 while wildcard wire with
within wor xnor xor`;

export function checkModuleName(name: string): string {
  return checkIdentifier(name, 'Verilog', KEYWORDS);
}

/** Tools confuse a module with a signal of the same name inside it. */
export function checkDistinct(name: string, moduleText: string): void {
  const identifiers = moduleText.replace(/\/\/.*|".*"|['`]\w+|^module \w+/gm, '').split(/\W+/);
  if (identifiers.includes(name))
    throw new InputError(`"${name}" is the name of a signal in the controller; choose another`);
}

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

/** The range of a declaration, with its trailing space. */
export function range(width: number): string {
  return `[${width - 1}:0] `;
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

export interface Port {
  readonly direction: 'input' | 'output';
  readonly name: string;
  readonly meaning: string;
  /** Left out for a plain wire. */
  readonly width?: number;
  readonly isRegister?: boolean;
}

export function input(name: string, meaning: string, width?: number): Port {
  return { direction: 'input', name, meaning, width };
}

export function output(name: string, meaning: string, width?: number, isRegister = false): Port {
  return { direction: 'output', name, meaning, width, isRegister };
}

/** The ports that meet these. */
export function facing(ports: readonly Port[]): Port[] {
  return ports.map((port) => ({
    ...port,
    direction: port.direction === 'input' ? 'output' : 'input',
    isRegister: false,
  }));
}

/** A module, in which every net must be declared. */
export function moduleOf(name: string, ports: readonly Port[], ...body: Lines[]): Lines {
  const widest = Math.max(...ports.map(({ width }) => (width ? range(width).length : 0)));
  const declared = ports.map(({ direction, name, width, isRegister }, at) => {
    const kind = `${direction.padEnd(6)} ${isRegister ? 'reg ' : 'wire'} ${(width ? range(width) : '').padEnd(widest)}`;
    return kind + name + (at < ports.length - 1 ? ',' : '');
  });
  const column = Math.max(...declared.map(({ length }) => length));
  const header =
    ports.length === 0
      ? `module ${name};`
      : [
          `module ${name} (`,
          indent(declared.map((line, at) => `${line.padEnd(column)}  // ${ports[at].meaning}`)),
          ');',
        ];
  return ['`default_nettype none', '', header, indent(body), 'endmodule', '', '`default_nettype wire'];
}

/** An instance whose ports connect to nets of the same name, except where `nets` says otherwise. */
export function instanceOf(
  module: string,
  name: string,
  ports: readonly Port[],
  nets: Readonly<Record<string, string>> = {},
): Lines {
  const connections = ports.map(
    (port, at) => `.${port.name}(${nets[port.name] ?? port.name})${at < ports.length - 1 ? ',' : ''}`,
  );
  return [`${module} ${name} (`, indent(connections), ');'];
}

type Branch = readonly [condition: string | boolean, ...body: Lines[]];

/** A chain of `if` and `else if`. A condition of `true` makes the final `else`; a false one leaves its branch out. */
export function branches(...cases: Branch[]): Lines {
  const kept = cases.filter(([condition]) => condition !== false);
  const heads = kept.map(
    ([condition], at) => (at > 0 ? 'end else ' : '') + (condition === true ? 'begin' : `if (${condition}) begin`),
  );
  return [kept.map(([, ...body], at) => [heads[at], indent(body)]), 'end'];
}

/** Registers with the asynchronous reset. */
export function clocked(reset: Lines, ...cases: Branch[]): Lines {
  return ['always @(posedge clk or negedge rst_n) begin', indent(branches(['!rst_n', reset], ...cases)), 'end'];
}

export function section(title: string): Lines {
  return ['', `// ${`${title} `.padEnd(96, '-')}`, ''];
}
