import { InputError } from '../../../base/errors.js';
import { counted, withCommas } from '../../../base/text.js';
import type { MemorySpec } from '../../../memory/array/geometry.js';
import type { MarchSchedule } from '../../../memory/plan/march-schedule.js';
import { planOf, type TestPlan } from '../../../memory/plan/test-plan.js';
import { input, output } from '../../../rtl/index.js';
import { commentText } from '../../files.js';
import { macroOf } from '../macro/described.js';
import type { Macro, MacroPort } from '../macro/macro.js';
import type { Settings } from './settings.js';

/** One memory, with the test laid out for it. */
export interface Target extends TestPlan {
  readonly program: MarchSchedule & { readonly operations: number };
  /** For a memory with no pins described, those of a plain RAM. */
  readonly macro: Macro;
  readonly isDescribed: boolean;
  /** Clocks from a read's address to its data. Registers in the collar make up what the macro's own falls short. */
  readonly latency: number;
  /** The spares that the repair uses. */
  readonly spareWords: number;
  readonly spareRows: number;
  readonly spareColumns: number;
  /** The addresses that the test visits: the words, and then the spare rows. */
  readonly positions: number;
  /** The ports through which the test writes and reads. The march test uses the first of each. */
  readonly writers: readonly MacroPort[];
  readonly readers: readonly MacroPort[];
}

/** `latency` is that of a plain RAM, or the one that a described macro is to be slowed to. */
export function targetOf(settings: Settings, spec: MemorySpec | string, latency?: number): Target {
  const plan = planOf(settings.test, spec, settings.runOptions);
  const { memory, program, checking } = plan;
  if (!('elements' in program))
    throw new InputError(
      `${settings.summary.name} is not made of march elements, so no controller can be built for it`,
    );
  if (checking && !checking.sisr) throw new InputError('a controller has the signature or the symmetric checker');
  const described = macroOf(memory);
  const macro = described ?? plainRam(plan, latency ?? memory.spec.latency ?? 1);
  if (latency !== undefined && latency < macro.latency)
    throw new InputError(`${macro.cell.name} has a latency of ${macro.latency}, which cannot be cut to ${latency}`);

  const spareRows = settings.usesSpares ? macro.spareRows : 0;
  const spareColumns = settings.usesSpares ? macro.spareColumns : 0;
  if (spareRows + spareColumns > 0 && (!Number.isInteger(Math.log2(memory.mux)) || memory.words % memory.mux !== 0)) {
    throw new InputError(
      `repair with spare rows and columns needs full rows of a power of two of words, not ${memory.words} words with ${memory.mux} in a row`,
    );
  }
  const writers = macro.ports.filter(({ dataIn }) => dataIn);
  const readers = macro.ports
    .filter(({ dataOut }) => dataOut)
    .sort((one, other) => Number(other === writers[0]) - Number(one === writers[0]));
  if (writers.length === 0 || readers.length === 0)
    throw new InputError(`${macro.cell.name} needs a port that writes and one that reads, or it cannot be tested`);
  return {
    ...plan,
    program,
    macro,
    isDescribed: described !== undefined,
    latency: latency ?? macro.latency,
    spareWords: settings.spareWords,
    spareRows,
    spareColumns,
    positions: memory.words + spareRows * memory.mux,
    writers: settings.testsPorts ? writers : [writers[0]],
    readers: settings.testsPorts ? readers : [readers[0]],
  };
}

export function hasRepair({ spareWords, spareRows, spareColumns }: Target): boolean {
  return spareWords + spareRows + spareColumns > 0;
}

export function describeTest({ summary }: Settings): string {
  return summary.name === summary.notation ? 'A march test' : commentText(summary.name);
}

export function describeTarget(settings: Settings, { memory }: Target): string {
  return `${describeTest(settings)} on ${withCommas(memory.words)} words of ${counted(memory.bits, 'bit')}`;
}

function plainRam({ memory: { addressBits, bits } }: TestPlan, latency: number): Macro {
  const pin = (name: string, width = 1) => ({ name, low: 0, width, isActiveLow: false });
  const ports = [
    input('clk', 'Clock'),
    input('en', 'Enable'),
    input('we', 'Write enable'),
    input('addr', 'Address', addressBits),
    input('wdata', 'Write data', bits),
    output('rdata', 'Read data', bits),
  ];
  const port = {
    clock: pin('clk'),
    enable: pin('en'),
    write: pin('we'),
    address: pin('addr', addressBits),
    dataIn: pin('wdata', bits),
    dataOut: pin('rdata', bits),
    maskBits: 1,
  };
  return {
    cell: { name: 'ram', ports },
    parameters: [],
    latency,
    ports: [port],
    ties: [],
    spareRows: 0,
    spareColumns: 0,
    quietClocks: 0,
    needsWaking: false,
    notes: [],
  };
}
