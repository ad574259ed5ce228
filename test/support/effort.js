import { it } from 'vitest';

// `npm test` is kept short. With BISTLAB_THOROUGH set, as in CI, it leaves nothing out.

const IS_THOROUGH = Boolean(process.env.BISTLAB_THOROUGH);

/** How many of its many like cases a costly test tries: all, or else a fifth. */
export function cases(count) {
  return IS_THOROUGH ? count : Math.ceil(count / 5);
}

/** The same for a list of them. */
export function some(list) {
  return IS_THOROUGH ? list : list.filter((_, at) => at % 5 === 0);
}

/** `it` for a test that takes seconds, and whose subject has quicker tests too. */
export function slow(title, test) {
  it(title, (context) => (IS_THOROUGH ? test(context) : context.skip('slow; BISTLAB_THOROUGH=1 runs it')));
}
