// Scan for a design in Verilog, which takes Yosys to read.

import type { Source } from '../base/errors.js';
import type { EmittedFile } from '../emit/files.js';
import { scanFiles } from '../emit/scan/files.js';
import { stilText } from '../emit/scan/stil.js';
import { chainTestbench } from '../emit/scan/testbench.js';
import { type PatternSet, type PatternSetOptions, patternSetOf } from '../logic/atpg/pattern-set.js';
import type { FaultModel } from '../logic/netlist/netlist.js';
import { FOR_CHAINS } from '../logic/netlist/options.js';
import { schematicOf } from '../logic/netlist/schematic.js';
import { generateChainTest } from '../logic/scan/chain-test.js';
import type { ChainDescription } from '../logic/scan/description.js';
import { insertScan, type ScanInsertion } from '../logic/scan/insert.js';
import { traceChains } from '../logic/scan/trace.js';
import { openVerilog, readVerilogDesign, type YosysOptions } from './yosys.js';

type DesignOptions = Pick<YosysOptions, 'top' | 'liberty' | 'blackBoxes' | 'includeFolders' | 'defines'>;

export interface ScannedDesign extends ScanInsertion {
  /** The netlist with its chains, and their description as JSON. */
  readonly files: readonly [netlist: EmittedFile, description: EmittedFile];
  readonly warnings: readonly string[];
}

/** Puts the flip-flops of a design into scan chains, of which there is one by default. */
export async function insertScanChains(
  sources: readonly Source[],
  { chains = 1, ...options }: DesignOptions & { readonly chains?: number } = {},
): Promise<ScannedDesign> {
  const schematic = schematicOf(await openVerilog(sources, { ...options, ...FOR_CHAINS }));
  const insertion = insertScan(schematic, chains, options.liberty);
  return { ...insertion, files: scanFiles(schematic, insertion), warnings: schematic.warnings };
}

export interface ScanPatternOptions extends DesignOptions, Omit<PatternSetOptions, 'cubes'> {
  readonly faultModel?: FaultModel;
}

export interface ScanPatternSet extends PatternSet {
  /** The input, clock or scan cell that each bit of a pattern sets. */
  readonly columns: readonly string[];
  /** The tester's cycles for the whole test. */
  readonly cycles: number;
  /** Verilog that applies the test at the pins, and the same test in STIL. */
  readonly testbench: string;
  readonly stil: string;
  /** What reading the design ignored, and what the test leaves out. */
  readonly warnings: readonly string[];
}

/** Generates a test through the chains of a design. What `insertScanChains` returns describes them. */
export async function generateScanPatterns(
  sources: readonly Source[],
  chains: ChainDescription,
  options: ScanPatternOptions = {},
): Promise<ScanPatternSet> {
  const design = await readVerilogDesign(sources, { ...options, ...FOR_CHAINS });
  const setup = traceChains(design, chains, options.faultModel);
  const test = await generateChainTest(setup, options);
  return {
    ...patternSetOf(setup.logic, test),
    columns: test.columns,
    cycles: test.cycles,
    testbench: chainTestbench(design, setup, test.steps),
    stil: stilText(design.top, setup, test.steps),
    warnings: [...design.netlist.warnings, ...test.notes],
  };
}
