// Follows pages row by row, and tells which cells of the next row their columns force.
//
// A column is forced to 0 once it has all the ones that it may have, and to 1 once it has all the
// zeros. It then stays forced. A decoder sees the same rows above, so it finds the same columns.
//
// Several pages are followed as one wide page: each of its rows holds that row of every page, one
// after another. Call `start`, and then `settle` for the first row. No further column can be forced
// before the one with the least room has had time to use it up, so the rows until then, a run, have
// the same columns forced. `select` tells what that leaves free in a row, and `scatter` and
// `gather` move the free cells. Then call `settle` for the row after the run.

import { countStrip, MAX_STRIP_ROWS, STRIP_PLANES } from '../../bits/columns';
import { Counters, planesOf, subtractPlanes } from '../../bits/counters';
import { closeGaps, openGaps } from '../../bits/gaps';
import { Grid } from '../../bits/grid';
import { allocate, wordsFor } from '../../bits/memory';
import { read64, spill } from '../../bits/stream';
import { weightOf } from '../../bits/words';
import { ReservedCells } from '../reserved-cells';
import { Lines } from './line-limits';
import { ReservedRuns } from './reserved-runs';

/** Below this, adding rows one by one costs less than counting them together. */
const MIN_ROWS_TOGETHER = 3;
/** After a run of one row, at least this many rows go singly. */
const MIN_UNMEASURED_ROWS = 4;

// A strip's ones, zeros and reserved cells in some rows. The planes past the eighth stay zeros.
const ONES = memory.data(16 * 16, 16);
const ZEROS = memory.data(16 * 16, 16);
const RESERVED = memory.data(16 * STRIP_PLANES, 16);

export class ForcedColumns {
  /** The cells of the selected row that are neither forced nor reserved. */
  freeCells: i32 = 0;
  /** The cells of the selected row that are forced to 1. */
  forcedOnes: i32 = 0;
  /** Bytes from one row of the wide page to the next. */
  stride: usize = 0;
  private anyForced: bool = false;
  private cells: usize = 0;
  private readonly width: i32;
  /** The bytes of one page's row. */
  readonly rowBytes: usize;
  private pageCount: i32 = 0;
  /** How many rows the counters include. */
  private counted: i32 = 0;
  /** Until this row, runs are taken to be single rows. */
  private singleRowsUntil: i32 = 0;
  private readonly ones: Counters;
  /** Absent if no column has a minimum. */
  private zeros: Counters | null = null;
  /** The reserved cells of the wide page. */
  private reserved: Grid | null = null;
  private runs: ReservedRuns = changetype<ReservedRuns>(0);
  /** One bit a column. The spare columns of each page's last word count as forced to 0. */
  private readonly forced: usize;
  private readonly forcedToOne: usize;

  constructor(columns: Lines, reserved: ReservedCells | null, maxPages: i32) {
    const words = wordsFor(columns.count);
    const strips = (maxPages * words + 1) >> 1;
    this.width = columns.count;
    this.rowBytes = words << 3;
    this.forced = allocate(16 * strips);
    this.forcedToOne = allocate(16 * strips);
    this.ones = new Counters(strips, columns.heaviest());
    if (columns.total().min) this.zeros = new Counters(strips, columns.mostZeros());
    if (reserved) {
      this.reserved = repeatAcross(reserved.mask, maxPages);
      this.runs = new ReservedRuns(reserved);
    }

    const zeros = this.zeros;
    for (let wide = 0; wide < 64 * words * maxPages; wide++) {
      const column = wide % (64 * words);
      this.ones.setRoom(wide, columns.maxOf(column));
      if (zeros) zeros.setRoom(wide, columns.lengthOf(column) - columns.minOf(column));
    }
  }

  /** Starts at the top of the wide page at `cells`. */
  start(cells: usize, pageCount: i32): void {
    const zeros = this.zeros;
    this.cells = cells;
    this.pageCount = pageCount;
    this.stride = pageCount * this.rowBytes;
    this.counted = 0;
    this.singleRowsUntil = 0;
    this.ones.restart((<i32>this.stride) >> 3);
    if (zeros) zeros.restart((<i32>this.stride) >> 3);
  }

