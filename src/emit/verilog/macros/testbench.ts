import { commaList, type Design, indent, portsOf, textOf } from './design.js';

/** A testbench that touches only the wrapper's ports, so that it suits any model of the macro. */
export function wrapperTestbench(design: Design): string {
  const { family, wrapper, words, bits, lanes } = design;
  const ports = portsOf(design);
  const second = (text: string) => (family.readPort ? text : '');
  return textOf([
    `// Runs the self-test, checks the functional port, and runs the self-test again. The last line is PASS or FAIL.
\`timescale 1ns / 1ps

module ${wrapper}_tb;
  parameter PERIOD_NS = 100;
  parameter MAX_CLOCKS = 100000000;  // of one self-test
`,
    indent([
      ports.map(({ name, isOutput, range }) => (isOutput ? `wire ${range}${name};` : `reg ${range}${name} = 0;`)),
      '',
      `${wrapper} dut (`,
      commaList(ports.map(({ name }) => `.${name}(${name})`)),
      ');',
    ]),
    `
  always #(PERIOD_NS / 2) clk = ~clk;

  integer clocks, at;
  reg [${bits - 1}:0] wanted;

  // Inputs change just as a flip-flop's outputs would, and outputs are sampled at the rising edge.
  task access(input is_write, input integer address, input [${bits - 1}:0] data, input [${lanes - 1}:0] mask);
    begin
      en <= 1; we <= is_write; addr <= address; wdata <= data; wmask <= mask;${second(' en1 <= !is_write; addr1 <= address;')}
      @(posedge clk);
      en <= 0;${second(' en1 <= 0;')}
    end
  endtask

  task check(input integer address, input [${bits - 1}:0] data);
    begin
      if (rdata !== data${second(' || rdata1 !== data')}) begin
        $display("FAIL: the functional port read %h${second(' and %h')} at address %0d, not %h", rdata${second(', rdata1')}, address, data);
        $finish;
      end
    end
  endtask

  task self_test;
    begin
      // The functional port writes all the while, which must not disturb the test.
      start <= 1; en <= 1; we <= 1; addr <= 0; wdata <= ${bits}'d1; wmask <= {${lanes}{1'b1}};
      @(posedge clk);
      start <= 0;${second(' en1 <= 1; addr1 <= 0;')}
      @(negedge clk);
      for (clocks = 0; done !== 1'b1 && clocks < MAX_CLOCKS; clocks = clocks + 1) @(negedge clk);
      en <= 0;${second(' en1 <= 0;')}
      if (done !== 1'b1) begin
        $display("FAIL: not done after %0d clocks", clocks);
        $finish;
      end else if (fail !== 1'b0) begin
        $display("FAIL: the self-test failed at address %0d", fail_addr);
        $finish;
      end else $display("The self-test passed in %0d clocks", clocks);
      @(posedge clk);
    end
  endtask

  initial begin
    en = 1;  // from power-up, so that only the wrapper can disable the macro
    repeat (2) @(posedge clk);
    rst_n <= 1;
    self_test;

    for (at = 0; at < ${words}; at = at + 1) access(1, at, at + at / 256, {${lanes}{1'b1}});
    // Reads back to back: each is checked at the edge that takes the next.
    for (at = 0; at <= ${words}; at = at + 1) begin
      access(0, at % ${words}, 0, 0);
      if (at > 0) check(at - 1, at - 1 + (at - 1) / 256);
    end
    for (at = 0; at < ${lanes}; at = at + 1) begin
      wanted = {${family.laneBits}{1'b1}};
      access(1, ${words - 1}, 0, {${lanes}{1'b1}});
      access(1, ${words - 1}, {${bits}{1'b1}}, ${lanes}'d1 << at);
      access(0, ${words - 1}, 0, 0);
      @(posedge clk);
      check(${words - 1}, wanted << ${family.laneBits} * at);
    end

    self_test;
    $display("PASS");
    $finish;
  end
endmodule`,
  ]);
}
