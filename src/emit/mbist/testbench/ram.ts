import { finalValue } from '../../../memory/march/test.js';
import { type Listener, play, wordsToWatch } from '../../../memory/plan/player.js';
import { runFaults } from '../../../memory/simulate/ram.js';
import { trial } from '../../../memory/transparent/trial.js';
import { isSeen } from '../../../memory/transparent/verdict.js';
import { benchNets, benchRun, benchTasks, escapeNote, hashStatement, hashStep, task } from '../../../rtl/testbench.js';
import {
  beginEnd,
  bit,
  decimal,
  hexadecimal,
  instanceOf,
  type Lines,
  moduleOf,
  range,
  section,
  source,
} from '../../../rtl/text.js';
import { accessTestbench } from '../access/access.js';
import { describeTarget } from '../design/target.js';
import { ramPorts } from '../models/ram-model.js';
import { accessesOf, type Design } from './design.js';

/** With more operations than this, working out the signature would hold up generation. */
const MAX_SIGNED = 4_000_000;

/** A hash of the simulator's accesses, in order. The testbench works out the same from the controller's. */
function signatureOf({ target, settings }: Design): bigint {
  const { program, runs, memory, checking } = target;
  const addressBits = BigInt(memory.addressBits);
  const bits = BigInt(memory.bits);
  let signature = 0n;
  const access: Listener['access'] = (_cycle, _element, address, isWrite, data) => {
    const written = isWrite ? ((1n << bits) | data) << addressBits : 0n;
    signature = hashStep(signature, written | BigInt(address));
    return false;
  };
  const passes = checking?.prediction ? [checking.prediction, program] : [program];
  for (const run of runs) for (const pass of passes) play(pass, run, memory, { access, pause() {} });
  if (settings.clears) for (let step = 0; step < memory.words; step++) access(0, 0, runs[0].order.at(step), true, 0n);
  return signature;
}

/** The simulator's `fail_addr` for the injected faults, or undefined if the memory passes. */
function failingAddress({ target, inject }: Design): number | undefined {
  const { checking, memory, program, runs } = target;
  if (checking) {
    const plan = { ...target, checking };
    return isSeen(plan, trial(plan, runs[0], inject, { watched: wordsToWatch(inject, memory, program, runs) }))
      ? 0
      : undefined;
  }
  let first: number | undefined;
  runFaults(target, inject, ({ address }) => {
    first = address;
    return true;
  });
  return first;
}

/** The read whose data the testbench spoils. A transparent test would carry an early error on, and might not see it. */
function spoiledRead({ algorithm, target: { memory, checking } }: Design): number {
  const steps = algorithm.sequence.elements.flatMap((element) => element.steps);
  return checking ? memory.words * steps.filter(({ isWrite, isIdle }) => !isWrite && !isIdle).length - 1 : 0;
}

function contentsChecks({ target }: Design, isInverted: boolean): Lines {
  const { words, bits } = target.memory;
  const random = `{${new Array(Math.ceil(bits / 32)).fill('$random(value)').join(', ')}}`;
  const eachWord = (statement: string) => ['value = 1;', `for (at = 0; at < ${words}; at = at + 1) ${statement}`];
  return [
    eachWord(`ram.cells[at] = ${random};`),
    'run_test(CLEAN);',
    'wrong = 0;',
    eachWord(`wrong = wrong + (ram.cells[at] !== (${isInverted ? '~' : ''}${random} & {${bits}{1'b1}}));`),
    `check({done, fail} === 2'b10 && wrong == 0, "random contents pass, and end ${isInverted ? 'inverted' : 'unchanged'}");`,
  ];
}

/** The address of the test's first read, if it has one. */
function firstRead({ target }: Design): number | undefined {
  const [{ order }] = target.runs;
  const element = target.program.elements.find(({ steps }) => steps.some(({ isWrite }) => !isWrite));
  return element && order.at(element.order === 'down' ? order.size - 1 : 0);
}

