import { bytesPerPage } from '../constraint.js';
import type { Format } from './format.js';
import { PbmParser } from './pbm-parser.js';

const headerOf = (n: number) => `P4\n${n} ${n}\n`;

/** One PBM image a page, with ones in black. A page's bytes already are a P4 raster. */
export const pbm: Format = {
  parser: (n) => new PbmParser(n),

  length: (pageCount, n) => pageCount * (headerOf(n).length + bytesPerPage(n)),

  write(pages, n, _firstPage, output) {
    const header = new TextEncoder().encode(headerOf(n));
    const size = bytesPerPage(n);
    for (let from = 0, at = 0; from < pages.length; from += size, at += header.length + size) {
      output.set(header, at);
      output.set(pages.subarray(from, from + size), at + header.length);
    }
  },
};
