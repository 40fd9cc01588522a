// What a page must keep. `assembly/constraint.ts` has the same types under the same names.

import type { Fraction } from './fraction.js';
import { describeShape, isSquare, type Shape } from './shape.js';

/** The least and most weight, or number of transitions, both inclusive. */
export interface Limits {
  readonly min: number;
  readonly max: number;
}

/** What the limits can apply to. The kernels number them in this order. */
export const CONSTRAINT_KINDS = ['lines', 'subarrays', 'transitions'] as const;
export type ConstraintKind = (typeof CONSTRAINT_KINDS)[number];

/** A page's shape and its limits, in integers. */
export interface Constraint {
  readonly kind: ConstraintKind;
  readonly shape: Shape;
  /** The side of a subarray, or 0 when rows and columns are constrained. */
  readonly m: number;
  /** Each row's limits, or each subarray's. */
  readonly limits: Limits;
  /** Each column's limits. With subarrays, they repeat `limits`. */
  readonly columnLimits: Limits;
}

/** The one parameter that states the limits. */
export type Rule =
  | { readonly name: 'p' | 'epsilon'; readonly value: Fraction }
  | { readonly name: 'weight' | 'transitions'; readonly value: number };

/** The number of cells that `limits` apply to. */
export function cellsWeighed({ shape, m }: Pick<Constraint, 'shape' | 'm'>): number {
  return m ? m * m : shape.columns;
}

export function constraintOf(shape: Shape, m: number, rule: Rule): Constraint {
  const kind = m ? 'subarrays' : rule.name === 'transitions' ? 'transitions' : 'lines';
  const limits = limitsOf(cellsWeighed({ shape, m }), rule);
  return { kind, shape, m, limits, columnLimits: m ? limits : columnLimitsOf(shape, rule) };
}

function limitsOf(cells: number, rule: Rule): Limits {
  switch (rule.name) {
    case 'p': {
      const { numerator, denominator } = rule.value;
      return { min: 0, max: Number((BigInt(cells) * numerator) / denominator) };
    }
    case 'epsilon': {
      const { numerator, denominator } = rule.value;
      const max = Number((BigInt(cells) * (denominator + 2n * numerator)) / (2n * denominator));
      return { min: cells - max, max };
    }
    case 'weight':
      return { min: rule.value, max: rule.value };
    case 'transitions':
      return { min: rule.value, max: cells - 1 };
  }
}

/** `weight` is each row's, so the columns share the rows' ones as evenly as they can. */
function columnLimitsOf({ rows, columns }: Shape, rule: Rule): Limits {
  if (rule.name !== 'weight') return limitsOf(rows, rule);
  const share = (rows * rule.value) / columns;
  return { min: Math.floor(share), max: Math.ceil(share) };
}

/** Whether some line or subarray is allowed no weight at all, as at `epsilon=0` with an odd side. */
export function isContradictory({ limits, columnLimits }: Constraint): boolean {
  return limits.min > limits.max || columnLimits.min > columnLimits.max;
}

/** The value of every cell, if the limits allow just one page: all zeros, or all ones. */
export function forcedCell(constraint: Constraint): 0 | 1 | undefined {
  const { kind, limits, columnLimits } = constraint;
  if (kind === 'transitions' || isContradictory(constraint)) return undefined;
  if (limits.max === 0 || columnLimits.max === 0) return 0;
  return limits.min === cellsWeighed(constraint) ? 1 : undefined;
}

/** Format (The code's name): a constraint's numbers, as they stand in the name. */
export function spellConstraint({ shape, m, limits, columnLimits }: Constraint): string {
  const rest = `${m} ${limits.min} ${limits.max}`;
  if (isSquare(shape)) return `${shape.columns} ${rest}`;
  return `${shape.rows}x${shape.columns} ${rest} ${columnLimits.min} ${columnLimits.max}`;
}

export function constraintKey(constraint: Constraint): string {
  return `${constraint.kind} ${spellConstraint(constraint)}`;
}

/** The pages that keep a constraint, in words. */
export function describeConstraint({ kind, shape, m, limits, columnLimits }: Constraint): string {
  const page = `${describeShape(shape)} pages`;
  if (kind === 'transitions') {
    return `${page} with at least ${limits.min} transitions a row and column`;
  }
  const weight = `${page} with weight ${describeLimits(limits)} in each`;
  if (m) return `${weight} ${m}×${m} subarray`;
  if (isSquare(shape)) return `${weight} row and column`;
  return `${weight} row, and ${describeLimits(columnLimits)} in each column`;
}

function describeLimits({ min, max }: Limits): string {
  // The limits cross only when they close in on half of an odd number of cells.
  if (min > max) return `strictly between ${max} and ${min}`;
  return min === max ? `exactly ${max}` : min === 0 ? `at most ${max}` : `${min} to ${max}`;
}
