// Where parity lives under limits on rows and columns.
//
// Each row reserves a run of cells that starts where the run of the row above ended, and wraps
// around. So rows get equal shares to within one cell, and so do columns.
//
//   x x x · · · · ·
//   · · · x x x · ·
//   x · · · · · x x
//
// A line must keep its limits whatever its parity cells hold. If its spread is narrower than its
// share, every bit is stored as a 2×2 square instead, and the same runs go over pairs of lines.

import { divideUp } from '../bits/words';
import { Constraint, ConstraintKind } from '../constraint';
import { ReservedCells } from '../techniques/reserved-cells';

/**
 * Format (Reserved cells): reserves room for `bits` bits. Returns no cells if the page is too small
 * for them.
 */
export function reserveInLines(constraint: Constraint, bits: i32): ReservedCells {
  const shape = constraint.shape;
  const inSquares =
    constraint.kind == ConstraintKind.Lines &&
    (constraint.limits.spread < divideUp(bits, shape.rows) ||
      constraint.columnLimits.spread < divideUp(bits, shape.columns));
  const reserved = new ReservedCells(shape, inSquares);
  const side = inSquares ? 2 : 1;
  const down = shape.rows / side;
  const across = shape.columns / side;
  if (bits >= down * across) return reserved;

  for (let band = 0, bit = 0; band < down; band++) {
    const end = bit + bits / down + <i32>(band < bits % down);
    for (; bit < end; bit++) {
      for (let cell = 0; cell < side * side; cell++) {
        reserved.reserve(side * band + (cell >> 1), side * (bit % across) + (cell & 1));
      }
    }
  }
  return reserved;
}
