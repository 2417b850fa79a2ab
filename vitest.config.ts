import { defineConfig } from 'vitest/config';

// Node runs the signal processing itself. Through Vite's module wrappers its inner loops are ten times slower.
const server = { deps: { external: [/src[/\\]shared[/\\]/] } };

const project = (name: string, include: string[], more = {}) => ({
  test: {
    name,
    include,
    server,
    setupFiles: ['test/support/setup.ts'],
    testTimeout: 180_000,
    hookTimeout: 60_000,
    ...more,
  },
});

// Those that run against the wall clock are given the machine to themselves by package.json.
export default defineConfig({
  test: {
    projects: [
      project('unit', ['test/{shared,main}/**/*.test.ts'], { maxWorkers: 2 }),
      project('faults', ['test/faults/*.test.ts'], { maxWorkers: 3, maxConcurrency: 6, testTimeout: 60_000 }),
      project('packages', ['test/packages/*.test.ts'], { testTimeout: 400_000 }),
      project('real-time', ['test/real-time/one-period.test.ts']),
      project('wsjtx', ['test/real-time/wsjtx.test.ts'], { testTimeout: 300_000 }),
      project('contact', ['test/real-time/whole-contact.test.ts'], { testTimeout: 900_000 }),
    ],
  },
});
