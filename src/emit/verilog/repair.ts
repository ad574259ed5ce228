import { counted } from '../../base/text.js';
import { controllerPorts, controlPorts, describeDesign, memoryPins } from './controller.js';
import type { Design } from './design.js';
import { clocked, decimal, input, instanceOf, moduleOf, output, type Port, range, section, source } from './syntax.js';

export function repairPorts(design: Design): Port[] {
  const { addressBits, bits } = design.memory;
  const [clk, reset, start, done] = controlPorts(design);
  return [
    ...[clk, reset, start, done],
    output('fail', 'With done: the memory is bad even with its spares', undefined, true),
    output('fail_addr', 'The first failing address of the last test', addressBits),
    output('repaired', 'Spare words are in use'),
    input('user_en', 'The functional port, served outside a test'),
    input('user_we', 'Write enable'),
    input('user_addr', 'Address', addressBits),
    input('user_wdata', 'Write data', bits),
    output('user_rdata', "Read data, with the memory's latency", bits),
    ...memoryPins(design.memory, design.latency),
  ];
}

/** Tests the memory, gives each failing word a spare register, and tests again through the spares. */
export function repairModule(design: Design, spares: number): string {
  const { name, memory, latency } = design;
  const { addressBits, bits } = memory;
  const inner = controllerPorts(design).filter(({ name }) => !/^(clk|rst_n|fail_addr|mem_rdata)$/.test(name));
  const netOf = (port: string) =>
    /^log_(valid|addr)$/.test(port) ? port : `${port.startsWith('log_') ? 'unused' : 'test'}_${port}`;
  const nets = { ...Object.fromEntries(inner.map((port) => [port.name, netOf(port.name)])), mem_rdata: 'user_rdata' };
  const spareAddress = `addresses[${addressBits} * spare +: ${addressBits}]`;
  const spareWord = (index: string) => `contents[${bits} * ${index} +: ${bits}]`;
  const stages = Array.from({ length: latency }, (_, at) => at + 1);
  const forget = [`taken <= ${decimal(spares, 0)};`, "overflow <= 1'b0;", "done <= 1'b0;", "fail <= 1'b0;"];
  const finish = (fail: string) => ['state <= S_IDLE;', "done <= 1'b1;", `fail <= ${fail};`];
  const body = [
    section('Controller'),
    "localparam [1:0] S_IDLE = 2'd0;  // Serves the functional port",
    "localparam [1:0] S_TEST = 2'd1;  // Tests the bare memory, and notes its failing words",
    "localparam [1:0] S_DECIDE = 2'd2;  // The last failure has been noted",
    "localparam [1:0] S_VERIFY = 2'd3;  // Tests again, through the spares",
    '',
    'reg  [1:0] state;',
    `reg  ${range(spares)}taken;  // Spares are taken from the lowest up.`,
    `reg  ${range(spares * addressBits)}addresses;`,
    `reg  ${range(spares * bits)}contents;`,
    'reg  overflow;',
    inner.map(({ name, width }) => `wire ${width ? range(width) : ''}${netOf(name)};`),
    '',
    'wire launch = start && state == S_IDLE;',
    'wire verifies = state == S_DECIDE && test_fail && !overflow;',
    'assign test_start = launch || verifies;',
    'assign repaired = |taken;',
    '',
    instanceOf(name, 'controller', controllerPorts(design), nets),
    section('Spares'),
    'wire testing = state != S_IDLE;',
    'wire enable = testing ? test_mem_en : user_en;',
    'assign mem_we = testing ? test_mem_we : user_we;',
    'assign mem_addr = testing ? test_mem_addr : user_addr;',
    'assign mem_wdata = testing ? test_mem_wdata : user_wdata;',
    '',
    '// In S_TEST the spares learn which addresses fail. At any other time they serve those addresses.',
    `wire ${range(addressBits)}wanted = state == S_TEST ? log_addr : mem_addr;`,
    `wire ${range(spares)}next_free = ~taken & ((taken << 1) | ${decimal(spares, 1)});`,
    `wire ${range(spares)}hits;`,
    'wire is_new = state == S_TEST && log_valid && !(|hits);',
    'wire replaced = state != S_TEST && |hits;',
    '// A replaced word is left alone, so that it cannot disturb others.',
    'assign mem_en = enable && !replaced;',
    '',
    'genvar spare;',
    'generate',
    `  for (spare = 0; spare < ${spares}; spare = spare + 1) begin : each_spare`,
    `    assign hits[spare] = taken[spare] && ${spareAddress} == wanted;`,
    '    always @(posedge clk) begin',
    `      if (is_new && next_free[spare]) ${spareAddress} <= log_addr;`,
    `      if (enable && mem_we && replaced && hits[spare]) ${spareWord('spare')} <= mem_wdata;`,
    '    end',
    '  end',
    'endgenerate',
    '',
    `reg  ${range(bits)}spare_word;`,
    'integer index;',
    'always @* begin',
    `  spare_word = ${decimal(bits, 0)};`,
    `  for (index = 0; index < ${spares}; index = index + 1)`,
    `    if (hits[index]) spare_word = ${spareWord('index')};`,
    'end',
    '',
    "// Whether a spare answers, and its word, delayed to match the memory's latency.",
    `wire ${range(bits + 1)}answer_0 = {replaced, spare_word};`,
    stages.map((at) => `reg  ${range(bits + 1)}answer_${at};`),
    stages.map((at) => `always @(posedge clk) answer_${at} <= answer_${at - 1};`),
    `assign user_rdata = answer_${latency}[${bits}] ? answer_${latency}[${bits - 1}:0] : mem_rdata;`,
    section('Sequence'),
    clocked(
      ['state <= S_IDLE;', forget],
      ['launch', 'state <= S_TEST;', forget],
      [
        'state == S_TEST',
        'if (is_new) taken <= taken | next_free;',
        "if (is_new && &taken) overflow <= 1'b1;",
        'if (test_done) state <= S_DECIDE;',
      ],
      ['verifies', 'state <= S_VERIFY;'],
      ['state == S_DECIDE || (state == S_VERIFY && test_done)', finish('test_fail')],
    ),
    '',
  ];
  return source(
    `// Self-repair with ${counted(spares, 'spare word')}: ${describeDesign(design)}.`,
    '// It stands between the user and the memory. The repair lasts until the next start or reset.',
    '',
    moduleOf(`${name}_repair`, repairPorts(design), body),
  );
}
