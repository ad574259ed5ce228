import { InputError, type Source } from '../../../base/errors.js';
import { option } from '../../../base/options.js';
import { PasteScanner } from '../../../base/paste-scanner.js';
import { checkedTest, dataOf, type Element, type MarchTest, type Operation } from '../../march/test.js';

export const PORTS = ['a', 'b'] as const;

/** What a port's output shows while it writes: the old word, the new word, or what it showed before. */
export const DEFINED_WRITE_MODES = ['read-first', 'write-first', 'no-change'] as const;
/** In the mode `undefined` it may show anything, and is not checked. */
export const WRITE_MODES = [...DEFINED_WRITE_MODES, 'undefined'] as const;
export type WriteMode = (typeof WRITE_MODES)[number];

/** The current word, the one in the next row, the one in the next column, and the one at its address XOR 1. */
export const TARGETS = ['x', 'y', 'z', 'a^1'] as const;
export type Target = (typeof TARGETS)[number];

export interface PortOperation extends Operation {
  readonly target: Target;
  /** Inverts the data where the current address is odd: `p` is 0 so inverted, and `~p` is 1. */
  readonly byParity?: boolean;
  /** Where it starts and ends in the test's source, once that is without markup. */
  readonly span?: readonly [number, number];
}

/** What ports A and B do in one clock. An idle port has nothing. */
export type Clock = readonly (PortOperation | undefined)[];

export interface TwoPortElement {
  readonly order: Element['order'];
  readonly clocks: readonly Clock[];
}

/** Whether a good memory passes it depends on the write mode, so that is checked when it is laid out. */
export interface TwoPortTest {
  readonly name?: string;
  readonly source?: Source;
  readonly elements: readonly TwoPortElement[];
}

export function operationsOf({ clocks }: TwoPortElement): PortOperation[] {
  return clocks.flat().filter((operation) => operation !== undefined);
}

export function isOnNeighbour({ target }: PortOperation): boolean {
  return target === 'y' || target === 'z';
}

export function isPaired({ target, byParity = false }: PortOperation): boolean {
  return target === 'a^1' || byParity;
}

export function errorAbout({ source }: TwoPortTest, { span }: PortOperation, reason: string): InputError {
  return source && span ? new PasteScanner(source).errorBetween(...span, reason) : new InputError(reason);
}

export function formatTwoPortElement(element: TwoPortElement): string {
  const hasTargets = operationsOf(element).some(isOnNeighbour);
  const spell = (operation: PortOperation | undefined) => {
    if (!operation) return 'n';
    const { kind, value, byParity, target } = operation;
    const data = byParity ? ['p', '~p'][value] : dataOf(operation);
    return kind + data + (hasTargets || target !== 'x' ? `[${target}]` : '');
  };
  const { order, clocks } = element;
  return order === 'pause' ? 'del' : `${order}(${clocks.map((clock) => clock.map(spell).join(':')).join(',')})`;
}

export function formatTwoPort({ elements }: TwoPortTest): string {
  return `{${elements.map(formatTwoPortElement).join('; ')}}`;
}

/** The port for an ordinary test. `split` writes through A and reads through B, and `both` runs it on A and then on B. */
export const PORT_CHOICES = [...PORTS, 'split', 'both'] as const;
export type PortChoice = (typeof PORT_CHOICES)[number];

export function onPort(test: MarchTest, choice: PortChoice): TwoPortTest {
  if (test.isTransparent) throw new InputError(`a transparent test runs on ${option('device', 'ram')} only`);
  if (choice === 'both') return { name: test.name, elements: PORTS.flatMap((port) => onPort(test, port).elements) };
  const clockOf = (operation: Operation): Clock => {
    const port = choice === 'split' ? PORTS[Number(operation.kind === 'r')] : choice;
    return PORTS.map((each) => (each === port ? { ...operation, target: 'x' } : undefined));
  };
  const { name, elements } = checkedTest(test);
  return { name, elements: elements.map(({ order, operations }) => ({ order, clocks: operations.map(clockOf) })) };
}
