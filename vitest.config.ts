import { defineConfig } from 'vitest/config';

// The limits only catch a hang. No test measures time.
export default defineConfig({
  test: { include: ['test/**/*.test.ts'], exclude: ['test/tools/**'], testTimeout: 120_000, hookTimeout: 120_000 },
});
