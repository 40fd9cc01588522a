// The ways to change parameters that no scheme serves: less parity, looser limits, other subarrays
// and another page. `search.ts` finds how far each has to go.

import { cellsWeighed, constraintOf, isContradictory, type Rule } from '../model/constraint.js';
import { correctFor } from '../model/correction.js';
import { fractionOf, isLess, shortestDecimal } from '../model/fraction.js';
import { MAX_SIDE, MIN_SIDE } from '../model/options.js';
import type { Parameters } from '../model/parameters.js';
import { isSquare, type Shape } from '../model/shape.js';
import type { Axis, Step } from './search.js';

/** The error rates to suggest, from 9e-2 down to 1e-15. */
const ROUND_RATES = Array.from({ length: 9 * 14 }, (_, index) => {
  return `${9 - (index % 9)}e-${2 + Math.floor(index / 9)}`;
});

/** Lowers `ber` or `correct`, whichever the user gave. */
export function lessParity({ constraint, parity: { correct, ber } }: Parameters): Axis {
  if (!ber) {
    return between(correct, 1, (value) => {
      return { constraint, correct: value, change: `correct=${value}` };
    });
  }
  // Of the rates that stand for one `correct`, only the highest is worth a step.
  const steps: Step[] = [];
  for (const rate of ROUND_RATES.filter((each) => isLess(fractionOf(each), ber))) {
    const lowered = correctFor(fractionOf(rate), constraint.shape);
    if (lowered === (steps.at(-1)?.correct ?? correct)) continue;
    steps.push({ constraint, correct: lowered, change: `ber=${rate}` });
  }
  return { steps: steps.length, at: (step) => steps[step - 1] as Step };
}

export function looserLimits({ rule, constraint, parity: { correct } }: Parameters): Axis {
  const { shape, m, limits, columnLimits } = constraint;
  const probeAt = (changed: Rule, text: string | number) => {
    return { constraint: constraintOf(shape, m, changed), correct, change: `${rule.name}=${text}` };
  };
  if (typeof rule.value === 'number') {
    const loosest = rule.name === 'weight' ? shape.columns >> 1 : 0;
    return between(rule.value, loosest, (value) => probeAt({ ...rule, value } as Rule, value));
  }
  // A step allows another one in a subarray, or in the longer lines, whose steps are the finer.
  const [cells, { max }] =
    !m && shape.rows > shape.columns
      ? [shape.rows, columnLimits]
      : [cellsWeighed(constraint), limits];
  return between(max, cells, (ones) => {
    const text =
      rule.name === 'p'
        ? shortestDecimal(ones, 1, cells)
        : shortestDecimal(2 * ones - cells, 2, 2 * cells);
    return probeAt({ ...rule, value: fractionOf(text) } as Rule, text);
  });
}

/** Larger subarrays, then smaller ones. */
export function otherSubarrays({
  rule,
  constraint: { shape, m },
  parity: { correct },
}: Parameters): Axis[] {
  if (!m) return [];
  return [Math.min(shape.rows, shape.columns), MIN_SIDE].map((end) => {
    return between(m, end, (value) => {
      const side = isContradictory(constraintOf(shape, value, rule)) ? value - 1 : value;
      return { constraint: constraintOf(shape, side, rule), correct, change: `m=${side}` };
    });
  });
}

/** Larger pages, then smaller ones. A rectangle moves one side if that is enough, or else both. */
export function otherShapes(parameters: Parameters): Axis[] {
  const { rule, constraint } = parameters;
  const { shape, m } = constraint;
  const minSide = Math.max(MIN_SIDE, m, typeof rule.value === 'number' ? rule.value + 1 : 0);
  const choices: (keyof Shape)[][] = isSquare(shape) ? [] : [['rows'], ['columns']];
  choices.push(['rows', 'columns']);
  return [1, -1].flatMap((direction) => {
    return choices.map((sides) => {
      const lengths = sides.map((side) => shape[side]);
      const steps =
        direction > 0 ? MAX_SIDE - Math.max(...lengths) : Math.min(...lengths) - minSide;
      return {
        steps: Math.max(steps, 0),
        at: (step) => resize(parameters, sides, direction * step),
      };
    });
  });
}

function resize(parameters: Parameters, sides: (keyof Shape)[], cells: number): Step {
  const { rule, constraint } = parameters;
  const { correct, ber } = parameters.parity;
  const { m } = constraint;
  const shape = { ...constraint.shape };
  for (const side of sides) {
    shape[side] += cells;
    // An odd side that no weight can balance stands for the even one below it.
    const line = { rows: shape[side], columns: shape[side] };
    if (!m && isContradictory(constraintOf(line, 0, rule))) shape[side]--;
  }
  const change = isSquare(constraint.shape)
    ? `n=${shape.columns}`
    : sides.map((side) => `${side}=${shape[side]}`).join('&');
  return {
    constraint: constraintOf(shape, m, rule),
    correct: ber ? correctFor(ber, shape) : correct,
    change,
  };
}

function between(from: number, to: number, at: (value: number) => Step): Axis {
  return { steps: Math.abs(to - from), at: (step) => at(from + Math.sign(to - from) * step) };
}
