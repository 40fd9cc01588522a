// Keeps the WASM instances of the codes that were used last. Each is set up once for one purpose, and has
// no garbage collector, so memory is given back by dropping or resetting a whole instance.

import { instantiate, type Kernels } from './module.js';

/** A kernel instance that is set up for one purpose, such as one code. */
export interface Setup<State> {
  /** Equal keys mean interchangeable instances. */
  readonly key: string;
  /** Makes every allocation. Memory never grows afterwards, so views in the state stay attached. */
  readonly prepare: (kernels: Kernels) => State;
}

interface Instance {
  kernels: Kernels;
  state: unknown;
  /** The call that last used it. Reordering the map instead would make garbage on every call. */
  usedAt: number;
}

const MAX_INSTANCES = 16;
const MAX_BYTES = 48 << 20;
/** WASM memory never shrinks, so an instance that has grown past this is dropped, not reused. */
const MAX_REUSED_BYTES = 4 << 20;

const instances = new Map<string, Instance>();
let calls = 0;
let spare: Kernels | undefined;

/** Runs `work` on the instance for `setup`. A trap costs that instance and this call only. */
export function withInstance<State, Result>(
  setup: Setup<State>,
  work: (state: State) => Result,
): Result {
  const instance = instances.get(setup.key) ?? open(setup);
  instance.usedAt = ++calls;
  try {
    return work(instance.state as State);
  } catch (error) {
    if (error instanceof WebAssembly.RuntimeError) instances.delete(setup.key);
    throw error;
  }
}

/** Runs `work` on a fresh instance, and keeps nothing of it. */
export function withScratch<Result>(work: (kernels: Kernels) => Result): Result {
  const kernels = takeFresh();
  const result = work(kernels);
  retire(kernels);
  return result;
}

function open(setup: Setup<unknown>): Instance {
  const kernels = takeFresh();
  const state = setup.prepare(kernels);
  let bytes = sizeOf(kernels);
  for (const other of instances.values()) bytes += sizeOf(other.kernels);
  // The latest stays whatever its size. It may be in use further up the stack, or be needed in
  // turns with the new one, as for a large unit of readings.
  const byAge = [...instances].sort(([, a], [, b]) => a.usedAt - b.usedAt);
  for (const [key, oldest] of byAge.slice(0, -1)) {
    if (instances.size < MAX_INSTANCES && bytes <= MAX_BYTES) break;
    instances.delete(key);
    bytes -= sizeOf(oldest.kernels);
    retire(oldest.kernels);
  }
  const instance = { kernels, state, usedAt: calls };
  instances.set(setup.key, instance);
  return instance;
}

function takeFresh(): Kernels {
  const kernels = spare ?? instantiate();
  spare = undefined;
  kernels.reset();
  return kernels;
}

function retire(kernels: Kernels): void {
  if (sizeOf(kernels) <= MAX_REUSED_BYTES) spare = kernels;
}

function sizeOf(kernels: Kernels): number {
  return kernels.memory.buffer.byteLength;
}
