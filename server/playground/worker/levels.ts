// Analog noise: a grey level for each cell, in a bell curve around the level of its bit. The cells
// that stray past halfway are exactly the flipped ones, so bits and readings meet the same noise.

import type { Shape } from '../../codec/index.js';
import { cellsPerPage } from '../../codec/internal.js';
import { GREY_LEVELS } from '../job.js';
import { cellAt, pageOf } from '../raster.js';
import { randomIntegers } from './noise.js';

const HALFWAY = GREY_LEVELS / 2;
/** How far the middle of each bell lies from halfway. */
const MARGIN = 40;
/** With too few, a bell would end short of halfway, and leave a gap that flatters the readings. */
const MAX_QUANTILES = 1 << 16;
const LEVEL_SEED = 19_690_721;
const BINS = 64;

/** The levels of all pages. Each has a rate: the share of its bells that lies past halfway. */
export function levelsOf(
  written: Uint8Array,
  read: Uint8Array,
  shape: Shape,
  rates: readonly number[],
): Uint8Array {
  const levels = new Uint8Array(rates.length * cellsPerPage(shape));
  const quantiles = Math.min(levels.length, MAX_QUANTILES);
  const bells = new Map([...new Set(rates)].map((rate) => [rate, bellOf(rate, quantiles)]));
  const next = randomIntegers(LEVEL_SEED, quantiles);
  let at = 0;
  rates.forEach((rate, page) => {
    const [before, after] = [pageOf(written, shape, page), pageOf(read, shape, page)];
    const bell = bells.get(rate);
    for (let row = 0; row < shape.rows; row++) {
      for (let column = 0; column < shape.columns; column++) {
        const bit = cellAt(after, shape, row, column);
        const part = bit === cellAt(before, shape, row, column) ? bell?.kept : bell?.flipped;
        const distance = part?.[next()] ?? 0;
        levels[at++] = bit ? HALFWAY + distance : HALFWAY - 1 - distance;
      }
    }
  });
  return levels;
}

/** Equally likely distances from halfway, for the two parts into which that cuts a bell. */
function bellOf(rate: number, quantiles: number) {
  // Tukey's approximation of the normal quantile, less its constant factor.
  const quantile = (share: number) => (1 - share) ** 0.14 - share ** 0.14;
  const halfway = quantile(rate);
  const between = (from: number, to: number) =>
    Uint8Array.from({ length: quantiles }, (_, index) => {
      const stray = quantile(from + ((to - from) * (index + 0.5)) / quantiles) / halfway;
      return Math.min(HALFWAY - 1, MARGIN * Math.abs(stray - 1));
    });
  return { flipped: between(0, rate), kept: between(rate, 1) };
}

export function histogramOf(levels: Uint8Array): number[] {
  const counts = Array<number>(BINS).fill(0);
  for (const level of levels) {
    const bin = Math.floor((level * BINS) / GREY_LEVELS);
    counts[bin] = (counts[bin] ?? 0) + 1;
  }
  return counts;
}
