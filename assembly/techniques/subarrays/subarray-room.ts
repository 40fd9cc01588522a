// Follows one page row by row, and tells how near its limits each subarray that ends in the next
// row is. `subarray-stuffing.ts` explains references, room and surplus.
//
// From one row to the next, the subarrays gain a row and lose one. Call the ones that the first has
// before some column, less those that the second has, the growth at that column. A subarray's
// weight rises by the growth just past its right edge, less the growth at its left edge.

import { Grid } from '../../bits/grid';
import { allocate, wordsFor } from '../../bits/memory';
import { runningOnes } from '../../bits/unpacked';
import { SubarrayLimits } from './subarray-limits';

/** Levels are shifted up by this, so that they serve as offsets into a table of 8-byte entries. */
export const LEVEL_SHIFT = 3;
/** The distance from a subarray's room to its surplus, past the rooms of the widest row. */
export const SURPLUS_AT = 2 * 4096 + 256;

export class SubarrayRoom {
  /**
   * By left column, in 16 bits: each subarray's room, and from `SURPLUS_AT` on its surplus. A row
   * can use up at most m of either, so larger values are given as m.
   */
  readonly levels: usize;
  /** A byte for each word of the row: whether a subarray that starts in it has a level below m. */
  readonly near: usize;
  /** By left column, in 32 bits: the whole room. */
  private readonly rooms: usize;
  /** By left column, in 16 bits: m, or the subarray's spread if that is less. */
  private readonly maxLevels: usize;
  /** By column, in 16 bits. It is 0 at the first column, and is kept for one past the last. */
  private readonly growth: usize;

  constructor(readonly limits: SubarrayLimits) {
    const columns = limits.shape.columns;
    assert(2 * columns <= SURPLUS_AT - 16);
    const levels = allocate(SURPLUS_AT + 2 * columns);
    const maxLevels = allocate(2 * columns);
    this.levels = levels;
    this.near = allocate(wordsFor(columns));
    this.rooms = allocate(4 * columns);
    this.maxLevels = maxLevels;
    this.growth = allocate(2 * columns);
    for (let left = 0; left < columns + 8; left++) {
      store<u16>(levels + 2 * left, limits.m << LEVEL_SHIFT);
      store<u16>(levels + 2 * left, limits.m << LEVEL_SHIFT, SURPLUS_AT);
      store<u16>(maxLevels + 2 * left, min(limits.spread(left), limits.m));
    }
  }

  /** The references of a row's cells. @inline */
  references(page: Grid, row: i32): usize {
    const limits = this.limits;
    if (!limits.balanced) return limits.rowAbovePage(0);
    return row < limits.m ? limits.rowAbovePage(row) : page.row(row - limits.m);
  }

  /** The row that counted in the subarrays of the row before, and does not in those of `row`. */
  leavingRow(page: Grid, row: i32): usize {
    const limits = this.limits;
    // Under two limits, the row m rows up stays on as the references.
    return limits.balanced || row < limits.m
      ? this.references(page, row - 1)
      : page.row(row - limits.m);
  }

  /** Works out `levels` and `near` for `row`. Only rows that change no weight may be skipped. */
  advanceTo(page: Grid, row: i32): void {
    const limits = this.limits;
    if (row) {
      this.findGrowth(page.row(row - 1), this.leavingRow(page, row));
    } else {
      memory.copy(this.rooms, limits.firstRooms, 4 * (limits.across + 8));
      memory.fill(this.growth, 0, 2 * (limits.shape.columns + 8));
    }
    this.findLevels();
  }

  /** @inline */
  private findGrowth(added: usize, leaving: usize): void {
    let growth = this.growth;
    let before = i16x8.splat(0);
    const end = added + this.limits.shape.rowBytes;
    do {
      const inByte = i16x8.sub(runningOnes(load<u8>(added)), runningOnes(load<u8>(leaving++)));
      v128.store(growth, i16x8.add(before, inByte), 2);
      before = i16x8.add(before, v128.shuffle<u16>(inByte, inByte, 7, 7, 7, 7, 7, 7, 7, 7));
      growth += 16;
    } while (++added < end);
  }

  /** Updates eight subarrays at a time. @inline */
  private findLevels(): void {
    const limits = this.limits;
    const balanced = limits.balanced;
    const across = limits.across;
    const left = this.growth;
    const right = left + 2 * limits.m;
    const far = i16x8.splat(<i16>limits.m);
    const rooms = this.rooms;
    const spreads = limits.spreads;
    const maxLevels = this.maxLevels;
    const levels = this.levels;
    let at: usize = 0;
    let first = 0;
    do {
      let lowest = far;
      const end = at + 2 * min(across - first, 64);
      do {
        const grown = i16x8.sub(v128.load(right + at), v128.load(left + at));
        const low = i32x4.sub(v128.load(rooms + 2 * at), i32x4.extend_low_i16x8_s(grown));
        const high = i32x4.sub(v128.load(rooms + 2 * at, 16), i32x4.extend_high_i16x8_s(grown));
        v128.store(rooms + 2 * at, low);
        v128.store(rooms + 2 * at, high, 16);
        const maxLevel = v128.load(maxLevels + at);
        const room = toLevels(low, high, maxLevel);
        v128.store(levels + at, i16x8.shl(room, LEVEL_SHIFT));
        lowest = i16x8.min_u(lowest, room);
        if (balanced) {
          const lowSurplus = i32x4.sub(v128.load(spreads + 2 * at), low);
          const highSurplus = i32x4.sub(v128.load(spreads + 2 * at, 16), high);
          const surplus = toLevels(lowSurplus, highSurplus, maxLevel);
          v128.store(levels + at, i16x8.shl(surplus, LEVEL_SHIFT), SURPLUS_AT);
          lowest = i16x8.min_u(lowest, surplus);
        }
      } while ((at += 16) < end);
      store<u8>(this.near + (first >> 6), v128.any_true(v128.xor(lowest, far)));
    } while ((first += 64) < across);
  }
}

/** A subarray of a damaged page can be past a limit. It then counts as being at it. @inline */
function toLevels(low: v128, high: v128, maxLevel: v128): v128 {
  return i16x8.min_u(i16x8.narrow_i32x4_u(low, high), maxLevel);
}
