// `rc-balanced-srt`: nearly balanced rows and columns, for one redundant bit. From Nguyen, Cai,
// Kiah, Immink and Chee, section IV-B, with the changes that `docs/paper.md` lists.
//
// Sequence replacement removes every unbalanced window of half a line, along the rows and down the
// columns. A line is two such windows, so it is then balanced too.

import { ColumnWeights } from '../bits/columns';
import { Constraint } from '../constraint';
import { extendPage } from '../techniques/replacement/extension';
import { OVER_LIMIT } from '../techniques/replacement/replacement';
import { Windows } from '../techniques/replacement/window-scan';
import { ReplacementCode } from './replacement-code';

export class RcBalancedSrt extends ReplacementCode {
  private weights!: ColumnWeights;

  constructor(constraint: Constraint) {
    super(
      constraint,
      constraint.shape.columns * constraint.shape.columns,
      halfLines(constraint),
      true,
    );
  }

  measure(): i32 {
    return this.min > 0 && this.min + this.max != this.n ? 0 : super.measure();
  }

  protected build(): void {
    super.build();
    this.weights = new ColumnWeights(this.n);
  }

  protected write(): bool {
    const page = this.page;
    page.layOut(this.stream, this.n);
    // Nearly every page keeps the limits as it is, and then its windows do not matter.
    if (page.rowsWithin(this.n, this.min, this.max)) {
      this.weights.weigh(page, 0, this.n);
      if (this.weights.within(this.min, this.max)) return true;
    }
    const length = this.replacement.encode(this.stream);
    if (length == OVER_LIMIT) return false;
    extendPage(page, this.stream, length, this.windows.length);
    return true;
  }
}

/**
 * Format (The replacement schemes): after extension, a line is two windows and one arbitrary cell.
 * That cell is added to them when n is odd, and takes the place of one of theirs when n is even.
 */
function halfLines(constraint: Constraint): Windows {
  const even = ~constraint.shape.columns & 1;
  const minWeight = constraint.limits.min ? (constraint.limits.min + even + 1) >> 1 : 0;
  return new Windows(constraint.shape.columns >> 1, minWeight, (constraint.limits.max - 1) >> 1);
}
