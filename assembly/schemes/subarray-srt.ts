import { TILE_SIDE, tilesWithin } from '../bits/tiles';
import { divideUp } from '../bits/words';
import { Windows } from '../techniques/window-scan';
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
    this.page.layOut(this.stream, this.n);
    if (this.tilesSuffice()) return true;
    if (!this.clearRowWindows()) return false;
    this.page.layOut(this.stream, this.n);
    return true;
  }

  /**
   * Windows are only a means, and tiles are quicker to weigh. A subarray is within the limits if
   * the whole tiles in it have between them all the ones and all the zeros that it needs.
   */
  private tilesSuffice(): bool {
    const m = this.m;
    const across = max(m - TILE_SIDE + 1, 0) / TILE_SIDE;
    if (!across) return false;
    const least = divideUp(this.least, across * across);
    const most = TILE_SIDE * TILE_SIDE - divideUp(m * m - this.most, across * across);
    return least <= most && tilesWithin(this.page, least, most);
  }
}
