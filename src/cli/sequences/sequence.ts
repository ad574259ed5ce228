import { type Command, Option } from 'commander';
import { InputError } from '../../base/errors.js';
import { withCommas } from '../../base/text.js';
import { memoryOf } from '../../memory/array/geometry.js';
import {
  backgroundViews,
  listViews,
  orderViews,
  registerViews,
  type SequenceViews,
} from '../../report/sequences/sequence.js';
import type { ArrayShape } from '../../sequences/array-shape.js';
import { backgrounds } from '../../sequences/backgrounds/backgrounds.js';
import { patternFigures } from '../../sequences/backgrounds/pattern-figures.js';
import { FAMILY_KINDS, familyOf, type SequenceFamily } from '../../sequences/generators/family.js';
import { haltonPoints } from '../../sequences/generators/halton.js';
import { shiftRegister } from '../../sequences/generators/shift-registers.js';
import { addressOrders } from '../../sequences/orders/address-orders.js';
import { orderFigures } from '../../sequences/orders/order-figures.js';
import { formatPolynomial, primitiveCount, primitivePolynomials } from '../../sequences/polynomial.js';
import { Spec } from '../../sequences/spec.js';
import { addMemoryOptions, loadMemory, type MemoryFlags } from '../shared/array-options.js';
import { addExamples, addFormats, seedOption, wholeNumber } from '../shared/options.js';
import { type FormatFlags, printLines, show } from '../shared/output.js';
import { withFlags } from '../shared/wording.js';

type Flags = FormatFlags &
  Partial<MemoryFlags> & {
    readonly bits?: number;
    readonly count?: number;
    readonly plain?: boolean;
    readonly against?: string;
    readonly cells?: readonly number[];
    readonly from?: string;
    readonly seed: number;
  };

interface Family {
  readonly title: string;
  /** The options that apply, beside the count and the formats. `memory` stands for the layout options too. */
  readonly options: readonly string[];
  readonly views: (text: string, flags: Flags) => SequenceViews | Promise<SequenceViews>;
}

const FAMILIES: Readonly<Record<SequenceFamily, Family>> = {
  order: { title: 'Address order', options: ['bits', 'memory', 'against', 'cells'], views: order },
  background: { title: 'Background', options: ['bits', 'memory', 'cells'], views: backgroundSet },
  register: { title: 'Shift register', options: ['bits', 'from'], views: register },
  polynomials: { title: 'Polynomials', options: ['bits'], views: polynomials },
  points: { title: 'Points', options: [], views: points },
};

const SEEDED = /random|combined|lfsr:\d+(,|$)/i;
const TABLE_ENTRIES = 64;
const JSON_ENTRIES = 4096;
/** The most 32-bit words in a table or in JSON, which are built whole. */
const HELD_WORDS = 2 ** 20;

export function define(command: Command): void {
  command.argument('[kind]', 'an address order, backgrounds or a shift register; leave it out to list the kinds');
  addMemoryOptions(command, false);
  const layout = command.options.map((option) => option.attributeName());
  const bits = new Option('--bits <n>', 'address bits, word bits or register stages, in place of --memory');
  const plain = new Option('--plain', 'print only the entries, one on each line');
  command
    .addOption(bits.argParser(wholeNumber(1, 1024)).conflicts(layout))
    .option('--count <n>', `how many entries to print (default: ${TABLE_ENTRIES} in the table)`, wholeNumber(0))
    .option(
      '--against <order>',
      'compare with this address order: their distances, and the coverage that a second run gains',
    )
    .option('--cells <list>', 'how many cells to take together for gain and coverage (default: 2,3,4)', (text) => [
      ...new Set(text.split(',').map(wholeNumber(1, 16))),
    ])
    .option('--from <state>', "the shift register's first state, in binary")
    .addOption(seedOption())
    .addOption(plain.conflicts(['json', 'markdown', 'against', 'cells']));
  addFormats(command, 'json', 'markdown').action(async (text: string | undefined, flags: Flags) => {
    const family = text === undefined ? undefined : FAMILIES[familyOf(text)];
    const isSeeded = SEEDED.test(`${text},${flags.against}`);
    const allowed = [...(family ? ['count', 'plain', ...family.options] : []), 'json', 'markdown'];
    for (const option of command.options) {
      const name = option.attributeName();
      const applies = name === 'seed' ? isSeeded : allowed.includes(layout.includes(name) ? 'memory' : name);
      if (applies || command.getOptionValueSource(name) !== 'cli') continue;
      throw new InputError(`${option.long} ${text ? `does not apply to ${text}` : 'needs a kind, such as gray'}`);
    }
    return family && text ? print(await family.views(text, flags), flags) : listKinds(flags);
  });
  addExamples(
    command,
    'sequence gray --bits 4 --against counter',
    'sequence ocrt --bits 8',
    'sequence de-bruijn:1+x+x^4 --plain',
  );
}

