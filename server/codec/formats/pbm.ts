// Pages as netpbm's bitmaps, one image a page, with ones in black. A page's bytes already are the
// raster of a raw (P4) image, so writing only adds the headers.

import { asciiBytes } from '../model/characters.js';
import { bytesPerRow, type Shape } from '../model/shape.js';
import type { Converter } from './format.js';
import { NetpbmParser } from './netpbm-parser.js';

const headerOf = ({ rows, columns }: Shape) => `P4\n${columns} ${rows}\n`;

export const pbm: Converter = {
  parser: (shape) => new NetpbmParser(shape, 'PBM'),

  length: (rowCount, shape) =>
    rowCount * bytesPerRow(shape) + Math.ceil(rowCount / shape.rows) * headerOf(shape).length,

  write(rows, shape, firstRow, output) {
    const header = asciiBytes(headerOf(shape));
    for (let row = firstRow % shape.rows, from = 0, to = 0; from < rows.length; row = 0) {
      if (row === 0) {
        output.set(header, to);
        to += header.length;
      }
      const restOfPage = rows.subarray(from, from + (shape.rows - row) * bytesPerRow(shape));
      output.set(restOfPage, to);
      from += restOfPage.length;
      to += restOfPage.length;
    }
  },
};
