// Pages as one numpy array of shape (pages, rows, columns), written as uint8. An array in C order
// is read a row at a time. In Fortran order no page is complete before the last column, so its
// pages are held, packed, until then.

import { packRows, unpackRows } from '../kernels/digits.js';
import { joined, pieceAt } from '../model/bytes.js';
import { ZERO } from '../model/characters.js';
import type { EvengridError } from '../model/errors.js';
import { bytesPerPage, bytesPerRow } from '../model/shape.js';
import {
  badInput,
  type Converter,
  type PageParser,
  polarityAdvice,
  READINGS_ADVICE,
} from './format.js';
import { type DigitReader, digitReaderFor, valueOf } from './npy-cells.js';
import { Elements } from './npy-elements.js';
import { writeNpyHeader } from './npy-header.js';

export const npy: Converter = {
  parser(shape, length) {
    let array: BitArray | undefined;
    return {
      take(piece, last) {
        array ??= new BitArray(new Elements(piece, shape, length));
        return array.take(piece, last);
      },
    };
  },

  header: writeNpyHeader,

  length: (rowCount, { columns }) => rowCount * columns,

  write(rows, { columns }, _firstRow, output) {
    const digits = unpackRows(rows, columns);
    for (let at = 0; at < digits.length; at++) output[at] = (digits[at] as number) - ZERO;
  },
};

class BitArray implements PageParser {
  readonly #readDigits: DigitReader;
  /** In C order, the digits of an unfinished row. */
  #cutRow: Uint8Array = new Uint8Array(0);
  readonly #held: Uint8Array | undefined;

  constructor(readonly elements: Elements) {
    this.#readDigits = digitReaderFor(elements.header.type);
    this.#held = elements.roomForPages(bytesPerPage(elements.shape));
  }

  take(piece: Uint8Array, last: boolean): Uint8Array {
    const { elements } = this;
    const { size } = elements.header.type;
    const first = elements.count;
    const bytes = elements.take(piece);
    const digits = new Uint8Array(bytes.length / size);
    const done = this.#readDigits(bytes, digits);
    if (done < digits.length) throw this.#notABit(pieceAt(bytes, done, size), first + done);
    if (last) elements.finish();
    if (elements.header.fastest === 'column') return this.#wholeRows(digits);
    if (this.#held) this.#scatter(digits, first, this.#held);
    return (last && this.#held) || new Uint8Array(0);
  }

  #wholeRows(more: Uint8Array): Uint8Array {
    const { columns } = this.elements.shape;
    const digits = joined([this.#cutRow, more]);
    const length = digits.length - (digits.length % columns);
    this.#cutRow = digits.subarray(length);
    return packRows(digits.subarray(0, length), columns);
  }

  #scatter(digits: Uint8Array, first: number, pages: Uint8Array): void {
    const rowBytes = bytesPerRow(this.elements.shape);
    this.elements.forEachPlace(first, digits.length, (index, row, column) => {
      const at = row * rowBytes + (column >> 3);
      pages[at] = (pages[at] as number) | (((digits[index] as number) & 1) << (~column & 7));
    });
  }

  #notABit(element: Uint8Array, index: number): EvengridError {
    const { page, row, column } = this.elements.placeOf(index);
    const value = valueOf(this.elements.header.type, element);
    const cure =
      value === undefined
        ? " Long doubles differ between machines, so save a.astype('float64')."
        : polarityAdvice(Number(value));
    return badInput(
      `Page ${page} has ${value ?? 'another value'} at row ${row}, column ${column}, where a cell ` +
        `must be 0 or 1.${cure} ${READINGS_ADVICE}`,
    );
  }
}
