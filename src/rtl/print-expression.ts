import { type Expression, mask, type Radix, Signal } from './expression.js';

/** Tools limit the length of a number. */
export const MAX_LITERAL_BITS = 1024;
const BASES: Readonly<Record<Radix, [letter: string, base: number]>> = {
  binary: ['b', 2],
  decimal: ['d', 10],
  hexadecimal: ['h', 16],
};
const LOGICAL: Readonly<Record<string, string>> = { '&': '&&', '|': '||', '~': '!' };
const COMPARISONS = ['==', '!=', '<', '>='];

function literal(width: number, value: bigint, radix: Radix): string {
  if (width > 8 && value === mask(width)) return `{${width}{1'b1}}`;
  if (width > MAX_LITERAL_BITS && value >> BigInt(MAX_LITERAL_BITS) > 0n) {
    const high = literal(width - MAX_LITERAL_BITS, value >> BigInt(MAX_LITERAL_BITS), 'hexadecimal');
    return `{${high}, ${literal(MAX_LITERAL_BITS, value & mask(MAX_LITERAL_BITS), 'hexadecimal')}}`;
  }
  const [letter, base] = BASES[width === 1 ? 'binary' : radix];
  return `${width}'${letter}${value.toString(base).padStart(base === 2 ? width : 0, '0')}`;
}

/** Brackets go wherever a reader would otherwise need the table of precedence. */
function needsBrackets({ form }: Expression, parent: string, isUnary: boolean): boolean {
  if (form.kind !== 'operation' || form.operator.startsWith('{')) return false;
  const { operator, operands } = form;
  if (isUnary || operator === '?') return true;
  if (parent === '?') return false;
  if (operands.length === 1) return operator !== '~';
  if (parent === '&&' || parent === '||') return !COMPARISONS.includes(operator);
  const isSum = operator === '+' || operator === '-';
  return !(isSum && COMPARISONS.includes(parent));
}

/** An expression as Verilog. A testbench gives the `path` that leads to the module, such as `dut.`. */
export function printExpression(expression: Expression, path = ''): string {
  const { form, width } = expression;
  const print = (each: Expression) => printExpression(each, path);
  if (form.kind === 'constant') return literal(width, form.value, form.radix);
  if (form.kind === 'part') return `${print(form.of)}[${width > 1 ? `${form.low + width - 1}:` : ''}${form.low}]`;
  if (form.kind === 'word') {
    const inner = form.index.form;
    // Braces keep an index at its own width.
    const index =
      inner.kind === 'operation' && inner.operator[0] !== '{' ? `{${print(form.index)}}` : print(form.index);
    return `${print(form.of)}[${width > 1 ? `${width} * ${index} +: ${width}` : index}]`;
  }
  if (expression instanceof Signal || form.kind === 'signal') return path + (expression as Signal).name;

  const { operands } = form;
  if (form.operator === '{}') return `{${operands.map(print).join(', ')}}`;
  if (form.operator === '{{}}') return `{${width / operands[0].width}{${print(operands[0])}}}`;
  const isUnary = operands.length === 1;
  const operator = (operands[0].width === 1 && LOGICAL[form.operator]) || form.operator;
  const texts = operands.map((each) => (needsBrackets(each, operator, isUnary) ? `(${print(each)})` : print(each)));
  if (isUnary) return operator + texts[0];
  if (operator === '?') return `${texts[0]} ? ${texts[1]} : ${print(operands[2])}`;
  if (operator === '<<' || operator === '>>') return `${texts[0]} ${operator} ${operands[1].literal ?? texts[1]}`;
  return texts.join(` ${operator} `);
}
