import { type Command, Option } from 'commander';
import { InputError } from '../../base/errors.js';
import type { Radix } from '../../base/table/numbers.js';
import type { BuiltDevice } from '../../devices/build.js';
import type { DeviceJob, DeviceKind } from '../../devices/kind.js';
import { checkDeviceReads, type Device } from '../../memory/simulate/device.js';
import { failLogWriter } from '../../memory/simulate/fail-log-writer.js';
import { describeParts, parseDeviceFaults } from '../../memory/simulate/fault-file.js';
import { simulateDevice } from '../../memory/simulate/simulate.js';
import { exists, readSource } from '../../node/files.js';
import { withOutputs } from '../../node/outputs.js';
import { deviceSimulationJson, deviceSimulationReport } from '../../report/memory/device.js';
import { addEmitOptions, type EmitFlags, writeEmitted } from '../shared/emit-output.js';
import { addHtmlOption } from '../shared/html-option.js';
import { addFormats, repeated } from '../shared/options.js';
import { EXIT, type FormatFlags, show } from '../shared/output.js';
import { radixOption } from '../shared/table-options.js';
import { defineDeviceCampaign } from './campaign.js';
import { addDeviceOptions, loadDevice } from './options.js';

interface InjectFlags {
  readonly inject?: readonly string[];
  readonly radix?: Radix;
}

interface SimulateFlags extends InjectFlags, FormatFlags {
  readonly memory?: string;
  readonly log?: string;
  readonly force?: boolean;
}

export function defineDeviceCommand(command: Command, name: string, kind: DeviceKind, job: DeviceJob): void {
  const load = (test: string, flags: object) => loadDevice(kind, test, flags);
  addDeviceOptions(command, name, kind, job);
  if (job === 'campaign') {
    defineDeviceCampaign(command, load);
  } else if (job === 'simulate') {
    addHtmlOption(addFormats(addInjection(command), 'json', 'markdown'))
      .option('--log <file>', 'write every failing comparison as CSV')
      .option('--force', 'run even if it would take over a minute')
      .action(async (test: string, flags: SimulateFlags) => simulate(await load(test, flags), test, flags));
  } else {
    addEmitOptions(addInjection(command))
      .option('--name <name>', 'the name of the module and of its files', 'mbist')
      .action(async (test: string, flags: InjectFlags & EmitFlags & { name: string }) => {
        const device = await load(test, flags);
        await writeEmitted(device.emitVerilog({ name: flags.name, inject: loadFaults(device, flags).faults }), flags);
      });
  }
}

function addInjection(command: Command): Command {
  const inject = new Option(
    '--inject <[part=]file>',
    'inject the faults of this fault file; give it once for each faulty part',
  );
  return command.addOption(inject.argParser(repeated)).addOption(radixOption());
}

function loadFaults(device: Device, { inject = [], radix }: InjectFlags) {
  if (radix && inject.length === 0) throw new InputError('--radix is for the fault file of --inject');
  const { parts } = device;
  const files = inject.map((item) => {
    const named = exists(item) ? null : /^([\w.-]+)=(.+)$/s.exec(item);
    if (named || parts.length === 1) return { part: named?.[1], path: named?.[2] ?? item };
    throw new InputError(`say which part is faulty, as in --inject ${parts[0].name}=${item}; ${describeParts(device)}`);
  });
  return {
    faults: files.flatMap(({ part, path }) => parseDeviceFaults(readSource(path), device, { part, radix })),
    paths: files.map(({ path }) => path),
  };
}

async function simulate(device: BuiltDevice, test: string, flags: SimulateFlags): Promise<void> {
  checkDeviceReads(device);
  const { faults, paths } = loadFaults(device, flags);
  const result = await withOutputs([flags.log], [test, flags.memory, ...paths], ([log]) => {
    const onFailure = log && failLogWriter(log, device.outputs, ['signal', 'run']);
    return simulateDevice(device, faults, { force: flags.force, onFailure });
  });
  const report = () => deviceSimulationReport(device, result, faults, device.describe(result.findings));
  await show(flags, {
    json: () => deviceSimulationJson(device, result, faults),
    report,
    page: async () =>
      (await import('../../report/figures/device.js')).deviceSimulationPage(device, result, faults.length, report()),
  });
  if (!result.passed) process.exitCode = EXIT.missed;
}
