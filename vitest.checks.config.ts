import { defineConfig } from 'vitest/config';

// Checks need outside tools or the whole machine, so they run one at a time, apart from `npm test`.
export default defineConfig({
  test: {
    include: ['checks/**/*.check.ts'],
    fileParallelism: false,
    testTimeout: 900_000,
    hookTimeout: 900_000,
  },
});
