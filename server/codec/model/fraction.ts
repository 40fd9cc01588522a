/** An exact non-negative rational number. */
export interface Fraction {
  readonly numerator: bigint;
  readonly denominator: bigint;
}

// The lengths are bounded so that no text can ask for a huge power of ten.
const RATIO = /^(\d{1,100})\/(\d{1,100})$/;
const DECIMAL = /^(?=\.?\d)(\d{0,100})(?:\.(\d{0,100}))?(?:e([+-]?\d{1,3}))?$/i;

/** Reads text that is known to be a fraction. */
export function fractionOf(text: string): Fraction {
  const fraction = parseFraction(text);
  if (!fraction) throw new RangeError(`${text} is not a decimal or a fraction.`);
  return fraction;
}

/** Reads `1/3`, `0.29`, `.29` or `1e-2` without rounding. */
export function parseFraction(text: string): Fraction | undefined {
  const [, top, bottom] = RATIO.exec(text) ?? [];
  if (top && bottom) {
    const denominator = BigInt(bottom);
    return denominator === 0n ? undefined : { numerator: BigInt(top), denominator };
  }
  const decimal = DECIMAL.exec(text);
  if (!decimal) return undefined;
  const [, whole = '', places = '', exponent = '0'] = decimal;
  const shift = BigInt(Number(exponent) - places.length);
  const digits = BigInt(whole + places);
  return shift >= 0n
    ? { numerator: digits * 10n ** shift, denominator: 1n }
    : { numerator: digits, denominator: 10n ** -shift };
}

/** For a fraction up to 1. Its own terms may be too large to be numbers. */
export function toNumber({ numerator, denominator }: Fraction): number {
  return Number((numerator * 10n ** 120n) / denominator) / 1e120;
}

export function isLess(a: Fraction, b: Fraction): boolean {
  return a.numerator * b.denominator < b.numerator * a.denominator;
}

export function lowestTerms({ numerator, denominator }: Fraction): Fraction {
  let [divisor, rest] = [denominator, numerator];
  while (rest) [divisor, rest] = [rest, divisor % rest];
  return { numerator: numerator / divisor, denominator: denominator / divisor };
}

export function spellFraction({ numerator, denominator }: Fraction): string {
  return `${numerator}/${denominator}`;
}

/** The shortest decimal that is at least `numerator / denominator` and below the next such step. */
export function shortestDecimal(numerator: number, step: number, denominator: number): string {
  const [low, high, bottom] = [BigInt(numerator), BigInt(numerator + step), BigInt(denominator)];
  for (let places = 2; ; places++) {
    const scale = 10n ** BigInt(places);
    const digits = (low * scale + bottom - 1n) / bottom;
    if (digits * bottom < high * scale) {
      const padded = digits.toString().padStart(places + 1, '0');
      return `${padded.slice(0, -places)}.${padded.slice(-places)}`.replace(/\.?0+$/, '');
    }
  }
}
