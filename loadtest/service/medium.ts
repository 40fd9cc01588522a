// The noisy medium between writing pages and reading them.

import { conductances, readOut } from '../../test/readings/medium.js';
import { flipCells } from '../bench/noise.js';

let reads = 0;

/**
 * A copy of square `pages`, with cells flipped at the rate that the query gives as `ber`, if any.
 * `flips` counts those in the first `countedBytes`, which are whole pages.
 */
export function readBack(pages: Buffer, query: string, countedBytes = pages.length) {
  const shape = shapeIn(query);
  const ber = Number(new URLSearchParams(query).get('ber'));
  const noisy = Buffer.from(pages);
  const flip = (part: Buffer) => ber && flipCells(part, shape, ber, ++reads);
  flip(noisy.subarray(countedBytes));
  return { pages: noisy, flips: flip(noisy.subarray(0, countedBytes)) };
}

/** Conductances that are easy to tell apart, as an npy file of float32. */
export function readConductances(pages: Buffer, query: string): Buffer {
  const values = readOut(pages, shapeIn(query), conductances(0.4));
  const header = `{'descr': '<f4', 'fortran_order': False, 'shape': (${values.length},)}`;
  // The magic string, version 1.0, and the header's length, 118, which aligns the data.
  const start = Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header.padEnd(117)}\n`, 'latin1');
  return Buffer.concat([start, new Uint8Array(values.buffer)]);
}

function shapeIn(query: string) {
  const n = Number(new URLSearchParams(query).get('n'));
  return { rows: n, columns: n };
}
