import { Compiler } from 'assemblyscript';
import binaryen from 'assemblyscript/binaryen';
import { compileWasm } from './compile-wasm.js';
import { addChecks, GUARD, type Table } from './rewrite-checked.js';

/** As in the guard. */
const GRANULE = 4096;
const TABLE_ZONE = 16 << 10;

/** Runs a compilation that leaves a zone around each `memory.data`, and notes where each went. */
async function withTablesApart<Result>(tables: Table[], compile: () => Promise<Result>) {
  const { prototype } = Compiler;
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called with a `this` below
  const place = prototype.addAlignedMemorySegment;
  prototype.addAlignedMemorySegment = function (contents) {
    place.call(this, new Uint8Array(TABLE_ZONE), 1);
    const segment = place.call(this, contents, GRANULE);
    place.call(this, new Uint8Array(TABLE_ZONE), 1);
    tables.push({
      start: (segment.offset as unknown as { low: number }).low,
      bytes: contents.length,
    });
    return segment;
  };
  try {
    return await compile();
  } finally {
    prototype.addAlignedMemorySegment = place;
  }
}

/** Like `compileWasm`, with assertions on and a bounds check before every access to memory. */
export async function compileChecked(args: string[]): Promise<Uint8Array> {
  const tables: Table[] = [];
  const plain = await withTablesApart(tables, () =>
    compileWasm([...args, `${GUARD}.ts`, '--target', 'checked', '--use', `abort=${GUARD}/abortAt`]),
  );
  const original = binaryen.readBinary(plain);
  const module = binaryen.parseText(addChecks(original.emitText(), tables));
  original.dispose();
  try {
    const { SIMD128, BulkMemory, BulkMemoryOpt, SignExt, NontrappingFPToInt } = binaryen.Features;
    module.setFeatures(SIMD128 | BulkMemory | BulkMemoryOpt | SignExt | NontrappingFPToInt);
    if (!module.validate()) throw new Error('The checked build is not valid WebAssembly.');
    binaryen.setDebugInfo(true);
    binaryen.setOptimizeLevel(1);
    binaryen.setAlwaysInlineMaxSize(40);
    binaryen.setOneCallerInlineMaxSize(0);
    module.runPasses(['inlining-optimizing', 'remove-unused-module-elements', 'memory-packing']);
    return module.emitBinary();
  } finally {
    module.dispose();
  }
}
