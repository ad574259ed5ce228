import { InputError } from '../../../base/errors.js';
import { nameKey, suggestion } from '../../../base/names.js';
import { listed } from '../../../base/text.js';
import { Memory } from '../../array/geometry.js';
import { parseMarch } from '../../march/parse.js';
import { type Bit, flip, type MarchTest } from '../../march/test.js';
import { type ArrayTestSummary, summariseArrayTest } from '../../plan/array-test.js';
import { type MarchSchedule, marchSchedule, marchStepName } from '../../plan/march-schedule.js';
import type { MarchElement, Schedule } from '../../plan/schedule.js';
import type { AddressLimits, Member, Ripple } from './address-space.js';
import { camElements } from './cam.js';
import type { PortOperation, SystemStep } from './step.js';

/** Named patterns, where `all` stands for those that fit, or a march test as the programmable pattern. */
export type SystemTest = readonly string[] | ProgrammablePattern;

export interface ProgrammablePattern extends AddressLimits {
  readonly march: MarchTest;
  readonly ripple: Ripple;
  /** What the march's 0 stands for. The default is `blanket`. */
  readonly data?: DataPattern;
}

export interface SystemSchedule extends Schedule<SystemStep>, Pick<MarchSchedule, 'patterns' | 'wordOf'> {
  readonly elements: readonly (MarchElement<SystemStep> & { readonly pattern: string })[];
  readonly summary: ArrayTestSummary;
  /** As wide as the widest RAM. The others take the low bits of its data. */
  readonly bus: Memory;
}

type Stripes = Pick<PortOperation, 'byRow' | 'byColumn'>;

export type DataPattern = 'checkerboard' | 'word-line-stripe' | 'blanket';

export const DATA_PATTERNS: Readonly<Record<DataPattern, Stripes>> = {
  checkerboard: { byRow: true, byColumn: true },
  'word-line-stripe': { byRow: true },
  blanket: {},
};

const UNIQUE_ADDRESS = '{any(w0); up(r0,w1,r1,w1); up(r1,w0,r0,w0); down(r0,w1,r1,w1); down(r1,w0,r0,w0); any(r0)}';
const WRITE_AND_READ = '{up(w0); up(r0); up(w1); up(r1)}';

function ramStep(target: 'rams' | 'two-ports', ripple: Ripple, ...ports: PortOperation[]): SystemStep {
  const names = ports.map(
    (port) => marchStepName(port) + (port.byRow ? '_ROW' : '') + (port.byColumn ? '_COLUMN' : ''),
  );
  return { name: `${target === 'rams' ? ripple.toUpperCase() : 'DUAL'}_${names.join('_AND_')}`, target, ripple, ports };
}

function broadcast({ elements }: MarchSchedule, ripple: Ripple, stripes: Stripes = {}): MarchElement<SystemStep>[] {
  return elements.map((element) => ({
    ...element,
    steps: element.steps.map(({ isWrite, data }) => ramStep('rams', ripple, { isWrite, data, ...stripes })),
  }));
}

/** One port turns each word over while the other reads its neighbour, which at every odd column is turned already. */
function twoPortElement(writer: 1 | 2, from: Bit): MarchElement<SystemStep> {
  const neighbour = { isWrite: false, data: from, byColumn: true };
  const own = [from, flip(from), flip(from)].map((data, at) => ({ isWrite: at === 1, data }));
  const pairs = own.map((each): PortOperation[] => (writer === 1 ? [each, neighbour] : [neighbour, each]));
  const spell = ({ isWrite, data, byColumn }: PortOperation) =>
    (isWrite ? 'w' : 'r') + (byColumn ? ['p', '~p'][data] : data);
  return {
    title: `up(${pairs.map((pair) => pair.map(spell).join(':'))})`,
    order: 'up',
    steps: pairs.map((pair) => ramStep('two-ports', 'bit', ...pair)),
  };
}

const TWO_PORT_CLEAR: MarchElement<SystemStep> = {
  title: 'any(w0:n)',
  order: 'any',
  steps: [ramStep('two-ports', 'bit', { isWrite: true, data: 0 })],
};

