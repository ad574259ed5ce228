import { dataOf, type Element, type MarchTest, type Operation, RELATIVE_DATA } from './test.js';

/** `ascii` is the canonical form. The reader takes all three. */
export type Notation = 'ascii' | 'arrows' | 'latex';

const STYLES = {
  ascii: { up: 'up', down: 'down', any: 'any', pause: 'del', open: '{', close: '}' },
  arrows: { up: '⇑', down: '⇓', any: '⇕', pause: 'del', open: '{', close: '}' },
  latex: {
    up: '\\Uparrow',
    down: '\\Downarrow',
    any: '\\Updownarrow',
    pause: '\\mathrm{del}',
    open: '$\\{',
    close: '\\}$',
  },
};

export function formatOperation(operation: Operation): string {
  return operation.kind + dataOf(operation);
}

export function formatElement(
  { order, operations }: Element,
  notation: Notation = 'ascii',
  isTransparent = false,
): string {
  const head = STYLES[notation][order];
  const relative = notation === 'latex' ? ['a', '\\bar{a}'] : RELATIVE_DATA;
  const spelled = operations.map((each) => (isTransparent ? each.kind + relative[each.value] : formatOperation(each)));
  return order === 'pause' ? head : `${head}(${spelled.join(',')})`;
}

/** Writes a test on one line, such as `{any(w0); up(r0,w1); down(r1,w0)}`. */
export function formatMarch(test: MarchTest, notation: Notation = 'ascii'): string {
  const { open, close } = STYLES[notation];
  return open + test.elements.map((element) => formatElement(element, notation, test.isTransparent)).join('; ') + close;
}

/** How results name a test. */
export interface TestSummary {
  readonly name: string;
  readonly notation: string;
  readonly length: number;
}

export function summarise(test: MarchTest): TestSummary {
  const notation = formatMarch(test);
  return { name: test.name ?? notation, notation, length: test.length };
}
