// Checks pages against the limits, knowing nothing of schemes. It measures every row and column, or
// slides a subarray over the page.

import { ColumnWeights } from './bits/columns';
import { Grid } from './bits/grid';
import { loadInt, storeInt } from './bits/memory';
import { readRaster } from './bits/raster';
import { Transitions } from './bits/transitions';
import { Constraint, ConstraintKind, Limits } from './constraint';

// A report, in 32-bit words: the number of invalid pages, the number of records, then each record
// as page, row, column and value.
const INVALID_PAGES = 0;
const RECORDS = 1;
/** The row of a column's record, and the column of a row's. */
const WHOLE = -1;

export class Verifier {
  private readonly page: Grid;
  private readonly weights: ColumnWeights;
  private readonly transitions: Transitions | null;
  private report: usize = 0;
  private room: i32 = 0;
  private pageIndex: i32 = 0;
  private valid: bool = true;

  constructor(readonly constraint: Constraint) {
    const page = new Grid(constraint.shape.rows, constraint.shape.columns);
    this.page = page;
    this.weights = new ColumnWeights(page.width);
    this.transitions = constraint.kind == ConstraintKind.Transitions ? new Transitions(page) : null;
  }

  /** Writes a report with at most `room` records. */
  verify(pages: usize, count: i32, report: usize, room: i32): void {
    this.report = report;
    this.room = room;
    storeInt(report, RECORDS, 0);
    let invalidPages = 0;
    for (let index = 0; index < count; index++, pages += this.constraint.shape.pageBytes) {
      readRaster(this.page, pages);
      this.pageIndex = index;
      invalidPages += <i32>!this.checkPage();
    }
    storeInt(report, INVALID_PAGES, invalidPages);
  }

  /** Whether a page keeps the limits. It writes no report. */
  accepts(page: Grid): bool {
    memory.copy(this.page.cells, page.cells, page.height * page.stride);
    this.room = 0;
    return this.checkPage();
  }

  private checkPage(): bool {
    this.valid = true;
    if (this.constraint.m) this.checkSubarrays();
    else this.checkLines();
    return this.valid;
  }

  private checkLines(): void {
    const page = this.page;
    const transitions = this.transitions;
    for (let row = 0; row < page.height; row++) {
      const value = transitions ? transitions.inRow(row) : page.rowWeight(row);
      this.check(row, WHOLE, value, this.constraint.limits);
    }
    if (transitions) transitions.countColumns();
    else this.weights.weigh(page, 0, page.height);
    const columns = transitions ? transitions.columns : this.weights;
    for (let column = 0; column < page.width; column++) {
      this.check(WHOLE, column, columns.at(column), this.constraint.columnLimits);
    }
  }

  /** Slides a band of m rows down the page, and a subarray along the band. */
  private checkSubarrays(): void {
    const page = this.page;
    const weights = this.weights;
    const m = this.constraint.m;
    const across = page.width - m + 1;
    weights.weigh(page, 0, m);
    for (let top = 0; top + m <= page.height; top++) {
      if (top) weights.replaceRow(page.row(top + m - 1), page.row(top - 1));
      let weight = 0;
      for (let column = 0; column < m - 1; column++) weight += weights.at(column);
      for (let left = 0; left < across; left++) {
        weight += weights.at(left + m - 1);
        this.check(top, left, weight, this.constraint.limits);
        weight -= weights.at(left);
      }
    }
  }

  /** @inline */
  private check(row: i32, column: i32, value: i32, limits: Limits): void {
    if (value >= limits.min && value <= limits.max) return;
    this.valid = false;
    if (!this.room) return;
    const records = loadInt(this.report, RECORDS);
    if (records == this.room) return;
    storeInt(this.report, RECORDS, records + 1);
    v128.store(this.report + 8 + 16 * records, i32x4(this.pageIndex, row, column, value));
  }
}