function goodMemoryChecks(design: Design): Lines {
  const { checking } = design.target;
  const address = checking ? 0 : firstRead(design);
  const passes = (what: string) => ['ram.power_up;', 'run_test(CLEAN);', `expect_pass("${what}");`];
  const fails = (mode: string, what: string) => [
    `run_test(${mode});`,
    `check(fail === 1 && fail_addr === ${decimal(design.target.memory.addressBits, address ?? 0)}, "${what}");`,
  ];
  return [
    passes('a good memory passes'),
    address !== undefined && [
      fails('FLIPPED', 'a wrong bit fails, with the right fail_addr'),
      '`ifndef VERILATOR  // It has no X.',
      fails('UNKNOWN', 'an X fails, with the right fail_addr'),
      '`endif',
    ],
    passes('a second start clears the verdict'),
    'begin_test(CLEAN);',
    'repeat (CYCLES / 2) @(negedge clk);',
    'reset;',
    'repeat (3) @(negedge clk);',
    'check({mem_en, done, fail} === 0, "a reset in mid-run stops the test");',
    passes('a test after that reset passes'),
    checking && contentsChecks(design, finalValue(checking.test) === 1),
  ];
}

function faultyMemoryChecks(design: Design): Lines {
  const address = failingAddress(design);
  const verdict = `fail === ${bit(address !== undefined)} && fail_addr === ${decimal(design.target.memory.addressBits, address ?? 0)}`;
  return [
    'run_test(CLEAN);',
    '$display("fail %b, fail_addr 0x%h", fail, fail_addr);',
    `check(done === 1 && ${verdict}, "the verdict is the simulator's");`,
    address === undefined && escapeNote(design.inject.length),
  ];
}

/** Whatever the faults, a memory that the repair calls good must work through the functional port. */
function functionalChecks({ target: { memory, latency } }: Design): Lines {
  const { words, bits } = memory;
  const eachWord = (...body: Lines[]) => beginEnd(`for (at = 0; at < ${words}; at = at + 1)`, body);
  return beginEnd(
    'if (!fail)',
    'wrong = 0;',
    beginEnd(
      'for (value = 0; value < 2; value = value + 1)',
      eachWord(
        `@(posedge clk) #1 {user_en, user_we, user_addr, user_wdata} = {2'b11, at[ADDRESS_BITS-1:0], {${bits}{value[0] ^ at[0]}}};`,
      ),
      eachWord(
        "@(posedge clk) #1 {user_en, user_we, user_addr} = {2'b10, at[ADDRESS_BITS-1:0]};",
        `repeat (${latency}) @(posedge clk) #1 user_en = 0;`,
        '@(negedge clk) #1;',
        `if (user_rdata !== {${bits}{value[0] ^ at[0]}}) wrong = wrong + 1;`,
      ),
    ),
    'check(wrong == 0, "the functional port reads back what it wrote");',
  );
}

function repairChecks(design: Design): Lines {
  return [
    'run_test(CLEAN);',
    '$display("fail %b, repaired %b", fail, repaired);',
    design.inject.length === 0
      ? 'check({done, fail, repaired} === 3\'b100, "a good memory needs no spares");'
      : 'check(done === 1 && (fail ^ repaired) !== 1\'bx, "the repair ends with a verdict");',
    functionalChecks(design),
  ];
}

/** A self-checking testbench for a design that has the pins of a plain RAM. */
export function ramTestbench(design: Design): string {
  const { settings, target, top, access } = design;
  const body = [
    `localparam ADDRESS_BITS = ${target.memory.addressBits};`,
    '',
    benchNets(top.ports, [{ name: 'mem_rdata' }]),
    `wire ${range(target.memory.bits)}ram_rdata;`,
    'integer wrong, at, value;',
    '',
    instanceOf(top.name, 'dut', top.ports),
    instanceOf(`${settings.name}_ram`, 'ram', ramPorts(target), { mem_rdata: 'ram_rdata' }),
    '',
    access.kind === 'pins' ? overPins(design) : overRegisters(design),
  ];
  return source(
    `// Testbench: ${describeTarget(settings, target)}. It prints PASS or FAIL last.`,
    '',
    moduleOf(`${settings.name}_tb`, [], body),
  );
}

