// The limits that a scheme keeps in each row and each column while it fills the unreserved cells.
//
// They start as the constraint's, less what the line's reserved cells may add. Rows and columns
// count the same ones, but on a rectangle, or with reserved cells, they may disagree about how many
// there are. A page filled row by row would then fail near its end. So the limits are
// narrowed until they agree. On a square with no reserved cells, nothing changes.

import { ColumnWeights } from '../../bits/columns';
import { allocate } from '../../bits/memory';
import { divideUp } from '../../bits/words';
import { Constraint, Limits } from '../../constraint';
import { ReservedCells } from '../reserved-cells';

/** All the rows of a page, or all its columns. */
export class Lines {
  // One 16-bit number a line, with zeros after them up to a multiple of 128 lines.
  readonly mins: usize;
  readonly maxes: usize;
  readonly lengths: usize;

  constructor(readonly count: i32) {
    const bytes = ((count + 127) & -128) << 1;
    this.mins = allocate(bytes);
    this.maxes = allocate(bytes);
    this.lengths = allocate(bytes);
  }

  minOf(line: i32): i32 {
    return load<i16>(this.mins + (line << 1));
  }

  maxOf(line: i32): i32 {
    return load<i16>(this.maxes + (line << 1));
  }

  /** The number of its cells that are not reserved. */
  lengthOf(line: i32): i32 {
    return load<i16>(this.lengths + (line << 1));
  }

  areAlike(a: i32, b: i32): bool {
    const sameLimits = this.minOf(a) == this.minOf(b) && this.maxOf(a) == this.maxOf(b);
    return sameLimits && this.lengthOf(a) == this.lengthOf(b);
  }

  setLimits(line: i32, minWeight: i32, maxWeight: i32): void {
    store<i16>(this.mins + (line << 1), minWeight);
    store<i16>(this.maxes + (line << 1), maxWeight);
  }

  /** Gives a line of `cells` cells its limits, less what its `taken` reserved cells may add. */
  start(line: i32, cells: i32, limits: Limits, reserved: ReservedCells | null, taken: i32): void {
    const minWeight = limits.min - (reserved ? reserved.minOnes(taken) : 0);
    const maxWeight = limits.max - (reserved ? reserved.maxOnes(taken) : 0);
    store<i16>(this.lengths + (line << 1), cells - taken);
    this.setLimits(line, max(minWeight, 0), min(maxWeight, cells - taken));
  }

  /** The fewest and the most ones that these lines allow the whole page. */
  total(): Limits {
    let minWeight = 0;
    let maxWeight = 0;
    for (let line = 0; line < this.count; line++) {
      minWeight += this.minOf(line);
      maxWeight += this.maxOf(line);
    }
    return new Limits(minWeight, maxWeight);
  }

  /** The most ones that any line may have. */
  heaviest(): i32 {
    let weight = 0;
    for (let line = 0; line < this.count; line++) weight = max(weight, this.maxOf(line));
    return weight;
  }

  /** The most zeros that any line may have. */
  mostZeros(): i32 {
    let zeros = 0;
    for (let line = 0; line < this.count; line++)
      zeros = max(zeros, this.lengthOf(line) - this.minOf(line));
    return zeros;
  }

  /** The narrowest and the widest of the lines' ranges. */
  ranges(): Limits {
    let narrowest = i32.MAX_VALUE;
    let widest = i32.MIN_VALUE;
    for (let line = 0; line < this.count; line++) {
      narrowest = min(narrowest, this.maxOf(line) - this.minOf(line));
      widest = max(widest, this.maxOf(line) - this.minOf(line));
    }
    return new Limits(narrowest, widest);
  }

  /**
   * Format (The limits of each line): deals ones out to the lines in turn, from their minimums,
   * until they have `weight`.
   */
  makeExact(weight: i32): void {
    assert(weight <= this.total().max);
    let left = weight - this.total().min;
    for (let line = 0; left > 0; line = (line + 1) % this.count) {
      if (this.minOf(line) == this.maxOf(line)) continue;
      this.setLimits(line, this.minOf(line) + 1, this.maxOf(line));
      left--;
    }
    memory.copy(this.maxes, this.mins, this.count << 1);
  }

  cap(maxWeight: i32): void {
    for (let line = 0; line < this.count; line++) {
      this.setLimits(line, this.minOf(line), min(this.maxOf(line), maxWeight));
    }
  }
}

export class LineLimits {
  readonly rows: Lines;
  readonly columns: Lines;
  /** False if the limits leave no page, or only one that is all zeros or all ones. */
  usable: bool = false;

  constructor(constraint: Constraint, reserved: ReservedCells | null) {
    const shape = constraint.shape;
    const rows = new Lines(shape.rows);
    const columns = new Lines(shape.columns);
    this.rows = rows;
    this.columns = columns;

    const inColumns = new ColumnWeights(shape.columns);
    if (reserved) inColumns.weigh(reserved.mask, 0, shape.rows);
    for (let row = 0; row < shape.rows; row++) {
      const taken = reserved ? reserved.mask.rowWeight(row) : 0;
      rows.start(row, shape.columns, constraint.limits, reserved, taken);
    }
    for (let column = 0; column < shape.columns; column++) {
      columns.start(column, shape.rows, constraint.columnLimits, reserved, inColumns.at(column));
    }
    this.reconcile(shape.cells - (reserved ? reserved.count : 0));
  }

  /**
   * Format (The limits of each line): narrows the limits until rows and columns agree about a page
   * of `cells` cells.
   */
  private reconcile(cells: i32): void {
    const rowRanges = this.rows.ranges();
    const columnRanges = this.columns.ranges();
    const byRows = this.rows.total();
    const byColumns = this.columns.total();
    const minWeight = max(byRows.min, byColumns.min);
    const maxWeight = min(byRows.max, byColumns.max);
    if (rowRanges.min < 0 || columnRanges.min < 0 || minWeight > maxWeight) return;
    this.usable = maxWeight > 0 && minWeight < cells;

    if (!minWeight) {
      // Rows that took more than their share would use up the columns early, and starve later rows.
      this.rows.cap(divideUp(byColumns.max, this.rows.count));
    } else if (!columnRanges.min || (!rowRanges.min && columnRanges.min == 1)) {
      // The columns leave the last rows no choice, so the rows above must leave the right total.
      const weight = min(max(cells >> 1, minWeight), maxWeight);
      this.rows.makeExact(weight);
      this.columns.makeExact(weight);
    }
  }
}
