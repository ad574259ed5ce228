import type { Lines } from '../syntax.js';
import { commaList, type Design, indent, rangeOf } from './design.js';

/** One state of the sequencer that follows the march test. It lasts a clock and makes one access. */
interface Step {
  readonly state: string;
  readonly meaning: string;
  /** Blocking assignments to the test's memory signals. */
  readonly access: string;
  /** The statements that pick the next state. */
  readonly advance: Lines;
}

const write = (data: string) => `test_en = 1'b1; test_we = 1'b1; test_wdata = ${data};`;

/** A walking 1 in the mask, then no 1 at all, over zeros and then over ones. Each trial takes three clocks. */
function maskSteps({ bits, lanes }: Design, next: string): Step[] {
  return [
    {
      state: 'MASK_FILL',
      meaning: 'fill word 0 with the background',
      access: write(`{${bits}{background}}`),
      advance: 'state <= MASK_WRITE;',
    },
    {
      state: 'MASK_WRITE',
      meaning: 'write its opposite through at most one mask bit',
      access: `${write(`{${bits}{~background}}`)} test_wmask = walker;`,
      advance: 'state <= MASK_READ;',
    },
    {
      state: 'MASK_READ',
      meaning: 'only the bits under that mask bit may have changed',
      access: `test_en = 1'b1; check = 1'b1; wanted = {${bits}{background}} ^ walker_bits;`,
      advance: [
        'if (|walker) begin',
        '  walker <= walker << 1;',
        '  state <= MASK_FILL;',
        'end else begin',
        `  walker <= ${lanes}'d1;`,
        '  background <= ~background;',
        `  state <= background ? ${next} : MASK_FILL;`,
        'end',
      ],
    },
  ];
}

/** MATS+ with its reads through the second port. Only one port is enabled in any clock. */
function readPortSteps({ addressBits }: Design): Step[] {
  const read = (data: string) => `test_en1 = 1'b1; check = 1'b1; wanted = ${data};`;
  const [first, one] = [`${addressBits}'d0`, `${addressBits}'d1`];
  return [
    {
      state: 'PORT_FILL',
      meaning: 'upward: write the pattern',
      access: write('PATTERN'),
      advance: [`index <= index == LAST ? ${first} : index + ${one};`, 'if (index == LAST) state <= PORT_UP_READ;'],
    },
    {
      state: 'PORT_UP_READ',
      meaning: 'upward: read it through the second port,',
      access: read('PATTERN'),
      advance: 'state <= PORT_UP_WRITE;',
    },
    {
      state: 'PORT_UP_WRITE',
      meaning: '  then write its opposite',
      access: write('~PATTERN'),
      advance: [
        `if (index != LAST) index <= index + ${one};`,
        'state <= index == LAST ? PORT_DOWN_READ : PORT_UP_READ;',
      ],
    },
    {
      state: 'PORT_DOWN_READ',
      meaning: 'downward: read that through the second port,',
      access: read('~PATTERN'),
      advance: 'state <= PORT_DOWN_WRITE;',
    },
    {
      state: 'PORT_DOWN_WRITE',
      meaning: '  then write the pattern',
      access: write('PATTERN'),
      advance: [`if (|index) index <= index - ${one};`, 'state <= |index ? PORT_DOWN_READ : FINISH;'],
    },
  ];
}

/** The clocks that the phases add, with one to take over from the controller and one to check the last read. */
export function extraCycles({ testsMask, testsReadPort, lanes, words }: Design): number {
  const accesses = (testsMask ? 6 * (lanes + 1) : 0) + (testsReadPort ? 5 * words : 0);
  return accesses === 0 ? 0 : accesses + 2;
}

/** Verilog that drives `testing`, the `test_` signals and the results, from the controller's `march_` signals. */
export function sequencer(design: Design): Lines {
  const { testsMask, testsReadPort } = design;
  const steps = [
    ...(testsMask ? maskSteps(design, testsReadPort ? 'PORT_FILL' : 'FINISH') : []),
    ...(testsReadPort ? readPortSteps(design) : []),
  ];
  if (steps.length === 0) return marchAlone(design);
  return [
    declarations(design, steps),
    '',
    accesses(design, steps),
    '',
    transitions(design, steps),
    '',
    checker(design),
  ];
}

function marchAlone(design: Design): string {
  return `reg started;
always @(posedge clk or negedge rst_n)
  if (!rst_n) started <= 1'b0;
  else if (start) started <= 1'b1;

assign testing = started && !march_done;
assign done = march_done;
assign fail = march_fail;
assign fail_addr = march_fail_addr;

wire test_en = march_en;
wire test_we = march_we;
wire ${rangeOf(design, 'address')}test_addr = march_addr;
wire ${rangeOf(design, 'data')}test_wdata = march_wdata;
wire ${rangeOf(design, 'mask')}test_wmask = {${design.lanes}{1'b1}};`;
}

