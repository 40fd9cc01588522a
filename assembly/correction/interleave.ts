// Deals a page's bytes out to its K codewords, so that damage in one place falls on all of them.
//
// Byte b of row r goes to codeword (r + skew · b) mod K. So K bytes in a column go to K different
// codewords. The skew has no factor in common with K, so the same holds for K bytes in a row. And
// it is near K / φ², with φ the golden ratio, which keeps a blot of any shape nearly even too.
//
//   0 3 2 1 0 3      A band of K rows gives each codeword one byte from each column. A codeword's
//   1 0 3 2 1 0      body is those bytes from left to right, band after band. Rows below the
//   2 1 0 3 2 1      page count as zeros.
//   3 2 1 0 3 2
//
// To gather the bodies, row r is first copied to body r mod K. What remains is to rotate each
// column of bytes among the bodies. As in a barrel shifter, that takes one pass for each bit of
// the distance, in which a mask picks the bytes that move.

import { Grid } from '../bits/grid';
import { allocate } from '../bits/memory';
import { divideUp, fieldBits } from '../bits/words';
import { Shape } from '../constraint';

/** Format (The BCH code): the bytes of a codeword's body. */
export function bodyBytes(shape: Shape, codewords: i32): i32 {
  return divideUp(shape.rows, codewords) * shape.rowBytes;
}

/**
 * Format (The cells of a codeword): the least number from 0.382 · K up that has no factor in common
 * with K.
 */
function skewFor(codewords: i32): i32 {
  let skew = divideUp(382 * codewords, 1000);
  while (greatestCommonDivisor(skew, codewords) > 1) skew++;
  return skew;
}

function greatestCommonDivisor(a: i32, b: i32): i32 {
  return b ? greatestCommonDivisor(b, a % b) : a;
}

export class Interleave {
  /** The bytes of a gathered body, which starts with zeros to make it whole pairs of vectors. */
  readonly paddedBytes: i32;
  /** The distance between gathered bodies. */
  readonly spacing: i32;
  private readonly padding: i32;
  private readonly skew: i32;
  private readonly passes: i32;
  private readonly masks: usize;
  /** The passes go back and forth between these two. */
  private readonly bodies: usize;
  private readonly spare: usize;

  constructor(
    private readonly shape: Shape,
    readonly codewords: i32,
  ) {
    const bytes = bodyBytes(shape, codewords);
    const paddedBytes = (bytes + 31) & -32;
    const spacing = paddedBytes + 32;
    const passes = fieldBits(codewords);
    this.paddedBytes = paddedBytes;
    this.spacing = spacing;
    this.padding = paddedBytes - bytes;
    this.skew = skewFor(codewords);
    this.passes = passes;
    this.masks = allocate(passes * paddedBytes);
    this.bodies = allocate(codewords * spacing);
    this.spare = allocate(codewords * spacing);
    for (let at = 0; at < bytes; at++) {
      const distance = this.codewordAt(0, 8 * (at % shape.rowBytes));
      for (let pass = 0; pass < passes; pass++) {
        store<u8>(this.masks + pass * paddedBytes + this.padding + at, -((distance >> pass) & 1));
      }
    }
  }

  codewordAt(row: i32, column: i32): i32 {
    return (row + this.skew * (column >> 3)) % this.codewords;
  }

  /** The column of a body's bit. It may be one of the spare bits at the end of a row. */
  columnOf(bit: i32): i32 {
    return bit % (8 * this.shape.rowBytes);
  }

  /** The row of a body's bit. It may be below the page. */
  rowOf(codeword: i32, bit: i32): i32 {
    const band = bit / (8 * this.shape.rowBytes);
    const inBand = codeword - this.codewordAt(0, this.columnOf(bit));
    return band * this.codewords + (inBand < 0 ? inBand + this.codewords : inBand);
  }

  /** Returns the page's bodies, with zeros for the cells that are set in `omitted`. */
  gather(page: Grid, omitted: Grid): usize {
    let from = this.bodies;
    let to = this.spare;
    for (let index = 0; index < this.codewords; index++) this.copyRows(index, page, omitted);
    for (let pass = 0; pass < this.passes; pass++) {
      this.rotate(to, from, pass);
      const rotated = to;
      to = from;
      from = rotated;
    }
    return from;
  }

  /** A row's last vectors run into the places of the next rows, which are written afterwards. */
  private copyRows(index: i32, page: Grid, omitted: Grid): void {
    const rowBytes = <usize>this.shape.rowBytes;
    const bandBytes = this.codewords * page.stride;
    const toMask = omitted.cells - page.cells;
    const end = page.row(page.height);
    const body = this.bodies + index * this.spacing;
    let to = body + this.padding;
    for (let row = page.row(index); row < end; row += bandBytes, to += rowBytes) {
      let at: usize = 0;
      do {
        const cells = row + at;
        v128.store(to + at, v128.andnot(v128.load(cells), v128.load(cells + toMask)));
        v128.store(to + at, v128.andnot(v128.load(cells, 16), v128.load(cells + toMask, 16)), 16);
      } while ((at += 32) < rowBytes);
    }
    for (; to < body + this.paddedBytes; to += 16) v128.store(to, i64x2.splat(0));
  }

  /** Moves the bytes that the pass's mask picks to the body 2^pass further on. */
  private rotate(to: usize, from: usize, pass: i32): void {
    const bytes = <usize>this.paddedBytes;
    const mask = this.masks + pass * bytes;
    for (let index = 0; index < this.codewords; index++) {
      const source = (index + this.codewords - (1 << pass)) % this.codewords;
      const moving = from + source * this.spacing;
      const staying = from + index * this.spacing;
      const target = to + index * this.spacing;
      let at: usize = 0;
      do {
        const front = v128.bitselect(
          v128.load(moving + at),
          v128.load(staying + at),
          v128.load(mask + at),
        );
        const back = v128.bitselect(
          v128.load(moving + at, 16),
          v128.load(staying + at, 16),
          v128.load(mask + at, 16),
        );
        v128.store(target + at, front);
        v128.store(target + at, back, 16);
      } while ((at += 32) < bytes);
    }
  }
}
