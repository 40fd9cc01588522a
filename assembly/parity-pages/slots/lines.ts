// A parity page under row and column weights. Each line has as many slots as random bits nearly
// always fit, and the few lines that they do not fit are mended.

import { writeBit } from '../../bits/stream';
import { Constraint, Limits, Shape } from '../../constraint';
import { Deal } from './deal';
import { Mender } from './mender';
import { ParityPage } from './parity-page';

/** Format (Slots): the rows or the columns decide, whichever hold fewer. */
export function lineSlots(constraint: Constraint): i32 {
  const rows = constraint.shape.rows;
  const columns = constraint.shape.columns;
  const limits = constraint.limits;
  const columnLimits = constraint.columnLimits;
  // Exact rows on so thin a page would override more slots than the code allows for.
  if (!limits.spread && min(rows, columns) < 8) return 0;
  const rowCap = capOf(columns, limits);
  let columnCap = capOf(rows, columnLimits);
  // Exact rows fix the columns' mean weight. If it is nearer one limit, few can reach the other.
  if (!limits.spread && columnLimits.spread == 1) {
    columnCap = max((2 * rowCap * rows + columns) / (2 * columns), 1);
  }
  let slots = min(
    rows * shareOf(columns, rowCap, limits),
    columns * shareOf(rows, columnCap, columnLimits),
  );
  if (limits.min && isNarrow(columns, limits) && isNarrow(rows, columnLimits)) {
    while (slots && splitsPage(constraint.shape, rows * columns - slots)) slots--;
  }
  return slots;
}

function isNarrow(cells: i32, limits: Limits): bool {
  return limits.spread * limits.spread < 2 * cells;
}

/**
 * Format (Slots): whether this much filler would split the page into groups of columns.
 *
 * If the filler is a half of each row, or a third and so on, the same columns always have theirs in
 * the same rows. No weight can then move from one group to another, and narrow limits seldom fit a
 * group by chance. With a few slots less, the filler drifts sideways and joins them.
 */
function splitsPage(shape: Shape, filler: i32): bool {
  const groups = max((shape.cells + filler / 2) / filler, 2);
  return abs(shape.cells - groups * filler) < max(shape.rows, shape.columns);
}

/** The most ones that a line may have, or the most zeros if those are fewer. */
function capOf(cells: i32, limits: Limits): i32 {
  return min(limits.max, cells - limits.min);
}

/**
 * Format (Slots): the most slots of a line. Half of them are ones on average, which must be √z
 * standard deviations short of the cap, unless even all of them fit.
 */
function shareOf(cells: i32, cap: i32, limits: Limits): i32 {
  const z = limits.min ? 7 : 4;
  let share = min(cells, 2 * cap);
  while (share > cap && (2 * cap - share) * (2 * cap - share) < z * share) share--;
  return share;
}

export class LinePage extends ParityPage {
  private readonly deal: Deal;
  private readonly mender: Mender;

  constructor(constraint: Constraint) {
    super(constraint.shape, lineSlots(constraint));
    const shape = constraint.shape;
    const slots = lineSlots(constraint);
    const deal = new Deal(shape, shape.columns, slots, shape.rows);
    this.deal = deal;
    this.mender = new Mender(constraint, deal, slots);
    if (constraint.limits.min) this.spreadOnes(constraint.limits);
  }

  listCells(cells: usize): void {
    this.deal.listCells(cells);
  }

  protected make(bits: usize, firstBit: i32): i32 {
    this.deal.scatter(this.page, bits, firstBit);
    return this.mender.mend(this.page);
  }

  protected gather(bits: usize, firstBit: i32): void {
    this.deal.gather(this.page, bits, firstBit);
  }

  /** Gives the filler the ones that put an average line in the middle of its limits. */
  private spreadOnes(limits: Limits): void {
    const columns = this.page.width;
    const cells = this.page.height * columns - this.slots;
    const ones = <i64>(this.page.height * (limits.min + limits.max) - this.slots) / 2;
    for (let index = 0; index < cells; index++) {
      // The step rises by one along a row, and from one filler of a column to the next.
      const column = columns - 1 - (index % columns);
      const step = <i64>(index / columns + column);
      const row = this.deal.filler.row(this.mender.rowOfFiller(index));
      writeBit(row, column, ((step * ones) % cells) + ones >= cells);
    }
  }
}
