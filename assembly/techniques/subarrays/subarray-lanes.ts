// Subarray stuffing for up to sixteen pages at once, one in each byte of a vector. It gives the
// same pages as `subarray-stuffing.ts`, which explains the method and its terms.
//
// Lanes cannot look up a table, so a cell is tested in another way. Each subarray puts a ceiling on
// the row's gain: the gain at its left column, plus its room there. Its surplus gives a floor
// likewise. A cell is blocked if the gain is at the lowest ceiling, or the highest floor, of the m
// subarrays around it.
//
// That is a sliding minimum, which van Herk, and Gil and Werman, find in three steps
// a cell for any m. Cut the row into segments of m columns. The subarrays around a cell start
// either in its own segment, where a running minimum covers them, or in a tail of the segment
// before. The minima of all those tails are found in one backward pass when that segment ends.
//
//   segment before     this segment
//   · · · · t t t t    r r r R · · · ·      R is the cell, and m is 8
//
// The gain starts again from 0 in each segment, so that it fits a byte. Rooms follow from row to
// row by the growth, as in `subarray-room.ts`. A cell or a condition is −1 in a lane where it is
// set, so subtracting it counts it.

import { allocate } from '../../bits/memory';
import { readBit } from '../../bits/stream';
import {
  CELL_BYTES,
  FREE_BEFORE,
  GroupCoder,
  nextSourceBits,
  PageGroup,
  SOURCE_BYTES,
  sourceBitAt,
} from './subarray-group';
import { SubarrayLimits } from './subarray-limits';

/** Over two segments the gain stays within ±127, so a ceiling that saturates is never reached. */
export const MAX_LANE_M = 64;

/** The room and the surplus at a column where no subarray starts. */
const UNLIMITED = 2 * MAX_LANE_M * MAX_LANE_M;

// What is kept for each column, as offsets of vectors. The first three have 16-bit lanes.
/** The room of the subarray that starts here, in the first eight pages and in the others. */
const LOW_ROOMS = 0;
const HIGH_ROOMS = 16;
const SPREAD = 32;
/** The growth that the last row brought, modulo 256. */
const GROWTH = 48;
const COLUMN_BYTES = 64;

/**
 * A ceiling and a floor for each place in a segment. Until the row reaches a place, they are those
 * of the last segment's tail after it. From then on they are those of the place's own subarray.
 */
const BOUNDS = memory.data(32 * MAX_LANE_M, 16);
// These vectors are carried from one word of a row to the next.
const RUNNING_BOUNDS = memory.data(32, 16);
const RUNNING_GAIN = memory.data(16, 16);
const RUNNING_GROWTH = memory.data(16, 16);

export class SubarrayLanes extends GroupCoder {
  /** The page's width, rounded up to whole bytes. The extra cells are treated as reserved. */
  private readonly width: i32;
  private readonly columns: usize;
  /** The last m rows, in a ring. A cell is a vector. */
  private readonly recentRows: usize;
  /** For each cell of m rows, a byte: 0 if it is reserved, and otherwise −1. */
  private readonly unreserved: usize;
  /** The current cell's entry in `BOUNDS`, from one word of a row to the next. */
  private place: usize = 0;
  /** A bit for each page in which draining met a blocked cell that differs from its reference. */
  private strays: i32 = 0;

  constructor(readonly limits: SubarrayLimits) {
    super();
    assert(limits.m <= MAX_LANE_M);
    const width = (limits.shape.columns + 7) & -8;
    const unreserved = allocate(limits.m * width);
    this.width = width;
    this.columns = allocate(COLUMN_BYTES * (width + 1));
    this.recentRows = allocate(16 * limits.m * width);
    this.unreserved = unreserved;
    for (let row = 0; row < limits.m; row++) {
      const reserved = limits.reservedRow(row);
      for (let column = 0; column < limits.shape.columns; column++) {
        store<i8>(unreserved + row * width + column, <i32>readBit(reserved, column) - 1);
      }
    }
  }

  fill(group: PageGroup): void {
    const shape = this.limits.shape;
    this.startPages();
    for (let row = 0; row < shape.rows; row++) {
      group.require(shape.columns);
      this.startRow();
      for (let word = 0; word << 6 < shape.columns; word++) {
        group.readSources();
        if (this.limits.balanced) this.fillBalanced(row, word);
        else this.fillBounded(row, word);
        group.writeCells(row, word);
      }
      this.finishRow();
    }
  }

  drain(group: PageGroup): i32 {
    const shape = this.limits.shape;
    this.startPages();
    for (let row = 0; row < shape.rows; row++) {
      this.startRow();
      for (let word = 0; word << 6 < shape.columns; word++) {
        group.readCells(row, word);
        if (this.limits.balanced) this.drainBalanced(row, word);
        else this.drainBounded(row, word);
        group.writeSources();
      }
      this.finishRow();
    }
    return this.strays;
  }

