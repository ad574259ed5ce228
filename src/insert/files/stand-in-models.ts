import { grouped } from '../../base/lists.js';
import { macroOf } from '../../emit/mbist/macro/described.js';
import type { Macro } from '../../emit/mbist/macro/macro.js';
import { TC_SRAM_DEFAULTS } from '../../emit/mbist/macro/tc-sram.js';
import { macroModel } from '../../emit/mbist/models/macro-model.js';
import { Memory, type MemorySpec } from '../../memory/array/geometry.js';
import type { Port } from '../../rtl/index.js';
import { indent, instanceOf, type Lines, source } from '../../rtl/text.js';
import type { MacroInstance } from '../memories/macro-site.js';
import type { Insertion } from '../wiring/insertion.js';

/** A behavioural model of each macro that the design has, so that the testbench needs no vendor's file. */
export function standIns({ macros, settings }: Insertion): string {
  const byModule = grouped(macros, ({ cell }) => cell.type);
  const models = [...byModule].map(([module, instances]) => {
    const specs = [...new Map(instances.map(({ spec }) => [JSON.stringify(spec), spec])).values()];
    const model = (spec: MemorySpec, users: readonly MacroInstance[]) => modelOf(spec, users, settings.isTransparent);
    if (specs.length === 1) return model(specs[0], instances);
    const shapes = specs.map((spec, at) => ({ ...spec, module: `${module}_shape${at}` }));
    return [shapes.map((spec) => model(spec, [])), tcSramChooser(shapes, instances)];
  });
  return source(
    "// Stand-ins for the macros. To simulate with a vendor's models, compile those in place of this file.",
    '',
    models,
  );
}

function parameterNames(instances: readonly MacroInstance[]): string[] {
  return [...new Set(instances.flatMap(({ cell }) => Object.keys(cell.parameters)))];
}

/** The model also accepts whatever parameters and further pins the instances give it. */
function modelOf(spec: MemorySpec, instances: readonly MacroInstance[], isFilled: boolean): string {
  const memory = new Memory(spec);
  const macro = macroOf(memory) as Macro;
  const ports = new Map<string, Port>(macro.cell.ports.map((port) => [port.name, port]));
  for (const { connections, port_directions = {} } of instances.map(({ cell }) => cell)) {
    for (const [name, { length }] of Object.entries(connections)) {
      const isMissing = !ports.has(name) || ports.get(name)?.define !== undefined;
      if (isMissing)
        ports.set(name, { name, direction: port_directions[name], meaning: 'Not modelled', width: length || 1 });
    }
  }
  const further = parameterNames(instances).filter((name) => !macro.parameters.some((each) => each.name === name));
  const parameters = [...macro.parameters, ...further.map((name) => ({ name, value: '0' }))];
  const cell = { name: macro.cell.name, ports: [...ports.values()] };
  return macroModel(memory, { ...macro, cell, parameters }, [], undefined, isFilled);
}

/** Only `tc_sram` has a shape for each set of parameters, so its stand-in chooses among models. */
function tcSramChooser(shapes: readonly MemorySpec[], instances: readonly MacroInstance[]): Lines {
  const defaults = { ...Object.fromEntries(parameterNames(instances).map((name) => [name, 0])), ...TC_SRAM_DEFAULTS };
  const choices = shapes.map((spec, at) => {
    const { cell } = macroOf(new Memory(spec)) as Macro;
    const conditions = Object.entries(spec.parameters ?? {}).map(([name, value]) => `${name} == ${value}`);
    return [
      `if (${conditions.join(' && ')}) begin : shape${at}`,
      indent(instanceOf(cell.name, 'model', cell.ports)),
      'end',
    ];
  });
  return [
    'module tc_sram (clk_i, rst_ni, req_i, we_i, addr_i, wdata_i, be_i, rdata_o);',
    indent(
      Object.entries(defaults).map(([name, value]) => `parameter ${name} = ${value};`),
      'input clk_i, rst_ni;',
      'input [NumPorts-1:0] req_i, we_i;',
      'input [NumPorts*(NumWords > 1 ? $clog2(NumWords) : 1)-1:0] addr_i;',
      'input [NumPorts*DataWidth-1:0] wdata_i;',
      'input [NumPorts*((DataWidth+ByteWidth-1)/ByteWidth)-1:0] be_i;',
      'output [NumPorts*DataWidth-1:0] rdata_o;',
      'generate',
      indent(choices),
      'endgenerate',
    ),
    'endmodule',
  ];
}
