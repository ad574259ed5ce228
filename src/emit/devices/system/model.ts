import type { System } from '../../../memory/devices/system/system.js';
import { type DeviceFault, faultsOfPart, type StuckSignal } from '../../../memory/simulate/device.js';
import { beginEnd, type Lines, range, section } from '../../../rtl/text.js';
import { cellsModule } from '../../mbist/models/cell-array.js';
import { type Hardware, pauseCyclesOf } from '../controller.js';
import type { Model } from '../design.js';
import { stuckNet } from '../model.js';
import { type Cam, portsOf, type Ram } from './member.js';

/** Drives a pin from a value that comes 1 clock after the access. */
function delayedOutput(pin: string, width: number, latency: number, value: string): Lines {
  if (latency === 1) return `assign ${pin} = ${value};`;
  return [
    `reg  ${range((latency - 1) * width)}${pin}_stages = 0;`,
    `always @(posedge clk) ${pin}_stages <= {${pin}_stages, ${value}};`,
    `assign ${pin} = ${pin}_stages[${(latency - 2) * width} +: ${width}];`,
  ];
}

/** A RAM around the instance `<name>_cells`. `idles` is the statement for a clock without an access. */
function ramModel(ram: Ram, stuck: readonly StuckSignal[], idles: string): Lines {
  const { name, rows, columns, bits, writeThrough } = ram;
  const cells = `${name}_cells`;
  const ports = portsOf(ram).map((port) => {
    const net = (word: string) => `${name}_${word}${port}`;
    const faulty = (signal: string, driven: string) => stuckNet(stuck, signal + port, bits, driven);
    const column = columns > 1 ? net('column') : '0';
    const through = stuckNet(stuck, 'through', bits, `${cells}.data`);
    return {
      reached: net('reached'),
      nets: [
        `reg  ${range(bits)}${net('output')} = 0;`,
        `wire ${net('reached')} = ${net('en')} === 1 && ${name}_row < ${rows} && ${column} < ${columns};`,
        delayedOutput(net('rdata'), bits, ram.latency, faulty('rdata', net('output'))),
      ],
      statements: [
        `if (${net('reached')}) begin`,
        `  ${cells}.access(${net('we')}, ${name}_row * ${columns} + ${column}, ${faulty('wdata', net('wdata'))});`,
        `  if (!${net('we')}) ${net('output')} <= ${cells}.word;`,
        writeThrough && `  else ${net('output')} <= ${through};`,
        `end else if (${net('en')} === 1) ${net('output')} <= 0;`,
      ],
    };
  });
  return [
    ports.map(({ nets }) => nets),
    beginEnd(
      'always @(posedge clk)',
      ports.map(({ statements }) => statements),
      `if (${ports.map(({ reached }) => `!${reached}`).join(' && ')}) ${idles}`,
    ),
  ];
}

/** A CAM around the instance `<name>_cells`. `idles` is the statement for a clock without an access. */
function camModel({ name, bits, segments, memory, latency }: Cam, stuck: readonly StuckSignal[], idles: string): Lines {
  const ands = Array.from({ length: segments }, (_, at) => `&${name}_xnor[${at * bits} +: ${bits}]`).reverse();
  return [
    `reg  ${range(memory.bits)}${name}_equal = 0;`,
    `wire ${range(memory.bits)}${name}_xnor = ${stuckNet(stuck, 'xnor', memory.bits, `${name}_equal`)};`,
    delayedOutput(`${name}_hit`, segments, latency, stuckNet(stuck, 'hit', segments, `{${ands.join(', ')}}`)),
    'always @(posedge clk)',
    `  if (${name}_we === 1 || ${name}_search === 1) begin`,
    `    ${name}_cells.access(${name}_we, ${name}_row, ${name}_wdata);`,
    `    if (${name}_search) ${name}_equal <= ${name}_cells.word ~^ {${segments}{${name}_key}};`,
    `  end else ${idles}`,
  ];
}

export function systemModel(
  { members }: System,
  name: string,
  faults: readonly DeviceFault[],
  hardware: Hardware,
): Model {
  const canPause = hardware.pins.some((pin) => pin.name === 'paused');
  return {
    body: members.map((member, part) => {
      const cells = `${member.name}_cells`;
      const idles = canPause ? `begin if (paused) ${cells}.rest; else ${cells}.pass; end` : `${cells}.pass;`;
      const { signals } = faultsOfPart(faults, part);
      const logic = member.kind === 'cam' ? camModel(member, signals, idles) : ramModel(member, signals, idles);
      return [section(`Memory ${member.name}`), `${name}_cells${part} ${cells} ();`, logic];
    }),
    modules: members.map(({ memory }, part) =>
      cellsModule(`${name}_cells${part}`, memory, faultsOfPart(faults, part).array, pauseCyclesOf(hardware)),
    ),
  };
}
