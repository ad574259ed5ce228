import { InputError } from '../../base/errors.js';
import { counted } from '../../base/text.js';
import { escapedName } from '../../rtl/index.js';
import { indent, range, source } from '../../rtl/text.js';
import type { Netlist } from '../design/netlist.js';
import type { RunYosys } from '../design/yosys.js';
import { isReset, type TopPins } from '../wiring/top-pins.js';
import { withBlackBoxes } from './black-boxes.js';

/** The texts as they are handed to the user, and what the proof must know of them. */
export interface Claim {
  readonly top: string;
  readonly pins: TopPins;
  /** The unchanged design, written out in the same way as the new one. */
  readonly before: string;
  readonly after: string;
  readonly testLogic: string;
  /** The modules of the unchanged design. */
  readonly modules: ReadonlyMap<string, Netlist>;
  /** Those of them that have a collar in some instance. */
  readonly collared: ReadonlySet<string>;
}

const IDLE = 'bistlab_idle';
const PLAIN = 'opt -fast -nodffe -nosdff';

/** Yosys orders the ports of an array by the text of their line numbers, so all of these must be equally long. */
const EVEN_LINES = '`line 100000000 "design.v" 0\n';

/** The design with no start given: its test mode and all new inputs but the resets are 0. */
function idleModule({ top, modules, pins: { pins, testMode } }: Claim, isNew: boolean): string {
  const { ports } = modules.get(top) as Netlist;
  const resets = pins.filter((pin) => isReset(pin) && !pin.shared);
  const held = testMode
    ? [testMode]
    : pins.flatMap((pin) => (pin.direction === 'input' && !isReset(pin) && pin.shared) || []);
  const declared = [
    ...Object.entries(ports).map(
      ([name, { direction, bits }]) => `${direction} ${range(bits.length)}${escapedName(name)}`,
    ),
    ...resets.map(({ name }) => `input ${name}`),
  ];
  const original = Object.entries(ports).map(([name, { bits }]) => {
    const zeros = held.flatMap(({ port, places }) => (port === name ? places : []));
    const mask = bits.map((_, at) => (zeros.includes(at) ? 0 : 1)).reverse();
    return `.${escapedName(name)}(${escapedName(name)}${zeros.length > 0 ? ` & ${bits.length}'b${mask.join('')}` : ''})`;
  });
  const added = pins
    .filter(({ direction, shared }) => isNew && direction === 'input' && !shared)
    .map((pin) => `.${pin.name}(${isReset(pin) ? pin.name : `${pin.width ?? 1}'d0`})`);
  return source(
    `module ${IDLE} (${declared.join(', ')});`,
    indent(`${escapedName(top)} dut (${[...original, ...added].join(', ')});`),
    'endmodule',
  );
}

/**
 * Flattens one side, and turns the pins of its memories and black boxes into ports. With no start, each register that
 * selects the test keeps its reset value, which lets `opt -sat` take it out, and then the multiplexers.
 */
function side(name: string, readTestLogic: readonly string[], simplify: readonly string[]): string[] {
  return [
    'design -reset',
    ...readTestLogic,
    'read_json boxes.json',
    `read_verilog -noblackbox ${name}.v ${name}_idle.v`,
    `hierarchy -top ${IDLE}`,
    'setattr -unset keep -unset keep_hierarchy t:$equiv %n',
    'setattr -mod -unset keep -unset keep_hierarchy',
    'proc -norom',
    'rename -hide w:_*_',
    'flatten',
    `hierarchy -top ${IDLE}`,
    'expose -evert t:* t:$* %d',
    ...simplify,
    'opt_expr -fine',
    PLAIN,
    // A collar may split the write enables of an array more finely than the design does.
    'opt_mem',
    'memory_share -nowiden -nosat',
    'memory_collect',
    'expose -evert t:$mem_v2',
    // The address and data of a disabled write are X.
    'opt_expr -mux_undef',
    'opt_clean',
    'setundef -undriven -zero',
    'opt -fast -nodffe -nosdff',
    `select -write ${name}_ports.txt x:*`,
    `rename ${IDLE} ${name}`,
    `design -stash ${name}`,
  ];
}

/**
 * `opt -sat` looks at one flip-flop at a time, which is not enough for a state machine. So a controller's state is
 * taken to have its reset value, and that the next state has it too becomes one more thing to prove.
 */
const STAYS_IDLE = ['ARST', 'SRST'].map(
  (reset) => `(* techmap_celltype = "$${reset[0].toLowerCase()}dff" *)
module stays_idle_${reset} (CLK, ${reset}, D, Q);
  parameter WIDTH = 1, CLK_POLARITY = 1, ${reset}_POLARITY = 1, ${reset}_VALUE = 0;
  input CLK, ${reset};
  input [WIDTH-1:0] D;
  output [WIDTH-1:0] Q;
  wire holds;
  assign Q = ${reset}_VALUE;
  (* keep *) \\$equiv next_state (.A(${reset} == ${reset}_POLARITY || D == Q), .B(1'b1), .Y(holds));
endmodule`,
);

const READ_TEST_LOGIC = [
  'read_verilog logic.v',
  'proc -norom',
  'opt_expr',
  'opt_clean',
  // A synchronous reset counts as one only once it is part of its flip-flop.
  'opt_dff -nodffe',
  'techmap -map stays_idle.v *_controller/a:fsm_encoding %ci:+[Q]',
  'setattr -set bistlab_test_logic 1 t:$*dff*',
];

const OF_TEST_LOGIC = `${PLAIN} -sat t:$*dff* a:bistlab_test_logic %d %n`;

/** The first way spares the design's own flip-flops the solver, which is far faster, but it may stop too early. */
const SIMPLIFICATIONS = [
  [PLAIN, OF_TEST_LOGIC, PLAIN, OF_TEST_LOGIC, 'opt -nodffe -nosdff'],
  ['opt -nodffe -nosdff -sat'],
];

const COMPARE = [
  'design -copy-from before before',
  'design -copy-from after after',
  'equiv_make before after both',
  'hierarchy -top both',
  'opt_merge',
  // Without this, the commands below would take all clocks for one.
  'clk2fflogic',
  'equiv_simple -short',
  'equiv_induct -seq 2',
  'tee -q -o status.txt equiv_status',
];

/**
 * Tries to prove that, from the reset of the test logic on and with no start, both designs give the same outputs, and
 * the same inputs to every memory and black box. Gives nothing if they do, and else says what is left open.
 */
export async function proveIdle(claim: Claim, yosys: RunYosys): Promise<string | undefined> {
  const { before, after, boxes } = withBlackBoxes(claim.modules, claim.collared, claim.before, claim.after);
  const files = {
    'before.v': EVEN_LINES + before,
    'before_idle.v': idleModule(claim, false),
    'after.v': EVEN_LINES + after,
    'after_idle.v': idleModule(claim, true),
    'logic.v': claim.testLogic,
    'stays_idle.v': source(STAYS_IDLE),
    'boxes.json': boxes,
  };
  let doubt: string | undefined;
  try {
    for (const simplify of SIMPLIFICATIONS) {
      const script = [...side('before', [], simplify), ...side('after', READ_TEST_LOGIC, simplify), ...COMPARE];
      const [status, ...lists] = await yosys(files, script, ['status.txt', 'before_ports.txt', 'after_ports.txt']);
      const [oldPorts, newPorts] = lists.map((list) => list.split('\n').sort().join());
      doubt =
        oldPorts === newPorts ? openPoints(status) : 'Yosys finds other memories in the result than in the design';
      if (doubt === undefined) break;
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    doubt = error.reason.replace(/^.*Yosys cannot read this: /, 'Yosys stopped: ');
  }
  return doubt;
}

function openPoints(status: string): string | undefined {
  const [, proven, unproven] = /(\d+) are proven and (\d+) are unproven/.exec(status) ?? [];
  if (Number(proven) > 0 && Number(unproven) === 0) return undefined;
  const [, first] = /Unproven .*?: \\(?:dut\.)?(\S+)_gold/.exec(status) ?? [];
  if (!(Number(unproven) > 0)) return 'Yosys found nothing to compare';
  return `Yosys could not show ${counted(Number(unproven), 'net')} to be unchanged${first ? `, such as ${first}` : ''}`;
}
