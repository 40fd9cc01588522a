// What every format provides, and the refusals that they share.

import { EvengridError } from '../model/errors.js';
import { cellsPerPage, describeShape, type Shape, shapeParameters } from '../model/shape.js';

/** Parsers take their input in pieces of this size, which bounds what they hold. */
export const PIECE_BYTES = 64 << 10;

/** Takes the pieces of one input in order, and returns the packed rows or readings that each completes. */
export interface PageParser {
  take(piece: Uint8Array, last: boolean): Uint8Array;
}

/** The reader and writer of a way to store pages other than as packed bytes. */
export interface Converter {
  /** `length` is that of the whole input, if it is known. */
  parser(shape: Shape, length?: number): PageParser;
  /** What precedes the first row, for a format that states its number of pages there. */
  header?(pageCount: number, shape: Shape): Uint8Array;
  /** The length of the first `rowCount` rows of a run of pages, written out, without the header. */
  length(rowCount: number, shape: Shape): number;
  /** Fills `output` with packed rows, which `firstRow` others precede. */
  write(rows: Uint8Array, shape: Shape, firstRow: number, output: Uint8Array): void;
}

export function badInput(message: string): EvengridError {
  return new EvengridError('invalid-body', message);
}

/** For values where bits belong. The readers do not know the action, so it is true of each. */
export const READINGS_ADVICE =
  'If these are measured values, give readings=true (--readings) to decode, salvage or repair ' +
  'them; verify takes only bits.';

/** The decoder takes a reading as a little-endian float32. */
export const BYTES_PER_READING = 4;

export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** Refuses a number of values that is not whole pages. */
export function requireWholePages(count: number, shape: Shape): void {
  if (count % cellsPerPage(shape) === 0) return;
  throw badInput(
    `${describeValueCount(count, shape)} Check ${shapeParameters(shape)}, and that the pages are complete.`,
  );
}

export function describeValueCount(count: number, shape: Shape): string {
  const values = count === 1 ? '1 value is' : `${count} values are`;
  return `${values} not a whole number of ${describeShape(shape)} pages of ${cellsPerPage(shape)} cells each.`;
}

/** For a cell of -1 or 255, the sentence that says why it is not taken for a bit. */
export function polarityAdvice(value: number): string {
  if (value !== -1 && value !== 255) return '';
  const [values, example] = value < 0 ? ['±1', 'a > 0'] : ['0 and 255', 'a == 255'];
  return (
    ` Cells of ${values} are not read, since their polarity would be a guess: either value may ` +
    `stand for a one. Convert them to 0 and 1, in numpy with ${example} or its opposite.`
  );
}
