// `rc-bounded-swap`: rows and columns of any bounded weight, in a single pass. From Nguyen, Cai,
// Kiah, Immink and Chee, section III-A, with the changes that `docs/paper.md` lists.
//
// Each data row is a ranked word of at most `max` ones. Swaps then even out the columns. The rows
// below the data hold the indices of those swaps, `max` bits a row, so they are light enough too.

import { copyBits } from '../bits/stream';
import { divideUp } from '../bits/words';
import { RankedWords } from '../techniques/ranking/ranked-words';
import { SwapLayout } from '../techniques/swaps/swap-layout';
import { SwapTree } from '../techniques/swaps/swap-tree';
import { SquareCode } from './square-code';

export class RcBoundedSwap extends SquareCode {
  private dataRows: i32 = 0;
  private rows!: RankedWords;
  private tree!: SwapTree;

  measure(): i32 {
    if (this.min > 0 || !this.chooseRows()) return 0;
    return this.dataRows * this.rows.bits;
  }

  /**
   * Format (rc-bounded-swap): the most data rows that leave the indices room, in every row and
   * every column.
   */
  private chooseRows(): bool {
    const n = this.n;
    for (let dataRows = n - 1; dataRows > 0; dataRows--) {
      const indexBits = new SwapLayout(dataRows, 0).treeBits(n);
      if (indexBits > (n - dataRows) * this.max) continue;
      if (this.columnShare(dataRows) + divideUp(indexBits, n) > this.max) continue;
      this.dataRows = dataRows;
      this.rows = new RankedWords(n, this.max, this.max);
      this.rows.select(n, this.max);
      return true;
    }
    return false;
  }

  /** The most ones that the data rows may put in one column. */
  private columnShare(dataRows: i32): i32 {
    return divideUp(dataRows * this.max, this.n);
  }

  protected build(): void {
    this.chooseRows();
    const layout = new SwapLayout(this.dataRows, 0);
    this.tree = new SwapTree(layout, this.n, 0, this.columnShare(this.dataRows));
  }

  protected write(): bool {
    const page = this.page;
    this.rows.unrank(this.stream, 0, page.cells, page.stride, this.dataRows);
    this.tree.even(page);
    page.clearRows(this.dataRows, this.n - this.dataRows);
    this.moveIndices(true);
    return true;
  }

  protected read(): bool {
    const page = this.page;
    this.moveIndices(false);
    if (!this.tree.restore(page)) return false;
    return this.rows.rank(this.stream, 0, page.cells, page.stride, this.dataRows);
  }

  /** Index bit i lies in column i mod n of index row ⌊i/most⌋, so the columns take turns. */
  private moveIndices(toPage: bool): void {
    const indices = this.tree.indices;
    const indexBits = this.tree.indexBits;
    for (let at = 0; at < indexBits;) {
      const row = this.page.row(this.dataRows + at / this.max);
      const column = at % this.n;
      const count = min(min(this.max - (at % this.max), this.n - column), indexBits - at);
      if (toPage) copyBits(row, column, indices, at, count);
      else copyBits(indices, at, row, column, count);
      at += count;
    }
  }
}
