// Drains a single page, which would leave all lanes but one idle. `steering.ts` explains the
// method.
//
// In draining the cells are known, so no chance waits on the cell before it. Here a vector holds
// the eight cells of an octet, and gives their chances at once. Only the range still goes from cell
// to cell, and it does so sooner in a plain register than in a vector.

import { allocate, wordsFor } from '../../bits/memory';
import { runningOnes } from '../../bits/unpacked';
import { LineLimits } from '../lines/line-limits';
import { FIRST_RANGE, LaneNumbers, shiftFor } from './lane-numbers';
import { OCTET_CELLS } from './lane-rows';
import { cappedChance, CERTAIN, CHANCE_BITS, LAST_COLUMNS, Span, SpanTable } from './line-chances';

/** Eight columns, one in each 16-bit lane. */
@unmanaged
class Columns {
  /** How many more ones each may take. */
  room!: v128;
  /** A mask of those that work out the pull anew. The others keep that of the first. */
  pulling!: v128;
  // The row's span where the pull is worked out.
  spanCells!: v128;
  spanReciprocal!: v128;
}

// Each of these has 16 bits for each cell of the octet.
/** The chance of the value that the cell has. */
const CHANCES = memory.data(16, 16);
/** What rounds its part of the range. A one's rounds a half up, so a zero's rounds it down. */
const HALVES = memory.data(16, 16);
/** A mask of the cells that are 0. */
const ZEROS = memory.data(16, 16);

/**
 * Only for limits without minimums or reserved cells, under which all rows and columns are alike.
 */
export class LonePage {
  private readonly columns: usize;

  constructor(
    private readonly limits: LineLimits,
    private readonly spans: SpanTable,
    private readonly density: v128,
    private readonly cap: v128,
    private readonly margin: v128,
  ) {
    const width = limits.columns.count;
    this.columns = allocate(((width + 7) >> 3) * offsetof<Columns>());
    for (let index = 0, span = spans.of(limits.rows, 0), pulled = span; index < width; index++) {
      const pulling = index % OCTET_CELLS == 0 || index >= width - LAST_COLUMNS;
      const lane = this.laneOf(index);
      if (pulling) pulled = span;
      store<i16>(lane, -(<i16>pulling), offsetof<Columns>('pulling'));
      v128.store16_lane(lane, pulled.cells, 0, offsetof<Columns>('spanCells'));
      v128.store16_lane(lane, pulled.reciprocal, 0, offsetof<Columns>('spanReciprocal'));
      span = span.shorter;
    }
  }

  private laneOf(column: i32): usize {
    return this.columns + (column >> 3) * offsetof<Columns>() + 2 * (column & 7);
  }

  /** Adds up the start of the page's interval in the first lane's number, and returns its range. */
  drain(cells: usize, numbers: LaneNumbers): i32 {
    const limits = this.limits;
    const width = limits.columns.count;
    // The columns that pad the last octet have no room, so their zeros are certain.
    for (let index = 0; index < width; index++) {
      store<u16>(this.laneOf(index), limits.columns.maxOf(index), offsetof<Columns>('room'));
    }
    let columnSpan = this.spans.of(limits.columns, 0);
    let range = FIRST_RANGE;
    for (let row = 0; row < limits.rows.count; row++, columnSpan = columnSpan.shorter) {
      let room = limits.rows.maxOf(row);
      let octet = cells + 8 * row * wordsFor(width);
      const end = octet + ((width + 7) >> 3);
      let at = this.columns;
      do {
        const bits = <u32>load<u8>(octet);
        this.findChances(bits, room, changetype<Columns>(at), columnSpan);
        room -= popcnt(bits);
        at += offsetof<Columns>();
        range = drainOctet(range, numbers);
      } while (++octet < end);
    }
    return range;
  }

  /**
   * Readies `drainOctet`, and takes the ones from the columns' room. `room` is the row's.
   * @inline
   */
  private findChances(cells: u32, room: i32, columns: Columns, columnSpan: Span): void {
    const zero = i16x8.splat(0);
    const onesBefore = runningOnes((cells << 1) & 0xff);
    const zeros = i16x8.eq(onesBefore, runningOnes(cells));
    const firstRoom = i16x8.splat(<i16>room);
    const pulledRoom = i16x8.sub(firstRoom, v128.and(onesBefore, columns.pulling));
    const rowChance = cappedChance(pulledRoom, columns.spanCells, columns.spanReciprocal, this.cap);
    const pull = i16x8.sub(rowChance, this.density);

    const columnRoom = columns.room;
    let chance = i16x8.max_s(
      i16x8.add(columnSpan.cappedChance(columnRoom, this.cap), pull),
      this.margin,
    );
    chance = v128.andnot(
      chance,
      v128.or(i16x8.eq(columnRoom, zero), i16x8.eq(firstRoom, onesBefore)),
    );
    v128.store(
      CHANCES,
      v128.bitselect(i16x8.sub(i16x8.splat(<i16>CERTAIN), chance), chance, zeros),
    );
    v128.store(ZEROS, zeros);
    v128.store(HALVES, i16x8.add(i16x8.splat(<i16>(CERTAIN / 2)), zeros));
    columns.room = i16x8.add(columnRoom, v128.not(zeros));
  }
}

/** Returns the range after the octet. @inline */
function drainOctet(range: i32, numbers: LaneNumbers): i32 {
  const shift = shiftFor(range);
  let sum = 0;
  let at: usize = 0;
  range <<= shift;
  do {
    const zero = <i32>load<i16>(at, ZEROS);
    const next = (range * <i32>load<u16>(at, CHANCES) + <i32>load<u16>(at, HALVES)) >> CHANCE_BITS;
    sum += (range - next) & zero;
    range = next;
  } while ((at += 2) < 16);
  numbers.addToFirst(shift, sum);
  return range;
}
