// Where parity lives under limits on subarrays.
//
// One pattern of reserved cells repeats every m rows. Its cells are spread evenly across the
// columns, and take the pattern's rows in turn. Here m is 3:
//
//   x · · · · · · x · · · ·
//   · · x · · · · · · x · ·
//   · · · · x · · · · · · ·
//   x · · · · · · x · · · ·
//
// A subarray covers each row of the pattern once. So the number of its reserved cells depends only
// on its left column, and all subarrays get equal shares to within one cell. A subarray must keep
// its limits whatever those cells hold, so its share cannot be larger than its spread.

import { divideUp } from '../bits/words';
import { Constraint } from '../constraint';
import { ReservedCells } from '../techniques/reserved-cells';

/**
 * Format (Reserved cells): reserves at least `bits` cells. Returns none if the limits are too
 * narrow for them.
 */
export function reserveInSubarrays(constraint: Constraint, bits: i32): ReservedCells {
  const rows = constraint.shape.rows;
  const columns = constraint.shape.columns;
  const m = constraint.m;
  assert(m > 0 && m <= min(rows, columns));
  const reserved = new ReservedCells(constraint.shape, false);

  let patternCells = 0;
  for (let cells = 0; cells < bits; patternCells++) cells += divideUp(rows - (patternCells % m), m);
  if (<i64>patternCells * m > <i64>constraint.limits.spread * columns) return reserved;

  for (let index = 0; index < patternCells; index++) {
    const column = <i32>((<i64>index * columns) / patternCells);
    for (let row = index % m; row < rows; row += m) reserved.reserve(row, column);
  }
  return reserved;
}
