import type { Location, Organisation } from './organisation.js';

export interface BankFigures extends Pick<Location, 'channel' | 'rank' | 'bank'> {
  readonly reads: number;
  readonly writes: number;
  readonly gibibytesPerSecond: number;
  /** The mean, from adding a read to its last data; `null` without reads. */
  readonly readLatencyNanoseconds: number | null;
}

export type TrafficFigures = Omit<BankFigures, keyof Location> & { readonly banks: readonly BankFigures[] };

interface Tally {
  reads: number;
  writes: number;
  latencyCycles: number;
}

/** Counts completed transactions by bank. */
export class Traffic {
  private readonly organisation: Organisation;
  private readonly tallies: Tally[];

  constructor(organisation: Organisation) {
    const { system, ranks, device } = organisation;
    this.organisation = organisation;
    const length = system.NUM_CHANS * ranks * device.NUM_BANKS;
    this.tallies = Array.from({ length }, () => ({ reads: 0, writes: 0, latencyCycles: 0 }));
  }

  record({ channel, rank, bank }: Location, isWrite: boolean, latencyCycles: number): void {
    const { ranks, device } = this.organisation;
    const tally = this.tallies[(channel * ranks + rank) * device.NUM_BANKS + bank];
    if (isWrite) tally.writes++;
    else {
      tally.reads++;
      tally.latencyCycles += latencyCycles;
    }
  }

  figures(cycles: number): TrafficFigures {
    const { ranks, burstBits, device } = this.organisation;
    const { tCK, NUM_BANKS } = device;
    const figuresOf = ({ reads, writes, latencyCycles }: Tally) => ({
      reads,
      writes,
      gibibytesPerSecond: cycles === 0 ? 0 : ((reads + writes) * burstBits) / 2 ** 33 / (cycles * tCK * 1e-9),
      readLatencyNanoseconds: reads === 0 ? null : (latencyCycles / reads) * tCK,
    });
    const sum = (key: keyof Tally) => this.tallies.reduce((total, tally) => total + tally[key], 0);
    return {
      ...figuresOf({ reads: sum('reads'), writes: sum('writes'), latencyCycles: sum('latencyCycles') }),
      banks: this.tallies.map((tally, index) => ({
        channel: Math.floor(index / NUM_BANKS / ranks),
        rank: Math.floor(index / NUM_BANKS) % ranks,
        bank: index % NUM_BANKS,
        ...figuresOf(tally),
      })),
    };
  }
}
