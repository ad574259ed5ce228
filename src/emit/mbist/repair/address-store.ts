import { branches, bus, cleared, type Expression, type Module, type Signal } from '../../../rtl/index.js';

export interface AddressStoreInputs {
  /** Starts the names of its signals. */
  readonly prefix: string;
  readonly size: number;
  /** The address that is looked up, and that `record` stores. */
  readonly address: Expression;
  /** Stores the address in the first free entry, unless an entry has it already. */
  readonly record: Expression;
  /** Frees all entries. It wins over `load`, which wins over `record`. */
  readonly clear: Expression;
  /** Gives all entries their values at once, and clears `overflow`. */
  readonly load?: { readonly when: Expression; readonly taken: Expression; readonly entries: Expression };
  /** Makes a free entry read as 0. Without it entries have no reset, which saves area. */
  readonly clearsEntries?: boolean;
}

export interface AddressRegisters {
  /** A bit for each entry. They are taken from the lowest up. */
  readonly taken: Signal;
  /** The addresses, the first lowest. */
  readonly entries: Signal;
  /** A new address came when no entry was free. */
  readonly overflow: Signal;
}

export interface AddressStore extends AddressRegisters {
  /** A bit for each entry: it is taken, and holds `address`. */
  readonly hits: Signal;
}

/** Adds a store of distinct addresses, in the module's default domain. `registers` may be outputs of the module. */
export function addressStore(m: Module, inputs: AddressStoreInputs, registers?: AddressRegisters): AddressStore {
  const { prefix, size, address, record, clear, load, clearsEntries } = inputs;
  const taken = registers?.taken ?? m.register(`${prefix}taken`, size, { comment: 'From the lowest up.' });
  const entries = registers?.entries ?? m.register(`${prefix}entries`, size * address.width);
  const overflow = registers?.overflow ?? m.register(`${prefix}overflow`);
  const slots = entries.slices(address.width);
  const hits = m.wire(`${prefix}hits`, bus(slots.map((slot, at) => taken.bit(at).and(slot.equals(address)))));
  const isNew = m.wire(`${prefix}is_new`, record.and(hits.any().not()));
  const isFree = (at: number) => taken.bit(at).not();
  const fill = branches(...slots.map((slot, at) => [isFree(at), slot.set(address)] as const));
  const take = branches(
    ...slots.map((slot, at) => [isFree(at), taken.bit(at).set(1), clearsEntries && slot.set(address)] as const),
    [true, overflow.set(1)],
  );
  m.comment('The first free entry takes an address that no entry has.');
  m.clocked(
    branches(
      [clear, cleared(taken, clearsEntries && entries, overflow)],
      [load?.when, load && [taken.set(load.taken), clearsEntries && entries.set(load.entries), cleared(overflow)]],
      [isNew, take],
    ),
  );
  if (m.domain && !clearsEntries)
    m.clockedIn({ clock: m.domain.clock }, branches([load?.when, load && entries.set(load.entries)], [isNew, fill]));
  return { taken, entries, overflow, hits };
}