function listKinds(flags: Flags): Promise<void> {
  const families = Object.entries(FAMILY_KINDS).map(([name, kinds]) => ({
    ...FAMILIES[name as SequenceFamily],
    kinds: kinds.map(({ usage, description }) => ({ usage, description: withFlags(description) })),
  }));
  return show(flags, {
    json: () => ({
      kinds: families.flatMap(({ title, kinds }) =>
        kinds.map(({ usage, description }) => ({ family: title.toLowerCase(), usage, description })),
      ),
    }),
    report: () => [
      ...families.map(({ title, kinds }) => ({
        table: { header: [title, 'Meaning'], rows: kinds.map(({ usage, description }) => [usage, description]) },
      })),
      { lines: ['A word such as 0x55 is a background too. Try: bistlab sequence gray --bits 4'] },
    ],
  });
}

async function print(views: SequenceViews, flags: Flags): Promise<void> {
  const { length, breadth = 1, isCyclic } = views;
  const most = Math.max(1, Math.floor(HELD_WORDS / breadth));
  const whole = flags.plain && Number.isFinite(length) ? length : JSON_ENTRIES;
  const usual = flags.plain ? whole : Math.min(most, flags.json ? whole : TABLE_ENTRIES);
  const count = Math.min(flags.count ?? Math.min(usual, length), isCyclic ? Number.POSITIVE_INFINITY : length);
  if (flags.plain) return printLines(views.plain(count));
  if (count > most) throw new InputError(`--count may be at most ${withCommas(most)} here; --plain has no limit`);
  return show(flags, { json: () => views.json(count), report: () => views.report(count) });
}

function narrow(bits: number): number {
  if (bits > 32) throw new InputError(`--bits may be at most 32 for this kind, not ${bits}`);
  return bits;
}

async function shapeOf(flags: Flags, fromBits: (bits: number) => ArrayShape): Promise<ArrayShape> {
  if (flags.bits !== undefined) return fromBits(flags.bits);
  if (flags.memory !== undefined) return loadMemory({ ...flags, memory: flags.memory });
  throw new InputError('the size is missing; give --bits N or --memory WORDSxBITS');
}

async function order(text: string, flags: Flags): Promise<SequenceViews> {
  if (flags.cells && flags.against === undefined) throw new InputError('--cells needs --against, for the gain');
  const shape = await shapeOf(flags, (bits) => memoryOf(`${2 ** narrow(bits)}x1`));
  const [chosen, other] = addressOrders(
    flags.against === undefined ? [text] : [text, flags.against],
    shape,
    flags.seed,
  );
  return orderViews(chosen, () => orderFigures(chosen, other, flags.cells));
}

async function backgroundSet(text: string, flags: Flags): Promise<SequenceViews> {
  const shape = await shapeOf(flags, (bits) => memoryOf(`1x${bits}`));
  const set = text.split(',').flatMap((spec) => backgrounds(spec, shape, flags.seed));
  return backgroundViews(text, set, shape, () => patternFigures(set, shape, flags.cells));
}

function register(text: string, { bits, from, seed }: Flags): SequenceViews {
  return registerViews(shiftRegister(text, { stages: bits, start: from, seed }));
}

function polynomials(text: string, { bits }: Flags): SequenceViews {
  new Spec('sequence', text).kindIn(FAMILY_KINDS.polynomials);
  if (bits === undefined) throw new InputError('the degree is missing; give it, as in --bits 8');
  const total = primitiveCount(narrow(bits));
  return listViews(
    'polynomials',
    `Primitive polynomials of degree ${bits}: ${withCommas(total)}`,
    total,
    function* (count) {
      for (const polynomial of primitivePolynomials(bits, count)) yield formatPolynomial(polynomial);
    },
  );
}

function points(text: string): SequenceViews {
  const spec = new Spec('sequence', text);
  spec.kindIn(FAMILY_KINDS.points);
  const pointAt = haltonPoints(spec);
  return listViews('points', spec.text, Number.POSITIVE_INFINITY, function* (count) {
    for (let index = 0; index < count; index++) yield pointAt(index).join(' ');
  });
}
