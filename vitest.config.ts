import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // These run against the wall clock, so they have the machine to themselves: see package.json.
    exclude: process.env.LIBRATION_REAL_TIME ? [] : ['test/real-time/**'],
    setupFiles: ['test/support/setup.ts'],
    testTimeout: 120_000,
    hookTimeout: 60_000,
    maxWorkers: 2,
  },
});