function declarations(design: Design, steps: Step[]): Lines {
  const { family, words, bits, addressBits, lanes } = design;
  const states = [
    { state: 'IDLE', meaning: 'the functional port has the macro' },
    { state: 'MARCH', meaning: 'the controller has it' },
    ...steps,
    { state: 'FINISH', meaning: 'the last read is checked' },
  ];
  const width = Math.ceil(Math.log2(states.length));
  const spread = Array.from({ length: lanes }, (_, lane) => `{${family.laneBits}{walker[${lanes - 1 - lane}]}}`);
  return [
    states.map(
      ({ state, meaning }, code) =>
        `localparam [${width - 1}:0] ${state.padEnd(15)} = ${width}'d${code};  // ${meaning}`,
    ),
    `reg [${width - 1}:0] state;`,
    'reg running;  // state != IDLE, as one flip-flop so that the multiplexer select has no glitch',
    design.testsMask && [
      '',
      'reg background;',
      `reg ${rangeOf(design, 'mask')}walker;  // the mask under test: one 1, and at last none`,
      family.laneBits === 1
        ? `wire ${rangeOf(design, 'data')}walker_bits = walker;`
        : [`wire ${rangeOf(design, 'data')}walker_bits = {`, commaList(spread), '};'],
    ],
    design.testsReadPort && [
      '',
      `localparam ${rangeOf(design, 'address')}LAST = ${addressBits}'d${words - 1};`,
      `localparam ${rangeOf(design, 'data')}PATTERN = {${bits / 2}{2'b01}};  // neighbouring bits differ`,
      `reg ${rangeOf(design, 'address')}index;`,
    ],
  ];
}

function accesses(design: Design, steps: Step[]): Lines {
  const { testsReadPort, bits, addressBits, lanes } = design;
  const march = 'test_en = march_en; test_we = march_we; test_addr = march_addr; test_wdata = march_wdata;';
  const arms = [{ state: 'MARCH', access: march }, ...steps].map(({ state, access }) => [
    `${state}: begin`,
    indent(access.split(/(?<=;) /)),
    'end',
  ]);
  return [
    '// The access of this clock, and what it must return if the wrapper is to check it.',
    `reg test_en, test_we, ${testsReadPort ? 'test_en1, ' : ''}check;`,
    `reg ${rangeOf(design, 'address')}test_addr;`,
    `reg ${rangeOf(design, 'data')}test_wdata, wanted;`,
    `reg ${rangeOf(design, 'mask')}test_wmask;`,
    'always @* begin',
    indent([
      "test_en = 1'b0;",
      testsReadPort && "test_en1 = 1'b0;",
      "test_we = 1'b0;",
      `test_addr = ${testsReadPort ? 'index' : `${addressBits}'d0`};`,
      `test_wdata = ${bits}'d0;`,
      `test_wmask = {${lanes}{1'b1}};`,
      "check = 1'b0;",
      `wanted = ${bits}'d0;`,
      'case (state)',
      indent([arms, 'default: ;']),
      'endcase',
    ]),
    'end',
  ];
}

function transitions({ testsMask, testsReadPort, addressBits, lanes }: Design, steps: Step[]): Lines {
  const arms = steps.map(({ state, advance }) =>
    typeof advance === 'string' ? `${state}: ${advance}` : [`${state}: begin`, indent(advance), 'end'],
  );
  return [
    '// Each phase leaves its counters as reset does, ready for the next run.',
    'always @(posedge clk or negedge rst_n)',
    '  if (!rst_n) begin',
    indent(
      [
        'state <= IDLE;',
        "running <= 1'b0;",
        testsMask && ["background <= 1'b0;", `walker <= ${lanes}'d1;`],
        testsReadPort && `index <= ${addressBits}'d0;`,
      ],
      2,
    ),
    '  end else begin',
    '    case (state)',
    indent(
      [
        ['IDLE: if (start) begin', '  state <= MARCH;', "  running <= 1'b1;", 'end'],
        `MARCH: if (march_done) state <= ${steps[0].state};`,
        arms,
        ['default: begin  // FINISH', '  state <= IDLE;', "  running <= 1'b0;", 'end'],
      ],
      3,
    ),
    '    endcase',
    '  end',
  ];
}

function checker(design: Design): Lines {
  const { testsMask, testsReadPort, addressBits } = design;
  const hasBoth = testsMask && testsReadPort;
  const observed = hasBoth ? '(was_second_port ? rdata1 : rdata)' : testsMask ? 'rdata' : 'rdata1';
  return [
    '// Read data is checked at the rising edge one clock after its address.',
    hasBoth && ['reg was_second_port;', 'always @(posedge clk) was_second_port <= test_en1;'],
    `reg pending, phase_fail;
reg ${rangeOf(design, 'data')}expected;
reg ${rangeOf(design, 'address')}pending_addr, phase_fail_addr;
always @(posedge clk) begin
  expected <= wanted;
  pending_addr <= test_addr;
end

always @(posedge clk or negedge rst_n)
  if (!rst_n) begin
    pending <= 1'b0;
    phase_fail <= 1'b0;
    phase_fail_addr <= ${addressBits}'d0;
  end else begin
    pending <= check;
    if (march_start) begin
      phase_fail <= 1'b0;
      phase_fail_addr <= ${addressBits}'d0;
    end else if (pending && !phase_fail) begin
      if (${observed} == expected) begin
        // A match. Failure is the else branch, which an X also takes in simulation.
      end else begin
        phase_fail <= 1'b1;
        phase_fail_addr <= pending_addr;
      end
    end
  end

assign testing = running;
assign done = march_done && !running;
assign fail = march_fail || phase_fail;
assign fail_addr = march_fail ? march_fail_addr : phase_fail_addr;`,
  ];
}
