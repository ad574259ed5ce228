import { type Bits, type Cell, numberOf } from '../design/netlist.js';
import type { Edge } from './site.js';

/** One port of a `$mem_v2` cell, which packs each pin of all its read ports, or all its write ports, into one. */
export class ArrayPort {
  constructor(
    private readonly cell: Cell,
    readonly kind: 'RD' | 'WR',
    readonly index: number,
  ) {}

  get isClocked(): boolean {
    return this.flag('CLK_ENABLE');
  }

  get clock(): Edge {
    return { bit: this.get('CLK')[0], isFalling: !this.flag('CLK_POLARITY') };
  }

  /** Whether this read port gives the new data while that port writes the word. */
  seesWriteOf({ index }: ArrayPort): boolean {
    return digit(this.cell, 'RD_TRANSPARENCY_MASK', this.index * numberOf(this.cell.parameters.WR_PORTS) + index);
  }

  get(pin: string): Bits {
    const width = this.widthOf(pin);
    return this.cell.connections[`${this.kind}_${pin}`].slice(this.index * width, (this.index + 1) * width);
  }

  set(pin: string, bits: Bits): void {
    const name = `${this.kind}_${pin}`;
    const { connections } = this.cell;
    connections[name] = connections[name].toSpliced(this.index * this.widthOf(pin), bits.length, ...bits);
  }

  /** The same port of a copy of the cell. */
  of(cell: Cell): ArrayPort {
    return new ArrayPort(cell, this.kind, this.index);
  }

  private widthOf(pin: string): number {
    return this.cell.connections[`${this.kind}_${pin}`].length / numberOf(this.cell.parameters[`${this.kind}_PORTS`]);
  }

  private flag(name: string): boolean {
    return digit(this.cell, `${this.kind}_${name}`, this.index);
  }
}

function digit({ parameters }: Cell, parameter: string, index: number): boolean {
  return String(parameters[parameter]).at(-1 - index) === '1';
}

export function portsOf(cell: Cell, kind: 'RD' | 'WR'): ArrayPort[] {
  const length = numberOf(cell.parameters[`${kind}_PORTS`]);
  return Array.from({ length }, (_, index) => new ArrayPort(cell, kind, index));
}
