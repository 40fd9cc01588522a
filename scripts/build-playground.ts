import { rm } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const source = fileURLToPath(new URL('../server/playground/', import.meta.url));
const target = fileURLToPath(new URL('../dist/playground/', import.meta.url));

await rm(target, { recursive: true, force: true });
await build({
  absWorkingDir: source,
  entryPoints: {
    index: './index.html',
    icon: './icon.svg',
    style: './styles/index.css',
    main: './main.ts',
    worker: './worker/main.ts',
  },
  loader: { '.html': 'copy', '.svg': 'copy' },
  outdir: target,
  bundle: true,
  minify: true,
  format: 'esm',
  // Safari 16.4 was the last of these to gain WASM SIMD.
  target: ['es2022', 'chrome111', 'firefox114', 'safari16.4'],
  logLevel: 'warning',
});
