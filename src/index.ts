export { InputError, type Place } from './base/errors.js';
export type { Pool } from './base/pool.js';
export { decodeText } from './base/text.js';
export {
  type Coverage,
  type CoverageOptions,
  coverage,
  type EdgeEscape,
  type FamilyCoverage,
  type PlacementVerdict,
} from './memory/coverage/coverage.js';
export { type ExplainedStep, type ExplainOptions, type Explanation, explain } from './memory/coverage/explain.js';
export type { Rules } from './memory/coverage/rules.js';
export type { Fault } from './memory/faults/fault.js';
export { faultSet, parseFaults } from './memory/faults/list.js';
export { type Generated, generate } from './memory/generate/generate.js';
export type { GenerateOptions, GenerateProgress } from './memory/generate/options.js';
export { catalogue, catalogueTest } from './memory/march/catalogue.js';
export { formatMarch, type Notation } from './memory/march/format.js';
export { parseMarch } from './memory/march/parse.js';
export type { Element, MarchTest, Operation } from './memory/march/test.js';
