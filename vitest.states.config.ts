import { defineConfig } from 'vitest/config';

// The tests that Stryker runs against each mutant of states/: those that need no built command line.
export default defineConfig({
  test: { include: ['test/states/*.test.ts', 'test/flight/*.test.ts'], testTimeout: 120_000 },
});
