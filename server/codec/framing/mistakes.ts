// The usual mistakes in saving pages, such as rows and columns that have changed places. They look
// like damage, so pages that fail from their start are tried with each one undone. The request
// fails all the same, but its error can then name the cause.

import { packRows, unpackRows } from '../kernels/digits.js';
import { bytesPerPage, cellsPerPage, type Shape } from '../model/shape.js';

/** Larger units are not tried, so that garbage is still refused quickly. */
const MAX_CELLS = 1 << 26;

/** One element a cell, in reading order. */
export type Cells = Uint8Array | Float32Array;

/** Pages with a mistake undone, and the sentences that describe it. */
export type Remedy = [pages: Uint8Array, description: string];

/** Describes the first mistake without which the pages `open`. */
export function findMistake(remedies: Iterable<Remedy>, opens: (pages: Uint8Array) => boolean) {
  for (const [pages, description] of remedies) if (opens(pages)) return description;
  return undefined;
}

/** The mistakes that only move cells. `turned` is the same input, read as pages on their side. */
export function* rearrangements<Kind extends Cells>(cells: Kind, shape: Shape, turned = cells) {
  if (cells.length > MAX_CELLS) return;
  const { rows, columns } = shape;
  const size = cellsPerPage(shape);
  const result = cells.slice() as Kind;
  if (turned.length === cells.length) {
    for (let page = 0, at = 0; page < cells.length; page += size) {
      for (let row = 0; row < rows; row++) {
        for (let from = page + row; from < page + size; from += rows)
          result[at++] = turned[from] as number;
      }
    }
    yield [result, 'The pages decode when transposed. Exchange their rows and columns.'] as const;
  }
  const mirrorRows = () => {
    for (let at = 0; at < cells.length; at += columns) result.subarray(at, at + columns).reverse();
  };
  result.set(cells);
  mirrorRows();
  yield [result, 'The pages decode when mirrored left to right. Reverse each row.'] as const;
  // Reversing a whole page mirrors it both ways, so this leaves it mirrored top to bottom.
  for (let at = 0; at < cells.length; at += size) result.subarray(at, at + size).reverse();
  yield [
    result,
    'The pages decode when mirrored top to bottom. Reverse the order of their rows.',
  ] as const;
}

const REVERSED = Uint8Array.from({ length: 256 }, (_, byte) => {
  return parseInt([...byte.toString(2).padStart(8, '0')].reverse().join(''), 2);
});

/** The remedies for whole packed pages. */
export function* remediesForBits(pages: Uint8Array, shape: Shape): Generator<Remedy> {
  if (8 * pages.length > MAX_CELLS) return;
  const [reversed, inverted] = [new Uint8Array(pages.length), new Uint8Array(pages.length)];
  for (let at = 0; at < pages.length; at++) {
    reversed[at] = REVERSED[pages[at] as number] as number;
    inverted[at] = ~(pages[at] as number);
  }
  yield [inverted, 'The pages decode when inverted. Exchange their zeros and ones.'];
  yield [
    reversed,
    'The pages decode in the other bit order, with the bits of each byte reversed. ' +
      'The first cell belongs in the top bit, as numpy.packbits puts it by default.',
  ];
  const { rows, columns } = shape;
  const cells = unpackRows(pages, columns);
  const fitsTurned = bytesPerPage({ rows: columns, columns: rows }) === bytesPerPage(shape);
  const turned = fitsTurned && rows !== columns ? unpackRows(pages, rows) : cells;
  for (const [moved, description] of rearrangements(cells, shape, turned)) {
    yield [packRows(moved, columns), description];
  }
}
