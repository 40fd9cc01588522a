// A parity page under subarray weights. No bits can break the limits, so nothing is overridden.
//
// Any m rows in a run have the same number of turns, and there are two layouts:
//
//   tiles    The period is m, so a subarray has as many slots as its weight may vary by.
//   bricks   The period is 2, and the cell after a slot is its complement. Only the pairs that a
//            subarray cuts change its weight, and those are one for each row of bricks.
//
// The cells that are left repeat every m columns, and give each subarray its least weight.

import { Grid } from '../../bits/grid';
import { writeBit } from '../../bits/stream';
import { Constraint } from '../../constraint';
import { Deal, dealtSlots } from './deal';
import { ParityPage } from './parity-page';

export function subarraySlots(constraint: Constraint): i32 {
  return max(tileSlots(constraint), brickSlots(constraint));
}

/** Format (Slots): every m rows have as many turns as the limits are apart. */
function tileSlots(constraint: Constraint): i32 {
  return dealtSlots(constraint.shape, constraint.m, constraint.limits.spread, constraint.m);
}

/** Format (Slots): bricks are half ones, so they are only for limits that lie evenly about half. */
function brickSlots(constraint: Constraint): i32 {
  const m = constraint.m;
  if (constraint.limits.min + constraint.limits.max != m * m) return 0;
  return dealtSlots(constraint.shape, 2, brickRows(constraint), m);
}

/** Of every m rows. It is even if m is, so that a subarray cuts half of them, at both ends. */
function brickRows(constraint: Constraint): i32 {
  return min(constraint.limits.spread, constraint.m);
}

export class SubarrayPage extends ParityPage {
  private readonly deal: Deal;
  /** With bricks, the cells that complement the one to their left. */
  private readonly complements: Grid | null;

  constructor(constraint: Constraint) {
    super(constraint.shape, subarraySlots(constraint));
    const shape = constraint.shape;
    const m = constraint.m;
    const bricks = brickSlots(constraint) > tileSlots(constraint);
    const turns = bricks ? brickRows(constraint) : constraint.limits.spread;
    this.deal = new Deal(shape, bricks ? 2 : m, turns, m);
    this.complements = bricks ? new Grid(shape.rows, shape.columns) : null;
    const least = constraint.limits.min;
    if (bricks) this.layFiller(m, least - (turns * (m - 1)) / 2, (m - turns) * m);
    else this.layFiller(m, least, m * m - turns);
  }

  listCells(cells: usize): void {
    this.deal.listCells(cells);
  }

  protected make(bits: usize, firstBit: i32): i32 {
    const page = this.page;
    this.deal.scatter(page, bits, firstBit);
    const complements = this.complements;
    if (!complements) return 0;
    // Those cells start as ones. Going backwards, no load has to wait for the last store.
    for (let at = (page.height * page.stride - 1) & -16; at >= 0; at -= 16) {
      const cells = v128.load(page.cells + at);
      const left = v128.or(i64x2.shl(cells, 1), i64x2.shr_u(v128.load(page.cells + at - 8), 63));
      v128.store(
        page.cells + at,
        v128.xor(cells, v128.and(left, v128.load(complements.cells + at))),
      );
    }
    return 0;
  }

  protected gather(bits: usize, firstBit: i32): void {
    this.deal.gather(this.page, bits, firstBit);
  }

  /** Spreads `ones` evenly over the `fixed` cells of a subarray that no bit changes. */
  private layFiller(m: i32, ones: i32, fixed: i32): void {
    const deal = this.deal;
    const complements = this.complements;
    const columns = this.page.width;
    let owed = 0;
    for (let row = 0; row < this.page.height; row++) {
      const filler = deal.filler.row(row);
      if (complements && deal.turnsOf(row)) {
        for (let column = deal.firstPlace(row) + 1; column < columns; column += 2) {
          writeBit(filler, column, true);
          writeBit(complements.row(row), column, true);
        }
        continue;
      }
      for (let place = 0; place < m; place++) {
        if (deal.hasSlot(row, place) || (owed += ones) < fixed) continue;
        owed -= fixed;
        for (let column = place; column < columns; column += m) writeBit(filler, column, true);
      }
    }
  }
}
