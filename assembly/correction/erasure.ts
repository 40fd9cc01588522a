// Tells how near a page is to an erased one, which is all zeros or all ones.
//
// The distance is the most cells that differ in any one codeword. A page within `correct` of an
// erased one is taken to be erased, and no page is written within twice that. So the flips that the
// parity corrects never make a written page look erased, nor an erased page look written.

import { Grid } from '../bits/grid';
import { allocate, loadInt, storeInt } from '../bits/memory';
import { flipPrefix } from '../bits/stream';
import { Interleave } from './interleave';
import { ParityCells } from './parity-cells';

export class Erasure {
  /** For each codeword, its cells, and the ones of the page that was last weighed. */
  readonly sizes: usize;
  private readonly weights: usize;

  constructor(
    private readonly interleave: Interleave,
    private readonly cells: ParityCells,
  ) {
    this.sizes = allocate(4 * interleave.codewords);
    this.weights = allocate(4 * interleave.codewords);
    const ones = new Grid(cells.omitted.height, cells.omitted.width);
    for (let row = 0; row < ones.height; row++) flipPrefix(ones.row(row), ones.width);
    this.weighCodewords(this.sizes, ones);
  }

  isWithin(page: Grid, distance: i32): bool {
    const codewords = this.interleave.codewords;
    if (hasMoreOfBoth(page, distance * codewords)) return false;
    this.weighCodewords(this.weights, page);
    let mostOnes = 0;
    let mostZeros = 0;
    for (let codeword = 0; codeword < codewords; codeword++) {
      const ones = loadInt(this.weights, codeword);
      mostOnes = max(mostOnes, ones);
      mostZeros = max(mostZeros, loadInt(this.sizes, codeword) - ones);
    }
    return min(mostOnes, mostZeros) <= distance;
  }

  private weighCodewords(weights: usize, page: Grid): void {
    memory.fill(weights, 0, 4 * this.interleave.codewords);
    for (let row = 0; row < page.height; row++) {
      for (let column = 0; column < page.width; column += 8) {
        const ones = popcnt(<i32>load<u8>(page.row(row) + (column >> 3)));
        const codeword = this.interleave.codewordAt(row, column);
        storeInt(weights, codeword, loadInt(weights, codeword) + ones);
      }
    }
    this.cells.recountDealt(weights, page);
  }
}

/** Whether a page has more than `count` ones and zeros each. Its first rows mostly settle that. */
function hasMoreOfBoth(page: Grid, count: i32): bool {
  for (let row = 0, ones = 0; row < page.height; row++) {
    ones += page.rowWeight(row);
    if (min(ones, (row + 1) * page.width - ones) > count) return true;
  }
  return false;
}
