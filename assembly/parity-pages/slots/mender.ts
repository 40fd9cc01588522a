// Brings every row and column of a parity page within its limits, by flipping filler where that
// will do, and slots where it will not.
//
// Rows come first. Each column is then mended in a way that keeps the rows: by a flip in a row that
// has room, or by a swap within a row. One of them is always possible. Say that a column has too
// many ones. If another has room for a one, it is lighter, so some row has a one in the first and a
// zero in the second. If none has, the page is too heavy for all those rows to be at their least.

import { ColumnWeights } from '../../bits/columns';
import { Grid } from '../../bits/grid';
import { allocate, loadInt, storeInt } from '../../bits/memory';
import { readBit, readBits } from '../../bits/stream';
import { lowBits } from '../../bits/words';
import { Constraint, Limits } from '../../constraint';
import { Deal } from './deal';

/** A row is searched in pieces of this many cells, and the best cell of a few pieces will do. */
const PIECE = 56;
const ENOUGH_CELLS = 3 * PIECE;
/** A column's room is clamped to this, to share a 16-bit lane with its place in a piece. */
const MAX_ROOM: i16 = 500;
const ANY_ROOM: i32 = -MAX_ROOM;
const NONE = -1;

/** The second cell that a row flips, when it has no room for a flip that mends a column. */
enum Partner {
  /** Filler in a column that has room. */
  Filler,
  /** Filler in any column that is yet to be mended. Weight thus travels across the page. */
  LaterFiller,
  /** A slot in a column that has room. */
  Slot,
}

export class Mender {
  private readonly rowWeights: usize;
  private readonly columnWeights: ColumnWeights;
  private readonly rows: i32;
  private readonly columns: i32;
  private readonly rowLimits: Limits;
  private readonly columnLimits: Limits;
  private cells: usize = 0;
  private stride: i32 = 0;
  private overrides: i32 = 0;

  constructor(
    constraint: Constraint,
    private readonly deal: Deal,
    private readonly slots: i32,
  ) {
    this.rows = constraint.shape.rows;
    this.columns = constraint.shape.columns;
    this.rowLimits = constraint.limits;
    this.columnLimits = constraint.columnLimits;
    this.rowWeights = allocate(constraint.shape.rows << 2);
    this.columnWeights = new ColumnWeights(constraint.shape.columns);
  }

  /** Returns the number of overridden slots. */
  mend(page: Grid): i32 {
    this.cells = page.cells;
    this.stride = page.stride;
    this.overrides = 0;
    this.columnWeights.weigh(page, 0, page.height);
    const rowLimits = this.rowLimits;
    for (let row = 0; row < page.height; row++) {
      const weight = page.rowWeight(row);
      storeInt(this.rowWeights, row, weight);
      if (weight > rowLimits.max) this.mendRow(row, true, weight - rowLimits.max);
      else if (weight < rowLimits.min) this.mendRow(row, false, rowLimits.min - weight);
    }
    const limits = this.columnLimits;
    if (this.columnWeights.within(limits.min, limits.max)) return this.overrides;
    for (let column = 0; column < page.width; column++) {
      const weight = this.columnWeights.at(column);
      if (weight > limits.max) this.mendColumn(column, true, weight - limits.max);
      else if (weight < limits.min) this.mendColumn(column, false, limits.min - weight);
    }
    return this.overrides;
  }

  /** Filler is dealt like the slots, but leftwards from the last column. */
  rowOfFiller(index: i32): i32 {
    return <i32>((<i64>index * this.rows) / (this.rows * this.columns - this.slots));
  }

  private rowOfSlot(index: i32): i32 {
    return <i32>((<i64>(index + 1) * this.rows - 1) / this.slots);
  }

  /** Flips `excess` cells of a row that hold `value`. */
  private mendRow(row: i32, value: bool, excess: i32): void {
    for (; excess; excess--) {
      const column = this.bestFiller(row, value, ANY_ROOM);
      if (column == NONE) break;
      this.flip(row, column);
    }
    for (; excess; excess--) this.flip(row, this.bestSlot(row, value, ANY_ROOM));
  }

  /** The same for a column, in the ways that override the fewest slots first. */
  private mendColumn(column: i32, value: bool, excess: i32): void {
    // Without a least weight, the filler is all zeros and cannot help.
    if (this.rowLimits.min) {
      excess = this.flipFiller(column, value, excess, Partner.Filler);
      excess = this.flipFiller(column, value, excess, Partner.LaterFiller);
      excess = this.flipFiller(column, value, excess, Partner.Slot);
    }
    excess = this.flipSlots(column, value, excess, Partner.Filler);
    excess = this.flipSlots(column, value, excess, Partner.Slot);
    assert(excess == 0);
  }

  /** Flips up to `excess` cells of a column's filler that hold `value`. Returns what is left. */
  private flipFiller(column: i32, value: bool, excess: i32, partner: Partner): i32 {
    const columns = this.columns;
    const end = this.rows * columns - this.slots;
    for (let index = columns - 1 - column; excess && index < end; index += columns) {
      excess -= <i32>this.tryFlip(this.rowOfFiller(index), column, value, partner);
    }
    return excess;
  }

