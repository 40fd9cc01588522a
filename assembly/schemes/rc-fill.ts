// `rc-fill`: bit stuffing for limits on rows and columns.
//
// The page is filled from the top. Each row first takes what its columns force. Its free cells then
// take plain bits of the stream if the row's limits are a wide range around half, and a ranked word
// otherwise. The fill fails if the forced cells alone break a row's limits.
//
// Rows go in runs that have the same columns forced. Near the bottom a run is often a single row,
// which is too little work to keep the processor busy. So the lanes go down their pages together,
// as one wide page, and all the words of a run are unranked together.

import { allocate, wordsFor } from '../bits/memory';
import { Constraint, Shape } from '../constraint';
import { Parity } from '../correction/parity';
import { ForcedColumns } from '../techniques/lines/forced-columns';
import { LineLimits, Lines } from '../techniques/lines/line-limits';
import { StuffedLines } from '../techniques/lines/stuffing';
import { RankedWords } from '../techniques/ranking/ranked-words';
import { FillCode } from './fill-code';
import { FAILED } from './seeded-code';

const MAX_LANES = 16;
/** The lanes' pages together stay within this, so that they stay in the processor's cache. */
const MAX_LANE_BYTES = 128 << 10;

/** Rows that follow each other and have the same limits, and as many reserved cells. */
class Band {
  next: Band | null = null;

  constructor(
    readonly end: i32,
    readonly minOnes: i32,
    readonly maxOnes: i32,
    /** Absent if the rows take plain bits. */
    readonly ranked: RankedWords | null,
  ) {}
}

export class RcFill extends FillCode {
  private readonly limits: LineLimits;
  private readonly takesPlainBits: bool;
  private columns!: ForcedColumns;
  /** The lanes' pages as one, when there are several. */
  private wide: usize = 0;
  /** The free cells of each row that has other cells too. */
  private free: usize = 0;
  private bands!: Band;
  private readonly plain: StuffedLines = new StuffedLines();

  constructor(constraint: Constraint, parity: Parity | null) {
    super(constraint, parity);
    const limits = new LineLimits(constraint, parity ? parity.reserved : null);
    const plain = suitsPlainBits(limits.rows, constraint.shape.columns);
    this.limits = limits;
    this.takesPlainBits = plain;
    // Plain rows of more than a word have long runs, and are written past their ends.
    if (!plain || constraint.shape.columns <= 64) this.laneCount = lanesFor(constraint.shape);
  }

  measure(): i32 {
    if (!this.limits.usable) return 0;
    this.allocateBuffers();
    return this.measureByTrials(1);
  }

  protected build(): void {
    const page = this.lane(0).page;
    const wideBytes = this.laneCount * page.height * page.stride;
    this.bands = this.bandsFrom(0, null);
    this.columns = new ForcedColumns(this.limits.columns, this.reserved, this.laneCount);
    this.free = allocate(wideBytes);
    if (this.laneCount > 1) this.wide = allocate(wideBytes);
  }

  /** Lists the bands from row `first` down. They share the tables of the band above if they can. */
  private bandsFrom(first: i32, above: RankedWords | null): Band {
    const rows = this.limits.rows;
    const minOnes = rows.minOf(first);
    const maxOnes = rows.maxOf(first);
    let end = first + 1;
    while (end < rows.count && rows.areAlike(first, end)) end++;

    let ranked = above;
    const heaviest = rows.heaviest();
    // With no minimum, any spread that reaches down to zero gives the same ranks.
    const spread = minOnes ? maxOnes - minOnes : heaviest;
    if (!this.takesPlainBits && (!above || above.spread != spread)) {
      ranked = new RankedWords(this.constraint.shape.columns, heaviest, spread);
    }
    const band = new Band(end, minOnes, maxOnes, ranked);
    if (end < rows.count) band.next = this.bandsFrom(end, ranked);
    return band;
  }

