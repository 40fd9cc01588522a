// Finds how far one parameter has to move before the pages carry a useful payload.
//
// Each value is tried by measuring the schemes, which takes microseconds on a small page and tenths
// of a second on the largest. So a search has a budget. It counts estimated work, not time, so that the
// same parameters get the same answer on every machine.

import type { Parameters } from '../model/parameters.js';
import { cellsPerPage } from '../model/shape.js';
import type { Axis } from './axes.js';
import { candidateSchemes, mayServe, tryOut } from './sizing.js';

/** Says what a change carries, if it is worth suggesting. */
export type Judge = (change: string, changed: Parameters) => string | undefined;

/** The trial pages that a rough look fills, and that sizing a scheme does. */
const [ROUGH_TRIALS, SIZING_TRIALS] = [2, 8];

export class Search {
  constructor(
    private readonly judge: Judge,
    /** A unit of work takes about a nanosecond. The last step may overdraw it. */
    private budget: number,
  ) {}

  /**
   * Tries the first step, which is often the answer, and then bisects on a logarithmic scale.
   * Rounding frays the edge of a range, so a nearer step may work now and then.
   */
  seek(axis: Axis): string | undefined {
    let [failing, working] = [0, axis.steps + 1];
    let found: string | undefined;
    while (working - failing > 1 && this.budget > 0) {
      const step = failing ? Math.ceil(Math.sqrt(failing * (working - 1) + 1)) : 1;
      const suggestion = this.#try(...axis.at(step));
      if (suggestion) [working, found] = [step, suggestion];
      else failing = step;
    }
    return found;
  }

  /** Tries each step in turn, for an axis on which only a few work. */
  scan(axis: Axis): string | undefined {
    for (let step = 1; step <= axis.steps && this.budget > 0; step++) {
      const suggestion = this.#try(...axis.at(step));
      if (suggestion) return suggestion;
    }
    return undefined;
  }

  #try(change: string, changed: Parameters): string | undefined {
    const { constraint, parity } = changed;
    const { shape, m } = constraint;
    // Tables for ranking a row grow with the square of its length.
    const cells = Math.max(cellsPerPage(shape), shape.columns ** 2, 1 << 16);
    const schemes = candidateSchemes(changed).filter((scheme) => {
      return mayServe(scheme, constraint, parity.correct);
    });
    const charge = (trials: number) => {
      const work = schemes.map((each) => 1 + parity.correct / 128 + (each.trials ? 4 * trials : 0));
      this.budget -= cells * work.reduce((sum, each) => sum + each, 0);
    };
    // Under limits on subarrays, about four trials on a sample page choose the source first.
    const sampleTrials = 4 * Math.min(1, (2 * m) ** 2 / cells);
    charge(ROUGH_TRIALS + sampleTrials);
    if (!schemes.some((scheme) => tryOut(scheme, constraint, parity.correct))) return undefined;
    charge(SIZING_TRIALS + sampleTrials);
    return this.judge(change, changed);
  }
}
