import { binaryText } from '../base/text.js';
import { type Assignment, concat, type Expression, LOW, mask, type Signal } from './expression.js';
import type { Declaration, Domain, Instance, Item } from './item.js';
import type { Module } from './module.js';
import type { Port } from './port.js';
import { printExpression } from './print-expression.js';
import { branches, cleared, type Statement, statementsOf, targetsOf } from './statement.js';
import { byDefine, flatten, indent, type Lines, moduleOf, range, section } from './text.js';

/** Before indentation. */
const MAX_COLUMNS = 108;

/** The places at which a line may be broken, the loosest first: after a comma, or before an operator. */
const BREAKS = [/(?<=,) /g, / (?=: )/g, / (?=\? )/g, / (?=\|\| )/g, / (?=&& )/g, / (?=[|^] )/g, / (?=& )/g];

/** Splits code into pieces that fit a line, at the loosest breaks inside the fewest brackets. */
function piecesOf(code: string): string[] {
  if (code.length + 4 < MAX_COLUMNS) return [code];
  let depth = 0;
  const depths = code.split('').map((each) => {
    depth += Number('([{'.includes(each)) - Number(')]}'.includes(each));
    return depth;
  });
  const breaks = BREAKS.flatMap((pattern, kind) =>
    [...code.matchAll(pattern)].map(({ index }) => ({ index, rank: depths[index] * BREAKS.length + kind })),
  );
  if (breaks.length === 0) return [code];
  const loosest = breaks.reduce((least, { rank }) => Math.min(least, rank), Number.POSITIVE_INFINITY);
  const ends = [-1, ...breaks.flatMap(({ index, rank }) => (rank === loosest ? index : [])), code.length];
  return ends.slice(1).flatMap((end, at) => piecesOf(code.slice(ends[at] + 1, end)));
}

/** One line of code and its comment. A long one takes several rows. */
function line(code: string, comment?: string): Lines {
  const rows = [''];
  for (const piece of piecesOf(code)) {
    const last = rows[rows.length - 1];
    if (last && last.length + piece.length >= MAX_COLUMNS) rows.push(`    ${piece}`);
    else rows[rows.length - 1] = last ? `${last} ${piece}` : piece;
  }
  return rows.join('\n') + (comment ? `  // ${comment}` : '');
}

function commentLines(text: string | undefined): Lines {
  return text?.split('\n').map((row) => `// ${row}`);
}

function attributed(attributes: string | undefined): string {
  return attributes ? `(* ${attributes} *) ` : '';
}

function printAssignment({ target, value, comment }: Assignment, operator: string, keyword = ''): Lines {
  return line(`${keyword}${printExpression(target)} ${operator} ${printExpression(value)};`, comment);
}

function printStatement(statement: Statement, operator: string): Lines {
  if (statement.kind === 'note') return commentLines(statement.text);
  if (statement.kind === 'assignment') return printAssignment(statement, operator);
  const { subject, arms } = statement;
  const bodies = arms.map(({ body }) => flatten(body.map((each) => printStatement(each, operator))));
  const isShort = arms.map(({ body }, at) => bodies[at].length === 1 && body[0].kind === 'assignment');
  if (subject) {
    const labelled = arms.map(({ test }, at) => {
      const label = test ? printExpression(test) : 'default';
      return isShort[at] || bodies[at].length === 0
        ? `${label}: ${bodies[at][0] ?? ';'}`
        : [`${label}: begin`, indent(bodies[at]), 'end'];
    });
    return [`case (${printExpression(subject)})`, indent(labelled), 'endcase'];
  }
  const heads = arms.map(({ test }, at) => (at > 0 ? 'else ' : '') + (test ? `if (${printExpression(test)}) ` : ''));
  const compact = heads.map((head, at) => head + bodies[at][0]);
  if (isShort.every(Boolean) && compact.every(({ length }) => length <= MAX_COLUMNS)) return compact;
  return [heads.map((head, at) => [line(`${at > 0 ? 'end ' : ''}${head}begin`), indent(bodies[at])]), 'end'];
}

function printBlock(body: readonly Statement[], domain: Domain | undefined): Lines {
  if (!domain) return ['always @* begin', indent(body.map((each) => printStatement(each, '='))), 'end'];
  const { clock, isFalling, reset, resetStyle = 'async' } = domain;
  const edges = `${isFalling ? 'negedge' : 'posedge'} ${clock.name}${reset && resetStyle === 'async' ? ` or negedge ${reset.name}` : ''}`;
  const [first] = body;
  const isChain = body.length === 1 && first.kind === 'choice' && !first.subject;
  const rest = isChain ? first.arms.map((arm) => [arm.test ?? true, arm.body] as const) : [[true, body] as const];
  const whole = reset ? statementsOf(branches([reset.not(), cleared(...targetsOf(body).keys())], ...rest)) : body;
  return [`always @(${edges}) begin`, indent(whole.map((each) => printStatement(each, '<='))), 'end'];
}

