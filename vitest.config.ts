import { readdirSync, readFileSync } from 'node:fs';
import { defineConfig } from 'vitest/config';

const files = readdirSync('test', { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.test.ts'))
  .map((name) => `test/${name}`);

/** A file that mocks a module, or swaps or inspects the kernels, must have them to itself. */
const changesModules = (file: string) =>
  /\bvi\.|useCheckedKernels|kernels\/instances/.test(readFileSync(file, 'utf8'));

// The others share their processes, and so the compiled kernels and the plans.
export default defineConfig({
  test: {
    testTimeout: 60_000,
    hookTimeout: 60_000,
    maxWorkers: 2,
    projects: [true, false].map((isolate) => ({
      extends: true,
      test: {
        name: isolate ? 'alone' : 'together',
        isolate,
        include: files.filter((file) => changesModules(file) === isolate),
      },
    })),
  },
});
