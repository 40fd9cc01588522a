import { Batch } from '../../assembly/batch';
import { Grid } from '../../assembly/bits/grid';
import { allocate } from '../../assembly/bits/memory';
import { Constraint, ConstraintKind, Limits, Shape } from '../../assembly/constraint';
import { RcFill } from '../../assembly/schemes/rc-fill';
import { RcSteer } from '../../assembly/schemes/rc-steer';
import { FAILED } from '../../assembly/schemes/seeded-code';
import { StuffedLines } from '../../assembly/techniques/lines/stuffing';

class WatchedFill extends RcFill {
  failed: i32 = 0;

  protected fill(count: i32): void {
    super.fill(count);
    if (this.lane(0).absorbed == FAILED) this.failed++;
  }
}

export function newFill(n: i32, minWeight: i32, maxWeight: i32, payloadBits: i32): WatchedFill {
  const limits = new Limits(minWeight, maxWeight);
  const constraint = new Constraint(ConstraintKind.Lines, new Shape(n, n), 0, limits, limits);
  const code = new WatchedFill(constraint, null);
  code.prepare(payloadBits, 0);
  return code;
}

/** How many tries fail on a payload. */
export function failedTries(code: WatchedFill, payload: usize, bits: i32): i32 {
  const batch = new Batch();
  batch.payload = payload;
  batch.bits = bits;
  batch.count = 1;
  batch.rasters = allocate(code.constraint.shape.pageBytes);
  code.failed = 0;
  code.encode(batch);
  return code.failed;
}

class FussySteer extends RcSteer {
  refusals: i32 = 0;

  protected finish(_page: Grid): bool {
    return this.refusals-- <= 0;
  }
}

/** Encodes zeros under limits that allow any page, but refuses some seeds. Returns the retries. */
export function steerAfterRefusals(n: i32, bits: i32, refusals: i32, raster: usize): i32 {
  const limits = new Limits(0, n);
  const code = new FussySteer(
    new Constraint(ConstraintKind.Lines, new Shape(n, n), 0, limits, limits),
    null,
  );
  const batch = new Batch();
  batch.payload = allocate(n * n);
  batch.count = 1;
  batch.rasters = raster;
  code.prepare(bits, 0);
  code.refusals = refusals;
  code.encode(batch);
  return code.retries;
}

export function newLines(cells: i32, minOnes: i32, maxOnes: i32): StuffedLines {
  const lines = new StuffedLines();
  lines.select(cells, minOnes, maxOnes);
  return lines;
}

export function fillLine(lines: StuffedLines, line: usize, stream: usize): i32 {
  return lines.fill(line, 8, 1, stream, 0);
}

export function drainLine(lines: StuffedLines, line: usize, stream: usize): i32 {
  return lines.drain(line, 8, 1, stream, 0);
}
