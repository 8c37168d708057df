import { configDefaults, defineConfig } from 'vitest/config';

/** Files that call `vi.mock`, which works only on modules that have not been loaded yet. */
const MOCKING = ['tests/core/library/entries/{rescan,watch}.test.ts'];

export default defineConfig({
  test: {
    globalSetup: ['tests/global-setup.ts'],
    setupFiles: ['tests/setup.ts'],
    runner: 'tests/runner.ts',
    tags: [{ name: 'slow', description: 'Needs more than Node, or a child process. `npm test` leaves it out.' }],
    // Generous, because many tests start real servers. Speed is measured by the benchmarks.
    testTimeout: 90_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 30_000, interval: 25 } },
    maxWorkers: 3,
    projects: [
      {
        extends: true,
        test: {
          name: 'shared',
          include: ['tests/**/*.test.ts'],
          exclude: [...configDefaults.exclude, ...MOCKING],
          // Loading the source and its libraries takes seconds, so a worker does it once and not for each file.
          isolate: false,
        },
      },
      { extends: true, test: { name: 'isolated', include: MOCKING } },
    ],
  },
});
