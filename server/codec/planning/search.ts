// Finds how far one parameter has to move before some scheme carries payload.
//
// Each value is tried by measuring the schemes, which takes microseconds on a small page and tenths
// of a second on the largest. So a search has a budget. It counts estimated work, not time, so that the
// same parameters get the same answer on every machine.

import type { Constraint } from '../model/constraint.js';
import type { Scheme } from '../model/schemes.js';
import { cellsPerPage } from '../model/shape.js';
import { mayServe, tryOut } from './sizing.js';

/** A unit of work takes about a nanosecond. The last probe may overdraw the budget. */
const BUDGET = 900e6;
/** The work for each cell of a trial page. */
const TRIAL_WORK = 4;
/** Under limits on subarrays, about this many trials on a sample page choose the source first. */
const SAMPLE_TRIALS = 4;

/** What decides whether a scheme carries payload. */
export interface Probe {
  readonly constraint: Constraint;
  readonly correct: number;
}

export interface Step extends Probe {
  /** The change as a user would write it, such as `n=256`. */
  readonly change: string;
}

/** One parameter, moved a step at a time from where it is. */
export interface Axis {
  /** How many steps it can move. */
  readonly steps: number;
  /** Steps count from 1. */
  at(step: number): Step;
}

export class Search {
  /** Set if the budget ran out before a value that works had been narrowed down. */
  isCutShort = false;
  #budget = BUDGET;

  constructor(private readonly schemes: readonly Scheme[]) {}

  /** Whether one of the schemes carries payload. Each that is measured is paid for. */
  works(probe: Probe): boolean {
    return this.schemes.some((scheme) => {
      const outcome = tryOut(scheme, probe.constraint, probe.correct);
      this.#budget -= workOf(scheme, probe, outcome ? 1 + outcome.failedTrials : 0);
      return outcome?.isServed;
    });
  }

  /**
   * Strides along the axis until a step works, then bisects. Rounding frays the edge of a range, so
   * a nearer step may work now and then, but the change returned has always been tried.
   */
  seek(axis: Axis): string | undefined {
    let [failing, working] = [0, 0];
    while (!working) {
      if (failing === axis.steps || this.#budget <= 0) return undefined;
      const next = this.#stepAfter(failing, axis);
      if (this.works(axis.at(next))) working = next;
      else failing = next;
    }
    while (working - failing > 1 && this.#budget > 0) {
      const hasLeapt = working > 4 * (failing + 1);
      const middle = hasLeapt ? geometricMean(failing + 1, working) : (working + failing) >> 1;
      if (this.works(axis.at(middle))) working = middle;
      else failing = middle;
    }
    if (working - failing > 1) this.isCutShort = true;
    return axis.at(working).change;
  }

  /**
   * Doubles the step. If too few probes are left for that, it leaps to the geometric mean of the
   * step and the end, and with the last probe to the end itself.
   */
  #stepAfter(failing: number, axis: Axis): number {
    const doubled = Math.min(2 * failing || 1, axis.steps);
    const probe = axis.at(doubled);
    const probesLeft =
      this.#budget / this.schemes.reduce((sum, each) => sum + workOf(each, probe, 1), 0);
    // The first step is often the answer, so it is worth one of two probes.
    const probesNeeded = failing ? 2 * Math.log2(axis.steps / failing) : 2;
    if (probesLeft >= probesNeeded) return doubled;
    return failing && probesLeft <= 1 ? axis.steps : geometricMean(doubled, axis.steps);
  }
}

function geometricMean(a: number, b: number): number {
  return Math.ceil(Math.sqrt(a * b));
}

/** The work of a probe that fills so many trial pages, if the scheme is measured by trials. */
function workOf(scheme: Scheme, { constraint, correct }: Probe, trials: number): number {
  if (!mayServe(scheme, constraint, correct)) return 0;
  const { shape, m } = constraint;
  const cells = cellsPerPage(shape);
  const parityWork = correct && cells * (1 + correct / 128);
  if (!trials) return parityWork;
  // Tables for ranking a row grow with the square of its length.
  const tableWork = shape.columns ** 2;
  const trialCells = trials * cells + SAMPLE_TRIALS * Math.min(cells, (2 * m) ** 2);
  return parityWork + tableWork + (scheme.trials ? TRIAL_WORK * trialCells : 0);
}