  /** Settles the columns for `row`, given the rows above it. Returns the rows of its run. */
  settle(row: i32): i32 {
    assert(row >= this.counted);
    while (row - this.counted >= MIN_ROWS_TOGETHER) {
      this.countTogether(min(row - this.counted, MAX_STRIP_ROWS));
    }
    while (this.counted < row) this.countRow();
    this.markForced();
    if (row < this.singleRowsUntil) return 1;
    const rows = this.leastRoom();
    // One short run is mostly followed by others, not worth measuring. The more pages, the more so.
    if (rows == 1) this.singleRowsUntil = row + max(this.pageCount, MIN_UNMEASURED_ROWS);
    return rows;
  }

  /** @inline */
  private countRow(): void {
    const ones = this.ones;
    const zeros = this.zeros;
    const reserved = this.reserved;
    const row = this.cells + this.stride * this.counted;
    let at: usize = 0;
    do {
      let cells = v128.load(row + at);
      ones.addOnes(ones.strip(at >> 4), cells);
      if (zeros) {
        if (reserved) cells = v128.or(cells, v128.load(reserved.row(this.counted) + at));
        zeros.addOnes(zeros.strip(at >> 4), v128.not(cells));
      }
    } while ((at += 16) < this.stride);
    this.counted++;
  }

  private countTogether(rows: i32): void {
    const ones = this.ones;
    const zeros = this.zeros;
    const reserved = this.reserved;
    for (let at: usize = 0; at < this.stride; at += 16) {
      countStrip(ONES, this.cells + this.stride * this.counted + at, this.stride, rows);
      ones.add(ones.strip(at >> 4), ONES);
      if (!zeros) continue;
      if (reserved) countStrip(RESERVED, reserved.row(this.counted) + at, reserved.stride, rows);
      countZeros(rows, reserved != null);
      zeros.add(zeros.strip(at >> 4), ZEROS);
    }
    this.counted += rows;
  }

  /** @inline */
  private markForced(): void {
    const ones = this.ones;
    const zeros = this.zeros;
    let forcedCount = 0;
    let at: usize = 0;
    do {
      let forced = ones.exhausted(ones.strip(at >> 4));
      if (zeros) {
        const toOne = v128.andnot(zeros.exhausted(zeros.strip(at >> 4)), forced);
        v128.store(this.forcedToOne + at, toOne);
        forced = v128.or(forced, toOne);
      }
      v128.store(this.forced + at, forced);
      forcedCount +=
        weightOf(i64x2.extract_lane(forced, 0)) + weightOf(i64x2.extract_lane(forced, 1));
    } while ((at += 16) < this.stride);
    this.anyForced = 8 * <i32>at - forcedCount < this.pageCount * this.width;
  }

  /** @inline */
  private leastRoom(): i32 {
    const ones = this.ones;
    const zeros = this.zeros;
    let nearest = i16x8.splat(0);
    let at: usize = 0;
    do {
      nearest = i16x8.max_u(nearest, ones.nearest(ones.strip(at >> 4)));
      if (zeros) nearest = i16x8.max_u(nearest, zeros.nearest(zeros.strip(at >> 4)));
    } while ((at += 16) < this.stride);
    nearest = i16x8.max_u(nearest, v128.shuffle<u32>(nearest, nearest, 2, 3, 0, 1));
    nearest = i16x8.max_u(nearest, v128.shuffle<u32>(nearest, nearest, 1, 0, 3, 2));
    return -i16x8.extract_lane_s(i16x8.max_u(nearest, i32x4.shr_u(nearest, 16)), 0);
  }

  /** Whether every cell of the run is free, so that its rows need no `scatter` or `gather`. */
  get allFree(): bool {
    return !this.anyForced && !this.reserved;
  }

  /** Whether rows of the run that have as many reserved cells also have as many free ones. */
  get rowsAlike(): bool {
    return !this.anyForced || !this.reserved;
  }

