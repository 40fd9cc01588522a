import { allocateBytes } from '../bytes.js';

/** Parsers take their input in pieces of this size, which bounds what they hold. */
export const PIECE_BYTES = 64 << 10;

/** Takes the pieces of one input in order, and returns the packed rows that each completes. */
export interface PageParser {
  take(piece: Uint8Array, last: boolean): Uint8Array;
}

/** A way to write n×n pages other than as bare bytes. */
export interface Format {
  parser(n: number): PageParser;
  /** The length of the first `pageCount` pages, written out. */
  length(pageCount: number, n: number): number;
  /** Fills `output` with whole pages, which `firstPage` others precede. */
  write(pages: Uint8Array, n: number, firstPage: number, output: Uint8Array): void;
}

export function concatenate(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = allocateBytes(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
