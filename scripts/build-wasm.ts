// Compiles the kernels into a TypeScript module, which bundlers keep where they would lose a file.
// It also has the types of their exports, so that the type checker sees every call into them.
//
// `npm run build:wasm` bundles this script and runs it on plain Node. Under tsx, rewriting the
// compiler's 13 MB of source takes four times as long as the whole compilation.

import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { compileWasm, ROOT } from './compile-wasm.js';

// Further arguments go to asc: `--debug` keeps function names for a profiler.
const flags = ['--target', 'release', '--bindings', 'raw', ...process.argv.slice(2)];
let declarations = '';
const binary = await compileWasm(flags, (text) => (declarations = text));
const members = declarations.match(/(?<=^ {2}export (?:function|const) ).*/gm) ?? [];
await writeFile(
  join(ROOT, 'server/codec/kernels/embedded.ts'),
  '// Generated from assembly/ by `npm run build:wasm`.\n' +
    '/** The exports of `assembly/index.ts`, which documents them. Pointers are byte offsets. */\n' +
    `export interface Kernels {\n  ${members.join('\n  ')}\n}\n` +
    `export const KERNELS_BASE64: string = '${Buffer.from(binary).toString('base64')}';\n`,
);
