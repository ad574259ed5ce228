import { InputError } from '../../../base/errors.js';
import { counted } from '../../../base/text.js';
import { readsNothing } from '../../march/test.js';
import { concernedWords } from '../../plan/player.js';
import { type Moment, playSchedule, stepCount } from '../../plan/schedule.js';
import {
  type Device,
  type DeviceFault,
  type DeviceSpecificFault,
  faultsOfPart,
  isStuckOpen,
  type Trial,
} from '../../simulate/device.js';
import { type AddressRange, AddressSpace, type Member, memberOf, RIPPLES } from './address-space.js';
import { camResponder } from './cam.js';
import type { CamSpec, MemberSpec } from './description.js';
import { clearFindings, noteFailure, type SystemFindings } from './fail-block.js';
import { type ProgrammablePattern, type SystemSchedule, type SystemTest, systemSchedule } from './patterns.js';
import { type Gating, ramResponder, ramSignals } from './ram.js';
import type { RunContext, SystemStep } from './step.js';

/** Unlike memories under one controller. Each is a part, in the order of the description. */
export interface System extends Device<DeviceSpecificFault, SystemFindings>, SystemOptions {
  readonly members: readonly Member[];
  readonly space: AddressSpace;
  /** The addresses that the test visits, which are the schedule's positions. */
  readonly range: AddressRange;
  readonly programmed?: ProgrammablePattern;
  readonly schedule: SystemSchedule;
  readonly gating: Gating;
}

export interface SystemOptions {
  /** Leaves these gates out, to show what they are for. */
  readonly ungated?: 'writes' | 'results' | 'both';
}

/** Beyond this many words, it is cheaper to sweep the counter than to list where it meets them. */
const MAX_LISTED = 2 ** 16;

/** The outputs of a memory that are compared, one for each port. */
export function outputsOf({ name, kind }: Member): string[] {
  return { ram: ['rdata'], 'two-port': ['rdata1', 'rdata2'], cam: ['hit'] }[kind].map((pin) => `${name}_${pin}`);
}

export function system(test: SystemTest, specs: readonly MemberSpec[], { ungated }: SystemOptions = {}): System {
  const members = specs.map(memberOf);
  if (ungated && members.every(({ kind }) => kind === 'cam')) throw new InputError('only a RAM has gates to leave out');
  const space = new AddressSpace(members);
  const programmed = 'march' in test ? test : undefined;
  const range = space.limitedTo(programmed ?? {});
  const schedule = systemSchedule(test, members, range.positions);
  const gating = { writes: !ungated || ungated === 'results', results: !ungated || ungated === 'writes' };
  const targets = new Set(schedule.elements.flatMap(({ steps }) => steps.map(({ target }) => target)));
  const isTested = members.map(({ kind }, part) =>
    kind === 'cam' ? targets.has(part) : targets.has('rams') || (kind === 'two-port' && targets.has('two-ports')),
  );
  const operations = stepCount(schedule);
  const length = schedule.elements.reduce((sum, { steps }) => sum + steps.length, 0);
  const outputs = members.map(outputsOf);

  /** The memories that can fail, each with its words that can, or undefined for all. */
  const suspectsOf = (faults: readonly DeviceFault[]) =>
    members.flatMap((member, part) => {
      const { array, signals } = faultsOfPart(faults, part);
      const isAliased = ungated !== undefined && member.kind !== 'cam';
      if (!isAliased && array.length + signals.length === 0) return [];
      // A stuck-open cell repeats the read before it, and which word that is depends on the pattern.
      const isLocal = !isAliased && !array.some(isStuckOpen) && signals.length === 0;
      return { member, part, isAliased, watched: isLocal ? concernedWords(array, member.memory) : undefined };
    });

  const positionsOf = (suspects: ReturnType<typeof suspectsOf>) => {
    const positions = new Set<number>();
    for (const { member, isAliased, watched } of suspects) {
      if (isAliased || (!watched && member.memory.words > MAX_LISTED)) return undefined;
      for (const address of watched ?? new Array(member.memory.words).keys()) {
        const row = Math.floor(address / member.columns);
        const column = address % member.columns;
        if (row >= range.rows || column >= range.columns) continue;
        for (const ripple of RIPPLES) positions.add(range.positionOf(row, column, ripple));
        if (member.kind === 'two-port' && !programmed) positions.add(range.positionOf(row, column ^ 1, 'bit'));
      }
    }
    return positions;
  };

  const run = (faults: readonly DeviceFault[], { onFailure, initial }: Trial): SystemFindings => {
    const memories = members.map((member, part) => clearFindings(member, isTested[part]));
    const suspects = suspectsOf(faults);
    let now: Moment;
    // The counter's value, which with address limits is not the position.
    let address = 0;
    const responders = suspects.map(({ member, part, watched }) => {
      const compare: RunContext['compare'] = (port, row, column, expected, actual) => {
        if (actual === expected) return false;
        const { cycle, element } = now;
        noteFailure(memories[part], port, { cycle, pattern: schedule.elements[element].pattern, row, column });
        return onFailure({ cycle, element, run: now.run, address, expected, actual, signal: outputs[part][port] });
      };
      const context = { part, faults, watched, initial, compare };
      return member.kind === 'cam'
        ? camResponder(member, context)
        : ramResponder(member, gating, schedule.wordOf, context);
    });
    const step = (each: SystemStep, moment: Moment) => {
      now = moment;
      const row = range.rowAt(now.position, each.ripple);
      const column = range.columnAt(now.position, each.ripple);
      address = space.positionOf(row, column, each.ripple);
      return responders.some((responder) => responder.step(each, now.cycle, row, column));
    };
    const pause = () => {
      for (const responder of responders) responder.pause();
    };
    playSchedule(schedule, { step, pause }, positionsOf(suspects));
    return { chipFail: memories.some(({ verdict }) => verdict === 'failed'), memories };
  };

  return {
    members,
    space,
    range,
    programmed,
    schedule,
    gating,
    ungated,
    operations,
    run,
    kind: 'system',
    test: schedule.summary,
    title: `a system of ${counted(members.length, 'memory', 'memories')}`,
    untested: members.flatMap(({ name, kind, rows, columns }, part) => {
      if (!isTested[part]) return name;
      return [
        ...(rows > range.rows || columns > range.columns ? [`the words of ${name} past the address limits`] : []),
        ...(kind === 'two-port' && !targets.has('two-ports') ? [`port 2 of ${name}`] : []),
      ];
    }),
    readsNothing: 'march' in test && readsNothing(test.march),
    parts: members.map((member) => ({
      name: member.name,
      memory: member.memory,
      signals: member.kind === 'cam' ? { xnor: member.memory.bits, hit: member.segments } : ramSignals(member),
    })),
    outputs: Object.fromEntries(
      members.flatMap((member, part) =>
        outputs[part].map((output) => [output, member.kind === 'cam' ? member.segments : member.bits]),
      ),
    ),
    stepsFor(faults) {
      const suspects = suspectsOf(faults);
      return Math.min(operations, (positionsOf(suspects)?.size ?? range.positions) * length) * suspects.length;
    },
  };
}

/** A CAM alone is a system of one memory. */
export function cam(test: SystemTest, spec: CamSpec): System {
  return { ...system(test, [spec]), kind: 'cam', title: `a ${spec.rows}x${spec.segments}x${spec.bits} CAM` };
}
