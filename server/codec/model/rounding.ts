// The number 1/3 stands for the decimal that prints it, 0.3333333333333333, which is a little less
// than the text '1/3'. At n = 48, one allows 15 ones in a row and the other 16. Stored pages depend
// on both spellings, so both stay, and the user is told when the difference matters.

import { cellsWeighed, constraintKey, constraintOf } from './constraint.js';
import { type Fraction, fractionOf, lowestTerms, spellFraction } from './fraction.js';
import type { Parameters } from './parameters.js';

/** A ratio that falls short of a step by less than one part in this many was probably rounded. */
const ROUNDING_PARTS = 10n ** 12n;

/** A fraction, and a decimal just below it that gives narrower limits. */
interface Spellings {
  readonly fraction: Fraction;
  readonly decimal: Fraction;
}

/** For a plan: says if `p` or `epsilon` looks like a fraction that lost a step to rounding. */
export function roundingWarning(parameters: Parameters): string | undefined {
  const spellings = asRoundedDecimal(parameters);
  if (!spellings) return undefined;
  const fraction = spellFraction(spellings.fraction);
  return (
    `${parameters.rule.name} is just below ${fraction}, as when a fraction is given as a number. ` +
    `${describeDifference(parameters, spellings)} If you meant the fraction, give the text ` +
    `"${fraction}", but read pages with the same spelling that wrote them.`
  );
}

/** For pages that fail to decode: says if the other spelling of `p` or `epsilon` is another code. */
export function roundingHint(parameters: Parameters): string | undefined {
  const spellings = asRoundedDecimal(parameters) ?? asExactFraction(parameters);
  if (!spellings) return undefined;
  const fraction = spellFraction(spellings.fraction);
  return (
    `As ${parameters.rule.name}, the number ${fraction} (${spellAsNumber(spellings.fraction)}) and ` +
    `the text "${fraction}" are different codes. ${describeDifference(parameters, spellings)} ` +
    'Use the one that wrote the pages.'
  );
}

/** The spellings if the ratio falls a hair short of allowing another one in a line or subarray. */
function asRoundedDecimal({ rule, constraint }: Parameters): Spellings | undefined {
  if (typeof rule.value === 'number') return undefined;
  const { shape, m, limits, columnLimits } = constraint;
  const decimal = rule.value;
  const nextStep = (cells: number, max: number): Fraction => {
    const numerator = BigInt(rule.name === 'p' ? 2 * (max + 1) : 2 * (max + 1) - cells);
    return lowestTerms({ numerator, denominator: BigInt(2 * cells) });
  };
  const steps = [nextStep(cellsWeighed(constraint), limits.max)];
  if (!m) steps.push(nextStep(shape.rows, columnLimits.max));
  const fraction = steps.find(({ numerator, denominator }) => {
    const whole = numerator * decimal.denominator;
    return (whole - decimal.numerator * denominator) * ROUNDING_PARTS < whole;
  });
  return fraction && { fraction, decimal };
}

/** The spellings if the ratio would have given other limits as a number. */
function asExactFraction(parameters: Parameters): Spellings | undefined {
  const { value } = parameters.rule;
  if (typeof value === 'number') return undefined;
  const fraction = lowestTerms(value);
  if (fraction.denominator > Number.MAX_SAFE_INTEGER) return undefined;
  const decimal = fractionOf(spellAsNumber(fraction));
  const isSameCode =
    constraintKey(constraintAt(parameters, decimal)) === constraintKey(parameters.constraint);
  return isSameCode ? undefined : { fraction, decimal };
}

function describeDifference(parameters: Parameters, { fraction, decimal }: Spellings): string {
  const [wide, narrow] = [constraintAt(parameters, fraction), constraintAt(parameters, decimal)];
  const inRows = wide.limits.max !== narrow.limits.max;
  const part = wide.m ? 'subarray' : inRows ? 'row' : 'column';
  const limits = inRows ? 'limits' : 'columnLimits';
  return `The number allows ${narrow[limits].max} ones in a ${part}, and the text ${wide[limits].max}.`;
}

function constraintAt({ rule, constraint: { shape, m } }: Parameters, value: Fraction) {
  return constraintOf(shape, m, { name: rule.name === 'p' ? 'p' : 'epsilon', value });
}

function spellAsNumber({ numerator, denominator }: Fraction): string {
  return String(Number(numerator) / Number(denominator));
}