function overRegisters(design: Design): Lines {
  const { access, shape, target, inject } = design;
  const fails = failingAddress(design) !== undefined;
  const verdict = target.spareWords > 0 && fails ? "fail !== 1'bx" : `fail === ${bit(fails)}`;
  return [
    'assign mem_rdata = ram_rdata;',
    'reg  done, fail;',
    shape && accessTestbench(access, [shape]),
    section('Checks'),
    benchTasks(),
    benchRun(
      'reset;',
      'begin_test;',
      'await_test(done, fail);',
      '$display("fail %b", fail);',
      `check(done === 1 && ${verdict}, "the verdict is the simulator's");`,
      inject.length > 0 && !fails && escapeNote(inject.length),
      target.spareWords > 0 && functionalChecks(design),
    ),
  ];
}

function overPins(design: Design): Lines {
  const { settings, target, algorithm, inject } = design;
  const { memory, latency, runs, spareWords } = target;
  const isSigned = accessesOf(design) <= MAX_SIGNED;
  const printsLog = settings.logs && inject.length > 0;
  const hasRuns = runs.length > 1;
  return [
    `localparam [63:0] ACCESSES = ${decimal(64, accessesOf(design))};`,
    `localparam [63:0] CYCLES = ${decimal(64, algorithm.cycles)};`,
    isSigned &&
      `localparam [60:0] SIGNATURE = ${hexadecimal(61, signatureOf(design))};  // Of the simulator's accesses.`,
    'localparam CLEAN = 0, FLIPPED = 1, UNKNOWN = 2;  // What becomes of the data of one read.',
    `localparam [63:0] SPOILED_READ = ${decimal(64, spoiledRead(design))};`,
    '',
    'reg  [63:0] accesses, reads, cycles;',
    `reg  ${range(memory.bits + memory.addressBits + 82)}signature;`,
    `reg  ${range(latency + 1)}spoiled = 0;  // Follows that read through the latency.`,
    'integer tampering = CLEAN;',
    printsLog && 'integer log;',
    '',
    `wire tampered = tampering != CLEAN && spoiled[${latency}];`,
    `assign mem_rdata = ram_rdata ^ (!tampered ? 1'b0 : tampering == FLIPPED ? 1'b1 : 1'bx);`,
    section('Monitor: +trace prints every access'),
    'always @(negedge clk) begin',
    '  spoiled = (spoiled << 1) | (mem_en === 1 && !mem_we && reads == SPOILED_READ);',
    '  if (mem_en === 1) begin',
    '    accesses = accesses + 1;',
    '    reads = reads + !mem_we;',
    `    ${hashStatement('signature', `{mem_we, mem_wdata & {${memory.bits}{mem_we}}, mem_addr}`)}`,
    '    if ($test$plusargs("trace")) begin',
    '      if (mem_we) $display("access %0d w 0x%0h 0x%0h", cycles, mem_addr, mem_wdata);',
    '      else $display("access %0d r 0x%0h", cycles, mem_addr);',
    '    end',
    '  end',
    printsLog &&
      `  if (log_valid) $fdisplay(log, "%0d,0x%h,0x%h,0x%h${hasRuns ? ',%0d' : ''}", log_element, log_addr, log_expected, log_actual${hasRuns ? ', log_run' : ''});`,
    'end',
    '',
    'always @(posedge clk) if (!done) cycles <= cycles + 1;',
    section('Checks'),
    benchTasks(),
    '',
    'task expect_pass(input [8*60-1:0] what);',
    `  check({done, fail} === 2'b10 && accesses == ACCESSES && cycles == CYCLES + 1${isSigned ? ' && signature == SIGNATURE' : ''}, what);`,
    'endtask',
    task(
      'begin_test(input integer mode)',
      '@(negedge clk) start = 1;',
      '#1 ram.idle = 0;',
      '@(posedge clk) #1 {start, accesses, reads, signature} = 0;',
      'cycles = 1;',
      'tampering = mode;',
    ),
    task(
      'run_test(input integer mode)',
      'begin_test(mode);',
      'while (done !== 1 && cycles < 2 * CYCLES + 10) @(negedge clk);',
      'repeat (2) @(negedge clk);',
    ),
    benchRun(
      printsLog && [
        `log = $fopen("${settings.name}_failures.csv");  // For "bistlab diagnose".`,
        `$fdisplay(log, "element,address,expected,actual${hasRuns ? ',run' : ''}");`,
      ],
      'reset;',
      spareWords ? repairChecks(design) : inject.length > 0 ? faultyMemoryChecks(design) : goodMemoryChecks(design),
      printsLog && '$fclose(log);',
    ),
  ];
}