  /** Selects a row of the run, in the page that starts at byte `at` of the wide row. @inline */
  select(row: i32, at: usize): void {
    const reserved = this.reserved;
    const end = at + this.rowBytes;
    let freeCells = 0;
    let forcedOnes = 0;
    do {
      const unreserved = reserved ? ~load<u64>(reserved.row(row) + at) : <u64>-1;
      freeCells += weightOf(unreserved & ~load<u64>(this.forced + at));
      forcedOnes += weightOf(unreserved & load<u64>(this.forcedToOne + at));
    } while ((at += 8) < end);
    this.freeCells = freeCells;
    this.forcedOnes = forcedOnes;
  }

  /**
   * Writes rows of the run with their forced cells, and with free cells between them. Those lie
   * packed at the start of each page's part of the same rows of `free`, which is a wide page too.
   */
  scatter(row: i32, end: i32, free: usize): void {
    const reserved = this.reserved;
    do {
      const cells = this.cells + this.stride * row;
      const from = free + this.stride * row;
      if (!reserved) this.scatterRow(cells, from, 0);
      else if (this.anyForced || !this.runs.fits) this.scatterRow(cells, from, reserved.row(row));
      else this.scatterAroundRuns(row, cells, from);
    } while (++row < end);
  }

  /** @inline */
  private scatterAroundRuns(row: i32, cells: usize, free: usize): void {
    let at: usize = 0;
    do this.runs.scatter(row, cells + at, free + at);
    while ((at += this.rowBytes) < this.stride);
  }

  /** @inline */
  private scatterRow(row: usize, free: usize, reserved: usize): void {
    let at: usize = 0;
    do {
      const end = at + this.rowBytes;
      let bit = (<i32>at) << 3;
      do {
        const passed = reserved ? load<u64>(reserved + at) : 0;
        const gaps = load<u64>(this.forced + at) | passed;
        const bits = read64(free, bit);
        const ones = load<u64>(this.forcedToOne + at) & ~passed;
        store<u64>(row + at, openGaps(bits, gaps) | ones);
        bit += 64 - weightOf(gaps);
      } while ((at += 8) < end);
    } while (at < this.stride);
  }

  /** The inverse of `scatter`. The last word of a page's free cells has zeros after them. */
  gather(row: i32, end: i32, free: usize): void {
    const reserved = this.reserved;
    do {
      const cells = this.cells + this.stride * row;
      const to = free + this.stride * row;
      if (!reserved) this.gatherRow(cells, to, 0);
      else if (this.anyForced || !this.runs.fits) this.gatherRow(cells, to, reserved.row(row));
      else this.gatherAroundRuns(row, cells, to);
    } while (++row < end);
  }

  /** @inline */
  private gatherAroundRuns(row: i32, cells: usize, free: usize): void {
    let at: usize = 0;
    do this.runs.gather(row, cells + at, free + at);
    while ((at += this.rowBytes) < this.stride);
  }

  /** @inline */
  private gatherRow(row: usize, free: usize, reserved: usize): void {
    let at: usize = 0;
    do {
      const end = at + this.rowBytes;
      let to = free + at;
      let pending: u64 = 0;
      let held = 0;
      do {
        const gaps = load<u64>(this.forced + at) | (reserved ? load<u64>(reserved + at) : 0);
        const cells = load<u64>(row + at);
        const bits = closeGaps(cells, gaps);
        pending |= bits << held;
        store<u64>(to, pending);
        const spilt = spill(bits, held);
        held += 64 - weightOf(gaps);
        pending = select(spilt, pending, held >= 64);
        to += (held >> 6) << 3;
        held &= 63;
      } while ((at += 8) < end);
      store<u64>(to, pending);
    } while (at < this.stride);
  }
}

/** Takes `ONES`, and `RESERVED` if there are any, away from the number of rows. @inline */
function countZeros(rows: i32, anyReserved: bool): void {
  subtractPlanes(ZEROS, planesOf(rows & 15), planesOf(rows >> 4), ONES);
  if (anyReserved) subtractPlanes(ZEROS, ZEROS, ZEROS + 64, RESERVED);
}

/** So many copies of a grid, side by side. */
function repeatAcross(grid: Grid, copies: i32): Grid {
  if (copies == 1) return grid;
  const wide = new Grid(grid.height, 64 * grid.words * copies);
  for (let copy = 0; copy < copies; copy++)
    grid.copyTo(wide.cells + copy * grid.stride, wide.stride);
  return wide;
}