  private startPages(): void {
    const limits = this.limits;
    for (let left = 0; left <= this.width; left++) {
      const column = this.columns + COLUMN_BYTES * left;
      const starts = left < limits.across;
      const rooms = i16x8.splat(<i16>(starts ? limits.firstRoom(left) : UNLIMITED));
      v128.store(column, rooms, LOW_ROOMS);
      v128.store(column, rooms, HIGH_ROOMS);
      v128.store(column, i16x8.splat(<i16>(starts ? limits.spread(left) : 2 * UNLIMITED)), SPREAD);
      v128.store(column, i8x16.splat(0), GROWTH);
    }
    for (let row = 0, cell = this.recentRows; row < limits.m; row++) {
      const above = limits.rowAbovePage(row);
      for (let column = 0; column < this.width; column++, cell += 16) {
        v128.store(cell, i8x16.splat(-(<i8>readBit(above, column))));
      }
    }
    this.strays = 0;
  }

  private startRow(): void {
    for (let place = BOUNDS; place < BOUNDS + 32 * this.limits.m; place += 32) {
      storeBounds(place, noCeiling(), noFloor());
    }
    this.place = BOUNDS;
    storeBounds(RUNNING_BOUNDS, noCeiling(), noFloor());
    v128.store(RUNNING_GAIN, i8x16.splat(0));
    v128.store(RUNNING_GROWTH, i8x16.splat(0));
  }

  private finishRow(): void {
    v128.store(this.columns + COLUMN_BYTES * this.width, v128.load(RUNNING_GROWTH), GROWTH);
  }

  // Each of these four is a copy of `codeWord` without the steps that it does not need.

  private fillBounded(row: i32, word: i32): void {
    this.codeWord(row, word, true, false);
  }

  private fillBalanced(row: i32, word: i32): void {
    this.codeWord(row, word, true, true);
  }

  private drainBounded(row: i32, word: i32): void {
    this.codeWord(row, word, false, false);
  }

  private drainBalanced(row: i32, word: i32): void {
    this.codeWord(row, word, false, true);
  }

