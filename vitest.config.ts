import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

// Many tests wait on real time, so two run at once even on a small machine.
// The limits only catch a hang. No test measures time.
export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/tools/**'],
    maxWorkers: Math.max(2, availableParallelism() - 1),
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
