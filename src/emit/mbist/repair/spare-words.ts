import { DelayLine } from '../../../rtl/delay-line.js';
import { bus, concat, type Expression, type Module, pattern, when } from '../../../rtl/index.js';
import { listOf } from '../../../sequences/binary.js';
import { gated, isReading, isWriting } from '../design/drive.js';
import { maskedBits } from '../design/geometry.js';
import type { Target } from '../design/target.js';
import { addressStore } from './address-store.js';
import { heldRead } from './held-read.js';
import type { Repair, RepairInputs } from './repair.js';

/** The repair register: from bit 0 up, a bit for each spare that is taken, and then the address of each. */
export function spareWordBits({ spareWords, memory }: Target): number {
  return spareWords * (1 + memory.addressBits);
}

/** Gives each failing word a register that takes its place. */
export function spareWordRepair(m: Module, target: Target, { commands, read, drives, load }: RepairInputs): Repair {
  const { spareWords: size, macro, memory } = target;
  const { addressBits, bits } = memory;
  const { learn } = commands;
  m.section('Spare words');
  const noted = new DelayLine(m, 1, 'noted_');
  const record = noted.later(read.isChecked.and(read.mismatch), { name: 'failure' });
  const failing = noted.later(read.address, { name: 'address' });
  noted.close('A failure is looked up in the clock after its check.');
  const addresses = drives.map(({ address }) => address.part(0, addressBits));
  m.comment('In the first pass the spares learn which addresses fail. At any other time they serve those addresses.');
  const wanted = m.wire('wanted', learn.choose(failing, addresses[0]));
  const store = addressStore(m, {
    prefix: 'spare_',
    size,
    address: wanted,
    record: record.and(learn),
    clear: commands.forget,
    clearsEntries: load !== undefined,
    load: load && {
      when: load.when,
      taken: load.data.part(0, size),
      entries: load.data.part(size, size * addressBits),
    },
  });
  const hitsOf = (address: Expression) =>
    bus(store.entries.slices(addressBits).map((entry, at) => store.taken.bit(at).and(entry.equals(address))));
  const hits = addresses.map((address, port) =>
    m.wire(`served${port || ''}`, (port === 0 ? store.hits : hitsOf(address)).and(learn.not().repeated(size))),
  );

  const words = listOf(size, (at) => m.register(`spare_word_${at}`, bits));
  const writes = macro.ports.flatMap((port, index) => {
    const drive = drives[index];
    if (!drive.dataIn) return [];
    const data = drive.dataIn.part(0, bits);
    const mask = drive.mask && m.wire(`written_bits${index || ''}`, maskedBits(port, bits, drive.mask));
    const merged = (old: Expression) => (mask ? data.and(mask).or(old.and(mask.not())) : data);
    return [{ index, merged, hits: (at: number) => isWriting(drive).and(hits[index].bit(at)) }];
  });
  if (m.domain) {
    const { clock } = m.domain;
    const updates = writes.map(({ hits, merged }) => words.map((word, at) => when(hits(at), word.set(merged(word)))));
    m.clockedIn({ clock }, updates);
  }

  return {
    // A replaced word is left alone, so that it cannot disturb others.
    drives: drives.map((drive, port) => gated(drive, hits[port].any().not())),
    dataOut(port, raw) {
      const passing = memory.spec.readDuringWrite === 'new' ? writes.filter(({ index }) => index !== port) : [];
      const seen = (at: number) =>
        passing.reduce<Expression>((word, write) => write.hits(at).choose(write.merged(word), word), words[at]);
      const word = pattern(bits, 0).or(...listOf(size, (at) => seen(at).and(hits[port].bit(at).repeated(bits))));
      const timing = { reads: isReading(drives[port]), latency: macro.latency };
      const answers = heldRead(m, `spare_answers${port || ''}`, hits[port].any(), timing);
      const answer = heldRead(m, `spare_answer${port || ''}`, word, { ...timing, isData: true });
      return answers.choose(answer, raw.part(0, bits));
    },
    value: concat(store.entries, store.taken),
    isRepaired: store.taken.any(),
    hasSolution: store.taken.any().and(store.overflow.not()),
  };
}
