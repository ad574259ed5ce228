import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { workbench } from '../../support/verilog.js';

// Bus masters, written from the standards. They know the generator only through its C header and
// docs/reference/hardware/access.md. Each has `transfer(writes, offset, data)`, which leaves what was read in `value`,
// and a refusal in `error`.

const APB = `
  task transfer(input writes, input [31:0] offset, input [31:0] data);
    begin
      @(posedge clk) {psel, penable, pwrite, pwdata} <= {2'b10, writes, data};
      paddr <= offset;
      @(posedge clk) penable <= 1;
      @(posedge clk);
      while (pready !== 1) @(posedge clk);
      {value, error} = {prdata, pslverr};
      // The rest of the bus goes on to another peripheral.
      {psel, penable, pwrite, pwdata, paddr} <= {3'b011, 32'h1, 12'h0};
    end
  endtask`;

const WISHBONE = `
  reg [3:0] lanes = 15;
  always @(posedge clk) if (rst_n && wb_ack_o !== 0 && !(wb_cyc_i && wb_stb_i)) $display("stray_acknowledge=1");
  task transfer(input writes, input [31:0] offset, input [31:0] data);
    begin
      @(posedge clk) {wb_cyc_i, wb_stb_i, wb_we_i, wb_sel_i, wb_dat_i} <= {2'b11, writes, lanes, data};
      wb_adr_i <= offset;
      @(posedge clk);
      while (wb_ack_o !== 1) @(posedge clk);
      {value, error} = {wb_dat_o, 1'b0};
      {wb_cyc_i, wb_stb_i, wb_we_i, wb_dat_i, wb_adr_i} <= {3'b101, 32'h1, 12'h0};
    end
  endtask`;

const jtag = (halfPeriod) => `
  reg [127:0] out;
  reg sample;
  integer length = 0;
  task pulse(input mode, input data);
    begin
      {tms, tdi} = {mode, data};
      #${halfPeriod} sample = tdo;
      tck = 1;
      #${halfPeriod} tck = 0;
    end
  endtask
  task test_logic_reset;
    begin
      repeat (5) pulse(1, 0);
      pulse(0, 0);
    end
  endtask
  // From Run-Test/Idle back to it, with a rest in Pause.
  task shift(input is_instruction, input integer bits, input [127:0] data);
    integer at;
    begin
      repeat (1 + is_instruction) pulse(1, 0);
      repeat (2) pulse(0, 0);
      out = 0;
      for (at = 0; at < bits; at = at + 1) begin
        pulse(at == bits - 1 || at == 2, data[at]);
        out[at] = sample;
        if (at == 2 && bits > 3) begin
          repeat (2) pulse(0, 1);
          pulse(1, 1);
          pulse(0, 1);
        end
      end
      pulse(1, 0);
      pulse(0, 0);
    end
  endtask
  // Selects the data register, and measures it by the way of a lone 1.
  task attach;
    begin
      test_logic_reset;
      shift(1, 4, 4'b0010);
      shift(0, 128, 128'b1 << 64);
      for (length = 1; length < 64 && out[64 + length] !== 1; length = length + 1);
    end
  endtask
  task exchange(input [1:0] operation, input [31:0] offset, input [31:0] data);
    begin
      out = 0;
      while (out[length - 2] !== 1) shift(0, length, operation << (length - 2) | offset / 4 << 32 | data);
    end
  endtask
  task transfer(input writes, input [31:0] offset, input [31:0] data);
    begin
      if (length == 0) attach;
      exchange(writes ? 1 : 2, offset, data);
      exchange(0, 0, 0);
      {value, error} = {out[31:0], !out[length - 1]};
    end
  endtask`;

const ROUTINES = `
  task put(input [31:0] offset, input [31:0] data);
    begin
      transfer(1, offset, data);
      if (error !== 0) $display("unexpected_refusal=%h", offset);
    end
  endtask
  task show(input [255:0] label, input [31:0] offset);
    begin
      transfer(0, offset, 32'hffffffff);
      $display("%0s=%h", label, error ? 32'bx : value);
    end
  endtask
  task show_wide(input [255:0] label, input [31:0] offset, input integer words);
    reg [255:0] wide;
    begin
      for (wide = 0; words > 0; words = words - 1) begin
        transfer(0, offset + 4 * words - 4, 0);
        wide = {wide, value};
      end
      $display("%0s=%h", label, wide);
    end
  endtask
  // Prints whether the bus reported a refusal, and whether STATUS did.
  task try(input [255:0] label, input [31:0] offset, input [31:0] data);
    begin
      transfer(1, offset, data);
      $display("%0s=%h", label, error);
      transfer(0, \`STATUS, 0);
      $display("%0s=%h", label, |(value & \`STATUS_REFUSED));
      put(\`COMMAND, \`COMMAND_CLEAR_REFUSED);
    end
  endtask
  task settle;
    for (value = \`STATUS_BUSY; value & \`STATUS_BUSY; value = value) transfer(0, \`STATUS, 0);
  endtask
  task test;
    begin
      put(\`COMMAND, \`COMMAND_START);
      settle;
    end
  endtask
\`ifdef FAILURE_NUMBER
  task show_log(input integer memory);
    integer number;
    begin
      put(\`MEMORY, memory);
      put(\`FAILURE_NUMBER, 0);
      test;
      for (number = 1; value & \`STATUS_CAPTURED; number = number + 1) begin
        show("element", \`FAILURE_ELEMENT);
        show("run", \`FAILURE_RUN);
        show("address", \`FAILURE_ADDRESS);
        show_wide("expected", \`FAILURE_EXPECTED, \`FAILURE_EXPECTED_WORDS);
        show_wide("actual", \`FAILURE_ACTUAL, \`FAILURE_ACTUAL_WORDS);
        put(\`FAILURE_NUMBER, number);
        test;
      end
      show("count", \`FAILURE_COUNT);
    end
  endtask
\`endif`;