  /**
   * Codes 64 cells of each page, from `SOURCE_BYTES` to `CELL_BYTES` or back. In draining, the free
   * cells of each byte end up at the bottom of a byte of the source. It is one long loop because
   * the steps that do not depend on the cell before then run while the processor waits for it.
   * @inline
   */
  private codeWord(row: i32, word: i32, filling: bool, balanced: bool): void {
    const m = this.limits.m;
    const zero = i8x16.splat(0);
    const first = (row % m) * this.width + 64 * word;
    const toLeavingRow = 16 * this.width * (row % m == m - 1 ? 1 - m : 1);
    const lastColumn = this.columns + COLUMN_BYTES * this.width;
    const span = COLUMN_BYTES * m;
    const lastPlace = BOUNDS + 32 * (m - 1);
    const usedBytes = <usize>(2 * min(this.width - 64 * word, 64));
    let column = this.columns + COLUMN_BYTES * 64 * word;
    let recent = this.recentRows + 16 * first;
    let unreserved = this.unreserved + first;
    let place = this.place;
    let ceiling = v128.load(RUNNING_BOUNDS);
    let floor = v128.load(RUNNING_BOUNDS, 16);
    let gain = v128.load(RUNNING_GAIN);
    let growth = v128.load(RUNNING_GROWTH);
    let freeCount = zero;
    let strays = zero;

    let byte: usize = 0;
    do {
      const input = filling ? nextSourceBits(freeCount, byte) : v128.load(byte, CELL_BYTES);
      // Within a byte, the count leaves out whole bytes, so that it stays below 16.
      const counted = v128.and(freeCount, i8x16.splat(-8));
      let output = zero;
      let cellBit = i8x16.splat(1);
      let sourceBit = cellBit;
      if (!filling) v128.store(byte, freeCount, FREE_BEFORE);
      freeCount = i8x16.sub(freeCount, counted);
      const end = unreserved + 8;
      do {
        // The subarray that starts here moves down a row, and adds its bounds.
        const grown = i8x16.sub(
          v128.load(min(column + span, lastColumn), GROWTH),
          v128.load(column, GROWTH),
        );
        const low = i16x8.sub(v128.load(column, LOW_ROOMS), i16x8.extend_low_i8x16_s(grown));
        const high = i16x8.sub(v128.load(column, HIGH_ROOMS), i16x8.extend_high_i8x16_s(grown));
        v128.store(column, low, LOW_ROOMS);
        v128.store(column, high, HIGH_ROOMS);
        v128.store(column, growth, GROWTH);
        const ownCeiling = i8x16.add_sat_s(gain, i8x16.narrow_i16x8_s(low, high));
        ceiling = i8x16.min_s(ceiling, ownCeiling);
        const top = i8x16.min_s(ceiling, v128.load(place));
        v128.store(place, ownCeiling);
        let bottom = zero;
        if (balanced) {
          const spread = v128.load(column, SPREAD);
          const surplus = i8x16.narrow_i16x8_s(i16x8.sub(spread, low), i16x8.sub(spread, high));
          const ownFloor = i8x16.sub_sat_s(gain, surplus);
          floor = i8x16.max_s(floor, ownFloor);
          bottom = i8x16.max_s(floor, v128.load(place, 16));
          v128.store(place, ownFloor, 16);
        }

        // The cell takes a bit of the source, or gives one back.
        const usable = v128.load8_splat(unreserved);
        const reference = balanced ? v128.load(recent) : zero;
        const bound = balanced ? v128.bitselect(bottom, top, reference) : top;
        const free = v128.andnot(usable, i8x16.eq(gain, bound));
        let cell: v128;
        if (filling) {
          sourceBit = sourceBitAt(freeCount);
          const bit = i8x16.eq(v128.and(v128.and(input, usable), sourceBit), sourceBit);
          // Holding the gain within its bounds gives a blocked cell its reference.
          const unchanged = balanced ? i8x16.add(gain, reference) : gain;
          gain = i8x16.min_s(i8x16.sub(unchanged, bit), top);
          if (balanced) gain = i8x16.max_s(gain, bottom);
          cell = i8x16.sub(unchanged, gain);
          // This shifts the cell in from the top, since the bits that it shifts out are zeros.
          output = i8x16.avgr_u(output, cell);
        } else {
          cell = i8x16.eq(v128.and(input, cellBit), cellBit);
          cellBit = i8x16.add(cellBit, cellBit);
          const loss = balanced ? i8x16.sub(cell, reference) : cell;
          gain = i8x16.sub(gain, loss);
          strays = v128.or(strays, v128.andnot(loss, free));
          const taken = v128.and(sourceBit, free);
          output = v128.or(output, v128.and(taken, cell));
          sourceBit = i8x16.add(sourceBit, taken);
        }
        freeCount = i8x16.sub(freeCount, free);

        // Under two limits the reference leaves the subarrays next, and otherwise the oldest row.
        v128.store(recent, cell);
        const leaving = balanced ? reference : v128.load(recent + toLeavingRow);
        growth = i8x16.add(growth, i8x16.sub(leaving, cell));

        if (place == lastPlace) {
          findTails(place, gain, balanced);
          place = BOUNDS;
          ceiling = noCeiling();
          floor = noFloor();
          gain = zero;
        } else {
          place += 32;
        }
        column += COLUMN_BYTES;
        recent += 16;
      } while (++unreserved < end);
      freeCount = i8x16.add(freeCount, counted);
      v128.store((filling ? CELL_BYTES : SOURCE_BYTES) + byte, output);
    } while ((byte += 16) < usedBytes);

    for (; byte < 128; byte += 16) v128.store((filling ? CELL_BYTES : SOURCE_BYTES) + byte, zero);
    v128.store(FREE_BEFORE, freeCount, 128);
    this.place = place;
    storeBounds(RUNNING_BOUNDS, ceiling, floor);
    v128.store(RUNNING_GAIN, gain);
    v128.store(RUNNING_GROWTH, growth);
    if (!filling) this.strays |= i8x16.bitmask(i8x16.ne(strays, zero));
  }
}

/** Ends a segment, whose last entry is at `place` and whose gain has come to `gain`. @inline */
function findTails(place: usize, gain: v128, balanced: bool): void {
  let ceiling = noCeiling();
  let floor = noFloor();
  do {
    const ownCeiling = i8x16.sub_sat_s(v128.load(place), gain);
    v128.store(place, ceiling);
    ceiling = i8x16.min_s(ceiling, ownCeiling);
    if (balanced) {
      const ownFloor = i8x16.sub_sat_s(v128.load(place, 16), gain);
      v128.store(place, floor, 16);
      floor = i8x16.max_s(floor, ownFloor);
    }
  } while ((place -= 32) >= BOUNDS);
}

/** @inline */
function storeBounds(place: usize, ceiling: v128, floor: v128): void {
  v128.store(place, ceiling);
  v128.store(place, floor, 16);
}

/** @inline */
function noCeiling(): v128 {
  return i8x16.splat(i8.MAX_VALUE);
}

/** @inline */
function noFloor(): v128 {
  return i8x16.splat(i8.MIN_VALUE);
}
