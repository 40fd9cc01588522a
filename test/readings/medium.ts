// Media whose cells read as numbers, and the plain threshold that readings are compared with.

import type { Shape } from '../../server/codec/index.js';

/** Draws numbers between 0 and 1. */
export type Uniform = () => number;

/** What a cell that holds `bit` reads as. */
export type Medium = (bit: number, random: Uniform) => number;

/** Reproducible numbers between 0 and 1: a counter from a scrambled start, scrambled again. */
export function uniform(seed: number): Uniform {
  const scramble = (word: number) => {
    const once = Math.imul(word ^ (word >>> 16), 0x7feb352d);
    const twice = Math.imul(once ^ (once >>> 15), 0x846ca68b);
    return (twice ^ (twice >>> 16)) >>> 0;
  };
  let counter = scramble(seed + 1);
  return () => (scramble(++counter) + 0.5) / 2 ** 32;
}

export function normal(random: Uniform): number {
  return Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
}

/** Bell curves around 0 and 1. */
export function gaussian(deviation: number): Medium {
  return (bit, random) => bit + deviation * normal(random);
}

/** Siemens, as in RRAM: ones lie close to 95 µS, and zeros have a long tail up from 3 µS. */
export function conductances(tail: number): Medium {
  return (bit, random) =>
    bit ? 95e-6 * Math.exp(0.08 * normal(random)) : 3e-6 * Math.exp(tail * normal(random));
}

/** The same medium, but that a share of its cells read as `other` does. */
export function mixed(medium: Medium, share: number, other: Medium): Medium {
  return (bit, random) => (random() < share ? other : medium)(bit, random);
}

/** A shorted cell conducts better than any good one, whatever was written. */
export const SHORTED: Medium = (_, random) => 150e-6 + 200e-6 * random();

export function converted(medium: Medium, convert: (value: number) => number): Medium {
  return (bit, random) => convert(medium(bit, random));
}

/** From siemens. */
export const UNITS = {
  siemens: (value: number) => value,
  ohms: (value: number) => 1 / value,
  'log siemens': Math.log10,
  'log ohms': (value: number) => -Math.log10(value),
};

/** One element a cell. */
export function cellsOf(pages: Uint8Array, { columns }: Shape): Uint8Array {
  const rowBytes = Math.ceil(columns / 8);
  const cells = new Uint8Array((pages.length / rowBytes) * columns);
  for (let row = 0, cell = 0; row < pages.length; row += rowBytes) {
    for (let column = 0; column < columns; column++) {
      cells[cell++] = ((pages[row + (column >> 3)] as number) >> (7 - (column & 7))) & 1;
    }
  }
  return cells;
}

export function readOut(pages: Uint8Array, shape: Shape, medium: Medium, seed = 1): Float32Array {
  const random = uniform(seed);
  const values = new Float32Array(cellsOf(pages, shape));
  for (let at = 0; at < values.length; at++) values[at] = medium(values[at] as number, random);
  return values;
}

interface Cut {
  threshold?: number;
  ones?: 'high' | 'low';
}

/** Packed pages. A cell that was not read becomes 0. */
export function sliced(values: Float32Array, { columns }: Shape, { threshold = NaN, ones }: Cut) {
  const rowBytes = Math.ceil(columns / 8);
  const pages = new Uint8Array((values.length / columns) * rowBytes);
  const limit = Math.fround(threshold);
  values.forEach((value, cell) => {
    const column = cell % columns;
    const at = ((cell - column) / columns) * rowBytes + (column >> 3);
    const isOne = ones === 'high' ? value > limit : value <= limit;
    pages[at] = (pages[at] ?? 0) | (Number(isOne) << (7 - (column & 7)));
  });
  return pages;
}

/** Tries every cut on readings of `pages`, and returns the one with the fewest wrong cells. */
export function bestCut(values: Float32Array, pages: Uint8Array, shape: Shape) {
  const cells = cellsOf(pages, shape);
  const [zeros, ones] = [0, 1].map((bit) =>
    values.filter((value, cell) => cells[cell] === bit && !Number.isNaN(value)).sort(),
  ) as [Float32Array, Float32Array];
  const unreadOnes = cells.reduce((sum, bit) => sum + bit, 0) - ones.length;
  let best: Cut & { errors: number } = { errors: Infinity };
  let [lowZeros, lowOnes] = [0, 0];
  for (const threshold of values.slice().sort()) {
    while ((zeros[lowZeros] ?? NaN) <= threshold) lowZeros++;
    while ((ones[lowOnes] ?? NaN) <= threshold) lowOnes++;
    const ifHigh = unreadOnes + lowOnes + zeros.length - lowZeros;
    const ifLow = unreadOnes + lowZeros + ones.length - lowOnes;
    if (ifHigh < best.errors) best = { threshold, ones: 'high', errors: ifHigh };
    if (ifLow < best.errors) best = { threshold, ones: 'low', errors: ifLow };
  }
  return best;
}

/** Whether `decode` gives the payload. A refusal for damage is the only other outcome allowed. */
export function comesBack(decode: () => Uint8Array, payload: Uint8Array): boolean {
  try {
    if (Buffer.compare(decode(), payload) === 0) return true;
  } catch (error) {
    if ((error as { code?: string }).code === 'damaged-pages') return false;
    throw error;
  }
  throw new Error('Wrong bytes came back with no error.');
}
