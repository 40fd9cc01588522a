// Bundles the command with the codec. Node takes longer to load them as a hundred modules than to
// code several megabytes, and each worker thread would load them all again.

import { rm } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const source = fileURLToPath(new URL('../server/cli/', import.meta.url));
const target = fileURLToPath(new URL('../dist/cli/', import.meta.url));

await rm(target, { recursive: true, force: true });
await build({
  absWorkingDir: source,
  entryPoints: ['./main.ts', './worker.ts'],
  outdir: target,
  bundle: true,
  // What `main.ts` loads with `import()` stays apart, so that it can check Node's version first.
  splitting: true,
  packages: 'external',
  // The service starts workers from its own files.
  external: ['../http/serve.js'],
  platform: 'node',
  format: 'esm',
  target: 'node20.0',
  logLevel: 'warning',
});
