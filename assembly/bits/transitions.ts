import { ColumnWeights } from './columns';
import { Grid } from './grid';
import { xorBits } from './stream';
import { lowBits, weightOf } from './words';

/** Counts the changes between 0 and 1 along the rows and columns of a page. */
export class Transitions {
  /** Each column's transitions, after `countColumns`. */
  readonly columns: ColumnWeights;
  private readonly changes: Grid;

  constructor(readonly page: Grid) {
    this.columns = new ColumnWeights(page.width);
    this.changes = new Grid(page.height, page.width);
  }

  /** @inline */
  inRow(index: i32): i32 {
    let row = this.page.row(index);
    let word = load<u64>(row);
    let count = 0;
    let pairs = this.page.width - 1;
    for (; pairs >= 64; pairs -= 64) {
      const next = load<u64>((row += 8));
      count += weightOf(word ^ ((word >> 1) | (next << 63)));
      word = next;
    }
    return count + weightOf((word ^ (word >> 1)) & lowBits(pairs));
  }

  countColumns(): void {
    const page = this.page;
    const pairs = page.height - 1;
    xorBits(this.changes.cells, page.row(0), page.row(1), (pairs * page.stride) << 3);
    this.columns.weigh(this.changes, 0, pairs);
  }
}
