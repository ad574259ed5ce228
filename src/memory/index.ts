// What the workbench takes from this folder beyond the entry points. The package does not export it.

export { BACKGROUND_KINDS } from '../sequences/backgrounds/backgrounds.js';
export { ORDER_KINDS } from '../sequences/orders/address-orders.js';
export type { Kind } from '../sequences/spec.js';
export { standardRows } from './array/fault-file.js';
export { bitOf, FaultyMemory } from './array/faulty-memory.js';
export { Memory, parseMemory } from './array/geometry.js';
export { describeCell, misfit } from './array/injected.js';
export { withoutRowLength } from './array/variants.js';
export { campaignOn, faultListOf } from './campaign/campaign.js';
export { grader } from './coverage/coverage.js';
export { readLog } from './diagnose/read-log.js';
export { MAX_SPARES } from './diagnose/repair.js';
export { DEFAULT_SETS, NAMED_FAULTS } from './faults/sets.js';
export { SEARCH } from './generate/job.js';
export { DEFAULT_SECONDS, type ParetoPoint } from './generate/options.js';
export { plan } from './generate/plan.js';
export { findCatalogueTest, nearestTest } from './march/catalogue.js';
export { CATALOGUE } from './march/catalogue-entries.js';
export { formatOperation } from './march/format.js';
export { bitOrientedTest, finalValue, RELATIVE_DATA } from './march/test.js';
export { findPatternTest, noReadReason, PATTERN_TESTS } from './plan/array-test.js';
export { type Listener, play } from './plan/player.js';
export { elementsOf } from './plan/program.js';
export { type RunOptions, summariseRun } from './plan/runs.js';
export { planOf, type TestPlan } from './plan/test-plan.js';
export { runTransparent, type TestedMemory, type TransparentPlan } from './transparent/trial.js';
