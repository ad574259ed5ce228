// A serial transmitter in RTL: a start bit, eight data bits and a stop bit, at sixteen clocks a bit.
module transmitter (input clk, rst_n, send, input [7:0] data, output line, busy);
  reg [8:0] frame;
  reg [3:0] bits_left, phase;

  assign busy = bits_left != 0;
  assign line = !busy || frame[0];

  always @(posedge clk or negedge rst_n)
    if (!rst_n) begin
      frame <= 0;
      bits_left <= 0;
      phase <= 0;
    end else if (busy) begin
      phase <= phase + 4'd1;
      if (phase == 15) begin
        frame <= {1'b1, frame[8:1]};
        bits_left <= bits_left - 4'd1;
      end
    end else if (send) begin
      frame <= {data, 1'b0};
      bits_left <= 10;
    end
endmodule
