// Cuts an npy file into whole elements, and knows which cell each of them is.

import { allocateBytes, joined } from '../model/bytes.js';
import { EvengridError } from '../model/errors.js';
import { cellsPerPage, type Shape } from '../model/shape.js';
import { badInput } from './format.js';
import { type NpyHeader, readNpyHeader } from './npy-header.js';

/** The most bytes of pages that are held for an array in Fortran order. */
const MAX_FORTRAN_BYTES = 128 << 20;

export class Elements {
  readonly header: NpyHeader;
  /** How many have been taken. */
  count = 0;
  readonly #total: number;
  #headerLeft: number;
  /** The start of an element that a piece cut. */
  #cut: Uint8Array = new Uint8Array(0);

  /** `head` is the start of the file, and `inputLength` its length, if that is known. */
  constructor(
    head: Uint8Array,
    readonly shape: Shape,
    readonly inputLength = Infinity,
  ) {
    this.header = readNpyHeader(head, shape);
    this.#headerLeft = this.header.length;
    this.#total = this.header.pageCount * cellsPerPage(shape);
  }

  /** The elements that a piece completes. Pieces start with the header, and may have any size. */
  take(piece: Uint8Array): Uint8Array {
    const { size } = this.header.type;
    const bytes = joined([this.#cut, piece.subarray(this.#headerLeft)]);
    this.#headerLeft = Math.max(0, this.#headerLeft - piece.length);
    if (bytes.length > (this.#total - this.count) * size) {
      throw badInput(
        'The npy file goes on after its array. Save all pages as one, with numpy.stack.',
      );
    }
    const length = bytes.length - (bytes.length % size);
    this.count += length / size;
    this.#cut = new Uint8Array(bytes.subarray(length));
    return bytes.subarray(0, length);
  }

  finish(): void {
    if (this.count === this.#total) return;
    throw badInput(
      `The npy file is cut short: it has ${this.count} of the ${this.#total} cells that its ` +
        'header states.',
    );
  }

  /** Room for all pages of an array in Fortran order, unless the input is too short to fill it. */
  roomForPages(pageBytes: number): Uint8Array<ArrayBuffer> | undefined {
    const { fastest, pageCount, type } = this.header;
    if (fastest === 'column') return undefined;
    if (pageCount * pageBytes > MAX_FORTRAN_BYTES) {
      throw new EvengridError(
        'too-large',
        `The npy array is in Fortran order, so its ${pageCount} pages would all have to be ` +
          `held, and they are over ${MAX_FORTRAN_BYTES >> 20} MiB. Save numpy.ascontiguousarray(a).`,
      );
    }
    const isFilled = this.#total * type.size <= this.inputLength;
    return isFilled ? allocateBytes(pageCount * pageBytes) : undefined;
  }

  /** Where the element with this index in the file belongs. */
  placeOf(index: number) {
    const { rows, columns } = this.shape;
    const { pageCount, fastest } = this.header;
    const split = (first: number, second: number): [number, number, number] => {
      const rest = Math.floor(index / first);
      return [index % first, rest % second, Math.floor(rest / second)];
    };
    let page, row, column;
    if (fastest === 'column') [column, row, page] = split(columns, rows);
    else if (fastest === 'row') [row, page, column] = split(rows, pageCount);
    else [page, row, column] = split(pageCount, rows);
    return { page, row, column };
  }

  /** Visits `count` elements in Fortran order, from `first`. `row` counts through all pages. */
  forEachPlace(
    first: number,
    count: number,
    visit: (index: number, row: number, column: number) => void,
  ): void {
    const { rows } = this.shape;
    const allRows = this.header.pageCount * rows;
    const step = this.header.fastest === 'row' ? 1 : rows;
    const start = this.placeOf(first);
    let [row, column] = [start.page * rows + start.row, start.column];
    for (let index = 0; index < count; index++) {
      visit(index, row, column);
      row += step;
      if (row < allRows) continue;
      row -= allRows - 1;
      if (row < step) continue;
      row = 0;
      column++;
    }
  }
}
