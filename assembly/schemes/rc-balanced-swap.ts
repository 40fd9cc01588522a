// `rc-balanced-swap`: nearly or exactly balanced rows and columns, in a single pass. From Nguyen,
// Cai, Kiah, Immink and Chee, section III-B, with the changes that `docs/paper.md` lists.
//
// Each data row is balanced by Knuth's method. Swaps then bring every block of columns within the
// same distance of half full. The indices of those swaps follow in rows that are balanced likewise.
// Some of these stand alone, and use up part of the columns' tolerance. Each of the others is
// followed by its complement, so that the two add exactly one to every column.

import { flipPrefix } from '../bits/stream';
import { KnuthRows } from '../techniques/knuth';
import { SwapLayout } from '../techniques/swaps/swap-layout';
import { SwapTree } from '../techniques/swaps/swap-tree';
import { SquareCode } from './square-code';

export class RcBalancedSwap extends SquareCode {
  private dataRows: i32 = 0;
  private loneRows: i32 = 0;
  private rows!: KnuthRows;
  private layout!: SwapLayout;
  private tree!: SwapTree;

  /** Format (rc-balanced-swap): the first of these choices with the most payload. */
  measure(): i32 {
    const n = this.n;
    if (this.min + this.max != n) return 0;
    let best = 0;
    for (let dataRows = (n - 1) & -2; dataRows * n > best; dataRows -= 2) {
      best = this.consider(dataRows, n & 1, true, best);
      best = this.consider(dataRows, n & 1, false, best);
      best = this.consider(dataRows, n - dataRows, true, best);
      best = this.consider(dataRows, n - dataRows, false, best);
    }
    return best;
  }

  /** Adopts a choice if it fits and carries more than `best`. Returns the new best. */
  private consider(dataRows: i32, loneRows: i32, pairedTails: bool, best: i32): i32 {
    const n = this.n;
    const columnTolerance = this.max - this.min - loneRows;
    if (columnTolerance < 0) return best;
    // The data rows' total surplus stays within one row's, and is even.
    const rows = new KnuthRows(n, columnTolerance + (n & 1), pairedTails);
    if (dataRows * rows.dataBits <= best) return best;
    const layout = new SwapLayout(dataRows, columnTolerance >> 1);
    const indexRows = (n - dataRows + loneRows) >> 1;
    if (layout.treeBits(n) > indexRows * rows.dataBits) return best;
    this.dataRows = dataRows;
    this.loneRows = loneRows;
    this.rows = rows;
    this.layout = layout;
    return dataRows * rows.dataBits;
  }

  protected build(): void {
    this.measure();
    this.rows.reserve(this.dataRows);
    this.tree = new SwapTree(this.layout, this.n, this.dataRows >> 1, this.dataRows >> 1);
  }

  protected write(): bool {
    const n = this.n;
    const page = this.page;
    const rows = this.rows;
    const tree = this.tree;
    rows.encode(page, 0, this.dataRows, this.stream, 0);
    tree.even(page);
    for (let row = this.dataRows, at = 0; row < n; row++, at += rows.dataBits) {
      rows.encode(page, row, 1, tree.indices, min(at, tree.indexBits));
      if (row < this.dataRows + this.loneRows) continue;
      page.copyRow(row + 1, row);
      flipPrefix(page.row(++row), n);
    }
    return true;
  }

  protected read(): bool {
    const page = this.page;
    const rows = this.rows;
    const tree = this.tree;
    for (let row = this.dataRows, at = 0; at < tree.indexBits; row++, at += rows.dataBits) {
      if (!rows.decode(page.row(row), tree.indices, at)) return false;
      if (row >= this.dataRows + this.loneRows) row++;
    }
    if (!tree.restore(page)) return false;
    for (let row = 0; row < this.dataRows; row++) {
      if (!rows.decode(page.row(row), this.stream, row * rows.dataBits)) return false;
    }
    return true;
  }
}
