import { allocateBytes } from '../model/bytes.js';
import { type Setup, withInstance } from './instances.js';
import type { Kernels } from './module.js';

// Conversions between packed bits and the ASCII digits 0 and 1, one a bit.

const BUFFER_BYTES = 64 << 10;

interface Buffers {
  kernels: Kernels;
  input: Uint8Array;
  output: Uint8Array;
}

const BUFFERS: Setup<Buffers> = {
  key: 'digits',
  prepare(kernels) {
    const [input, output] = [kernels.allocate(BUFFER_BYTES), kernels.allocate(BUFFER_BYTES)];
    const view = (at: number) => new Uint8Array(kernels.memory.buffer, at, BUFFER_BYTES);
    return { kernels, input: view(input), output: view(output) };
  },
};

type Kernel = (kernels: Kernels, from: number, to: number, count: number) => void;

/** Passes `source` through a kernel that turns units of `inBytes` into units of `outBytes`. */
function convert(source: Uint8Array, inBytes: number, outBytes: number, kernel: Kernel) {
  const units = Math.ceil(source.length / inBytes);
  const batch = Math.floor(BUFFER_BYTES / Math.max(inBytes, outBytes));
  const result = allocateBytes(units * outBytes);
  withInstance(BUFFERS, ({ kernels, input, output }) => {
    for (let first = 0; first < units; first += batch) {
      const count = Math.min(batch, units - first);
      const piece = source.subarray(first * inBytes, (first + count) * inBytes);
      input.fill(0, piece.length, count * inBytes).set(piece);
      kernel(kernels, input.byteOffset, output.byteOffset, count);
      result.set(output.subarray(0, count * outBytes), first * outBytes);
    }
  });
  return result;
}

/** Rows of `width` digits become rows of ⌈width/8⌉ bytes, as in a page. */
export function packRows(digits: Uint8Array, width: number): Uint8Array<ArrayBuffer> {
  return convert(digits, width, Math.ceil(width / 8), (kernels, from, to, rows) => {
    kernels.packRows(from, to, width, rows);
  });
}

/** The inverse of `packRows`. */
export function unpackRows(bytes: Uint8Array, width: number): Uint8Array<ArrayBuffer> {
  return convert(bytes, Math.ceil(width / 8), width, (kernels, from, to, rows) => {
    kernels.unpackRows(from, to, width, rows);
  });
}

/** Digits become a payload's stream of bits: the first is the lowest bit of the first byte. */
export function packDigits(digits: Uint8Array): Uint8Array<ArrayBuffer> {
  return convert(digits, 8, 1, (kernels, from, to, bytes) =>
    kernels.packDigits(from, to, 8 * bytes),
  );
}

/** The inverse of `packDigits`, eight digits a byte. */
export function unpackDigits(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  return convert(bytes, 1, 8, (kernels, from, to, count) => {
    kernels.unpackDigits(from, to, 8 * count);
  });
}
