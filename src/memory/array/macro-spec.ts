// The pins of a memory's module, as plain data. docs/reference/hardware/descriptions.md describes the fields.
// A pin is written as its name, after a `!` if it is active low. `NAME[7:4]` or `NAME[1]` takes a part of a packed pin.

/** The inputs through which a port is accessed. */
export interface PortInputsSpec {
  readonly clock: string;
  readonly enable?: string;
  readonly write?: string;
  /** A separate read enable, which is never active with `write`. */
  readonly read?: string;
  readonly address: string;
  readonly dataIn?: string;
  readonly mask?: string;
  /** A write enable for each spare column. */
  readonly spareWrite?: string;
}

export interface PortSpec extends PortInputsSpec {
  readonly dataOut?: string;
  /** Data bits under one mask pin. The default is 1. */
  readonly maskBits?: number;
  /** A second set of inputs behind the macro's own multiplexer, and the pin that selects it. */
  readonly test?: PortInputsSpec & { readonly select: string };
}

export const READ_DURING_WRITE = ['old', 'new', 'undefined'] as const;
export const READ_DATA = ['held', 'one-clock', 'at-edge'] as const;

export interface MacroSpec {
  readonly module?: string;
  /** Clocks from a read's address to its data. The default is 1. */
  readonly latency?: number;
  readonly ports?: readonly PortSpec[];
  /** The value of each further input during a test: 0, 1, or all the bits of a bus, highest first. */
  readonly tie?: Readonly<Record<string, number | string>>;
  readonly readDuringWrite?: (typeof READ_DURING_WRITE)[number];
  /** How long read data stays: until the next read, for one clock (the default), or only round that clock's end. */
  readonly readData?: (typeof READ_DATA)[number];
  readonly spares?: { readonly rows?: number; readonly columns?: number };
  /** The words are shared out among this many of the macro. The default is 1. */
  readonly banks?: number;
  /** An input that resets the macro's periphery. */
  readonly reset?: string;
  /** Supply pins, which exist only while `USE_POWER_PINS` is defined. */
  readonly power?: readonly string[];
  readonly parameters?: Readonly<Record<string, number | string>>;
  /** Parameters that only the vendor's simulation model has. */
  readonly simulationParameters?: Readonly<Record<string, number | string>>;
  /** Clocks with no access before and after the test takes the macro or gives it back. */
  readonly quietClocks?: number;
  /** Accesses are ignored until the macro has gone from disabled to enabled. */
  readonly needsWaking?: boolean;
  /** How long after the clock edge the vendor's model still needs its inputs. */
  readonly holdNs?: number;
  /** For the data sheet, in Markdown. */
  readonly notes?: readonly string[];
}
