import { expect, it } from 'vitest';
import { judgeResponses, simulatePufs } from '../../src/puf.js';
import { pufPage } from '../../src/report/figures/puf.js';

/** Each chip is its answers to the challenges 00, 01, 10 and 11, and gives them in every reading. */
async function conclusionOf(chips, readings = 2) {
  const rows = chips.flatMap((answers, chip) =>
    [...answers].flatMap((answer, at) => Array(readings).fill(`${chip},${at.toString(2).padStart(2, '0')},${answer}`)),
  );
  const text = ['instance,challenge,response', ...rows].join('\n');
  return pufPage(await judgeResponses({ name: 'r.csv', text })).verdict[0];
}

it('opens the report on a measured PUF with its weakest score', async () => {
  expect(await conclusionOf(['0011', '0101'])).toBe('The measured PUF is ideal in all three scores.');
  expect(await conclusionOf(['0011', '0011'])).toMatch(/^The measured PUF is weakest in uniqueness, at 0.0000/);
  expect(await conclusionOf(['0001', '0010'])).toMatch(/^The measured PUF is weakest in uniformity, at 0.5000/);
});

it('draws no conclusion from readings that lack a score', async () => {
  expect(await conclusionOf(['0011'], 1)).toMatch(/cannot be judged in full: .* no stability or uniqueness/);
});

it('names the design whose lowest score is highest', async () => {
  const result = await simulatePufs({ count: 50 });
  const scores = [
    { stability: 1, uniformity: 1, uniqueness: 0.5 },
    { stability: 0.75, uniformity: 0.8, uniqueness: 0.8 },
    { stability: 0.9, uniformity: 0.7, uniqueness: 0.9 },
  ];
  const designs = result.designs.map((design, at) => ({ ...design, ...scores[at] }));
  expect(pufPage({ ...result, designs }).verdict[0]).toMatch(/^The two-line design does best.*stability, at 0.7500/);
});
