import { faultSet, generate } from '../dist/index.js';
import { createPool } from '../dist/node/index.js';
import { report } from './measure.js';
import { ODD_LISTS } from './odd-lists.js';

/** A list, the length that it must reach, the seconds allowed for that, and the seconds that the search is given. */
const TARGETS = [
  ['static', 18, 2, 2],
  ['static,linked', 23, 10, 10],
  ['dynamic', 66, 600, 10],
  ['linked-dynamic', 85, 300, 30],
  ['dynamic3', 230, 60, 30],
  ['static,dynamic,linked-dynamic', 75, 300, 30],
];

/** Searches on a new pool, and returns the result with the times at which each complete length was reached. */
async function search(faults, options) {
  const pool = createPool();
  const reached = new Map();
  const onProgress = ({ length, detected, total, seconds }) => {
    if (detected === total && !reached.has(length)) reached.set(length, seconds);
  };
  const start = performance.now();
  const result = await generate(faults, { ...options, pool, onProgress });
  await pool.close();
  const timeOf = (length) => [...reached].find(([each]) => each <= length)?.[1] ?? Number.POSITIVE_INFINITY;
  return { ...result, timeOf, seconds: (performance.now() - start) / 1000 };
}

for (const [list, must, within, seconds] of TARGETS) {
  const { test, timeOf, lowerBound } = await search(faultSet(list), { seconds });
  const [first, needed, best] = [Number.POSITIVE_INFINITY, must, test.length].map((length) =>
    timeOf(length).toFixed(1),
  );
  const figure = `complete at ${first} s, ${must}N at ${needed} s, ${test.length}N at ${best} s of ${seconds}; bound ${lowerBound}N`;
  report(list, figure, `${must}N in ${within} s`, timeOf(must) <= within);
}

for (const [list, seconds] of [
  ['TF,CFid', 60],
  ['static', 10],
  ['dynamic', 30],
  ['dynamic3', 120],
  ['static,linked', 300],
]) {
  const result = await search(faultSet(list), { seconds, prove: true });
  const figure = `${result.test.length}N, bound ${result.lowerBound}N, in ${result.seconds.toFixed(1)} s`;
  report(`${list} --prove`, figure, `a proof in ${seconds} s`, result.optimal);
}

// No optimum is known for these, so the sign of a good search is that its seeds agree.
for (const [name, faults] of Object.entries(ODD_LISTS)) {
  const lengths = [];
  for (const seed of [1, 2, 3]) lengths.push(`${(await search(faults, { seconds: 3, seed })).test.length}N`);
  report(name, `${lengths.join(', ')} from three seeds, 3 s each`);
}
