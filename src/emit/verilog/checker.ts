import type { Carried } from './data.js';
import type { Design } from './design.js';
import { bitsFor, clocked, decimal, type Lines, output, type Port, range } from './syntax.js';

/** The width of the register that counts elements. */
export function elementBits({ sweeps, programSize }: Design): number {
  return bitsFor(programSize ?? sweeps.length);
}

/** What the log puts out for a failed read: each port, and the signal that it takes. */
function logFields(design: Design): [Port, string][] {
  const { memory, runs } = design;
  const field = (name: string, meaning: string, width: number, signal: string): [Port, string] => [
    output(`log_${name}`, meaning, width, true),
    signal,
  ];
  return [
    field('element', 'Its element, counted from 0', elementBits(design), 'check_element'),
    field('addr', 'Its address', memory.addressBits, 'check_address'),
    field('expected', 'The word that it should have returned', memory.bits, 'expected'),
    field('actual', 'The word that it returned', memory.bits, 'mem_rdata'),
    ...(runs.length > 1 ? [field('run', 'Its background, counted from 0', bitsFor(runs.length), 'check_run')] : []),
  ];
}

export function logPorts(design: Design): Port[] {
  if (!design.logs) return [];
  return [
    output('log_valid', 'High for one clock for each failed read', undefined, true),
    ...logFields(design).map(([port]) => port),
  ];
}

/** Delays `reading` and the carried values by the memory's latency. */
export function readPipeline(design: Design, forData: readonly Carried[]): Lines {
  const { latency, logs, stops, memory, runs } = design;
  const forLog = [
    { name: 'element', width: elementBits(design) },
    ...(runs.length > 1 ? [{ name: 'run', width: bitsFor(runs.length) }] : []),
  ];
  const all: Carried[] = [
    { name: 'reading' },
    ...(design.checking ? [] : [{ name: 'address', width: memory.addressBits }]),
    ...forData,
    ...(logs ? forLog : []),
  ];
  return ['wire reading = accessing && !writes;', delayed(all, latency, stops ? { reading: '!mismatch' } : {})];
}

/** Gives each signal as `check_<name>`, so many clocks later. One that `only` names moves on only while that holds. */
export function delayed(
  signals: readonly Carried[],
  latency: number,
  only: Readonly<Record<string, string>> = {},
): Lines {
  const carried = [...new Map(signals.map((each) => [each.name, each])).values()];
  if (latency === 0)
    return carried.map(({ name, width }) => `wire ${width ? range(width) : ''}check_${name} = ${name};`);

  const stage = (name: string, at: number) => (at === latency ? `check_${name}` : at === 0 ? name : `${name}_${at}`);
  const stages = Array.from({ length: latency }, (_, at) => at + 1);
  const each = (line: (field: Carried, at: number) => string) =>
    carried.flatMap((field) => stages.map((at) => line(field, at)));
  return [
    `// What a read needs for its check waits here for the ${latency === 1 ? 'clock' : `${latency} clocks`} that its data takes.`,
    each(({ name, width }, at) => `reg  ${width ? range(width) : ''}${stage(name, at)};`),
    '',
    clocked(
      each(({ name, width }, at) => `${stage(name, at)} <= ${decimal(width ?? 1, 0)};`),
      [
        true,
        each(({ name }, at) => `${stage(name, at)} <= ${stage(name, at - 1)}${only[name] ? ` && ${only[name]}` : ''};`),
      ],
    ),
  ];
}

/** Sets the register `result` while `when` holds and the two words differ. All four are expressions. */
export interface Comparison {
  readonly result: string;
  readonly when: string;
  readonly actual: string;
  readonly expected: string;
}

export function comparison(comparisons: readonly Comparison[]): Lines {
  const bracketed = (expression: string) => (/^[\w']+$/.test(expression) ? expression : `(${expression})`);
  return [
    '// In simulation an X or Z makes the condition unknown, which takes the else branch: it fails.',
    'always @* begin',
    comparisons.map(({ result, when, actual, expected }) => [
      `  if (!${bracketed(when)} || ${bracketed(actual)} == ${bracketed(expected)}) ${result} = 1'b0;`,
      `  else ${result} = 1'b1;`,
    ]),
    'end',
  ];
}

/** Drives `fail` and `fail_addr` from `mismatch`. */
export function keptVerdict(addressBits: number): Lines {
  const clear = ["fail <= 1'b0;", `fail_addr <= ${decimal(addressBits, 0)};`];
  return clocked(clear, ['launch', clear], ['mismatch && !fail', "fail <= 1'b1;", 'fail_addr <= check_address;']);
}

/** Compares read data, and keeps the verdict. */
export function comparator(design: Design, expected: string): Lines {
  const { bits, addressBits } = design.memory;
  const fields = logFields(design);
  return [
    `wire ${range(bits)}expected = ${expected};`,
    '',
    comparison([{ result: 'mismatch', when: 'check_reading', actual: 'mem_rdata', expected: 'expected' }]),
    '',
    keptVerdict(addressBits),
    design.logs && [
      '',
      clocked(
        ["log_valid <= 1'b0;", fields.map(([{ name, width }]) => `${name} <= ${decimal(width ?? 1, 0)};`)],
        ['mismatch', "log_valid <= 1'b1;", fields.map(([{ name }, signal]) => `${name} <= ${signal};`)],
        [true, "log_valid <= 1'b0;"],
      ),
    ],
  ];
}
