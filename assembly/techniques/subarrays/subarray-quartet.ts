// Subarray stuffing for up to four pages at once, one in each 32-bit lane of a vector. It gives the
// same pages as `subarray-lanes.ts`, whose terms it uses, and takes half as long for so few. It
// serves small subarrays under an upper limit alone, with no reserved cells.
//
// Wide lanes save work in three ways:
//
// - A lane holds the next 32 bits of its source, and a mask moves along them.
// - No sum overflows. So each column keeps a total of the gains that the last m − 1 rows had there,
//   and a subarray's room is the difference of the totals at its two edges.
// - The lowest ceiling of the last four subarrays comes from those of two pairs. Two such fours,
//   which may overlap, cover the m − 1 subarrays that start before a cell and reach it.

import { allocate } from '../../bits/memory';
import { GroupCoder, PageGroup } from './subarray-group';
import { SubarrayLimits } from './subarray-limits';

export const QUARTET = 4;

// What is kept for each column, as offsets of vectors.
const TOTAL = 0;
/** The lowest ceiling of the subarray that starts here and of the three before it. */
const LOWEST_OF_FOUR = 16;
const COLUMN_BYTES = 32;

/** Two overlapping fours cover from four to eight subarrays. */
export function suitsQuartet(limits: SubarrayLimits): bool {
  return !limits.balanced && !limits.reserved && limits.m > 4 && limits.m <= 9;
}

export class SubarrayQuartet extends GroupCoder {
  /** It has four more columns before the page, and m after it. */
  private readonly columns: usize;
  /** The gains of the last m − 1 rows, in a ring. Each has one more past its last column. */
  private readonly gains: usize;
  private readonly rowBytes: i32;

  constructor(private readonly limits: SubarrayLimits) {
    super();
    assert(suitsQuartet(limits));
    const width = limits.shape.columns;
    const first = allocate(COLUMN_BYTES * (4 + width + limits.m));
    const rowBytes = 16 * (width + 1);
    this.columns = first + 4 * COLUMN_BYTES;
    this.rowBytes = rowBytes;
    this.gains = allocate((limits.m - 1) * rowBytes);
    for (let column = first; column < this.columns; column += COLUMN_BYTES) {
      v128.store(column, i32x4.splat(i32.MAX_VALUE), LOWEST_OF_FOUR);
    }
  }

  fill(group: PageGroup): void {
    this.startPages();
    for (let row = 0; row < this.limits.shape.rows; row++) {
      group.require(this.limits.shape.columns);
      this.fillRow(group, row);
    }
  }

  drain(group: PageGroup): i32 {
    let strays = 0;
    this.startPages();
    for (let row = 0; row < this.limits.shape.rows; row++) strays |= this.drainRow(group, row);
    return strays;
  }

  /** The totals start so that their differences are the first rooms. */
  private startPages(): void {
    const limits = this.limits;
    memory.fill(this.gains, 0, (limits.m - 1) * this.rowBytes);
    memory.fill(this.columns, 0, limits.m * COLUMN_BYTES);
    for (let left = 0; left < limits.shape.columns; left++) {
      const column = this.columns + COLUMN_BYTES * left;
      const total = i32x4.sub(v128.load(column, TOTAL), i32x4.splat(limits.firstRoom(left)));
      v128.store(column + COLUMN_BYTES * limits.m, total, TOTAL);
    }
  }

  // Each of these two is a copy of `codeRow` for one direction.

  private fillRow(group: PageGroup, row: i32): void {
    this.codeRow(group, row, true);
  }

  private drainRow(group: PageGroup, row: i32): i32 {
    return this.codeRow(group, row, false);
  }

  /** Returns a bit for each page that has a one in a blocked cell. @inline */
  private codeRow(group: PageGroup, row: i32, filling: bool): i32 {
    const m = this.limits.m;
    const width = this.limits.shape.columns;
    const zero = i32x4.splat(0);
    const toRightEdge = COLUMN_BYTES * m;
    const toFirstFour = COLUMN_BYTES * (5 - m);
    let column = this.columns;
    let oldGain = this.gains + (row % (m - 1)) * this.rowBytes;
    let gain = zero;
    let strays = zero;
    // The lowest ceilings: of all the subarrays that reach this cell from before it, of the last
    // one, of the last pair, and of the pair that ended one sooner.
    let lowest = i32x4.splat(i32.MAX_VALUE);
    let last = lowest;
    let lastPair = lowest;
    let olderPair = lowest;
    let first = 0;
    do {
      const input = filling ? group.sourcesOfFour() : group.cellsOfFour(row, first);
      const end = column + COLUMN_BYTES * min(width - first, 32);
      let output = zero;
      let cellBit = i32x4.splat(1);
      let sourceBit = cellBit;
      do {
        const total = v128.load(column, TOTAL);
        const ceiling = i32x4.add(gain, i32x4.sub(total, v128.load(column + toRightEdge, TOTAL)));
        moveTotal(column, total, oldGain, gain);
        const top = i32x4.min_s(lowest, ceiling);

        const pair = i32x4.min_s(last, ceiling);
        const four = i32x4.min_s(olderPair, pair);
        v128.store(column, four, LOWEST_OF_FOUR);
        lowest = i32x4.min_s(four, v128.load(column + toFirstFour, LOWEST_OF_FOUR));
        last = ceiling;
        olderPair = lastPair;
        lastPair = pair;

        const free = i32x4.gt_s(top, gain);
        const taken = v128.and(sourceBit, free);
        const inputBit = filling ? sourceBit : cellBit;
        const bit = i32x4.eq(v128.and(input, inputBit), inputBit);
        const one = filling ? v128.and(bit, free) : bit;
        if (!filling) strays = v128.or(strays, v128.andnot(one, free));
        output = v128.or(output, v128.and(one, filling ? cellBit : taken));
        gain = i32x4.sub(gain, one);
        sourceBit = i32x4.add(sourceBit, taken);
        cellBit = i32x4.add(cellBit, cellBit);
        oldGain += 16;
      } while ((column += COLUMN_BYTES) < end);
      if (filling) group.writeCellsOfFour(row, first, output, sourceBit);
      else group.writeSourcesOfFour(output, sourceBit);
    } while ((first += 32) < width);
    moveTotal(column, v128.load(column, TOTAL), oldGain, gain);
    return i32x4.bitmask(strays);
  }
}

/** Replaces the oldest row's gain with this row's, in a column's total and in the ring. @inline */
function moveTotal(column: usize, total: v128, oldGain: usize, gain: v128): void {
  v128.store(column, i32x4.add(i32x4.sub(total, v128.load(oldGain)), gain), TOTAL);
  v128.store(oldGain, gain);
}
