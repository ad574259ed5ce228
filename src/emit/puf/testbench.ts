import { instanceDelays, type Population } from '../../puf/population.js';
import { balancedDelays, type Challenge, type Design, delayDifference, type StageDelays } from '../../puf/race.js';
import type { Cell } from '../../rtl/index.js';
import { benchRun, benchTasks, task } from '../../rtl/testbench.js';
import { decimal, instanceOf, type Lines, moduleOf, range } from '../../rtl/text.js';

const BENCH_CHALLENGES = 64;
const TICKS_PER_NS = 1e6;

/** The first instance, in whole ticks. A single line cannot have a negative delay, however wide the variation. */
function tickDelays(design: Design, population: Population): StageDelays {
  const { straight, swapped } = instanceDelays(design, population, 0);
  const ticks = (delays: readonly number[]) => delays.map((delay) => Math.round(delay * TICKS_PER_NS));
  if (design === 'classical') return { straight: ticks(straight), swapped: ticks(swapped) };
  return balancedDelays(ticks(straight).map((delay) => (design === 'one-line' ? Math.max(0, delay) : delay)));
}

/** Delays the cells of the design itself, and checks the race that follows against the recurrence. */
export function pufTestbench(
  { name, ports }: Cell,
  design: Design,
  population: Population,
  challenges: readonly Challenge[],
): Lines {
  const { stages, buffers } = population;
  const delays = tickDelays(design, population);
  // What both paths take in a stage, which keeps every delay positive.
  const common = 1 + Math.max(...[...delays.straight, ...delays.swapped].map(Math.abs));
  const time = (ticks: number) => decimal(64, ticks);
  const slowed = (stage: number, path: string, ticks: string) => {
    const cell = `dut.stage_${stage}.${path}${design === 'classical' ? '_mux' : `_inverter_${2 * buffers - 1}`}`;
    return [`initial ${cell}.is_delayed = 1;`, `always @(${cell}.value) ${cell}.delayed <= #(${ticks}) ${cell}.value;`];
  };
  const stageDelays = delays.straight.map((straight, stage) => {
    if (design === 'one-line') return slowed(stage, 'bottom', time(straight));
    const swapped =
      design === 'classical' ? `challenge[${stages - 1 - stage}] ? ${time(common + delays.swapped[stage])} : ` : '';
    return [slowed(stage, 'top', time(common)), slowed(stage, 'bottom', swapped + time(common + straight))];
  });
  const races = challenges.slice(0, BENCH_CHALLENGES).map((challenge) => {
    const lead = delayDifference(delays, challenge);
    return `race(${stages}'b${challenge}, ${lead < 0 ? '-' : ''}64'sd${Math.abs(lead)});`;
  });
  const isGuarded = design === 'one-line';
  return [
    '// A tick stands for a femtosecond. The delays are those of the first simulated instance, without noise.',
    moduleOf(
      `${name}_tb`,
      [],
      ports.map(({ direction, name, width }) =>
        direction === 'input' ? `reg ${range(width)}${name} = 0;` : `wire ${name};`,
      ),
      'integer errors = 0, wrong_leads = 0, wrong_responses = 0;',
      'time launched, top_arrival = 0, bottom_arrival = 0;',
      `localparam [63:0] SETTLE = ${time(2 * common * (stages + 1))};`,
      '',
      instanceOf(name, 'dut', ports),
      ['top', 'bottom'].map((path) => `always @(posedge dut.${path}[${stages}]) ${path}_arrival = $time;`),
      '',
      stageDelays,
      '',
      benchTasks(false),
      task(
        `apply(input ${range(stages)}swaps)`,
        'launch = 0;',
        '#SETTLE challenge = swaps;',
        '#SETTLE launch = 1;',
        'launched = $time;',
        '#SETTLE;',
      ),
      task(
        `race(input ${range(stages)}swaps, input signed [63:0] lead)`,
        'apply(swaps);',
        'if ($test$plusargs("trace")) $display("%b %0d %b", swaps, $signed(bottom_arrival - top_arrival), response);',
        'if (top_arrival < launched || bottom_arrival < launched || bottom_arrival - top_arrival !== lead)',
        '  wrong_leads = wrong_leads + 1;',
        'if (lead != 0 && response !== (lead > 0)) wrong_responses = wrong_responses + 1;',
        isGuarded && 'if (balanced !== 1) wrong_responses = wrong_responses + 1;',
      ),
      benchRun(
        races,
        'check(wrong_leads == 0, "the top path leads by what the recurrence gives");',
        'check(wrong_responses == 0, "the response names the path that won");',
        isGuarded && ['apply(0);', 'check(balanced === 0 && response === 0, "an unbalanced challenge is refused");'],
      ),
    ),
  ];
}
