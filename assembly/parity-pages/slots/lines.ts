// A parity page under row and column weights. Each line has as many slots as random bits nearly
// always fit, and the few lines that they do not fit are mended.

import { writeBit } from '../../bits/stream';
import { Constraint, Limits } from '../../constraint';
import { Deal } from './deal';
import { Mender } from './mender';
import { ParityPage } from './parity-page';

/** Format (Slots): the rows or the columns decide, whichever hold fewer. */
export function lineSlots(constraint: Constraint): i32 {
  const rows = constraint.shape.rows;
  const columns = constraint.shape.columns;
  const inRows = rows * shareOf(columns, constraint.limits);
  return min(inRows, columns * shareOf(rows, constraint.columnLimits));
}

/**
 * Format (Slots): the most slots of a line. Half of them are ones on average, which must be √z
 * standard deviations short of the most ones, or zeros, that the line may have.
 */
function shareOf(cells: i32, limits: Limits): i32 {
  const cap = min(limits.max, cells - limits.min);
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
    const deal = new Deal(shape, shape.columns, lineSlots(constraint), shape.rows);
    this.deal = deal;
    this.mender = new Mender(constraint, deal, lineSlots(constraint));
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