  protected fill(count: i32): void {
    const rowBytes = this.lane(0).page.stride;
    this.walk(count, true);
    if (count == 1) return;
    for (let place = 0; place < count; place++) {
      this.lane(place).page.copyFrom(this.wide + place * rowBytes, count * rowBytes);
    }
  }

  protected drain(count: i32): void {
    const rowBytes = this.lane(0).page.stride;
    for (let place = 0; place < count && count > 1; place++) {
      this.lane(place).page.copyTo(this.wide + place * rowBytes, count * rowBytes);
    }
    this.walk(count, false);
  }

  /** Goes down the wide page, and codes each run from or to the streams. @inline */
  private walk(count: i32, filling: bool): void {
    const columns = this.columns;
    const cells = count > 1 ? this.wide : this.lane(0).page.cells;
    columns.start(cells, count);
    for (let place = 0; place < count; place++) this.lane(place).absorbed = 0;
    let first = 0;
    for (let band: Band | null = this.bands; band; band = band.next) {
      do {
        const end = min(first + columns.settle(first), band.end);
        const allFree = columns.allFree;
        if (!filling && !allFree) columns.gather(first, end, this.free);
        const alike = columns.rowsAlike ? end - first : 1;
        for (let row = first; row < end; row += alike) {
          this.codeRows(count, band, allFree ? cells : this.free, row, alike, filling);
        }
        const ranked = band.ranked;
        if (filling && ranked) ranked.finishUnrank();
        if (filling && !allFree) columns.scatter(first, end, this.free);
        first = end;
      } while (first < band.end);
    }
  }

  /**
   * Codes the free cells, in `wide`, of rows that are all alike. Unranking is only queued.
   * @inline
   */
  private codeRows(count: i32, band: Band, wide: usize, row: i32, rows: i32, filling: bool): void {
    const columns = this.columns;
    const ranked = band.ranked;
    const stride = columns.stride;
    const first = wide + row * stride;
    let offset: usize = 0;
    let place = 0;
    do {
      const lane = this.lane(place);
      const lines = first + offset;
      const at = lane.absorbed;
      columns.select(row, offset);
      const cells = columns.freeCells;
      const maxOnes = band.maxOnes - columns.forcedOnes;
      const minOnes = band.minOnes - columns.forcedOnes;
      if (at == FAILED || maxOnes < 0 || minOnes > cells) {
        lane.absorbed = FAILED;
      } else if (cells && ranked) {
        ranked.select(cells, maxOnes);
        lane.absorbed = at + rows * ranked.bits;
        if (filling) ranked.queueUnrank(lane.stream, at, lines, <i32>stride, rows);
        else if (!ranked.rank(lane.stream, at, lines, <i32>stride, rows)) lane.absorbed = FAILED;
      } else if (cells) {
        const plain = this.plain;
        plain.select(cells, minOnes, maxOnes);
        lane.absorbed = filling
          ? plain.fill(lines, stride, rows, lane.stream, at)
          : plain.drain(lines, stride, rows, lane.stream, at);
      }
      offset += columns.rowBytes;
    } while (++place < count);
  }
}

function lanesFor(shape: Shape): i32 {
  const words = wordsFor(shape.columns);
  const lanes = min(max(MAX_LANE_BYTES / (8 * words * shape.rows), 1), MAX_LANES);
  // Long rows that are a power of two apart would compete for a few sets of the cache.
  return words > 1 ? (lanes - 1) | 1 : lanes;
}

/**
 * Format (rc-fill): plain bits suit rows whose limits allow half of their cells, and whose
 * spread is at least the square root of the page's width. Under a narrower one, most rows would end
 * in a long forced tail.
 */
function suitsPlainBits(rows: Lines, width: i32): bool {
  for (let row = 0; row < rows.count; row++) {
    const spread = rows.maxOf(row) - rows.minOf(row);
    const half = rows.lengthOf(row) >> 1;
    if (spread * spread < width || half < rows.minOf(row) || half > rows.maxOf(row)) return false;
  }
  return true;
}
