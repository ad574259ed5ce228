import { InputError } from '../../base/errors.js';
import { Random } from '../../base/random.js';
import { isOwnItem, type Shard } from '../../base/shard.js';
import { listed } from '../../base/text.js';
import { checkEffort, SIMULATED_ACCESS } from '../array/effort.js';
import type { Fault } from '../faults/fault.js';
import {
  type Device,
  type DeviceFault,
  type DevicePhase,
  type DeviceSpecificFault,
  describePartFault,
  exposesPowerUp,
  isFailure,
  type Trial,
} from '../simulate/device.js';
import { faultListOf } from './fault-list.js';
import type { GradingOptions } from './method.js';
import { arrayPopulations, namedFamilies, numbered, type Population } from './populations.js';
import { type CampaignShare, type Escape, MAX_ESCAPES } from './result.js';

/** What a campaign may spend unasked, and what it takes to set up one trial, in estimated seconds. */
const BUDGET = 20;
const TRIAL = 20e-6;
const MIN_SAMPLES = 30;
const MAX_SAMPLES = 20_000;
/** A sample would save too little on so few faults. */
const MAX_ALWAYS_COUNTED = 2 * MIN_SAMPLES;

/** The names that a campaign on this device knows beyond those of any memory. */
export function deviceFamilies({ parts }: Device): string[] {
  return [...new Set(parts.flatMap((part) => Object.keys({ ...namedFamilies(part), ...part.sets })))];
}

/** Grades any device, by running its test with one fault at a time. */
export function deviceShare<Own extends DeviceSpecificFault>(
  device: Device<Own>,
  faults: readonly (Fault | string)[],
  options: GradingOptions,
  shard: Shard,
): CampaignShare {
  const { seed = 1, signal, onProgress } = options;
  const { populations, unplaced } = populationsOf(device, faults);
  const share = BUDGET / populations.length;
  const jobs = populations.map(({ part, population }) => {
    const typical = { part, fault: population.draw(new Random(seed)) };
    const each = powerUpStates(device, typical).length * (TRIAL + device.stepsFor([typical]) * SIMULATED_ACCESS);
    const affordable = Math.min(MAX_SAMPLES, Math.max(MIN_SAMPLES, Math.ceil(share / 3 / each)));
    const total = Number(population.total);
    const counts =
      options.exact ||
      (!options.samples && (total * each <= share || total <= Math.max(affordable, MAX_ALWAYS_COUNTED)));
    const samples = counts ? 0 : options.samples ? Math.ceil(options.samples / populations.length) : affordable;
    return { part, population, samples, each, seconds: each * (samples || total) };
  });
  const seconds = jobs.reduce((sum, job) => sum + job.seconds, 0) / shard.count;
  checkEffort(`this campaign of ${device.test.name} on ${device.title}`, seconds, options.force);
  if (fails(device, []))
    throw new InputError(
      `${device.title} fails ${device.test.name} without a fault, so every fault would seem detected`,
    );

  const { phases } = device;
  let spent = 0;
  let item = 0;
  const strata = jobs.map(({ part, population, samples, each }, index) => {
    const hits = (phases ?? [device]).map(() => 0n);
    const hitsAlone = [...hits];
    const escapes: Escape[] = [];
    for (const fault of samples > 0 ? drawn(population, samples, new Random(seed, index)) : population.all()) {
      if (!isOwnItem(shard, item++)) continue;
      signal?.throwIfAborted();
      if (phases) {
        const { alone, soFar } = detectionByPhase(device, phases, { part, fault });
        for (const at of phases.keys()) {
          hits[at] += BigInt(soFar[at]);
          hitsAlone[at] += BigInt(alone[at]);
        }
        if (!soFar.includes(true) && escapes.length < MAX_ESCAPES)
          escapes.push({ item, fault: describePartFault(fault) });
      } else if (isDetected(device, { part, fault })) hits[0]++;
      spent += each;
      onProgress?.(Math.min(1, spent / seconds));
    }
    return {
      part: device.parts[part].name,
      family: population.family,
      scope: undefined,
      total: population.total,
      samples,
      hits,
      ...(phases && { hitsAlone, escapes }),
    };
  });
  return { strata, unplaced, phaseNumbers: phases?.map(({ number }) => number) };
}