/** The numbers that the header defines, as a C program sees them, without the prefix of their names. */
export function headerValues(files) {
  const header = files.find(({ name }) => name.endsWith('_registers.h'));
  const { cwd } = workbench([header]);
  const prefix = header.name.replace('registers.h', '').toUpperCase();
  const macros = [...header.text.matchAll(new RegExp(`^#define (${prefix}(\\w+)) [^{]`, 'gm'))];
  const prints = macros.map(([, macro, name]) => `printf("${name} %lu\\n", (unsigned long)${macro});`);
  const main = `#include <stdio.h>\n#include "${header.name}"\nint main(void) {\n${prints.join('\n')}\nreturn 0; }\n`;
  writeFileSync(join(cwd, 'main.c'), main);
  const gcc = spawnSync('gcc', ['-std=c89', '-pedantic', '-Wall', '-Werror', 'main.c'], { cwd, encoding: 'utf8' });
  expect([gcc.status, gcc.stderr]).toEqual([0, '']);
  const rows = spawnSync('./a.out', { cwd, encoding: 'utf8' }).stdout.trim().split('\n');
  return Object.fromEntries(rows.map((row) => row.split(' ')).map(([name, value]) => [name, Number(value)]));
}

function portsOf(files, module) {
  const text = files.map((file) => file.text).join('');
  const header = new RegExp(`^module ${module} (.*?)^\\);`, 'ms').exec(text)[1].replace(/`ifdef.*?`endif/gs, '');
  const declarations = header.matchAll(/^ +(input|output) +\w+ +(?:\[(\d+):0\] *)?(\w+)/gm);
  return [...declarations].map(([, direction, high = 0, name]) => ({ direction, name, width: Number(high) + 1 }));
}

/** Generated files as a design. `models` has each module that meets pins of `top`, with the prefix of those pins. */
export function emitted(kind, files, top, models = {}) {
  const instances = Object.entries(models).map(([module, prefix], at) => {
    const pins = portsOf(files, module).map(({ name }) => [name, name === 'clk' ? name : prefix + name]);
    return { pins, text: `${module} ram${at} (${pins.map(([pin, net]) => `.${pin}(${net})`).join(', ')});` };
  });
  return {
    kind,
    top,
    files,
    ports: portsOf(files, top),
    sources: files.map(({ name }) => name).filter((name) => /(?<!_tb)\.v$/.test(name)),
    model: instances.map(({ text }) => text).join('\n'),
    modelled: instances.flatMap(({ pins }) => pins.map(([, net]) => net)).filter((net) => net !== 'clk'),
  };
}

/**
 * The start of a testbench around a design, which is `{ kind, top, ports, sources, files }` and may have a `model`:
 * Verilog that drives the inputs in `modelled`. The period of `clk` is 100.
 */
export function benchAround({ top, ports, model = '', modelled = [] }, otherHalfPeriod = 37) {
  const nets = ports.map(({ direction, name, width = 1 }) =>
    direction === 'input' && !modelled.includes(name)
      ? `reg [${width - 1}:0] ${name} = 0;`
      : `wire [${width - 1}:0] ${name};`,
  );
  const has = (port) => ports.some(({ name }) => name === port);
  return `module bench;
  ${nets.join('\n')}
  ${top} dut (${ports.map(({ name }) => `.${name}(${name})`).join(', ')});
  ${model}
  reg other_runs = 1;
  always #50 clk = !clk;
  ${has('other_clk') ? `always #${otherHalfPeriod} if (other_runs) other_clk = !other_clk;` : ''}
  task reset;
    begin
      @(negedge clk) rst_n = 0;
      #${2 * Math.max(100, 2 * otherHalfPeriod)};
      @(negedge clk) rst_n = 1;
    end
  endtask`;
}

/** Runs statements on the design, and returns the values that they print for each label. An X gives `unknown`. */
export function session(design, statements, options = {}) {
  const { tckHalfPeriod = 71, otherHalfPeriod, more = '', isBare = design.kind === 'pins' } = options;
  const { kind, files, sources } = design;
  const values = isBare ? {} : headerValues(files);
  const text = `${Object.entries(values)
    .map(([name, value]) => `\`define ${name} ${value}`)
    .join('\n')}
${benchAround(design, otherHalfPeriod)}
  reg [31:0] value;
  reg error;
  integer n;
  ${isBare ? '' : { apb: APB, wishbone: WISHBONE, jtag: jtag(tckHalfPeriod) }[kind] + ROUTINES}
  ${more}
  initial #200000000 $finish;
  initial begin
    reset;
    ${kind === 'jtag' ? 'trst_n = 1;' : ''}
    ${statements}
    $display("ended=1");
    $finish;
  end
endmodule
`;
  const printed = workbench([...files, { name: 'bench.v', text }]).simulate(['bench.v', ...sources]);
  const shown = {};
  for (const [, label, digits] of printed.matchAll(/^(\w+)=(\w+)$/gm)) {
    const number = /[xz]/i.test(digits) ? 'unknown' : BigInt(`0x${digits}`);
    shown[label] = [...(shown[label] ?? []), number];
  }
  const { ended, ...rest } = shown;
  expect(ended, printed).toEqual([1n]);
  const fields = Object.keys(values).filter((name) => name.startsWith('STATUS_'));
  const flags = (word) =>
    word === 'unknown' ? word : fields.flatMap((name) => (Number(word) & values[name] ? name.slice(7) : [])).join(' ');
  return Object.fromEntries(
    Object.entries(rest).map(([label, all]) => [label, label.endsWith('status') ? all.map(flags) : all]),
  );
}
