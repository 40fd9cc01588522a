import { unpackRows } from '../digits.js';
import { LINE_FEED } from './characters.js';
import type { Format } from './format.js';
import { TextParser } from './text-parser.js';

/** A line of 0 and 1 for each row, and a blank line between pages. */
export const text: Format = {
  parser: (n) => new TextParser(n),

  length: (pageCount, n) => Math.max(0, pageCount * (n * (n + 1) + 1) - 1),

  write(pages, n, firstPage, output) {
    const digits = unpackRows(pages, n);
    output.fill(LINE_FEED);
    for (let row = 0, at = 0; row * n < digits.length; row++, at += n + 1) {
      const followsPage = row % n === 0 && firstPage + row > 0;
      if (followsPage) at++;
      output.set(digits.subarray(row * n, (row + 1) * n), at);
    }
  },
};
