// A parity page with at least t transitions a line. Its last t + 1 rows and columns are a
// checkerboard, which has them all, so nothing is overridden.

import { Grid } from '../../bits/grid';
import { storeInt } from '../../bits/memory';
import { appendBits, takeBits, writeBit, xorBits } from '../../bits/stream';
import { Constraint } from '../../constraint';
import { ParityPage } from './parity-page';

/** Format (Slots): they are the top left of the page, in reading order. */
export function transitionSlots(constraint: Constraint): i32 {
  return constraint.columnLimits.spread * constraint.limits.spread;
}

export class TransitionPage extends ParityPage {
  /** The rows and columns that have slots. */
  private readonly height: i32;
  private readonly width: i32;
  private readonly filler: Grid;

  constructor(constraint: Constraint) {
    super(constraint.shape, transitionSlots(constraint));
    const shape = constraint.shape;
    this.height = constraint.columnLimits.spread;
    this.width = constraint.limits.spread;
    this.filler = new Grid(shape.rows, shape.columns);
    for (let row = 0; row < shape.rows; row++) {
      for (let column = row < this.height ? this.width : 0; column < shape.columns; column++) {
        writeBit(this.filler.row(row), column, <bool>((row + column) & 1));
      }
    }
  }

  listCells(cells: usize): void {
    for (let slot = 0; slot < this.slots; slot++) {
      storeInt(cells, slot, (slot / this.width) * this.page.width + (slot % this.width));
    }
  }

  protected make(bits: usize, at: i32): i32 {
    const page = this.page;
    page.clearRows(0, page.height);
    for (let row = 0; row < this.height; row++, at += this.width) {
      takeBits(page.row(row), bits, at, this.width);
    }
    xorBits(page.cells, page.cells, this.filler.cells, (page.height * page.stride) << 3);
    return 0;
  }

  protected gather(bits: usize, at: i32): void {
    for (let row = 0; row < this.height; row++, at += this.width) {
      appendBits(bits, at, this.page.row(row), 0, this.width);
    }
  }
}
