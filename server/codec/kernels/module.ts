// Compiles the embedded kernels and makes instances of them. A host that cannot is told why.

import { type Constraint, CONSTRAINT_KINDS } from '../model/constraint.js';
import { codewordsPerPage } from '../model/correction.js';
import { type Kernels, KERNELS_BASE64 } from './embedded.js';

export type { Kernels };

/**
 * Tells an instance which pages it works on. Returns the number of their parity cells, which is 0
 * if `correct` is, or if the parity does not fit.
 */
export function setConstraint(kernels: Kernels, constraint: Constraint, correct = 0): number {
  const { kind, shape, m, limits, columnLimits } = constraint;
  const bounds = [limits.min, limits.max, columnLimits.min, columnLimits.max] as const;
  kernels.setConstraint(CONSTRAINT_KINDS.indexOf(kind), shape.rows, shape.columns, m, ...bounds);
  return correct && kernels.setCorrection(correct, codewordsPerPage(shape));
}

/** Compiled kernels, and a way to make each instance's imports. */
export interface KernelBuild {
  module: WebAssembly.Module;
  imports?: () => WebAssembly.Imports;
}

const OUT_OF_ADDRESS_SPACE =
  'evengrid could not reserve address space for WebAssembly, which takes about 10 GiB an instance ' +
  'but uses almost none of it. Lift the limit on virtual memory (ulimit -v), or set ' +
  'NODE_OPTIONS=--disable-wasm-trap-handler, which reserves far less.';

let build: KernelBuild | undefined;
let loading: Promise<void> | undefined;

/** Compiles the kernels, once. Everything else in the codec is synchronous after this. */
export function loadKernels(): Promise<void> {
  loading ??= compile();
  return loading;
}

/** Runs the codec on another build, such as the checked one. Call it before anything else. */
export function useKernels(other: KernelBuild): void {
  build = other;
  loading = Promise.resolve();
}

async function compile(): Promise<void> {
  // Every start pays for this, and `Uint8Array.from` would call a function for each byte.
  const text = atob(KERNELS_BASE64);
  const binary = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) binary[at] = text.charCodeAt(at);
  try {
    build = { module: await WebAssembly.compile(binary) };
  } catch (cause) {
    throw new Error(whyCompilingFailed(binary, cause), { cause });
  }
}

/** A host that forbids compiling still validates, so validating tells a ban from a lack of SIMD. */
function whyCompilingFailed(binary: BufferSource, cause: unknown): string {
  if (typeof WebAssembly !== 'object') {
    return 'evengrid needs WebAssembly, which this host lacks or has turned off, as --jitless does.';
  }
  if (cause instanceof RangeError) return OUT_OF_ADDRESS_SPACE;
  if (!WebAssembly.validate(binary)) {
    return (
      'evengrid needs WebAssembly with SIMD, which this host lacks. On x86-64 that takes SSE4.1; ' +
      'in a virtual machine, pass the host CPU through.'
    );
  }
  return (
    'evengrid needs to compile WebAssembly, which this host forbids. In a browser, add ' +
    "'wasm-unsafe-eval' to script-src in the Content-Security-Policy. In a sandbox, allow " +
    'WebAssembly code generation.'
  );
}

export function instantiate(): Kernels {
  if (!build) throw new Error('Await loadKernels() before using the codec.');
  const imports = build.imports?.() ?? {};
  const randomWord = () => crypto.getRandomValues(new Uint32Array(1))[0] ?? 0;
  try {
    const instance = new WebAssembly.Instance(build.module, { ...imports, host: { randomWord } });
    return instance.exports as unknown as Kernels;
  } catch (cause) {
    throw cause instanceof RangeError ? new Error(OUT_OF_ADDRESS_SPACE, { cause }) : cause;
  }
}
