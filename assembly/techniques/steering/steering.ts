// Steering: draws each cell of a page with nearly the chance that it has in a random valid page.
//
// The cells go in reading order. A cell's chance is its column's chance (`line-chances.ts`), plus
// a pull by which its row's chance differs from the usual one. An arithmetic decoder turns the
// stream into cells with those chances (`lane-numbers.ts`), so a cell absorbs as many bits as it is
// surprising. A cell that its row or column forces has a chance of 0 or 1, and absorbs nothing.
// Draining a page repeats the same chances, and adds up where the cells put the stream.
//
// Each cell waits on the one before it, mostly for one multiplication. So sixteen pages go side by
// side, in two groups of eight 16-bit lanes, and no branch depends on a page. The two groups'
// variables end in A and B, and B is left out if it has no page. A lane that is idle, damaged or
// has failed runs on with the others, and what it computes is ignored. A mask is a vector that is
// −1 in the lanes where something holds.

import { Grid } from '../../bits/grid';
import { allocate } from '../../bits/memory';
import { readBit, writeBit } from '../../bits/stream';
import { divideUp } from '../../bits/words';
import { LineLimits, Lines } from '../lines/line-limits';
import { ReservedCells } from '../reserved-cells';
import {
  FIRST_RANGE,
  LANE_BYTES,
  LaneNumbers,
  nextOffset,
  nextRange,
  scaleFor,
} from './lane-numbers';
import { OCTET_CELLS, GROUP_LANES, LaneRows } from './lane-rows';
import { CERTAIN, CHANCE_BITS, LAST_COLUMNS, optionalRoom, Span, SpanTable } from './line-chances';
import { LonePage } from './lone-page';

const A = 0;
const B = 1;

/** A column of all the pages. */
@unmanaged
class Column {
  // How many more ones it may take.
  roomA!: v128;
  roomB!: v128;
  span: Span = changetype<Span>(0);
  optionalRoom!: v128;

  room(group: i32): v128 {
    return v128.load(changetype<usize>(this) + (group << 4));
  }
}

/** What `lookAhead` finds for one cell of a row, in one group. */
@unmanaged
class Outlook {
  /** The column's chance. */
  chance!: v128;
  /** The chance of a row that is on course. */
  usualChance!: v128;
  /** The cell may be a one if the row has more room than this. */
  allowedAbove!: v128;
  /** The cell must be a one if the row has more room than this. */
  forcedAbove!: v128;
}

export class Steering {
  readonly pages: LaneRows;
  readonly numbers: LaneNumbers;
  private readonly rowLimits: Lines;
  private readonly columnLimits: Lines;
  /** Without minimums nothing forces a one, so rows need not look ahead and no fill fails. */
  private readonly hasMinimums: bool;
  private readonly rowOctets: i32;
  /** A one for each reserved cell, and for each cell that pads a row's last octet. */
  private readonly skipped: Grid;
  private readonly spans: SpanTable;
  private readonly columns: usize;
  private readonly outlooks: usize;

  /** The usual chance, unless a row has an exact weight. */
  private readonly density: v128;
  /** The highest chance of a line that is not short of ones. */
  private readonly cap: v128;
  /** How far from 0 and 1 the chance of a cell stays, unless it is forced. */
  private readonly margin: v128;

  /** Drains a single page sooner, under the limits that it serves. */
  private lonePage: LonePage | null = null;

  /** The lanes in use. */
  private count: i32 = 0;

  // Each of these has a 16-bit number for each lane. The views are kept here between rows.
  private readonly offsets: usize = allocate(LANE_BYTES);
  private readonly ranges: usize = allocate(LANE_BYTES);
  /** A mask. */
  private readonly failed: usize = allocate(LANE_BYTES);

  constructor(limits: LineLimits, reserved: ReservedCells | null) {
    assert(limits.usable);
    const height = limits.rows.count;
    const width = limits.columns.count;
    const skipped = skippedCells(height, width, reserved);
    const rowOctets = divideUp(width, OCTET_CELLS);
    this.pages = new LaneRows(skipped.words);
    this.numbers = new LaneNumbers(height, rowOctets);
    this.rowLimits = limits.rows;
    this.columnLimits = limits.columns;
    this.rowOctets = rowOctets;
    this.skipped = skipped;
    this.spans = new SpanTable(max(height, width));
    this.columns = allocate(width * offsetof<Column>());
    this.outlooks = allocate(2 * width * offsetof<Outlook>());

    const byRows = limits.rows.total();
    const byColumns = limits.columns.total();
    this.hasMinimums = byRows.min + byColumns.min > 0;

    // Format (rc-steer): these three follow from the share of ones in the heaviest page.
    const cells = height * width - (reserved ? reserved.count : 0);
    const heaviest = <i32>(((<i64>min(byRows.max, byColumns.max)) << CHANCE_BITS) / cells);
    this.density = i16x8.splat(<i16>min(heaviest, CERTAIN / 2));
    this.cap = i16x8.splat(<i16>min(heaviest + CERTAIN / 8, CERTAIN / 2));
    const rarer = min(heaviest, CERTAIN - heaviest);
    this.margin = i16x8.splat(<i16>min(rarer >> 2, CERTAIN / 64));
    if (!this.hasMinimums && !reserved) {
      this.lonePage = new LonePage(limits, this.spans, this.density, this.cap, this.margin);
    }
  }

