import type { Format } from './format.js';
import { PbmParser } from './pbm-parser.js';

const headerOf = (n: number) => `P4\n${n} ${n}\n`;

/** One PBM image a page, with ones in black. A page's bytes already are a P4 raster. */
export const pbm: Format = {
  parser: (n) => new PbmParser(n),

  length: (rowCount, n) =>
    rowCount * Math.ceil(n / 8) + Math.ceil(rowCount / n) * headerOf(n).length,

  write(rows, n, firstRow, output) {
    const header = new TextEncoder().encode(headerOf(n));
    for (let row = firstRow % n, from = 0, to = 0; from < rows.length; row = 0) {
      if (row === 0) {
        output.set(header, to);
        to += header.length;
      }
      const restOfPage = rows.subarray(from, from + (n - row) * Math.ceil(n / 8));
      output.set(restOfPage, to);
      from += restOfPage.length;
      to += restOfPage.length;
    }
  },
};
