import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    setupFiles: ['test/support/setup.js'],
    // The default leaves one core idle, which on two cores is half of them.
    maxWorkers: '100%',
    // Generous on purpose: no test measures speed, and a loaded machine must not fail one.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
