// The noise of the slider. Cells flip in one fixed random order, so more noise only adds flips, and
// there is a point at which the parity gives up.

import { LRUCache } from 'lru-cache';
import type { Shape } from '../../codec/index.js';
import {
  cellsPerPage,
  codewordsPerPage,
  type Parameters,
  parametersKey,
  repairPages,
} from '../../codec/internal.js';
import type { Flip } from '../job.js';
import { flipCells } from '../raster.js';
import { attempt } from './refusals.js';

/** Park and Miller's "minimal standard" generator. Its products are exact in a double. */
const [MODULUS, MULTIPLIER] = [2 ** 31 - 1, 48_271];
const FLIP_SEED = 20_240_229;

/** Noise that is far too heavy is slow to refuse, so a search starts with this much. */
const FIRST_TRY = 256;

const pageBrinks = new LRUCache<string, number>({ max: 16 });

/** A fixed sequence of integers, each below `bound`. */
export function randomIntegers(seed: number, bound: number): () => number {
  let state = seed;
  return () => Math.floor(((state = (state * MULTIPLIER) % MODULUS) / MODULUS) * bound);
}

/** The first `count` cells to flip in a run of pages, which are all different. */
export function noiseCells(shape: Shape, count: number, first = 0, pages = 1): Flip[] {
  const cells = cellsPerPage(shape);
  const next = randomIntegers(FLIP_SEED, pages * cells);
  const chosen = new Set<number>();
  while (chosen.size < count) chosen.add(next());
  return Array.from(chosen, (index) => ({
    page: first + Math.floor(index / cells),
    row: Math.floor((index % cells) / shape.columns),
    column: index % shape.columns,
  }));
}

/** Whether parity inside the page turns the page that was read back into the one that was written. */
export function isCorrectable(parameters: Parameters, read: Uint8Array, written: Uint8Array) {
  if (parameters.parity.kind !== 'cells') return false;
  const repaired = attempt(() => repairPages(parameters, read));
  return 'pages' in repaired && isSame(repaired.pages, written);
}

export function isSame(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, at) => byte === b[at]);
}

/** By bisection: noise from `least` to `most` that is survived, where one more cell is not. */
export function findBrink(least: number, most: number, survives: (noise: number) => boolean) {
  let [tolerated, fatal] = [least, most + 1];
  while (tolerated + 1 < fatal) {
    const noise = Math.min((tolerated + fatal) >> 1, 2 * tolerated + FIRST_TRY);
    if (survives(noise)) tolerated = noise;
    else fatal = noise;
  }
  return tolerated;
}

/**
 * The noise that a page survives by itself: `correct` flips wherever they fall, and never more than
 * that for each codeword. What it holds makes no difference, so this is kept as the payload changes.
 */
export function findPageBrink(parameters: Parameters, written: Uint8Array): number {
  const { shape } = parameters.constraint;
  const { correct } = parameters.parity;
  const key = parametersKey(parameters);
  const brink =
    pageBrinks.get(key) ??
    findBrink(correct, correct * codewordsPerPage(shape), (noise) => {
      const read = flipCells(written, shape, noiseCells(shape, noise));
      return isCorrectable(parameters, read, written);
    });
  pageBrinks.set(key, brink);
  return brink;
}
