// The ways to change parameters that are not served. `search.ts` finds how far each has to go.

import { cellsWeighed, constraintOf, isContradictory, type Rule } from '../model/constraint.js';
import { correctFor, MAX_CORRECT } from '../model/correction.js';
import { fractionOf, isLess, shortestDecimal } from '../model/fraction.js';
import { MAX_SIDE } from '../model/options.js';
import type { Parameters } from '../model/parameters.js';
import { isSquare } from '../model/shape.js';

/** One parameter, moved from where it is. Steps count from 1. */
export interface Axis {
  readonly steps: number;
  /** The change as a user would write it, such as `n=256`, and what it leads to. */
  at(step: number): [change: string, changed: Parameters];
}

/** The error rates to suggest, from 9e-2 down to 1e-15. */
const ROUND_RATES = Array.from({ length: 9 * 14 }, (_, index) => {
  return `${9 - (index % 9)}e-${2 + Math.floor(index / 9)}`;
});

/** Lowers `ber` or `correct`, whichever the user gave. */
export function lessParity(parameters: Parameters): Axis {
  const { parity } = parameters;
  const { ber } = parity;
  if (!ber) return between(parity.correct, 1, (correct) => withCorrect(parameters, correct));
  const rates = ROUND_RATES.filter((each) => isLess(fractionOf(each), ber));
  return between(-1, rates.length - 1, (index) => {
    const rate = rates[index] as string;
    return [`ber=${rate}`, change(parameters, { parity: { ...parity, ber: fractionOf(rate) } })];
  });
}

/** Under narrow limits, the cells for one `correct` may have no layout where those for more do. */
export function moreParity(parameters: Parameters): Axis {
  const { correct } = parameters.parity;
  return between(correct, MAX_CORRECT, (value) => withCorrect(parameters, value));
}

export function looserLimits(parameters: Parameters): Axis {
  const { rule, constraint } = parameters;
  const { shape, m, limits, columnLimits } = constraint;
  const at = (text: string | number): [string, Parameters] => {
    const value = typeof text === 'number' ? text : fractionOf(text);
    return [`${rule.name}=${text}`, change(parameters, { rule: { ...rule, value } as Rule })];
  };
  if (typeof rule.value === 'number') {
    return between(rule.value, rule.name === 'weight' ? shape.columns >> 1 : 0, at);
  }
  // A step allows another one in a subarray, or in the longer lines, whose steps are the finer.
  const isTall = !m && shape.rows > shape.columns;
  const cells = isTall ? shape.rows : cellsWeighed(constraint);
  return between((isTall ? columnLimits : limits).max, cells, (ones) => {
    if (rule.name === 'p') return at(shortestDecimal(ones, 1, cells));
    return at(shortestDecimal(2 * ones - cells, 2, 2 * cells));
  });
}

export function largerSubarrays(parameters: Parameters): Axis {
  const { shape, m } = parameters.constraint;
  const end = m && Math.min(shape.rows, shape.columns);
  return between(m, end, (side) => [`m=${side}`, change(parameters, { m: side })]);
}

/** Lengthens the shorter side up to eight times, and the other when it is reached. */
export function largerPage(parameters: Parameters): Axis {
  const { rule, constraint } = parameters;
  const { shape: old, m } = constraint;
  const shorter = Math.min(old.rows, old.columns);
  return between(shorter, Math.min(8 * shorter, MAX_SIDE), (least) => {
    const [rows, columns] = [old.rows, old.columns].map((side) => {
      const length = Math.max(side, least);
      // An odd side that no weight can balance stands for the even one above it.
      const isOdd = !m && isContradictory(constraintOf({ rows: length, columns: length }, 0, rule));
      return isOdd ? length + 1 : length;
    }) as [number, number];
    const text = isSquare(old) ? `n=${rows}` : `rows=${rows}&columns=${columns}`;
    return [text, change(parameters, { shape: { rows, columns } })];
  });
}

/** The parameters with some of them replaced, and all that follows from those. */
export function change(
  parameters: Parameters,
  changes: Partial<Pick<Parameters, 'rule' | 'parity'> & Parameters['constraint']>,
): Parameters {
  const { shape, m, rule, parity } = { ...parameters.constraint, ...parameters, ...changes };
  const correct =
    parity.kind === 'cells' && parity.ber ? correctFor(parity.ber, shape) : parity.correct;
  const constraint = constraintOf(shape, m, rule);
  return { ...parameters, rule, constraint, parity: { ...parity, correct } };
}

function withCorrect(parameters: Parameters, correct: number): [string, Parameters] {
  const text = `correct=${correct}${parameters.parity.ber ? ' in place of ber' : ''}`;
  return [text, { ...parameters, parity: { kind: 'cells', correct } }];
}

function between(from: number, to: number, at: Axis['at']): Axis {
  return { steps: Math.abs(to - from), at: (step) => at(from + Math.sign(to - from) * step) };
}
