import { counted, listed, withCommas } from '../../base/text.js';
import { type Campaign, campaignOn, faultListOf } from '../../memory/campaign/campaign.js';
import type { Score } from '../../memory/campaign/result.js';
import { finalValue } from '../../memory/march/test.js';
import type { Lines } from '../../rtl/text.js';
import type { Background } from '../../sequences/array-shape.js';
import { listOf } from '../../sequences/binary.js';
import { formatPolynomial } from '../../sequences/polynomial.js';
import { dataSheetFile, fieldTable, portTable, table } from '../data-sheet.js';
import { commentText, type EmittedFile } from '../files.js';
import { accessSheet } from './access/access.js';
import { INSTRUCTION_FIELDS } from './controller/assembler.js';
import { describeTarget, hasRepair, type Target } from './design/target.js';
import { spendingOrders } from './repair/bira.js';
import { LineRegister } from './repair/line-register.js';
import { accessesOf, type Design } from './testbench/design.js';

const GRADED = 'SAF,AF,DRF,SOF,CFin,static,dynamic,linked';
/** Estimated seconds that the grading may take before it turns to samples. */
const BUDGET = 6;

/** Rounded down, so that 100% means all, and 0% none. */
function share(score: Score | undefined): string {
  if (!score) return '';
  const { detected, total, exact } = score;
  const tenths = Number((1000n * detected) / total);
  const text =
    detected === total ? '100%' : detected === 0n ? '0%' : tenths === 0 ? '<0.1%' : `${(tenths / 10).toFixed(1)}%`;
  return exact ? text : `~${text}`;
}

function effectOnContents({ target: { checking }, settings }: Design): string {
  if (!checking?.sisr)
    return `The test destroys the contents${settings.clears ? ', and ends with the memory all zeros' : ''}.`;
  const contents = finalValue(checking.test) === 1 ? 'inverted' : 'unchanged';
  const checker = `the ${checking.checker} checker, with ${formatPolynomial(checking.sisr.polynomial)}`;
  return `A whole run on a good memory leaves the contents ${contents}; a reset in mid-run does not. It is judged by ${checker}.`;
}

function untested({ target: { program, checking } }: Design, { families, insideWord }: Campaign): Lines {
  const incomplete = families.filter(({ detected, total }) => detected < total).map(({ name }) => name);
  return [
    incomplete.length > 0 && `- Some or all faults of ${listed(incomplete, 'and')}.`,
    !checking &&
      insideWord &&
      insideWord.detected < insideWord.total &&
      '- Some couplings inside a word. More backgrounds, such as `standard`, reach more of them.',
    program.elements.some(({ order }) => order === 'pause')
      ? '- Leakage slower than a pause.'
      : '- Data retention: the test has no pause.',
    checking && '- Dynamic and linked faults are not graded above; `bistlab campaign` does that.',
    '- Pattern-sensitive faults, decoder opens and row hammer, beyond what `bistlab campaign` reports for them.',
    '- Timing at any clock but the one used, write masks and further ports unless stated above, and the functional path into the memory.',
    '- The controller itself.',
  ];
}

/** `simulated` names the files of the testbench. */
export async function dataSheet(design: Design, simulated: readonly string[]): Promise<EmittedFile> {
  const { settings, target, algorithm, top, access, shape } = design;
  const { name, test, summary, seed, stops, pipeline } = settings;
  const { memory, runs, latency, checking } = target;
  const families = faultListOf(checking ? GRADED.replace(',dynamic,linked', '') : GRADED);
  const graded = await campaignOn(test, target, families, { any: 'up', seed, force: true }, BUDGET);
  const rows = graded.families.map((family) => [
    family.name,
    share(family.betweenWords ?? family),
    share(family.insideWord),
  ]);
  const passes = summary.passes ? `, ${counted(summary.passes, 'pass', 'passes')}, seed ${seed}` : '';
  const waits = algorithm.sequence.elements.some(({ steps }) => steps.some(({ isIdle }) => isIdle));
  const overshoot = latency + (pipeline > 0 ? 3 * pipeline + 1 : 0);
  const testbench = simulated[simulated.length - 1].replace('.v', '');
  return dataSheetFile(
    name,
    `# ${name}`,
    '',
    `${describeTarget(settings, target)}, in ${counted(memory.rows, 'row')} of ${counted(memory.columns, 'column')}. ${effectOnContents(design)}`,
    '',
    table(
      ['Property', 'Value'],
      [
        ['Top module', `\`${top.name}\``],
        ['Test', summary.notation ? `\`${summary.notation}\`, with \`any\` run upward` : summary.name + passes],
        ['Address order', settings.order],
        ['Backgrounds', describeBackgrounds(runs.map(({ background }) => background))],
        ['Read latency', counted(latency, 'clock')],
        ...(pipeline > 0 ? [['Pipeline', `${counted(pipeline, 'stage')} each way`]] : []),
        [
          'Accesses',
          `${withCommas(accessesOf(design))}, ${waits ? 'with idle clocks while a write waits for its data' : 'one every clock'}`,
        ],
        ['Clocks from `start` to `done`', withCommas(algorithm.cycles)],
        [
          'On a failure',
          stops ? `Stops; up to ${overshoot} later accesses have been made by then` : 'Runs on to the end',
        ],
      ],
    ),
    '',
    `To simulate: \`iverilog -o ${testbench} ${simulated.join(' ')} && vvp ${testbench}\``,
    '',
    '## Ports',
    '',
    portTable(top.ports),
    settings.hasRegisters && shape && accessSheet(access, [shape]),
    algorithm.program && programSection(algorithm.program.size),
    hasRepair(target) && repairSection(design),
    target.isDescribed && macroSection(design),
    '',
    '## Coverage',
    '',
    'The share of faults, at all their places in this memory, that are detected whatever the cells hold at first. Faults of one cell stand under "between words". `~` marks an estimate from a sample.',
    waits && 'The idle clocks are not graded: they can hide a dynamic fault, which needs accesses back to back.',
    '',
    table(['Family', 'Between words', 'Inside a word'], rows),
    '',
    '## Not tested',
    '',
    untested(design, graded),
  );
}

