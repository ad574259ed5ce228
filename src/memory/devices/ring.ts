import { InputError } from '../../base/errors.js';
import type { Device, DeviceFailure, DeviceFault, Part, Trial } from './device.js';

export interface RingFindings {
  /** A digit per analyser, the first on the left: 1 where copy i and copy i + 1 differed. */
  readonly mismatches: string;
  /** The copies that are faulty in some explanation with the fewest faulty ones. */
  readonly suspects: readonly number[];
  /** Whether the mismatches are just those between copies on different pattern generators. */
  readonly suspectsGenerator: boolean;
}

/** Identical devices, driven in turn by two pattern generators, each compared with the next. Nothing holds expected data. */
export interface Ring extends Device<never, RingFindings> {
  readonly each: Device;
  readonly copies: number;
  /** What one copy suffers: its own faults and, at its inputs, those of its generator. */
  faultsOf(copy: number, faults: readonly DeviceFault[]): DeviceFault[];
}

export const MOST_COPIES = 1024;
export const GENERATORS = [0, 1];

export function ring(each: Device, copies: number): Ring {
  if (!(Number.isInteger(copies) && copies >= 2 && copies <= MOST_COPIES))
    throw new InputError(`a ring has 2 to ${MOST_COPIES} copies, not ${copies}`);
  const indexes = [...new Array(copies).keys()];
  const size = each.parts.length;
  const driven = each.parts.findIndex(({ inputs }) => inputs);
  const { inputs = [], signals = {} } = each.parts[driven] ?? {};
  const generatorSignals = Object.fromEntries(inputs.map((name) => [name, signals[name]]));
  const parts = [
    ...indexes.flatMap((copy) =>
      each.parts.map((part) => ({ ...part, name: size === 1 ? `ram${copy}` : `copy${copy}.${part.name}` })),
    ),
    ...GENERATORS.map((generator) => ({ name: `generator${generator}`, signals: generatorSignals })),
  ] as Part<never>[];

  const faultsOf: Ring['faultsOf'] = (copy, faults) =>
    faults.flatMap(({ part, fault }) => {
      if (part === copies * size + (copy % 2)) return { part: driven, fault };
      return Math.floor(part / size) === copy ? { part: part % size, fault } : [];
    });
  const signalNames = Object.keys(each.outputs);
  return {
    ...{ each, copies, parts, faultsOf, kind: 'ring', test: each.test, operations: each.operations },
    title: `a ring of ${copies}, each ${each.title}`,
    outputs: Object.fromEntries(
      indexes.flatMap((copy) => signalNames.map((signal) => [`${signal}_${copy}`, each.outputs[signal]])),
    ),
    stepsFor: (faults) =>
      indexes
        .map((copy) => faultsOf(copy, faults))
        .reduce((sum, own) => sum + (own.length > 0 ? each.stepsFor(own) : 1), 0),
    run(faults, trial) {
      const wrong = indexes.map((copy) => wrongOutputs(each, faultsOf(copy, faults), copy * size, trial));
      const differences = indexes.map((copy) => differencesOf(wrong[copy], wrong[(copy + 1) % copies]));
      differences
        .flatMap((some, copy) => some.map((failure) => ({ failure, copy })))
        .sort((a, b) => a.failure.cycle - b.failure.cycle)
        .some(({ failure, copy }) => trial.onFailure({ ...failure, signal: `${failure.signal}_${copy}` }));
      return locate(differences.map(({ length }) => length > 0));
    },
  };
}

/** By cycle and signal. A copy without faults has none, whatever its cells held. */
function wrongOutputs(each: Device, faults: readonly DeviceFault[], firstPart: number, { initial }: Trial) {
  const wrong = new Map<string, DeviceFailure>();
  const onFailure = (failure: DeviceFailure) => {
    wrong.set(`${failure.cycle} ${failure.signal}`, failure);
    return false;
  };
  if (faults.length > 0)
    each.run(faults, { onFailure, initial: initial && ((part, at) => initial(firstPart + part, at)) });
  return wrong;
}

/** Each has a copy's word as `actual`, and that of the next copy as `expected`. */
function differencesOf(own: Map<string, DeviceFailure>, next: Map<string, DeviceFailure>): DeviceFailure[] {
  return [...new Map([...own, ...next])].flatMap(([key, failure]) => {
    const [actual, expected] = [own, next].map((wrong) => wrong.get(key)?.actual ?? failure.expected);
    return actual === expected ? [] : { ...failure, actual, expected };
  });
}

/** Copies between two mismatches agree, and of two such groups side by side at most one is good. */
export function locate(differs: readonly boolean[]): RingFindings {
  const copies = differs.length;
  const ends = [...differs.keys()].filter((copy) => differs[copy]);
  const groups = ends.map((end, at) => {
    const length = (ends[(at + 1) % ends.length] - end + copies) % copies || copies;
    return Array.from({ length }, (_, step) => (end + 1 + step) % copies);
  });
  const goodWithout = groups.map((_, faulty) => {
    let [ifGood, ifFaulty] = [0, 0];
    for (const { length } of [...groups.slice(faulty + 1), ...groups.slice(0, faulty)])
      [ifGood, ifFaulty] = [ifFaulty + length, Math.max(ifGood, ifFaulty)];
    return Math.max(ifGood, ifFaulty);
  });
  const most = Math.max(...goodWithout);
  return {
    mismatches: differs.map(Number).join(''),
    suspects: groups.flatMap((group, at) => (goodWithout[at] === most ? group : [])).sort((a, b) => a - b),
    suspectsGenerator: differs.every((differ, copy) => differ === (copy % 2 !== ((copy + 1) % copies) % 2)),
  };
}
