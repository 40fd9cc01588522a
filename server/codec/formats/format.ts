/** Parsers take their input in pieces of this size, which bounds what they hold. */
export const PIECE_BYTES = 64 << 10;

/** Takes the pieces of one input in order, and returns the packed rows that each completes. */
export interface PageParser {
  take(piece: Uint8Array, last: boolean): Uint8Array;
}

/** A way to write n×n pages other than as bare bytes. */
export interface Format {
  parser(n: number): PageParser;
  /** The length of the first `rowCount` rows of a run of pages, written out. */
  length(rowCount: number, n: number): number;
  /** Fills `output` with packed rows, which `firstRow` others precede. */
  write(rows: Uint8Array, n: number, firstRow: number, output: Uint8Array): void;
}
