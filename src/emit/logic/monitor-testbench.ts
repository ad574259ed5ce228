import type { Block } from '../../logic/bist/monitor/block.js';
import { playRound, type Round, type Traffic, trafficSource } from '../../logic/bist/monitor/engine.js';
import type { Monitor } from '../../logic/bist/monitor/monitor.js';
import { NO_FAULT } from '../../logic/simulate/reference.js';
import type { Cell } from '../../rtl/index.js';
import { benchNets, benchRun, benchTasks } from '../../rtl/testbench.js';
import { hexadecimal, instanceOf, type Lines, moduleOf, range } from '../../rtl/text.js';
import { blockModel } from './block-model.js';

/** The most cycles of traffic that a testbench holds. */
const MAX_TRAFFIC = 20_000;

export interface MonitorDesign {
  readonly name?: string;
  readonly traffic: Traffic;
  readonly offlineAfter?: number;
  readonly fault?: number;
}

/**
 * The traffic of the on-line part of a round, and its cycles, which include any stalls. Where it falls short, test mode or the
 * stored tests themselves follow.
 */
async function benchTraffic(
  monitor: Monitor,
  { traffic, offlineAfter = MAX_TRAFFIC }: MonitorDesign,
): Promise<{ vectors: number[]; online: number }> {
  const next = trafficSource(traffic, monitor.inputs);
  const played = Array.from({ length: Math.min(offlineAfter, MAX_TRAFFIC) }, next).filter(
    (vector) => vector !== undefined,
  );
  const vectors = played.concat(
    ...Array.from({ length: monitor.tests ? Number(monitor.groups) : 0 }, () => monitor.tests ?? []),
  );
  const { cycles } = await playRound(monitor, { vectors }, { limit: monitor.tests ? undefined : offlineAfter });
  return { vectors: vectors.slice(0, cycles), online: cycles };
}

/** The slices that are not watched get other inputs, so a wrong choice of slice shows. */
function blocks(name: string, { scheme, inputs, outputs, groups, timeout }: Monitor, hasFault: boolean): Lines {
  const slices = scheme === 'stored' ? Number(groups) : 1;
  const fed = scheme === 'stored' && timeout === undefined ? 'block_in' : 'system_in';
  return Array.from({ length: slices }, (_, at) => {
    const ins = `block_in[${at * inputs} +: ${inputs}]`;
    const outs = `block_out[${at * outputs} +: ${outputs}]`;
    const isFaulty = hasFault && at === slices - 1;
    return [
      `assign ${fed}[${at * inputs} +: ${inputs}] = ${slices > 1 ? `slice[${at}] ? vector : ~vector` : 'vector'};`,
      isFaulty
        ? [
            `wire ${range(outputs)}good_out, faulty_out;`,
            `${name}_good good (.in(${ins}), .out(good_out));`,
            `${name}_faulty faulty (.in(${ins}), .out(faulty_out));`,
            `assign ${outs} = is_faulty ? faulty_out : good_out;`,
          ]
        : `${name}_good good_${at} (.in(${ins}), .out(${outs}));`,
    ];
  });
}

function playTask({ scheme, width, timeout, maintenance }: Monitor): Lines {
  const signs = scheme !== 'stored';
  return [
    'integer cycle, stalls, failed_at, overdue_at;',
    signs && `reg ${range(width)}last_signature;`,
    'task play(input integer online, input integer most);',
    '  begin',
    '    cycle = 0;',
    '    stalls = 0;',
    '    failed_at = 0;',
    '    overdue_at = 0;',
    '    while (cycle == 0 || (done !== 1 && cycle <= most)) begin',
    signs && '      test_mode = cycle >= online;',
    '      if (cycle < online) vector = traffic[cycle - stalls];',
    '      #1;',
    signs && '      last_signature = signature;',
    timeout !== undefined && '      stalls = stalls + stall;',
    '      @(negedge clk) cycle = cycle + 1;',
    '      if (fail !== 0 && failed_at == 0) failed_at = cycle;',
    maintenance !== undefined && '      if (overdue !== 0 && overdue_at == 0) overdue_at = cycle;',
    '    end',
    `    $display("cycle %0d, fail %b${signs ? ', signature %0h", cycle, fail, last_signature' : '", cycle, fail'});`,
    '  end',
    'endtask',
  ];
}

function checks(title: string, online: number, round: Round, { width, maintenance }: Monitor): Lines {
  const { cycles, signature, detectedAt, stalls, overdueAt } = round;
  const verdict = detectedAt ? `fails in cycle ${detectedAt}` : 'passes';
  return [
    `play(${online}, ${cycles});`,
    `check(done && cycle == ${cycles}, "${title}: done in cycle ${cycles}");`,
    signature !== undefined && `check(last_signature === ${hexadecimal(width, signature)}, "${title}: the signature");`,
    stalls !== undefined && `check(stalls === ${stalls}, "${title}: stalls in ${stalls} cycles");`,
    maintenance !== undefined &&
      `check(overdue_at == ${overdueAt ?? 0} && overdue === 0, "${title}: ${overdueAt ? `overdue after cycle ${overdueAt}` : 'in time'}");`,
    `check(failed_at == ${detectedAt ?? 0}, "${title}: ${verdict}");`,
  ];
}

/** Compares the monitor with its model: on-line and in test mode, good and with the fault. */
export async function monitorTestbench(
  { name, ports }: Cell,
  monitor: Monitor,
  block: Block,
  design: MonitorDesign,
): Promise<Lines> {
  const { fault = NO_FAULT } = design;
  const { scheme, inputs } = monitor;
  const hasFault = fault !== NO_FAULT;
  const isStored = scheme === 'stored';
  const { vectors, online: onlineCycles } = await benchTraffic(monitor, design);
  const round = async (title: string, online: number, injected: number) =>
    checks(
      title,
      online,
      await playRound(monitor, { vectors }, { block, fault: injected, offlineAfter: online }),
      monitor,
    );
  const [second, secondOnline] = isStored ? ['again', onlineCycles] : ['test mode', 0];
  const steps = [
    'reset;',
    await round('good, on-line', onlineCycles, NO_FAULT),
    '// No reset: a round starts the next by itself.',
    await round(`good, ${second}`, secondOnline, NO_FAULT),
    hasFault && [
      'is_faulty = 1;',
      'reset;',
      await round('faulty, on-line', onlineCycles, fault),
      !isStored && ['reset;', await round('faulty, test mode', 0, fault)],
    ],
  ];
  return [
    `// Checks ${name} against the cycles, signatures and verdicts of bistlab's model. It prints PASS or FAIL last.`,
    moduleOf(
      `${name}_tb`,
      [],
      benchNets(ports, [{ name: 'system_in' }, { name: 'block_in' }, { name: 'block_out' }]),
      `reg  ${range(inputs)}vector = 0;`,
      hasFault && 'reg  is_faulty = 0;',
      `reg  ${range(inputs)}traffic [0:${Math.max(0, vectors.length - 1)}];`,
      '',
      instanceOf(name, 'dut', ports),
      blocks(name, monitor, hasFault),
      '',
      benchTasks(),
      '',
      playTask(monitor),
      benchRun(
        vectors.map((vector, at) => `traffic[${at}] = ${hexadecimal(inputs, vector)};`),
        '@(negedge clk);',
        steps,
      ),
    ),
    ['', blockModel(`${name}_good`, block)],
    hasFault && ['', blockModel(`${name}_faulty`, block, fault)],
  ];
}
