import { listOf } from '../sequences/binary.js';

/** A number takes the width of what it meets, and must fit it. */
export type Operand = Expression | number | bigint;

/** A part that is false or undefined is left out, so it can be optional in place. */
export type Optional<T> = T | false | undefined;

export type Radix = 'binary' | 'decimal' | 'hexadecimal';

export type Form =
  | { readonly kind: 'signal' }
  | { readonly kind: 'constant'; readonly value: bigint; readonly radix: Radix }
  /** One operand makes a unary operator. `?` chooses, `{}` concatenates, and `{{}}` repeats to the full width. */
  | { readonly kind: 'operation'; readonly operator: string; readonly operands: readonly Expression[] }
  | { readonly kind: 'part'; readonly of: Signal; readonly low: number }
  | { readonly kind: 'word'; readonly of: Signal; readonly index: Expression };

export interface Assignment {
  readonly kind: 'assignment';
  readonly target: Expression;
  readonly value: Expression;
  readonly comment?: string;
}

/** An unsigned value of a fixed width. Nothing is extended or cut short unless the code says so. Bit 0 is the lowest. */
export class Expression {
  constructor(
    readonly width: number,
    readonly form: Form,
  ) {
    if (!Number.isInteger(width) || width < 1) throw new Error(`a value cannot have ${width} bits`);
  }

  /** The value, if this is a literal. */
  get literal(): bigint | undefined {
    return this.form.kind === 'constant' ? this.form.value : undefined;
  }

  not(): Expression {
    const { form, width } = this;
    if (form.kind === 'constant') return constant(width, form.value ^ mask(width), form.radix);
    if (form.kind === 'operation' && form.operator === '~') return form.operands[0];
    return operation(width, '~', this);
  }

  and(...others: Optional<Operand>[]): Expression {
    return bitwise('&', this, others);
  }

  or(...others: Optional<Operand>[]): Expression {
    return bitwise('|', this, others);
  }

  xor(...others: Optional<Operand>[]): Expression {
    return bitwise('^', this, others);
  }

  /** Wraps round, as `minus` and `times` do. */
  plus(other: Operand): Expression {
    return operation(this.width, '+', this, sized(other, this.width));
  }

  minus(other: Operand): Expression {
    return operation(this.width, '-', this, sized(other, this.width));
  }

  times(other: Operand): Expression {
    return operation(this.width, '*', this, sized(other, this.width));
  }

  /** Rounds down. Unless the divisor is a power of two, this and `modulo` take many gates. */
  dividedBy(divisor: number): Expression {
    // Icarus Verilog 11 gives 0 for a value of over 64 bits divided by 1.
    if (divisor === 1) return this;
    return operation(this.width, '/', this, sized(divisor, this.width));
  }

  modulo(divisor: number): Expression {
    return operation(this.width, '%', this, sized(divisor, this.width));
  }

  equals(other: Operand): Expression {
    return operation(1, '==', this, sized(other, this.width));
  }

  differs(other: Operand): Expression {
    return operation(1, '!=', this, sized(other, this.width));
  }

  /** A number may be too large for the width, which makes this always true. */
  below(other: Operand): Expression {
    if (!(other instanceof Expression) && (other > mask(this.width) || other <= 0)) return constant(1, other > 0);
    return operation(1, '<', this, sized(other, this.width));
  }

  atLeast(other: Operand): Expression {
    const below = this.below(other);
    return below.literal === undefined ? operation(1, '>=', this, sized(other, this.width)) : below.not();
  }

  shiftedLeft(places: Expression | number): Expression {
    return operation(this.width, '<<', this, distance(places));
  }

  shiftedRight(places: Expression | number): Expression {
    return operation(this.width, '>>', this, distance(places));
  }

  any(): Expression {
    return this.width === 1 ? this : operation(1, '|', this);
  }

  all(): Expression {
    return this.width === 1 ? this : operation(1, '&', this);
  }

  parity(): Expression {
    return this.width === 1 ? this : operation(1, '^', this);
  }

  /** `width` bits from bit `low` up. Verilog selects only from a name, so this must be a signal, a part or a literal. */
  part(low: number, width: number): Expression {
    const { form } = this;
    if (low < 0 || low + width > this.width)
      throw new Error(`${describe(this)} has no bits ${low + width - 1} to ${low}`);
    if (width === this.width) return this;
    if (form.kind === 'constant') return constant(width, (form.value >> BigInt(low)) & mask(width), form.radix);
    if (form.kind === 'part') return form.of.part(form.low + low, width);
    return new Expression(width, { kind: 'part', of: named(this), low });
  }

  bit(index: number): Expression {
    return this.part(index, 1);
  }

  /** Word number `index` of a signal that holds words of `width` bits, the first lowest. */
  word(index: Expression, width = 1): Expression {
    if (this.width % width !== 0) throw new Error(`${describe(this)} holds no whole number of ${width}-bit words`);
    return width === this.width ? this : new Expression(width, { kind: 'word', of: named(this), index });
  }

  repeated(count: number): Expression {
    if (count === 1) return this;
    const { literal, width } = this;
    if (literal !== undefined && width === 1) return constant(count, literal * mask(count), 'hexadecimal');
    return operation(width * count, '{{}}', this);
  }

  /** The low bits, or the value with zeros above it. */
  resized(width: number): Expression {
    if (width <= this.width) return this.part(0, width);
    return this.literal === undefined ? concat(constant(width - this.width, 0), this) : constant(width, this.literal);
  }

  /** The value in slices of `width` bits, the lowest first. The last may be narrower. */
  slices(width: number): Expression[] {
    const count = Math.ceil(this.width / width);
    return listOf(count, (at) => this.part(at * width, Math.min(width, this.width - at * width)));
  }