  /** The same for its slots. */
  private flipSlots(column: i32, value: bool, excess: i32, partner: Partner): i32 {
    for (let index = column; excess && index < this.slots; index += this.columns) {
      excess -= <i32>this.tryFlip(this.rowOfSlot(index), column, value, partner);
    }
    return excess;
  }

  /** Flips a cell if it holds `value` and its row can be kept within the limits. */
  private tryFlip(row: i32, column: i32, value: bool, partner: Partner): bool {
    if (readBit(this.row(row), column) != value) return false;
    if (loadInt(this.rowWeights, row) == (value ? this.rowLimits.min : this.rowLimits.max)) {
      let other: i32;
      if (partner == Partner.Filler) other = this.bestFiller(row, !value, 1);
      else if (partner == Partner.Slot) other = this.bestSlot(row, !value, 1);
      else other = this.bestLaterFiller(row, !value, column + 1);
      if (other == NONE) return false;
      this.flip(row, other);
    }
    this.flip(row, column);
    return true;
  }

  private bestFiller(row: i32, value: bool, minRoom: i32): i32 {
    const count = this.columns - this.deal.turnsOf(row);
    return this.best(row, this.deal.firstPlace(row + 1), count, value, minRoom);
  }

  /** Filler from column `first` on. It lies before the row's slots, after them, or both. */
  private bestLaterFiller(row: i32, value: bool, first: i32): i32 {
    const start = this.deal.firstPlace(row);
    const column = this.best(row, first, start - first, value, ANY_ROOM);
    const after = max(first, start + this.deal.turnsOf(row));
    return column == NONE ? this.best(row, after, this.columns - after, value, ANY_ROOM) : column;
  }

  private bestSlot(row: i32, value: bool, minRoom: i32): i32 {
    return this.best(row, this.deal.firstPlace(row), this.deal.turnsOf(row), value, minRoom);
  }

  /**
   * Searches `count` cells of a row, from `first` on and round its end, for one that holds `value`.
   * Returns the column with the most room to lose that value, or `NONE` if none has `minRoom`.
   */
  private best(row: i32, first: i32, count: i32, value: bool, minRoom: i32): i32 {
    let best = NONE;
    for (let seen = 0; seen < count && (best == NONE || seen < ENOUGH_CELLS);) {
      if (first == this.columns) first = 0;
      const length = min(min(count - seen, this.columns - first), PIECE);
      const cells = readBits(this.row(row), first, length) ^ (value ? <u64>0 : lowBits(length));
      if (cells) {
        const found = this.bestInPiece(cells, first, value);
        if (found >> 6 >= minRoom) {
          best = first + (found & 63);
          minRoom = (found >> 6) + 1;
        }
      }
      first += length;
      seen += length;
    }
    return best;
  }

  /** The greatest 64·room + place among the columns that `cells` marks. @inline */
  private bestInPiece(cells: u64, first: i32, value: bool): i32 {
    const sign = i16x8.splat(value ? 1 : -1);
    const limit = i16x8.splat(<i16>(value ? this.columnLimits.min : this.columnLimits.max));
    const bits = i16x8(1, 2, 4, 8, 16, 32, 64, 128);
    let weights = this.columnWeights.counts + (first << 1);
    let places = i16x8(0, 1, 2, 3, 4, 5, 6, 7);
    const nothing = i16x8.splat(i16.MIN_VALUE);
    let best = nothing;
    do {
      const room = i16x8.mul(i16x8.sub(v128.load(weights), limit), sign);
      const clamped = i16x8.max_s(i16x8.min_s(room, i16x8.splat(MAX_ROOM)), i16x8.splat(-MAX_ROOM));
      const marked = i16x8.eq(v128.and(i16x8.splat(<i16>cells), bits), bits);
      const found = v128.or(i16x8.shl(clamped, 6), places);
      best = i16x8.max_s(best, v128.bitselect(found, nothing, marked));
      places = i16x8.add(places, i16x8.splat(8));
      weights += 16;
    } while ((cells >>= 8));
    best = i16x8.max_s(best, v128.shuffle<u32>(best, best, 2, 3, 0, 1));
    best = i16x8.max_s(best, v128.shuffle<u32>(best, best, 1, 0, 3, 2));
    return max<i32>(i16x8.extract_lane_s(best, 0), i16x8.extract_lane_s(best, 1));
  }

  private flip(row: i32, column: i32): void {
    assert(column != NONE);
    const byte = this.row(row) + (column >> 3);
    store<u8>(byte, (<i32>load<u8>(byte)) ^ (1 << (column & 7)));
    const value = readBit(this.row(row), column);
    const change = value ? 1 : -1;
    storeInt(this.rowWeights, row, loadInt(this.rowWeights, row) + change);
    store<u16>(this.columnWeights.counts + (column << 1), this.columnWeights.at(column) + change);
    if (!this.deal.hasSlot(row, column)) return;
    this.overrides += value == this.deal.bitFor(row, column) ? -1 : 1;
  }

  private row(index: i32): usize {
    return this.cells + index * this.stride;
  }
}
