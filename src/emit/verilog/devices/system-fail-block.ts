import type { Member } from '../../../memory/devices/system/address-space.js';
import type { SystemFindings } from '../../../memory/devices/system/fail-block.js';
import { outputsOf } from '../../../memory/devices/system/system.js';
import type { Carried } from '../data.js';
import { bit, clocked, decimal, hexadecimal, indent, type Lines, output, type Port, section } from '../syntax.js';

function registersOf({ name, spareRows, rowBits }: Member): Port[] {
  const sticky = output(`${name}_fail`, "Set by this memory's first wrong result, and held", undefined, true);
  if (spareRows === 0) return [sticky];
  return [
    sticky,
    output(`${name}_taken`, 'Which entries hold a failed row, from the lowest up', spareRows, true),
    output(`${name}_entries`, 'The failed rows, each once, the first lowest', spareRows * rowBits, true),
    output(`${name}_overflow`, 'More rows failed than there are spares', undefined, true),
  ];
}

function failedAddressRegister({ name, spareRows, rowBits }: Member): Lines {
  const entries = Array.from({ length: spareRows }, (_, at) => `${name}_entries[${at * rowBits} +: ${rowBits}]`);
  const [taken, row] = [`${name}_taken`, `check_${name}_row`];
  return [
    '// The first entry that is free or has this row takes it.',
    entries.map((entry, at) => [
      `${at > 0 ? 'end else ' : ''}if (!${taken}[${at}] || ${entry} == ${row}) begin`,
      indent(`${taken}[${at}] <= 1'b1;`, `${entry} <= ${row};`),
    ]),
    `end else ${name}_overflow <= 1'b1;`,
  ];
}

/** A sticky bit for each memory, a failed-address register for each that has spare rows, and the one chip fail. */
export function failBlock(members: readonly Member[]): { ports: Port[]; carried: Carried[]; lines: Lines } {
  const keep = (member: Member): Lines => {
    const clear = registersOf(member).map(({ name, width = 1 }) => `${name} <= ${decimal(width, 0)};`);
    const wrong = outputsOf(member).map((signal) => `wrong_${signal}`);
    const note = [`${member.name}_fail <= 1'b1;`, member.spareRows > 0 && failedAddressRegister(member)];
    return [clocked(clear, ['launch', clear], [wrong.join(' || '), note]), ''];
  };
  const fatal = members.map(({ name, spareRows }) => `${name}_${spareRows > 0 ? 'overflow' : 'fail'}`);
  return {
    ports: [output('chip_fail', 'Some memory failed beyond its spare rows'), ...members.flatMap(registersOf)],
    carried: members.flatMap(({ name, spareRows, rowBits: width }) =>
      spareRows > 0 ? { name: `${name}_row`, width } : [],
    ),
    lines: [section('Fail block'), members.map(keep), `assign chip_fail = ${fatal.join(' || ')};`],
  };
}

/** Testbench statements that print the fail block, and hold it to the simulator's. */
export function failBlockChecks(members: readonly Member[], { chipFail, memories }: SystemFindings): Lines {
  const each = members.map((member, at) => {
    const { failed, failedRows, overflow } = memories[at];
    const entries = failedRows.reduceRight((word, row) => (word << BigInt(member.rowBits)) | BigInt(row), 0n);
    const values = [Number(failed > 0), (1n << BigInt(failedRows.length)) - 1n, entries, Number(overflow)];
    const registers = registersOf(member);
    const names = registers.map(({ name }) => name);
    const holds = registers.map(({ name, width = 1 }, index) => `${name} === ${hexadecimal(width, values[index])}`);
    return [
      `$display("${names.map((name) => `${name} %h`).join(', ')}", ${names.join(', ')});`,
      `check(${holds.join(' && ')}, "those registers are the simulator's");`,
    ];
  });
  return [
    each,
    '$display("chip_fail %b", chip_fail);',
    `check(chip_fail === ${bit(chipFail)}, "the chip's verdict is the simulator's");`,
  ];
}
