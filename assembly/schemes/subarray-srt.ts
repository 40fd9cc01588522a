import { divideUp } from '../bits/words';
import { NOT_FOUND, Windows } from '../techniques/window-scan';
import { Constraint } from './code';
import { ReplacementCode } from './replacement-code';

/** Section V-B: one redundant bit. A subarray is m windows, so windows keep an mth of its limits. */
export class SubarraySrt extends ReplacementCode {
  constructor(constraint: Constraint) {
    const m = constraint.m;
    const windows = new Windows(m, divideUp(constraint.least, m), constraint.most / m);
    super(constraint, constraint.n * constraint.n, windows, false);
  }

  protected write(): bool {
    const clear = this.windows.findForbidden(this.stream, 0, this.cells) == NOT_FOUND;
    if (!clear && !this.clearRowWindows()) return false;
    this.page.layOut(this.stream, this.n);
    return true;
  }
}
