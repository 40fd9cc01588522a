// How often parity inside the page really fails at its `ber`.
//
// The format's rule from `ber` to `correct` assumes codewords of equal size. But the parity cells
// are dealt out in a way that makes some codewords longer on some shapes, and those fail far more
// often. The rule is frozen, so the plan reports the true figure and warns where it is far off.

import { withScratch } from '../kernels/instances.js';
import { setConstraint } from '../kernels/module.js';
import type { Constraint } from '../model/constraint.js';
import { chanceOfMoreFlips, FAILURES_PER_CELL, MAX_CORRECT } from '../model/correction.js';
import type { Parameters } from '../model/parameters.js';
import { rankCodes } from './choice.js';

/** The plan warns when the bound is missed by more than this factor. */
const TOLERATED_MISS = 10;

/** The cells of the longest codeword, or 0 if the parity does not fit. */
function longestCodeword(constraint: Constraint, correct: number): number {
  return withScratch(
    (kernels) => setConstraint(kernels, constraint, correct) && kernels.longestCodeword(),
  );
}

/** For parity that fits: the longest codeword's chance of failing, divided by its cells. */
export function reliabilityOf(parameters: Parameters): {
  failuresPerCell?: number;
  warning?: string;
} {
  const { constraint, parity } = parameters;
  const { ber } = parity;
  if (!ber) return {};
  const failures = (cells: number, correct: number) =>
    chanceOfMoreFlips(cells, ber, correct) / cells;
  let cells = longestCodeword(constraint, parity.correct);
  const failuresPerCell = Number(failures(cells, parity.correct).toPrecision(2));
  if (failuresPerCell <= TOLERATED_MISS * FAILURES_PER_CELL) return { failuresPerCell };

  const miss =
    `On this shape, correct=${parity.correct} gives a codeword of ${cells} cells, which fails ` +
    `${failuresPerCell.toExponential()} times a cell at this ber, and not 1e-15.`;
  // Another `correct` has other sizes, so each that would do for the last sizes is measured anew.
  for (let correct = parity.correct + 1; cells && correct <= MAX_CORRECT; correct++) {
    if (failures(cells, correct) > FAILURES_PER_CELL) continue;
    cells = longestCodeword(constraint, correct);
    if (!cells || failures(cells, correct) > FAILURES_PER_CELL) continue;
    if (!rankCodes({ ...parameters, parity: { kind: 'cells', correct } }).length) break;
    const cure = `For new pages, correct=${correct} in place of ber meets that bound.`;
    return { failuresPerCell, warning: `${miss} ${cure}` };
  }
  return {
    failuresPerCell,
    warning: `${miss} These limits leave no room for a correct that does.`,
  };
}
