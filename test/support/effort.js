/** How many of its many like cases a costly test tries: all with BISTLAB_THOROUGH set, as in CI, and else a fifth. */
export function cases(count) {
  return process.env.BISTLAB_THOROUGH ? count : Math.ceil(count / 5);
}
