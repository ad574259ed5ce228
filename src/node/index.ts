export { createPool, type ThreadPool } from './pool.js';
