// How a page is cut into codewords for error correction, and how much each must correct.

import { LRUCache } from 'lru-cache';
import { type Fraction, spellFraction, toNumber } from './fraction.js';
import { bytesPerPage, cellsPerPage, type Shape } from './shape.js';

export const MAX_CORRECT = 512;

/** Format (From `ber` to `correct`): longer codewords are slower to decode, and shorter ones spend more on parity. */
const MAX_CODEWORD_BYTES = 2048;

/** Format (From `ber` to `correct`): a codeword may fail once in this many cells, the usual bound for drives. */
const CELLS_PER_FAILURE = 10n ** 15n;
export const FAILURES_PER_CELL = 1 / Number(CELLS_PER_FAILURE);

/** Format (From `ber` to `correct`): the odds of no flip, so large that rounding hardly matters. */
const ODDS_OF_NO_FLIP = 1n << 128n;

const corrects = new LRUCache<string, number>({ max: 256 });

export function codewordsPerPage(shape: Shape): number {
  return Math.ceil(bytesPerPage(shape) / MAX_CODEWORD_BYTES);
}

/** Format (From `ber` to `correct`): what a raw error rate stands for, on pages of this shape. */
export function correctFor(ber: Fraction, shape: Shape): number {
  const cells = Math.ceil(cellsPerPage(shape) / codewordsPerPage(shape));
  const key = `${cells} ${spellFraction(ber)}`;
  const correct = corrects.get(key) ?? leastCorrect(ber, BigInt(cells));
  corrects.set(key, correct);
  return correct;
}

/** The binomial chance that more than `flips` of so many cells flip, good to about ten digits. */
export function chanceOfMoreFlips(cells: number, ber: Fraction, flips: number): number {
  const rate = toNumber(ber);
  const odds = rate / (1 - rate);
  // Chances are relative to that of the likeliest count, and are summed until they no longer matter.
  const likeliest = Math.floor((cells + 1) * rate);
  let [atMost, more] = [0, 0];
  for (let count = likeliest, chance = 1; count >= 0 && chance > 1e-30; count--) {
    if (count > flips) more += chance;
    else atMost += chance;
    chance *= count / ((cells - count + 1) * odds);
  }
  for (let count = likeliest + 1, chance = 1; count <= cells && chance > more * 1e-18; count++) {
    chance *= ((cells - count + 1) * odds) / count;
    if (count > flips) more += chance;
    else atMost += chance;
  }
  return more / (atMost + more);
}

/** Whether correcting so many flips meets the bound, exactly as the format's rule for `ber` has it. */
export function withstands(cells: number, ber: Fraction, flips: number): boolean {
  if (flips < 1) return false;
  const ratio = chanceOfMoreFlips(cells, ber, flips) / (cells * FAILURES_PER_CELL);
  // The rule's own integers are slow, so they only settle what is too near for floating point.
  return Math.abs(ratio - 1) > 1e-6 ? ratio < 1 : leastCorrect(ber, BigInt(cells)) <= flips;
}

/** The least number of flips, from 1 up, that a codeword of so many cells exceeds rarely enough. */
function leastCorrect(ber: Fraction, cells: bigint): number {
  const odds = oddsOfFlips(ber, cells);
  const total = odds.reduce((sum, each) => sum + each);
  let oddsOfMore = total;
  const flips = odds.findIndex((each) => {
    oddsOfMore -= each;
    return oddsOfMore * CELLS_PER_FAILURE <= total * cells;
  });
  return Math.max(flips, 1);
}

/** Integers in proportion to the binomial chances of 0, 1, 2, … flips, until they round to 0. */
function oddsOfFlips({ numerator, denominator }: Fraction, cells: bigint): bigint[] {
  const odds: bigint[] = [];
  for (let flips = 0n, next = ODDS_OF_NO_FLIP; next > 0n; flips++) {
    odds.push(next);
    next = (next * (cells - flips) * numerator) / ((flips + 1n) * (denominator - numerator));
  }
  return odds;
}