const NEEDS = {
  RAM: ({ kind }: Member) => kind !== 'cam',
  'two-port RAM': ({ kind }: Member) => kind === 'two-port',
  CAM: ({ kind }: Member) => kind === 'cam',
};

interface Pattern {
  readonly needs: keyof typeof NEEDS;
  elements(members: readonly Member[], bus: Memory): MarchElement<SystemStep>[];
}

const onRams = (march: string, ripple: Ripple, stripes?: Stripes): Pattern => ({
  needs: 'RAM',
  elements: (_, bus) => broadcast(marchSchedule(parseMarch(march), bus), ripple, stripes),
});

/** In the order of `all`. */
const PATTERNS: Readonly<Record<string, Pattern>> = {
  'ripple-word': onRams(UNIQUE_ADDRESS, 'word'),
  'ripple-bit': onRams(UNIQUE_ADDRESS, 'bit'),
  checkerboard: onRams(WRITE_AND_READ, 'bit', DATA_PATTERNS.checkerboard),
  'word-line-stripe': onRams(WRITE_AND_READ, 'bit', DATA_PATTERNS['word-line-stripe']),
  blanket: onRams(WRITE_AND_READ, 'bit'),
  'two-port': { needs: 'two-port RAM', elements: () => [TWO_PORT_CLEAR, twoPortElement(1, 0)] },
  'two-port-swapped': {
    needs: 'two-port RAM',
    elements: () => [TWO_PORT_CLEAR, twoPortElement(2, 0), twoPortElement(2, 1)],
  },
  cam: {
    needs: 'CAM',
    elements: (members) => members.flatMap((member, at) => (member.kind === 'cam' ? camElements(member, at) : [])),
  },
};

export const PATTERN_NAMES = ['all', ...Object.keys(PATTERNS)];

export function findPatternName(name: string): string | undefined {
  return PATTERN_NAMES.find((each) => nameKey(each) === nameKey(name));
}

export function nearestPatternName(name: string): string {
  return suggestion(name, PATTERN_NAMES, nameKey);
}

function chosenPatterns(written: readonly string[], members: readonly Member[]): string[] {
  const fits = (name: string) => members.some(NEEDS[PATTERNS[name].needs]);
  const fitting = Object.keys(PATTERNS).filter(fits);
  const choices = `choose ${listed(['all', ...fitting])}`;
  if (written.length === 0) throw new InputError(`the list of patterns is empty; ${choices}`);
  return written.flatMap((item) => {
    const name = findPatternName(item);
    if (!name) throw new InputError(`unknown pattern "${item.trim()}"${nearestPatternName(item) || `; ${choices}`}`);
    if (name === 'all') return fitting;
    if (fits(name)) return name;
    throw new InputError(`the pattern ${name} needs a ${PATTERNS[name].needs}, and there is none; ${choices}`);
  });
}

export function systemSchedule(test: SystemTest, members: readonly Member[], positions: number): SystemSchedule {
  const rams = members.filter(NEEDS.RAM);
  const bus = new Memory({ words: positions, bits: Math.max(1, ...rams.map(({ bits }) => bits)) });
  if ('march' in test) {
    if (rams.length === 0) throw new InputError('a march test needs a RAM, and a CAM cannot be read; choose all');
    const march = marchSchedule(test.march, bus);
    const elements = broadcast(march, test.ripple, DATA_PATTERNS[test.data ?? 'blanket']).map((element) => ({
      ...element,
      pattern: 'programmable',
    }));
    return { ...march, elements, bus, summary: summariseArrayTest(test.march) };
  }
  const names = chosenPatterns(test, members);
  const elements = names.flatMap((pattern) =>
    PATTERNS[pattern]
      .elements(members, bus)
      .map((element) => ({ ...element, pattern, title: `${pattern}: ${element.title}` })),
  );
  const isAll = test.length === 1 && findPatternName(test[0]) === 'all' && names.length > 1;
  const name = isAll ? 'All patterns' : `${names}` === 'cam' ? 'The CAM test' : names.join(', ');
  return { ...marchSchedule(parseMarch(WRITE_AND_READ), bus), elements, bus, summary: { name } };
}
