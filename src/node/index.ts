export { createPool, type ThreadPool } from './pool.js';
export { withSatSolver } from './sat.js';
