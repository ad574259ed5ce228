import type { Operator } from './schedule.js';

// A circuit at word level. The gates that are graded and the Verilog that is written both come from one of these.

export interface Signal {
  readonly kind: 'signal';
  readonly name: string;
  readonly width: number;
}

export type Case = readonly [condition: Expression, value: Expression];
export type Infix = '+' | '^' | '&' | '|' | '==' | '!=';

export type Expression =
  | Signal
  | ({ readonly width: number } & (
      | { readonly kind: 'constant'; readonly value: number }
      | { readonly kind: 'slice'; readonly of: Signal; readonly low: number }
      /** The first is on top. */
      | { readonly kind: 'joined'; readonly parts: readonly Expression[] }
      | { readonly kind: 'infix'; readonly operator: Infix; readonly operands: readonly Expression[] }
      | { readonly kind: 'choice'; readonly cases: readonly Case[]; readonly otherwise: Expression }
    ));

export function signal(name: string, width = 1): Signal {
  return { kind: 'signal', name, width };
}

export function constant(value: number, width: number): Expression {
  return { kind: 'constant', value, width };
}

export function slice(of: Signal, low: number, width = 1): Expression {
  return { kind: 'slice', of, low, width };
}

export function joined(...parts: Expression[]): Expression {
  return { kind: 'joined', parts, width: parts.reduce((sum, { width }) => sum + width, 0) };
}

export function widened(value: Expression, width: number): Expression {
  return value.width === width ? value : joined(constant(0, width - value.width), value);
}

/** The operands have one width. */
export function infix(operator: Infix, ...operands: Expression[]): Expression {
  if (operands.length === 1) return operands[0];
  return { kind: 'infix', operator, operands, width: operator.endsWith('=') ? 1 : operands[0].width };
}

/** The value of the first case whose condition holds. */
export function choice(cases: readonly Case[], otherwise: Expression): Expression {
  return cases.length === 0 ? otherwise : { kind: 'choice', cases, otherwise, width: otherwise.width };
}

export type Driver =
  | { readonly kind: 'input' }
  | { readonly kind: 'wire'; readonly value: Expression }
  | { readonly kind: 'register'; readonly next: Expression; readonly enable?: Expression; readonly reset: number }
  | {
      readonly kind: 'unit';
      readonly unit: string;
      readonly operator: Operator;
      readonly operands: readonly [Signal, Signal];
    };

export type Definition = Driver & {
  readonly signal: Signal;
  /** The part of the circuit that it counts toward. */
  readonly part: string;
};

export interface WordCircuit {
  /** Each comes after those that it reads, except that a register may read any. */
  readonly definitions: readonly Definition[];
  /** `error` is the last. */
  readonly outputs: readonly Signal[];
}

export function inputsOf({ definitions }: WordCircuit): Signal[] {
  return definitions.filter(({ kind }) => kind === 'input').map(({ signal }) => signal);
}

/** The name of the net that carries one bit, which is also how Verilog spells it. */
export function bitName({ name, width }: Signal, bit: number): string {
  return width === 1 ? name : `${name}[${bit}]`;
}
