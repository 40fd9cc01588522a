// Compiles the embedded kernels and makes instances of them. A host that cannot is told why.

import { type Constraint, CONSTRAINT_KINDS } from '../model/constraint.js';
import { codewordsPerPage } from '../model/correction.js';
import { KERNELS_BASE64 } from './embedded.js';

/** The exports of `assembly/index.ts`, which documents them. Pointers are byte offsets. */
export interface Kernels {
  readonly memory: WebAssembly.Memory;
  reset(): void;
  allocate(bytes: number): number;
  setConstraint(kind: number, rows: number, columns: number, m: number, ...limits: number[]): void;
  setCorrection(correct: number, codewords: number): number;
  longestCodeword(): number;
  selectScheme(kernel: number): void;
  measurePayload(roughly: boolean): number;
  sourceWeight(): number;
  prepareCode(payloadBits: number, sourceWeight: number): number;
  setPayload(payload: number, bits: number, groupPages: number, groupBytes: number): void;
  encodePages(first: number, count: number, rasters: number): number;
  decodePages(
    first: number,
    count: number,
    rasters: number,
    reports: number,
    checksLimits: boolean,
  ): void;
  takeRetries(): number;
  prepareRepair(): void;
  repairPages(from: number, to: number, count: number, reports: number): void;
  markParityCells(raster: number): void;
  slotsPerPage(): number;
  prepareParityPages(maxDataPages: number, maxParityPages: number): void;
  writeParityPages(data: number, dataPages: number, parity: number, parityPages: number): number;
  correctUnit(
    data: number,
    dataPages: number,
    parity: number,
    parityPages: number,
    report: number,
    skipsMinSum: boolean,
  ): void;
  slotsSet(page: number): number;
  prepareReadings(maxPages: number): void;
  sliceReadings(
    values: number,
    pages: number,
    threshold: number,
    onesHigh: boolean,
    rasters: number,
  ): void;
  findCuts(values: number, dataPages: number, parityPages: number, cuts: number): number;
  decodeReadings(
    values: number,
    dataPages: number,
    parityPages: number,
    threshold: number,
    onesHigh: boolean,
    data: number,
    report: number,
  ): void;
  prepareVerifier(): void;
  verifyPages(pages: number, count: number, report: number, room: number): void;
  xxh64(bytes: number, length: number, seed: bigint): bigint;
  frameChecksum(label: number, labelBytes: number, size: number, seed: bigint): number;
  sealSectors(
    payload: number,
    count: number,
    size: number,
    groupBytes: number,
    firstSector: bigint,
    codeHash: bigint,
  ): void;
  openSectors(
    payload: number,
    count: number,
    size: number,
    groupBytes: number,
    firstSector: bigint,
    codeHash: bigint,
    agreements: number,
  ): void;
  findSector(
    payload: number,
    firstBit: number,
    scratch: number,
    size: number,
    firstSector: bigint,
    count: number,
    codeHash: bigint,
  ): number;
  packDigits(digits: number, bytes: number, count: number): void;
  unpackDigits(bytes: number, digits: number, count: number): void;
  packRows(digits: number, bytes: number, width: number, rows: number): void;
  unpackRows(bytes: number, digits: number, width: number, rows: number): void;
}

/**
 * Tells an instance which pages it works on. Returns the number of their parity cells, which is 0
 * if `correct` is, or if the parity does not fit.
 */
export function setConstraint(kernels: Kernels, constraint: Constraint, correct = 0): number {
  const { kind, shape, m, limits, columnLimits } = constraint;
  const bounds = [limits.min, limits.max, columnLimits.min, columnLimits.max];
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
