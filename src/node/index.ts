export type { InsertResult } from '../insert/insert.js';
export { type InsertBistOptions, insertBist } from './insert.js';
export { createPool, type ThreadPool } from './pool.js';
export { withSatSolver } from './sat.js';
export {
  generateScanPatterns,
  insertScanChains,
  type ScannedDesign,
  type ScanPatternOptions,
  type ScanPatternSet,
} from './scan.js';
export { readVerilog } from './yosys.js';
