// Pages as text: a line for each row, and a blank line between pages. The three formats differ only
// in what they write between cells, and one parser reads them all.

import { unpackRows } from '../kernels/digits.js';
import { LINE_FEED } from '../model/characters.js';
import type { Shape } from '../model/shape.js';
import type { Converter } from './format.js';
import { BitTable } from './text-bits.js';
import { TextParser } from './text-parser.js';

/** `separator` is one character, or empty to run the digits together. */
export function textWith(separator: string): Converter {
  const lineLength = ({ columns }: Shape) => (separator ? 2 * columns : columns + 1);
  return {
    parser: (shape) => new TextParser(new BitTable(shape)),

    length: (rowCount, shape) =>
      rowCount * lineLength(shape) + Math.max(0, Math.ceil(rowCount / shape.rows) - 1),

    write(rows, shape, firstRow, output) {
      const { columns } = shape;
      const digits = unpackRows(rows, columns);
      if (separator) output.fill(separator.charCodeAt(0));
      for (let row = firstRow, from = 0, to = 0; from < digits.length; row++, from += columns) {
        if (row > 0 && row % shape.rows === 0) output[to++] = LINE_FEED;
        if (separator) {
          for (let at = 0; at < columns; at++) output[to + 2 * at] = digits[from + at] as number;
        } else {
          output.set(digits.subarray(from, from + columns), to);
        }
        to += lineLength(shape);
        output[to - 1] = LINE_FEED;
      }
    },
  };
}
