// The limits that stuffing keeps in a page's subarrays, and the state from which it starts.
//
// A subarray is named by its left column, since its limits do not depend on its row: reserved cells
// repeat every m rows. They may all come to hold ones, so each lowers the most weight by one.
//
// Under two limits, the m rows above the page hold an imaginary pattern that keeps both. It runs
// down the first column, up the second, and so on, and alternates over the cells that are not
// reserved. Any m columns hold one stretch of that path, so half of their cells are ones, rounded
// up or down. Without reserved cells the pattern is a checkerboard.

import { ColumnWeights } from '../../bits/columns';
import { Grid } from '../../bits/grid';
import { allocate, allocateBits, loadInt, loadWord, storeInt, storeWord } from '../../bits/memory';
import { writeBit } from '../../bits/stream';
import { tailBits } from '../../bits/words';
import { Limits, Shape } from '../../constraint';
import { ReservedCells } from '../reserved-cells';

/** The room, and the surplus, at a column where no subarray starts. No page can use it up. */
const UNLIMITED = 1 << 25;

export class SubarrayLimits {
  /** Whether there is a lower limit as well as an upper one. */
  readonly balanced: bool;
  /** By left column: how many ones a subarray may gain at the top of the page. */
  readonly firstRooms: usize;
  /** By left column: the most weight of a subarray's unreserved cells, less the least. */
  readonly spreads: usize;
  private readonly above: Grid | null;
  private readonly zeros: usize;

  /** `reserved` may belong to a larger page, whose top left corner then applies. */
  constructor(
    readonly shape: Shape,
    readonly m: i32,
    limits: Limits,
    readonly reserved: ReservedCells | null,
  ) {
    assert(m > 0 && m <= min(shape.rows, shape.columns));
    assert(!reserved || !reserved.inSquares);
    this.balanced = limits.min > 0;
    this.firstRooms = allocate(4 * shape.columns);
    this.spreads = allocate(4 * shape.columns);
    this.above = limits.min > 0 ? new Grid(m, shape.columns) : null;
    this.zeros = allocateBits(shape.columns);
    this.findRooms(limits);
  }

  /** The number of subarrays side by side. */
  get across(): i32 {
    return this.shape.columns - this.m + 1;
  }

  firstRoom(left: i32): i32 {
    return loadInt(this.firstRooms, left);
  }

  spread(left: i32): i32 {
    return loadInt(this.spreads, left);
  }

  /** A one for each reserved cell of a row. Bits past the page's width may be anything. */
  reservedRow(row: i32): usize {
    const reserved = this.reserved;
    return reserved ? reserved.mask.row(row) : this.zeros;
  }

  /** The row that lies m rows above `row`, for one of the first m. */
  rowAbovePage(row: i32): usize {
    assert(row < this.m);
    const above = this.above;
    return above ? above.row(row) : this.zeros;
  }

  private findRooms(limits: Limits): void {
    const m = this.m;
    const columns = this.shape.columns;
    const reserved = this.reserved;
    const above = this.above;
    const reservedCells = new ColumnWeights(reserved ? reserved.mask.width : columns);
    const ones = new ColumnWeights(columns);
    if (reserved) reservedCells.weigh(reserved.mask, 0, m);
    if (above) {
      this.drawPattern(above, reservedCells);
      ones.weigh(above, 0, m);
    }

    // Vector loops read up to eight entries past the last column.
    for (let left = this.across; left < columns + 8; left++) {
      storeInt(this.firstRooms, left, UNLIMITED);
      storeInt(this.spreads, left, 2 * UNLIMITED);
    }
    for (let column = 0, share = 0, weight = 0; column < columns; column++) {
      share += reservedCells.at(column);
      weight += ones.at(column);
      const left = column - m + 1;
      if (left < 0) continue;
      assert(weight >= limits.min && weight + share <= limits.max);
      storeInt(this.firstRooms, left, limits.max - share - weight);
      storeInt(this.spreads, left, limits.spread - share);
      share -= reservedCells.at(left);
      weight -= ones.at(left);
    }
  }

  /**
   * Format (subarray-fill): a checkerboard, inverted where the path has passed an odd number of
   * reserved cells.
   */
  private drawPattern(above: Grid, reservedCells: ColumnWeights): void {
    const cells = allocateBits(above.width);
    for (let column = 0, passed = 0; column < above.width; column++) {
      // The path meets the top of an odd column last.
      const passedAtTop = passed + (column & 1) * reservedCells.at(column);
      writeBit(cells, column, <bool>((this.m + column + passedAtTop) & 1));
      passed += reservedCells.at(column);
    }
    for (let row = 0; row < above.height; row++) {
      for (let word = 0; word < above.words; word++) {
        const used = tailBits(min(above.width - 64 * word, 64));
        const unreserved = ~loadWord(this.reservedRow(row), word) & used;
        storeWord(above.row(row), word, loadWord(cells, word) & unreserved);
        storeWord(cells, word, loadWord(cells, word) ^ unreserved);
      }
    }
  }
}