function programSection(size: number): Lines {
  return [
    '',
    '## Program',
    '',
    `The store holds ${size} instructions, one for each operation or pause. A reset loads the test above, and the figures here are for that test. \`bistlab emit program\` assembles others.`,
    '',
    table(
      ['Bit', 'Name', 'Meaning'],
      INSTRUCTION_FIELDS.map(([field, meaning], at) => [String(at), field, meaning]),
    ),
  ];
}

function repairSection({ target, algorithm, top }: Design): Lines {
  const { spareWords, spareRows, spareColumns, memory } = target;
  const second = `If it needs spares and has enough, it tests again through them, and then takes ${withCommas(algorithm.maxCycles)} clocks in all. A reset forgets the repair, and so does the next start.`;
  return [
    '',
    '## Repair',
    '',
    spareWords > 0
      ? [
          `\`${top.name}\` holds ${counted(spareWords, 'spare word')}. The test gives each failing address a spare. ${second}`,
          '',
          `From bit 0 up, the repair register has a bit for each spare that is taken, and then the ${memory.addressBits}-bit address of each.`,
        ]
      : [
          `The macro has ${counted(spareRows, 'spare row')} and ${counted(spareColumns, 'spare column')}. The test covers them too, and chooses among those that pass. ${second}`,
          !spendingOrders(spareRows, spareColumns).isComplete &&
            'With so many spares the analysis does not try every way to spend them, so it can miss a repair that exists.',
          '',
          lineFields(target),
        ],
  ];
}

function lineFields(target: Target): Lines {
  const { rows, columns, rowBits, bitBits, slotBits } = new LineRegister(target);
  const ofRows = listOf(rows, (at) => [
    { width: 1, meaning: `Spare row ${at} is taken` },
    { width: rowBits, meaning: 'The row that it replaces' },
  ]);
  const ofColumns = listOf(columns, (at) => [
    { width: 1, meaning: `Spare column ${at} is taken` },
    { width: bitBits, meaning: 'The data bit that it replaces' },
    { width: slotBits, meaning: 'The slot, in their rows, of the words whose bit that is' },
  ]);
  return fieldTable('Bits of the repair register', [...ofRows, ...ofColumns].flat());
}

function macroSection({ settings, target, top }: Design): Lines {
  const { macro, spareRows, spareColumns } = target;
  const { cell, ports, quietClocks } = macro;
  const power = cell.ports.flatMap(({ name, define }) => (define ? `\`${name}\`` : []));
  const notes = [
    ports.some(({ mask }) => mask) &&
      (settings.testsMask
        ? 'The mask phase writes the first word through each mask bit alone and through none, over zeros and over ones. It catches a mask bit stuck either way and any two shorted. Masked writes to other words stay untested.'
        : 'The write mask stays untested: the test writes whole words. `--test-mask` tests it.'),
    (ports.filter(({ dataIn }) => dataIn).length > 1 || ports.filter(({ dataOut }) => dataOut).length > 1) &&
      (settings.testsPorts
        ? 'A port phase runs MATS+ on alternating bits through each further port. It takes a 0 and a 1 to or from every cell, and catches an address that reaches another word. Faults that need two ports at once stay untested.'
        : 'Further ports stay untested. `--test-ports` tests them.'),
    (settings.testsMask || settings.testsPorts) &&
      'These phases follow the march test. The coverage figures leave them out.',
    macro.spareRows + macro.spareColumns > spareRows + spareColumns &&
      "The macro's own spares are neither tested nor used.",
    quietClocks > 0 &&
      `No access is made for ${counted(quietClocks, 'clock')} before and after the macro changes hands.`,
    'The path from the functional port through the multiplexer stays untested.',
    ...macro.notes,
    power.length > 0 && `With \`USE_POWER_PINS\` defined, the wrapper also has ${listed(power, 'and')}.`,
    "The macro's model here is a stand-in for the vendor's, and its first lines say how to inject a fault. Either suits the testbench.",
  ];
  return [
    '',
    '## Macro wrapper',
    '',
    `\`${top.name}\` holds the macro \`${cell.name}\`. The test owns it from start to done.`,
    '',
    notes.map((note) => note && `- ${note}`),
  ];
}

/** Those of one LFSR are named together. */
function describeBackgrounds(backgrounds: readonly Background[]): string {
  const names = backgrounds.flatMap(({ name, register }, at) => {
    if (!register) return commentText(name);
    if (backgrounds[at - 1]?.register === register) return [];
    const count = backgrounds.filter((each) => each.register === register).length;
    const kind = register.isInverted ? 'randomly inverted LFSR' : 'LFSR';
    return `${withCommas(count)} from the ${kind} of ${formatPolynomial(register.polynomial)}, whose data follows the step`;
  });
  return names.join(', ');
}
