// `rc-transitions`: the page is the stream itself, under a seed that gives every line enough
// transitions. Such pages are the conservative arrays of Vardy, Blaum, Siegel and Sincerbox.

import { Grid } from '../bits/grid';
import { allocateBits } from '../bits/memory';
import { appendBits, takeBits } from '../bits/stream';
import { Transitions } from '../bits/transitions';
import { ReservedRuns } from '../techniques/lines/reserved-runs';
import { tailFieldBits } from '../techniques/ranking/binomial-tail';
import { SeededCode } from './seeded-code';

export class RcTransitions extends SeededCode {
  private transitions!: Transitions;
  private runs: ReservedRuns | null = null;
  /** The unreserved cells of one row. */
  private row: usize = 0;

  measure(): i32 {
    const shape = this.constraint.shape;
    const fewest = this.constraint.limits.min;
    if (fewest && !oftenKept(shape.rows, shape.columns, fewest)) return 0;
    return this.unreservedCells() - this.leadBits;
  }

  private unreservedCells(): i32 {
    const reserved = this.reserved;
    return this.constraint.shape.cells - (reserved ? reserved.count : 0);
  }

  protected build(): void {
    const reserved = this.reserved;
    this.transitions = new Transitions(this.lane(0).page);
    if (!reserved) return;
    this.runs = new ReservedRuns(reserved);
    this.row = allocateBits(reserved.mask.width);
  }

  protected fill(_count: i32): void {
    const lane = this.lane(0);
    const page = lane.page;
    const runs = this.runs;
    lane.absorbed = this.unreservedCells();
    if (!runs) return page.layOut(lane.stream, page.height);
    for (let row = 0, at = 0; row < page.height; row++) {
      takeBits(this.row, lane.stream, at, runs.freeCells(row));
      runs.scatter(row, page.row(row), this.row);
      at += runs.freeCells(row);
    }
  }

  /** Parity has transitions too, so the page is judged with it. */
  protected finish(page: Grid): bool {
    if (!super.finish(page)) return false;
    const transitions = this.transitions;
    const fewest = this.constraint.limits.min;
    for (let row = 0; row < page.height; row++) {
      if (transitions.inRow(row) < fewest) return false;
    }
    transitions.countColumns();
    return transitions.columns.within(fewest, page.height);
  }

  protected drain(_count: i32): void {
    const lane = this.lane(0);
    const page = lane.page;
    const runs = this.runs;
    lane.absorbed = this.unreservedCells();
    if (!runs) return page.readOut(lane.stream, page.height);
    for (let row = 0, at = 0; row < page.height; row++) {
      runs.gather(row, page.row(row), this.row);
      appendBits(lane.stream, at, this.row, 0, runs.freeCells(row));
      at += runs.freeCells(row);
    }
  }
}

/**
 * Format (rc-transitions): whether one random page in four provably has `fewest` transitions in
 * every line. By the union bound, it has if the rows fail with a chance of at most 3/8, and the
 * columns too.
 */
function oftenKept(rows: i32, columns: i32, fewest: i32): bool {
  return seldomFail(rows, columns, fewest) && seldomFail(columns, rows, fewest);
}

/** The changes along a random line are a random word themselves, one cell shorter. */
function seldomFail(lines: i32, length: i32, fewest: i32): bool {
  return tailFieldBits(length - 1, fewest - 1, 8 * lines, 3) <= length - 1;
}