  /** Fills the first `count` pages from their numbers. */
  fill(count: i32): void {
    this.start(count);
    this.numbers.startFilling(this.offsets);
    for (let row = 0; row < this.rowLimits.count; row++) {
      if (this.hasMinimums) this.fillRowWithMinimums(row);
      else if (count > GROUP_LANES) this.fillRow(row);
      else this.fillRowInOneGroup(row);
      this.pages.write(row, count);
    }
    this.numbers.fetchAll();
  }

  /** Sets the numbers of the first `count` pages to the starts of their intervals. */
  drain(count: i32): void {
    this.start(count);
    this.numbers.startDraining(count);
    const lonePage = this.lonePage;
    if (lonePage && count == 1) {
      store<u16>(this.ranges, lonePage.drain(this.pages.page(0), this.numbers));
      return;
    }
    for (let row = 0; row < this.rowLimits.count; row++) {
      this.pages.read(row, count);
      if (this.hasMinimums) this.drainRowWithMinimums(row);
      else if (count > GROUP_LANES) this.drainRow(row);
      else this.drainRowInOneGroup(row);
      this.numbers.addUp(count);
    }
  }

  /** The range that a page ended with. It is 0 if the fill failed, or a cell is impossible. */
  finalRange(lane: i32): i32 {
    return load<u16>(this.failed + (lane << 1)) ? 0 : load<u16>(this.ranges + (lane << 1));
  }

  private start(count: i32): void {
    this.count = count;
    const limits = this.columnLimits;
    for (let index = 0; index < limits.count; index++) {
      const column = this.column(index);
      column.roomA = column.roomB = i16x8.splat(<i16>limits.maxOf(index));
      column.span = this.spans.of(limits, index);
      column.optionalRoom = optionalRoom(limits, index);
    }
    for (let group = A; group <= B; group++) {
      v128.store(this.ranges + (group << 4), i16x8.splat(<i16>FIRST_RANGE));
      v128.store(this.failed + (group << 4), i16x8.splat(0));
    }
  }

  private column(index: i32): Column {
    return changetype<Column>(this.columns + index * offsetof<Column>());
  }

  private outlook(column: Column, group: i32): Outlook {
    assert(offsetof<Outlook>() == offsetof<Column>());
    const before = changetype<usize>(column) - this.columns;
    return changetype<Outlook>(this.outlooks + 2 * before + group * offsetof<Outlook>());
  }

  // Each of the next six compiles `codeRow` for one case, to keep tests out of its loops.

  private fillRow(row: i32): void {
    this.codeRow(row, true, false, true);
  }

  private drainRow(row: i32): void {
    this.codeRow(row, false, false, true);
  }

  private fillRowInOneGroup(row: i32): void {
    this.codeRow(row, true, false, false);
  }

  private drainRowInOneGroup(row: i32): void {
    this.codeRow(row, false, false, false);
  }

  private fillRowWithMinimums(row: i32): void {
    for (let group = A; group * GROUP_LANES < this.count; group++) this.lookAhead(row, group);
    this.codeRow(row, true, true, this.count > GROUP_LANES);
  }

  private drainRowWithMinimums(row: i32): void {
    for (let group = A; group * GROUP_LANES < this.count; group++) this.lookAhead(row, group);
    this.codeRow(row, false, true, this.count > GROUP_LANES);
  }

