import { ColumnMatching } from '../techniques/column-matching';
import { Windows } from '../techniques/window-scan';
import { Constraint } from './code';
import { ReplacementCode } from './replacement-code';

/** Section IV-A. Replacement bounds the rows, and antipodal matching the columns. */
export class RcBoundedSrt extends ReplacementCode {
  private columns!: ColumnMatching;

  constructor(constraint: Constraint) {
    const n = constraint.n;
    super(constraint, n * n - n - 2, new Windows(n, 0, constraint.most), false);
  }

  measure(): i32 {
    return this.least > 0 ? 0 : super.measure();
  }

  protected build(): void {
    super.build();
    this.columns = new ColumnMatching(this.n, this.most);
  }

  protected write(): bool {
    const page = this.page;
    page.layOut(this.stream, this.n - 1);
    if (!page.rowsWithin(this.n - 2, 0, this.most)) {
      if (!this.clearRowWindows()) return false;
      page.layOut(this.stream, this.n - 1);
    }
    this.columns.encode(page);
    return true;
  }

  protected read(): bool {
    this.columns.decode(this.page);
    return super.read();
  }
}
