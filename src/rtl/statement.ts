import {
  type Assignment,
  type Expression,
  eachSignal,
  isGiven,
  mask,
  type Operand,
  type Optional,
  Signal,
  sized,
} from './expression.js';

/** One way through a choice. The last may have no test, and then takes all that is left, an X included. */
export interface Arm {
  readonly test?: Expression;
  readonly body: readonly Statement[];
}

export type Statement =
  | Assignment
  /** With a subject it is a `case`, whose tests are labels. Without, it is a chain of `if` and `else`. */
  | { readonly kind: 'choice'; readonly subject?: Expression; readonly arms: readonly Arm[] }
  | { readonly kind: 'note'; readonly text: string };

export type Statements = Optional<Statement> | readonly Statements[];

/** A condition of `true` makes the final `else`. One that is left out, or always 0, drops its branch. */
export type Branch = readonly [condition: Optional<Expression> | true, ...body: Statements[]];

export function statementsOf(statements: Statements): Statement[] {
  if (!isGiven(statements)) return [];
  return 'kind' in statements ? [statements] : statements.flatMap(statementsOf);
}

/** The first branch whose condition holds is taken. */
export function branches(...cases: Branch[]): Statements {
  const arms: Arm[] = [];
  for (const [condition, ...body] of cases) {
    if (!isGiven(condition)) continue;
    const test = condition === true || sized(condition, 1).literal === 1n ? undefined : condition;
    if (test?.literal === 0n) continue;
    if (!test && arms.length === 0) return body;
    arms.push({ test, body: statementsOf(body) });
    if (!test) break;
  }
  return arms.length > 0 && { kind: 'choice', arms };
}

export function when(condition: Optional<Expression>, ...body: Statements[]): Statements {
  return branches([condition, body]);
}

/** A `case` statement. A label of `true` is the default, and one that does nothing is added where there is none. */
export function cases(
  subject: Expression,
  labelled: readonly (readonly [label: Operand | true, ...body: Statements[]])[],
): Statement {
  const arms = labelled.map(([label, ...body]) => ({
    test: label === true ? undefined : sized(label, subject.width),
    body: statementsOf(body),
  }));
  return { kind: 'choice', subject, arms: arms.some(({ test }) => !test) ? arms : [...arms, { body: [] }] };
}

/** A `case` with a body for each number from 0. The last also takes the numbers beyond it. */
export function numbered(subject: Expression, bodies: readonly Statements[]): Statements {
  if (bodies.length === 1) return bodies;
  return cases(
    subject,
    bodies.map((body, at) => [at === bodies.length - 1 || at, body]),
  );
}

/** Gives registers the values that a reset gives them. */
export function cleared(...registers: Optional<Signal>[]): Statements {
  return registers.filter(isGiven).map((register) => register.set(register.resetValue));
}

/** A comment on the statement after it. */
export function note(text: string): Statement {
  return { kind: 'note', text };
}

/** The signals that an assignment to `target` drives, each with the mask of its bits. */
export function drivenBy(target: Expression): [Signal, bigint][] {
  const { form, width } = target;
  if (target instanceof Signal) return [[target, mask(width)]];
  if (form.kind === 'part') return [[form.of, mask(width) << BigInt(form.low)]];
  if (form.kind === 'word') return [[form.of, mask(form.of.width)]];
  if (form.kind === 'operation' && form.operator === '{}') return form.operands.flatMap(drivenBy);
  throw new Error('only signals, their parts and concatenations of them can be driven');
}

function assignmentsOf(statements: readonly Statement[]): Assignment[] {
  return statements.flatMap((statement) => {
    if (statement.kind === 'note') return [];
    return statement.kind === 'assignment' ? statement : statement.arms.flatMap(({ body }) => assignmentsOf(body));
  });
}

/** The bits of each signal that some of these statements drive or, with `always`, that every way through them drives. */
export function targetsOf(statements: readonly Statement[], always = false): Map<Signal, bigint> {
  const targets = new Map<Signal, bigint>();
  const add = (signal: Signal, bits: bigint) => targets.set(signal, (targets.get(signal) ?? 0n) | bits);
  for (const statement of always ? statements : assignmentsOf(statements)) {
    if (statement.kind === 'assignment') {
      if (!always || statement.target.form.kind !== 'word') for (const each of drivenBy(statement.target)) add(...each);
    } else if (statement.kind === 'choice' && statement.arms.some(({ test }) => !test)) {
      const ways = statement.arms.map(({ body }) => targetsOf(body, true));
      for (const [signal, bits] of ways[0])
        add(
          signal,
          ways.reduce((common, way) => common & (way.get(signal) ?? 0n), bits),
        );
    }
  }
  return targets;
}

/** Calls `visit` with each signal that these statements read. */
export function eachRead(statements: readonly Statement[], visit: (signal: Signal, bits: bigint) => void): void {
  for (const statement of statements) {
    if (statement.kind === 'assignment') {
      const { form } = statement.target;
      if (form.kind === 'word') eachSignal(form.index, visit);
      eachSignal(statement.value, visit);
    } else if (statement.kind === 'choice') {
      if (statement.subject) eachSignal(statement.subject, visit);
      for (const { test, body } of statement.arms) {
        if (test) eachSignal(test, visit);
        eachRead(body, visit);
      }
    }
  }
}

/** The statements without those that drive no wanted signal. */
export function driving(statements: readonly Statement[], isWanted: (signal: Signal) => boolean): Statement[] {
  const kept = statements.map((statement): Statement | undefined => {
    if (statement.kind === 'note') return statement;
    if (statement.kind === 'assignment')
      return drivenBy(statement.target).some(([signal]) => isWanted(signal)) ? statement : undefined;
    const arms = statement.arms.map(({ test, body }) => ({ test, body: driving(body, isWanted) }));
    if (arms.every(({ body }) => body.length === 0)) return undefined;
    while (!statement.subject && arms[arms.length - 1].body.length === 0) arms.pop();
    return { ...statement, arms };
  });
  return kept.filter(
    (statement, at): statement is Statement => !!statement && (statement.kind !== 'note' || !!kept[at + 1]),
  );
}