function populationsOf<Own extends DeviceSpecificFault>(device: Device<Own>, faults: readonly (Fault | string)[]) {
  const known = deviceFamilies(device);
  const nameOf = (item: Fault | string) =>
    typeof item === 'string' ? known.find((name) => name.toLowerCase() === item.toLowerCase()) : undefined;
  const named = new Set(faults.flatMap((item) => nameOf(item) ?? []));
  const others = faults.filter((item) => !nameOf(item));
  const entries = others.length > 0 || named.size === 0 ? faultListOf(others) : [];
  if (entries.length > 0 && !device.parts.some(({ memory }) => memory))
    throw new InputError(`${device.title} has no cells; grade it on ${listed(known)}`);
  const all = device.parts.flatMap((each, part) => {
    const chosen = [...named].flatMap((name) => each.sets?.[name] ?? name);
    const own = Object.entries(namedFamilies(each)).filter(([name]) => chosen.includes(name));
    return [
      ...(each.memory ? arrayPopulations<Own>(entries, each.memory) : []),
      ...own.map(([name, family]) => numbered(name, family)),
    ].map((population) => ({ part, population }));
  });
  const populations = all.filter(({ population }) => population.total > 0n);
  if (populations.length === 0) throw new InputError(`none of these faults fits in ${device.title}`);
  const placed = new Set(populations.map(({ population }) => population.family));
  const families = new Set(all.map(({ population }) => population.family));
  return { populations, unplaced: [...families].filter((family) => !placed.has(family)) };
}

function* drawn<Own extends DeviceSpecificFault>(population: Population<Own>, count: number, random: Random) {
  for (let left = count; left > 0; left--) yield population.draw(random);
}

/**
 * Every state of the fault's cells, where a decoder fault's are whole words. A fault that can expose any word gets
 * memories of all 0s and of all 1s instead.
 */
function powerUpStates<Own extends DeviceSpecificFault>(
  { parts }: Device<Own>,
  placed: DeviceFault<Own>,
): Trial['initial'][] {
  const { fault } = placed;
  if (exposesPowerUp(fault))
    return parts.some(({ memory }) => memory) ? [undefined, (part) => parts[part].memory?.ones ?? 0n] : [undefined];
  const cells = 'cells' in fault ? fault.cells : 'cell' in fault ? [fault.cell] : [];
  const word = fault.kind === 'cells' && fault.fault.kind === 'decoder' ? parts[placed.part].memory?.ones : undefined;
  return Array.from(
    { length: 2 ** cells.length },
    (_, state) => (part, address) =>
      cells.reduce(
        (held, cell, at) =>
          part === placed.part && cell.address === address && (state >> at) & 1
            ? held | (word ?? 1n << BigInt(cell.bit))
            : held,
        0n,
      ),
  );
}

function fails<Own extends DeviceSpecificFault>(
  device: Device<Own>,
  faults: DeviceFault<Own>[],
  initial?: Trial['initial'],
): boolean {
  let hasFailure = false;
  const onFailure = () => {
    hasFailure = true;
    return true;
  };
  const findings = device.run(faults, { initial, onFailure });
  return isFailure(device, hasFailure, findings);
}

/** Whether the test fails from every power-up state. */
export function isDetected<Own extends DeviceSpecificFault>(device: Device<Own>, placed: DeviceFault<Own>): boolean {
  return powerUpStates(device, placed).every((initial) => fails(device, [placed], initial));
}

/** The same for each phase alone, and for each together with those before it. */
function detectionByPhase<Own extends DeviceSpecificFault>(
  device: Device<Own>,
  phases: readonly DevicePhase[],
  placed: DeviceFault<Own>,
): Record<'alone' | 'soFar', boolean[]> {
  const failing = powerUpStates(device, placed).map((initial) =>
    phases.map((phase) => fails({ ...device, run: phase.run }, [placed], initial)),
  );
  return {
    alone: phases.map((_, at) => failing.every((state) => state[at])),
    soFar: phases.map((_, at) => failing.every((state) => state.slice(0, at + 1).includes(true))),
  };
}
