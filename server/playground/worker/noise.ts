// The noise of the slider. Cells flip in one fixed random order, so more noise only adds flips, and
// there is one point at which the parity gives up.

import { LRUCache } from 'lru-cache';
import type { Shape } from '../../codec/index.js';
import {
  cellsPerPage,
  codewordsPerPage,
  type Parameters,
  parametersKey,
  repairPages,
} from '../../codec/internal.js';
import type { Cell, Scene } from '../job.js';
import { flipCell } from '../raster.js';
import { attempt } from './refusals.js';

/** Park and Miller's "minimal standard" generator. Its products are exact in a double. */
const [MODULUS, MULTIPLIER, SEED] = [2 ** 31 - 1, 48_271, 20_240_229];

/** The slider runs this far past the point where the parity gives up, and at least so many cells. */
const OVERSHOOT = 1.5;
const MIN_RANGE = 12;

const ranges = new LRUCache<string, Scene['noise']>({ max: 16 });

/** The first `count` cells to flip, which are all different. */
export function noiseCells(shape: Shape, count: number): Cell[] {
  const chosen = new Set<number>();
  for (let state = SEED; chosen.size < count;) {
    state = (state * MULTIPLIER) % MODULUS;
    chosen.add(Math.floor((state / MODULUS) * cellsPerPage(shape)));
  }
  return Array.from(chosen, (index) => {
    return { row: Math.floor(index / shape.columns), column: index % shape.columns };
  });
}

/** Whether the parity turns the page that was read back into the one that was written. */
export function isCorrectable(parameters: Parameters, read: Uint8Array, written: Uint8Array) {
  if (parameters.parity.kind !== 'cells') return false;
  const repaired = attempt(() => repairPages(parameters, read));
  return 'pages' in repaired && isSame(repaired.pages, written);
}

export function isSame(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, at) => byte === b[at]);
}

/** What a page holds makes no difference to this, so it is kept while the payload changes. */
export function noiseRange(parameters: Parameters, written: Uint8Array): Scene['noise'] {
  const key = parametersKey(parameters);
  const range = ranges.get(key) ?? findRange(parameters, written);
  ranges.set(key, range);
  return range;
}

/**
 * Finds how much noise a page survives, by bisection. It survives `correct` flips wherever they
 * fall, and never more than that many for each codeword.
 */
function findRange(parameters: Parameters, written: Uint8Array): Scene['noise'] {
  const { constraint } = parameters;
  const { correct } = parameters.parity;
  const { shape } = constraint;
  let [tolerated, fatal] = [correct, correct * codewordsPerPage(shape) + 1];
  const cells = noiseCells(shape, fatal);
  while (tolerated + 1 < fatal) {
    const middle = (tolerated + fatal) >> 1;
    const read = written.slice();
    for (const { row, column } of cells.slice(0, middle)) flipCell(read, shape, row, column);
    if (isCorrectable(parameters, read, written)) tolerated = middle;
    else fatal = middle;
  }
  const max = Math.max(MIN_RANGE, Math.ceil(OVERSHOOT * tolerated));
  return { tolerated, max: Math.min(max, cellsPerPage(shape)) };
}
