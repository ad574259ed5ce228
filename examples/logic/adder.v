// The four-bit adder of adder.bench, in gate primitives.
module adder (input [3:0] a, b, input c0, output c4, output [3:0] s);
  wire [3:1] c;
  stage bit0 (a[0], b[0], c0, s[0], c[1]);
  stage bit1 (a[1], b[1], c[1], s[1], c[2]);
  stage bit2 (a[2], b[2], c[2], s[2], c[3]);
  stage bit3 (a[3], b[3], c[3], s[3], c4);
endmodule

module stage (input a, b, in, output sum, out);
  wire p, g, t;
  xor (p, a, b);
  xor (sum, p, in);
  nand (g, a, b);
  nand (t, p, in);
  nand (out, g, t);
endmodule
