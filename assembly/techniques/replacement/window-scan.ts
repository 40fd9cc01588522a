// Finds forbidden windows for sequence replacement. A window is a run of consecutive cells, and is
// forbidden if its weight is outside a range.
//
// The scan slides 64 cells at a time. It counts the ones that enter and leave over that stretch,
// and looks at single cells only if those could take a window out of range.

import { Grid } from '../../bits/grid';
import { read64, weighBits } from '../../bits/stream';
import { transpose } from '../../bits/transpose';
import { ALL, lowBits, weightOf } from '../../bits/words';

export const NOT_FOUND = -1;

export class Windows {
  constructor(
    readonly length: i32,
    readonly minWeight: i32,
    readonly maxWeight: i32,
  ) {}

  /** The start of the first forbidden window between bits `start` and `end`. */
  findForbidden(bits: usize, start: i32, end: i32): i32 {
    const length = this.length;
    const last = end - length;
    if (start > last) return NOT_FOUND;
    const spread = this.maxWeight - this.minWeight;
    let above = weighBits(bits, start, length) - this.minWeight;
    if (<u32>above > <u32>spread) return start;

    for (let at = start; at < last; at += 64) {
      const entering = read64(bits, at + length);
      const leaving = read64(bits, at);
      let changes = entering ^ leaving;
      const gains = weightOf(changes & entering);
      const losses = weightOf(changes & leaving);
      // Whatever their order, these cannot take any of the next 64 windows out of range.
      if (losses <= above && above + gains <= spread) {
        above += gains - losses;
        continue;
      }
      changes &= last - at < 64 ? lowBits(last - at) : ALL;
      for (; changes; changes &= changes - 1) {
        const offset = ctz(changes);
        above += 2 * <i32>((entering >> offset) & 1) - 1;
        if (<u32>above > <u32>spread) return at + <i32>offset + 1;
      }
    }
    return NOT_FOUND;
  }

  /**
   * The first cell, in reading order, of a forbidden window down a column of the first `cells`
   * cells of `page`. Overwrites `columns`.
   */
  findForbiddenInColumns(page: Grid, columns: Grid, cells: i32): i32 {
    const n = page.width;
    transpose(columns, page, n);
    for (let column = 0; column < n; column++) {
      const row = this.findForbidden(columns.row(column), 0, (cells - column + n - 1) / n);
      if (row != NOT_FOUND) return row * n + column;
    }
    return NOT_FOUND;
  }
}