function printDeclaration({ kind, signal, value, comment, attributes }: Declaration, isProcedural: boolean): Lines {
  const keyword = kind === 'constant' ? 'localparam' : isProcedural ? 'reg ' : 'wire';
  const bits = signal.isBus || kind === 'constant' ? range(signal.width) : '';
  return line(
    `${attributed(attributes)}${keyword} ${bits}${signal.name}${value ? ` = ${printExpression(value)}` : ''};`,
    comment,
  );
}

function printInstance({ cell, name, connections, parameters = [], attributes }: Instance): Lines {
  const sorted = [...connections].sort(([one], [other]) => Number(!one.define) - Number(!other.define));
  const pins = byDefine(
    sorted.map(([port]) => port),
    (port, at) => line(`.${port.name}(${printExpression(sorted[at][1])})${at < sorted.length - 1 ? ',' : ''}`),
  );
  const list = (some: typeof parameters) =>
    some.length > 0 ? `#(${some.map((each) => `.${each.name}(${each.value})`).join(', ')}) ` : '';
  const synthesised = list(parameters.filter(({ isForSimulation }) => !isForSimulation));
  const head = parameters.some(({ isForSimulation }) => isForSimulation)
    ? [
        attributed(attributes) + cell.name,
        '`ifndef SYNTHESIS',
        indent(list(parameters).trim()),
        synthesised !== '' && ['`else', indent(synthesised.trim())],
        '`endif',
        `${name} (`,
      ]
    : `${attributed(attributes)}${cell.name} ${synthesised}${name} (`;
  return [head, indent(pins), ');'];
}

function printItem(item: Item, procedural: ReadonlySet<Signal>): Lines {
  if ('signal' in item) return printDeclaration(item, procedural.has(item.signal));
  if (item.kind === 'section') return section(item.title);
  if (item.kind === 'block') return ['', printBlock(item.body, item.domain), ''];
  if (item.kind === 'instance') return ['', printInstance(item), ''];
  if (item.kind === 'simulation') return ['`ifndef SYNTHESIS', item.text, '`endif'];
  const { assignments, simulated } = item;
  const plain = assignments.map((each) => printAssignment(each, '=', 'assign '));
  if (!simulated) return plain;
  const other = simulated(assignments.map(({ target, value }) => [printExpression(target), printExpression(value)]));
  return ['`ifdef SYNTHESIS', plain, '`else', other, '`endif'];
}

/** The runs of bits of a signal that nothing reads. */
function unreadParts(signal: Signal, read: bigint): Expression[] {
  if (read === mask(signal.width)) return [];
  const digits = [...binaryText(read, signal.width)].reverse().join('');
  return [...digits.matchAll(/0+/g)].map(({ index, 0: run }) => signal.part(index, run.length));
}

/** Lint accepts a signal that nothing reads if it ends in a wire of this name. */
function unusedSink({ body, portSignals }: Module): Lines {
  const isInput = ([{ direction }]: [Port, Signal]) => direction === 'input';
  const signals = [
    ...portSignals.filter(isInput).map(([, signal]) => signal),
    ...body.items.flatMap((item) => ('signal' in item ? item.signal : [])),
  ];
  const parts = signals.flatMap((signal) => unreadParts(signal, body.reads.get(signal) ?? 0n));
  return parts.length > 0 && ['', line(`wire unused_bits = ${printExpression(concat(LOW, ...parts).all())};`)];
}

/** One module as Verilog-2001, without the modules below it. */
export function printModule(module: Module): Lines {
  const { items, procedural } = module.body;
  const rows = items.map((item, at) => {
    if (item.kind === 'section' && (items[at + 1]?.kind ?? 'section') === 'section') return [];
    const text = flatten(printItem(item, procedural));
    return item.above ? ['', commentLines(item.above), text[0] === '' ? text.slice(1) : text] : text;
  });
  const body = flatten([rows, unusedSink(module)])
    .join('\n')
    .replace(/\n{3,}/g, '\n\n')
    .replace(/^\n+|\n+$/g, '');
  const ports = module.portSignals.map(([port, signal]) => ({ ...port, isRegister: procedural.has(signal) }));
  return [
    module.heading.length > 0 && [module.heading.map(commentLines), ''],
    moduleOf({ name: module.name, attributes: module.attributes }, ports, body),
  ];
}