  /**
   * Works out a row's outlooks, from right to left. The row must keep room for the ones that
   * columns further on force, and cannot count on the columns that are full.
   */
  private lookAhead(row: i32, group: i32): void {
    const spread = this.rowLimits.maxOf(row) - this.rowLimits.minOf(row);
    const skipped = this.skipped.row(row);
    const cap = this.cap;
    // The least and the most room with which the row can finish from here.
    let leastRoom = i16x8.splat(0);
    let mostRoom = i16x8.splat(<i16>spread);
    let usualChance = this.density;
    let seen = this.spans.at(0);
    for (let index = this.columnLimits.count - 1; index >= 0; index--) {
      if (readBit(skipped, index)) continue;
      const column = this.column(index);
      const room = column.room(group);
      const span = column.span;
      const needed = i16x8.sub_sat_u(room, column.optionalRoom);
      const chance = span.chance(room, needed, cap);
      // Format (rc-steer): an exact row is on course if it can take what the remaining columns
      // offer. So its usual chance is the running mean of theirs.
      if (!spread) {
        seen = seen.longer;
        const step = i16x8.q15mulr_sat_s(i16x8.sub(chance, usualChance), seen.whole);
        usualChance = i16x8.add(usualChance, step);
      }

      const open = i16x8.gt_s(room, i16x8.splat(0));
      const forced = i16x8.eq(needed, span.cells);
      // No row has as much room as this, and every row has more than a mask's −1.
      const never = i16x8.shr_u(v128.not(open), 1);
      const outlook = this.outlook(column, group);
      outlook.chance = chance;
      outlook.usualChance = usualChance;
      outlook.allowedAbove = v128.or(leastRoom, never);
      outlook.forcedAbove = v128.or(v128.or(mostRoom, never), forced);
      leastRoom = i16x8.sub(leastRoom, forced);
      mostRoom = i16x8.sub(mostRoom, open);
    }
    const room = i16x8.splat(<i16>this.rowLimits.maxOf(row));
    const failed = v128.or(i16x8.lt_s(room, leastRoom), i16x8.gt_s(room, mostRoom));
    v128.store(this.failed + (group << 4), v128.or(v128.load(this.failed + (group << 4)), failed));
  }

  /**
   * Fills or drains a row, in both groups or in A alone. Group A's step ends in a store before
   * group B's begins. Otherwise V8 runs out of registers, and spills what the next cell needs.
   * @inline
   */
  private codeRow(row: i32, filling: bool, hasMinimums: bool, both: bool): void {
    const skipped = this.skipped.row(row);
    const lastColumns = changetype<usize>(
      this.column(max(this.columnLimits.count - LAST_COLUMNS, 0)),
    );
    const optional = optionalRoom(this.rowLimits, row);
    let span = this.spans.of(this.rowLimits, row);
    let roomA = i16x8.splat(<i16>this.rowLimits.maxOf(row));
    let roomB = roomA;
    let offsetA = v128.load(this.offsets);
    let offsetB = v128.load(this.offsets, 16);
    let rangeA = v128.load(this.ranges);
    let rangeB = v128.load(this.ranges, 16);
    const firstTurn = row * this.rowOctets;
    let at = this.columns;
    let octet = 0;
    do {
      const scaleA = scaleFor(rangeA);
      const scaleB = scaleFor(rangeB);
      rangeA = i16x8.mul(rangeA, scaleA);
      if (both) rangeB = i16x8.mul(rangeB, scaleB);
      const record = this.numbers.record(octet);
      let cells = i8x16.splat(0);
      if (filling) {
        offsetA = v128.or(i16x8.mul(offsetA, scaleA), this.numbers.takeBits(A, scaleA));
        if (both) offsetB = v128.or(i16x8.mul(offsetB, scaleB), this.numbers.takeBits(B, scaleB));
      } else {
        record.scaleA = scaleA;
        if (both) record.scaleB = scaleB;
        record.sumA = record.sumB = offsetA = offsetB = i16x8.splat(0);
        cells = this.pages.octet(octet);
      }

      // A one above the octet's bits marks their end.
      let skips = (<u32>load<u8>(skipped + octet)) | (1 << OCTET_CELLS);
      let nextPull: usize = 0;
      let pullA = i16x8.splat(0);
      let pullB = pullA;
      let fullA = isZero(roomA);
      do {
        let ones = filling ? i8x16.splat(0) : i8x16.lt_s(i16x8.shl(cells, 7), i8x16.splat(0));
        if (!(skips & 1)) {
          const column = changetype<Column>(at);
          if (at >= nextPull) {
            pullA = this.pull(column, A, span, roomA, optional, hasMinimums);
            if (both) pullB = this.pull(column, B, span, roomB, optional, hasMinimums);
            nextPull = lastColumns;
          }
          const columnSpan = column.span;

          const splitA = hasMinimums
            ? this.splitWithMinimums(this.outlook(column, A), rangeA, roomA, pullA)
            : this.split(column.roomA, columnSpan, rangeA, both ? isZero(roomA) : fullA, pullA);
          const oneA = filling ? i16x8.lt_s(offsetA, splitA) : i16x8.extend_low_i8x16_s(ones);
          rangeA = nextRange(offsetA, rangeA, splitA, oneA, filling);
          offsetA = nextOffset(offsetA, splitA, oneA, filling);
          if (!filling) record.sumA = offsetA;
          // Without B, the next cell waits on this. The old room gives it a step before the new.
          fullA = i16x8.eq(i16x8.neg(roomA), oneA);
          roomA = i16x8.add(roomA, oneA);
          column.roomA = i16x8.add(column.roomA, oneA);

          let oneB = oneA;
          if (both) {
            const splitB = hasMinimums
              ? this.splitWithMinimums(this.outlook(column, B), rangeB, roomB, pullB)
              : this.split(column.roomB, columnSpan, rangeB, isZero(roomB), pullB);
            oneB = filling ? i16x8.lt_s(offsetB, splitB) : i16x8.extend_high_i8x16_s(ones);
            rangeB = nextRange(offsetB, rangeB, splitB, oneB, filling);
            offsetB = nextOffset(offsetB, splitB, oneB, filling);
            if (!filling) record.sumB = offsetB;
            roomB = i16x8.add(roomB, oneB);
            column.roomB = i16x8.add(column.roomB, oneB);
          }

          if (filling) ones = i8x16.narrow_i16x8_s(oneA, oneB);
          column.span = columnSpan.shorter;
          span = span.shorter;
        }
        // Cells leave at the bottom, or enter at the top: the mean with a mask shifts one in.
        cells = filling ? i8x16.avgr_u(cells, ones) : i16x8.shr_u(cells, 1);
        at += offsetof<Column>();
      } while ((skips >>= 1) > 1);

      if (filling) {
        this.pages.setOctet(octet, cells);
        // The groups take turns, and this scalar work runs while the vectors' is finishing.
        const group = (firstTurn + octet) & 1;
        if (both || group == A) this.numbers.fetch(group);
      }
    } while (++octet < this.rowOctets);
    v128.store(this.offsets, offsetA);
    v128.store(this.offsets, offsetB, 16);
    v128.store(this.ranges, rangeA);
    v128.store(this.ranges, rangeB, 16);
  }

