import { bitsFor, countOnes, matrixOf, squareMatrix } from '../../../sequences/binary.js';
import { meanCompletion } from './latency.js';
import { generatorBits, type Monitor, monitorOf, registerStep, windowBits } from './monitor.js';

// Costs are in two-input NAND gates.

const ROM_BIT = 0.25;
const TAG = 3.5;
const CHECKER_BIT = { misr: 12, positional: 12, accumulator: 18, comparator: 4 };
const MULTIPLEXER = 3;
const XOR = 4;
const FLIP_FLOP = 8;
const MAX_LISTED_WINDOW = 1024;
const LISTED_SLICES = 4;

/** A stage of XORs and multiplexers for each bit of a window's address, and one that shifts from window to window. */
function weightingCost(monitor: Monitor): number {
  const { checker, size, width } = monitor;
  if (checker !== 'positional' || size === 1) return 0;
  let gates = 0;
  let matrix = matrixOf(registerStep(monitor), width);
  for (let shifts = 1; shifts <= size; shifts *= 2) {
    const terms = matrix.reduce((sum, column) => sum + countOnes(column), 0);
    gates += MULTIPLEXER * width + XOR * (terms - width);
    matrix = squareMatrix(matrix);
  }
  return gates;
}

/** A bit of a counter that is compared with a constant. */
const TIMER_BIT = FLIP_FLOP + XOR + 1;

/** The timers, and for a time-out what finds the lowest untagged member and applies it. */
function timerCost({ timeout, maintenance, scheme, inputs, groups, size }: Monitor): number {
  const timers = TIMER_BIT * (bitsFor((timeout ?? 0) + 1) + bitsFor((maintenance ?? 0) + 1));
  if (timeout === undefined) return timers;
  const applying = scheme === 'stored' ? ROM_BIT * inputs * size + MULTIPLEXER * inputs * Number(groups) : 0;
  return timers + MULTIPLEXER * (size - 1) + applying;
}

export function gateCost(monitor: Monitor): number {
  const { scheme, inputs, outputs, size, checker, width } = monitor;
  const checking = CHECKER_BIT[checker] * width + weightingCost(monitor) + timerCost(monitor);
  if (scheme === 'single') return 17 * inputs + checking;
  if (scheme === 'window') return 15 * inputs + checking + generatorBits(monitor) + TAG * size + 23;
  const slices = Number(monitor.groups);
  const roving = slices > 1 ? MULTIPLEXER * (inputs + outputs) * (slices - 1) + FLIP_FLOP * slices : 0;
  return size * (ROM_BIT * (2 * inputs + outputs) + TAG) + checking + roving;
}

export interface Cost {
  readonly gates: number;
  /** Against a ROM of the block's shape for each slice. */
  readonly percentOfRom: number;
}

function costOf({ scheme, inputs, outputs, groups }: Monitor, gates: number): Cost {
  const copies = scheme === 'stored' ? Number(groups) : 1;
  return { gates, percentOfRom: (100 * gates) / (ROM_BIT * 2 ** inputs * outputs * copies) };
}

export function monitorCost(monitor: Monitor): Cost {
  return costOf(monitor, gateCost(monitor));
}

export interface Choice extends Cost {
  readonly scheme: Monitor['scheme'];
  readonly size: number;
  readonly slices?: number;
  readonly mean: number;
  readonly meanCycles: bigint;
  readonly meanSeconds?: number;
  /** Other window monitors of the same latency: with the tags in a square array (SWIM), and in flip-flops (w-MCBIST). */
  readonly squareArray?: Cost;
  readonly flipFlopTags?: Cost;
  /** With a generator for each vector of the window: each with a MISR (MHSAT), and all with one accumulator (OISAT). */
  readonly multipleSignatures?: Cost;
  readonly orderIndependent?: Cost;
  /** With the tags in a RAM (R-CBIST), which is not counted. */
  readonly ramTags?: Cost;
}

export type Rival = 'squareArray' | 'flipFlopTags' | 'multipleSignatures' | 'orderIndependent' | 'ramTags';

function otherWindows(monitor: Monitor): Record<Rival, Cost> {
  const { inputs, width, size } = monitor;
  const rows = 2 ** (windowBits(monitor) >> 1);
  const checking = CHECKER_BIT.accumulator * width;
  return {
    squareArray: costOf(monitor, 11 * inputs + checking + 2 * rows + (3 * size) / rows + 6 * size),
    flipFlopTags: costOf(monitor, 15 * inputs + checking + 9 * size),
    multipleSignatures: costOf(monitor, size * (17 * inputs + CHECKER_BIT.misr * width)),
    orderIndependent: costOf(monitor, size * 17 * inputs + checking),
    ramTags: costOf(monitor, 11 * generatorBits(monitor) + 25 * windowBits(monitor) + checking),
  };
}

function neighbours(monitor: Monitor): Monitor[] {
  const { scheme, inputs, outputs, size, groups, checker, timeout, maintenance } = monitor;
  if (scheme === 'stored') {
    const slices = Array.from({ length: LISTED_SLICES }, (_, at) => BigInt(at + 1));
    return [...new Set([...slices, groups])].map((each) => ({ ...monitor, groups: each }));
  }
  const kept = checker === 'accumulator' || checker === 'positional' ? { checker, width: monitor.width } : {};
  const monitors = [
    scheme === 'single' ? monitor : monitorOf(inputs, outputs, { scheme: 'single', timeout, maintenance }),
  ];
  for (let window = 2; window <= Math.min(2 ** inputs, Math.max(size, MAX_LISTED_WINDOW)); window *= 2)
    monitors.push(monitorOf(inputs, outputs, { window, timeout, maintenance, ...kept }));
  return monitors;
}

/** Cost against latency: over the sizes of a window or, for stored tests, over the slices that share the monitor. */
export function choices(monitor: Monitor, hertz?: number): Choice[] {
  return neighbours(monitor).map((each) => ({
    scheme: each.scheme,
    size: each.size,
    slices: each.scheme === 'stored' ? Number(each.groups) : undefined,
    ...monitorCost(each),
    ...meanCompletion(each),
    meanSeconds: hertz && meanCompletion(each).mean / hertz,
    ...(each.scheme === 'window' && otherWindows(each)),
  }));
}
