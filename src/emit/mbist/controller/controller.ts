import { counted, withCommas } from '../../../base/text.js';
import { DelayLine } from '../../../rtl/delay-line.js';
import { anyOf, input, Module, output, type Port, Signal } from '../../../rtl/index.js';
import type { Settings } from '../design/settings.js';
import { describeTest } from '../design/target.js';
import type { Algorithm } from './algorithm.js';
import { INSTRUCTION_BITS } from './assembler.js';
import { COMMANDS, type CommandName, stepCommands } from './commands.js';
import { session } from './session.js';

/** The port of a controller or a collar that carries a command. */
export function commandPort(name: CommandName): string {
  return `test_${name}`;
}

/** A controller for any number of collars, before it is known which commands they read. */
interface OpenController {
  /** An output for each command that the algorithm uses. */
  readonly offered: readonly Port[];
  /** The module, with those of the outputs that are named. */
  finish(wanted: ReadonlySet<string>): Module;
}

export function openController(name: string, settings: Settings, algorithm: Algorithm): OpenController {
  const { hasRegisters, stops, pipeline } = settings;
  const { program, repairs, sequence } = algorithm;
  const m = new Module(
    name,
    `Memory BIST controller: ${describeTest(settings)} on up to ${withCommas(sequence.positions)} addresses.`,
    "It steps through the algorithm, and knows no memory's pins.",
  );
  m.addClock(settings.reset);
  const pins = m.addPorts([
    input('start', 'A one-clock pulse; ignored during a test'),
    hasRegisters && input('abort', 'Ends the test without done'),
    hasRegisters && repairs && input('keep_repair', 'With start: test once, through the repair as it stands'),
    stops && input('halt', 'A read was wrong, which ends the test'),
    repairs && input('wants_retest', 'A memory has a repair to check'),
    program && input('store', 'The instructions, the first lowest', program.size * INSTRUCTION_BITS),
    output('busy', 'From start to done'),
    output('done', 'Held from the end of a test to the next start'),
  ]);
  const whole = session(m, algorithm, { ...pins, keepsRepair: pins.keep_repair, wantsRetest: pins.wants_retest });
  const passDone = m.register('pass_done');
  const { steps, commands } = stepCommands(m, settings, algorithm, {
    start: whole.startsPass,
    done: passDone,
    stop: stops || hasRegisters ? anyOf(pins.halt, pins.abort) : undefined,
    store: pins.store,
  });
  m.comment(repairs ? 'The analysis needs one more clock for the last failure.' : '');
  m.assign(whole.passEnded.set(repairs ? passDone : steps.finishing));

  const used = Object.entries({ ...commands, ...whole.commands })
    .filter(([, value]) => value.literal === undefined)
    .map(([key, value]) => {
      const command = key as CommandName;
      const port = output(
        commandPort(command),
        COMMANDS[command],
        value instanceof Signal ? value.busWidth : undefined,
      );
      return { command, port, value };
    });
  return {
    offered: used.map(({ port }) => port),
    finish(wanted) {
      m.section('Commands');
      const stages = new DelayLine(m, pipeline, 'piped_');
      const assignments = used.map(
        ({ command, port, value }) =>
          wanted.has(port.name) && m.addPort(port).set(stages.later(value, { name: command })),
      );
      stages.close(`Every command takes ${counted(pipeline, 'clock')} to reach the collars.`);
      m.assign(...assignments);
      return m;
    },
  };
}