  /**
   * Format (rc-steer): how far a row's chance is above the usual one, at the cell in `column`.
   * @inline
   */
  private pull(
    column: Column,
    group: i32,
    span: Span,
    room: v128,
    optional: v128,
    hasMinimums: bool,
  ): v128 {
    if (!hasMinimums) return i16x8.sub(span.cappedChance(room, this.cap), this.density);
    const chance = span.chance(room, i16x8.sub_sat_u(room, optional), this.cap);
    return i16x8.sub(chance, this.outlook(column, group).usualChance);
  }

  /**
   * Format (rc-steer): the part of the range that stands for a one. `room` and `pull` are the
   * row's.
   * @inline
   */
  private splitWithMinimums(outlook: Outlook, range: v128, room: v128, pull: v128): v128 {
    const highest = i16x8.sub(i16x8.splat(i16.MAX_VALUE), this.margin);
    let chance = i16x8.add_sat_s(outlook.chance, pull);
    chance = i16x8.min_s(i16x8.max_s(chance, this.margin), highest);
    chance = v128.and(chance, i16x8.gt_s(room, outlook.allowedAbove));
    const forced = v128.and(range, i16x8.gt_s(room, outlook.forcedAbove));
    return i16x8.max_s(i16x8.q15mulr_sat_s(range, chance), forced);
  }

  /**
   * The same without minimums. Then the cap keeps every chance far from 1, and all that counts of
   * the row's room is whether it is `full`.
   * @inline
   */
  private split(columnRoom: v128, columnSpan: Span, range: v128, full: v128, pull: v128): v128 {
    let chance = i16x8.add(columnSpan.cappedChance(columnRoom, this.cap), pull);
    chance = i16x8.max_s(chance, this.margin);
    chance = v128.andnot(chance, isZero(columnRoom));
    chance = v128.andnot(chance, full);
    return i16x8.q15mulr_sat_s(range, chance);
  }
}

/** @inline */
function isZero(room: v128): v128 {
  return i16x8.eq(room, i16x8.splat(0));
}

function skippedCells(height: i32, width: i32, reserved: ReservedCells | null): Grid {
  const skipped = new Grid(height, width);
  if (reserved) memory.copy(skipped.cells, reserved.mask.cells, height * skipped.stride);
  for (let row = 0; row < height; row++) {
    for (let column = width; column % OCTET_CELLS; column++) {
      writeBit(skipped.row(row), column, true);
    }
  }
  return skipped;
}