  /** The XOR of those slices, so that bit b goes into bit b modulo `width`. */
  folded(width: number): Expression {
    return constant(width, 0).xor(...this.slices(width).map((slice) => slice.resized(width)));
  }

  /** The next value of a shift register that takes a bit in at bit 0. */
  shiftedIn(entering: Expression): Expression {
    return concat(this.width > 1 && this.part(0, this.width - 1), entering);
  }

  /** `high` while this bit is 1, and else `low`. At least one of them must have a width. */
  choose(high: Operand, low: Operand): Expression {
    const width = [high, low].find((each) => each instanceof Expression)?.width;
    if (width === undefined) throw new Error('a choice between two numbers has no width');
    const { literal } = sized(this, 1);
    if (literal !== undefined || high === low) return sized(literal ? high : low, width);
    return operation(width, '?', this, sized(high, width), sized(low, width));
  }

  /** The statement that gives this signal, part or concatenation a value. */
  set(value: Operand, comment?: string): Assignment {
    return { kind: 'assignment', target: this, value: sized(value, this.width, this), comment };
  }
}

/** A named value of one module, which makes or declares it. */
export class Signal extends Expression {
  /** Whether it is declared with a range, which a bus of one bit is too. */
  readonly isBus: boolean;

  constructor(
    readonly name: string,
    width?: number,
    /** What a reset gives it, if it is a register. */
    readonly resetValue: Operand = 0,
  ) {
    super(width ?? 1, { kind: 'signal' });
    this.isBus = width !== undefined;
  }

  /** The width with which to declare another signal like it. */
  get busWidth(): number | undefined {
    return this.isBus ? this.width : undefined;
  }
}

export function mask(width: number): bigint {
  return (1n << BigInt(width)) - 1n;
}

export function constant(width: number, value: number | bigint | boolean, radix: Radix = 'decimal'): Expression {
  const whole = BigInt(value);
  if (whole < 0n || whole > mask(width)) throw new Error(`${value} does not fit in ${width} bits`);
  return new Expression(width, { kind: 'constant', value: whole, radix });
}

/** A constant that is printed in hexadecimal. */
export function pattern(width: number, value: number | bigint): Expression {
  return constant(width, value, 'hexadecimal');
}

export const LOW = constant(1, 0);
export const HIGH = constant(1, 1);

/** The first part is the highest. */
export function concat(...parts: Optional<Expression>[]): Expression {
  const given = parts.filter(isGiven);
  const width = given.reduce((sum, part) => sum + part.width, 0);
  return given.length === 1 ? given[0] : operation(width, '{}', ...given);
}

/** A bus of these parts, the first lowest. */
export function bus(parts: readonly Expression[]): Expression {
  return concat(...[...parts].reverse());
}

/** Whether all of these bits are 1, which holds for none. */
export function allOf(...bits: Optional<Expression>[]): Expression {
  return HIGH.and(...bits);
}

export function anyOf(...bits: Optional<Expression>[]): Expression {
  return LOW.or(...bits);
}

export function isGiven<T>(value: Optional<T>): value is T {
  return value !== false && value !== undefined;
}

/** The operand as an expression, which must have this width. */
export function sized(operand: Operand, width: number, target?: Expression): Expression {
  if (!(operand instanceof Expression)) return constant(width, operand);
  if (operand.width === width) return operand;
  throw new Error(`${describe(operand)} stands where ${target ? describe(target) : `a width of ${width}`} is needed`);
}

/** Calls `visit` with each signal in an expression, and the mask of the bits that are used. */
export function eachSignal(expression: Expression, visit: (signal: Signal, bits: bigint) => void): void {
  const { form, width } = expression;
  if (expression instanceof Signal) visit(expression, mask(width));
  else if (form.kind === 'part') visit(form.of, mask(width) << BigInt(form.low));
  else if (form.kind === 'word') for (const each of [form.of, form.index]) eachSignal(each, visit);
  else if (form.kind === 'operation') for (const each of form.operands) eachSignal(each, visit);
}

function describe(expression: Expression): string {
  const names: string[] = [];
  eachSignal(expression, ({ name }) => names.push(name));
  const what =
    expression instanceof Signal ? expression.name : `a value of ${names.slice(0, 3).join(', ') || 'constants'}`;
  return `${what} (width ${expression.width})`;
}

function named(expression: Expression): Signal {
  if (expression instanceof Signal) return expression;
  throw new Error(`${describe(expression)} needs a name before bits can be selected from it`);
}

function operation(width: number, operator: string, ...operands: Expression[]): Expression {
  return new Expression(width, { kind: 'operation', operator, operands });
}

function distance(places: Expression | number): Expression {
  return places instanceof Expression ? places : constant(32, places);
}

/** Literals that change nothing, or that decide the result, are folded away. */
function bitwise(operator: '&' | '|' | '^', first: Expression, others: readonly Optional<Operand>[]): Expression {
  const { width } = first;
  const neutral = operator === '&' ? mask(width) : 0n;
  const operands = [first, ...others.filter(isGiven).map((other) => sized(other, width))]
    .filter(({ literal }) => literal !== neutral)
    .flatMap((each) => {
      const { form } = each;
      return form.kind === 'operation' && form.operator === operator && form.operands.length > 1 ? form.operands : each;
    });
  const decisive = operator !== '^' && operands.find(({ literal }) => literal === (neutral ^ mask(width)));
  if (decisive) return decisive;
  if (operands.length <= 1) return operands[0] ?? constant(width, neutral);
  return new Expression(width, { kind: 'operation', operator, operands });
}
