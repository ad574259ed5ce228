// A checker of command streams, written from the DDR2 and DDR3 constraints. It shares nothing with the model: it looks
// back from each command at the latest events, and lays the bursts out on the data bus.

const NEVER = -1e9;

/** Returns a function that takes one channel's commands in order, and the list of violations that it fills. */
export function jedecChecker(device) {
  const { CL, AL, BL, tRCD, tRAS, tRC, tRP, tRRD, tFAW, tCCD, tRTP, tWTR, tWR, tRTRS, tRFC, tCKE, tXP, tCMD } = device;
  const [RL, WL, isDdr3] = [AL + CL, AL + CL - 1, tCCD === 4];
  const readToPrecharge = isDdr3 ? AL + Math.max(tRTP, 4) : AL + BL / 2 + Math.max(tRTP, 2) - 2;
  const tREFI = device.REFRESH_PERIOD / device.tCK;
  const newBank = () => ({ row: undefined, activated: NEVER, precharged: NEVER, read: NEVER, writeEnd: NEVER });
  const ranks = [];
  const violations = [];
  let bus = { end: NEVER };
  let previous = NEVER;

  function check({ cycle, name, rank: index, bank: bankIndex, row }) {
    ranks[index] ??= {
      ...{ column: NEVER, read: NEVER, writeEnd: NEVER, refreshed: NEVER, clockEnable: NEVER },
      ...{ activates: [], refreshes: 0, isAsleep: false, banks: Array.from({ length: device.NUM_BANKS }, newBank) },
    };
    const rank = ranks[index];
    const bank = rank.banks[bankIndex];
    const need = (rule, holds) => holds || violations.push(`${rule}: ${name} at ${cycle}`);
    const after = (rule, since, cycles) => need(rule, cycle >= since + cycles);
    const mayPrecharge = () => Math.max(bank.activated + tRAS, bank.read + readToPrecharge, bank.writeEnd + tWR);

    after('tCMD', previous, tCMD);
    previous = cycle;
    need('power state', rank.isAsleep === (name === 'PDX'));
    need('at most 8 postponed refreshes', cycle / tREFI - rank.refreshes < 9);
    if (name !== 'PDX') after('tRFC', rank.refreshed, tRFC);
    if (name === 'PDE' || name === 'PDX') after('tCKE', rank.clockEnable, tCKE);
    else after('tXP', rank.clockEnable, tXP);
    if (name === 'REF' || name === 'PDE') {
      for (const each of rank.banks) need('all banks idle', each.row === undefined && cycle >= each.precharged + tRP);
    }

    if (name === 'REF') Object.assign(rank, { refreshed: cycle, refreshes: rank.refreshes + 1 });
    else if (name === 'PDE' || name === 'PDX') {
      after('tRDPDEN', rank.read, RL + BL / 2 + 1);
      Object.assign(rank, { clockEnable: cycle, isAsleep: name === 'PDE' });
    } else if (name === 'ACT') {
      need('bank closed', bank.row === undefined);
      after('tRP', bank.precharged, tRP);
      after('tRC', bank.activated, tRC);
      after('tRRD', rank.activates.at(-1) ?? NEVER, tRRD);
      after('tFAW', rank.activates.at(-4) ?? NEVER, tFAW);
      rank.activates.push(cycle);
      Object.assign(bank, { row, activated: cycle });
    } else if (name === 'PRE') {
      need('bank open', bank.row !== undefined);
      after('tRAS, tRTP and tWR', mayPrecharge(), 0);
      Object.assign(bank, { row: undefined, precharged: cycle });
    } else {
      const isRead = name.startsWith('RD');
      const start = cycle + (isRead ? RL : WL);
      need('row open', bank.row === row);
      need('tRCD', cycle + AL >= bank.activated + tRCD);
      after('tCCD', rank.column, tCCD);
      need('data bus', start >= bus.end + (bus.rank === index ? 0 : tRTRS));
      if (isRead) need('tWTR', cycle + AL >= rank.writeEnd + tWTR);
      else after('read to write', rank.read, isDdr3 ? RL + tCCD + 2 - WL : BL / 2 + 2);
      bus = { rank: index, end: start + BL / 2 };
      rank.column = cycle;
      for (const each of [rank, bank]) Object.assign(each, isRead ? { read: cycle } : { writeEnd: bus.end });
      if (name.endsWith('A')) Object.assign(bank, { row: undefined, precharged: mayPrecharge() });
    }
  }
  return { check, violations };
}
