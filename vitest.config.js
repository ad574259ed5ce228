import { defineConfig } from 'vitest/config';

// Extra certificates cost each of the many Node processes that the tests start more than its own work does.
delete process.env.NODE_EXTRA_CA_CERTS;

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    setupFiles: ['test/support/setup.js'],
    globalSetup: ['test/support/global-setup.js'],
    // The library is pure, so files can share a worker and the modules that it has loaded.
    isolate: false,
    // The default leaves one core idle, which on two cores is half of them.
    maxWorkers: '100%',
    // Generous on purpose: no test measures speed, and a loaded machine must not fail one.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
