// Single cells of packed pages. A row takes whole bytes, with its first cell in the top bit.

import type { Shape } from '../codec/index.js';
import { bytesPerPage, bytesPerRow, cellsPerPage } from '../codec/internal.js';
import type { Flip } from './job.js';

export function cellAt(page: Uint8Array, shape: Shape, row: number, column: number): number {
  return ((page[byteOf(shape, row, column)] ?? 0) >> (7 - (column & 7))) & 1;
}

export function flipCell(page: Uint8Array, shape: Shape, row: number, column: number): void {
  const at = byteOf(shape, row, column);
  page[at] = (page[at] ?? 0) ^ (0x80 >> (column & 7));
}

/** A copy of the pages, with these cells flipped. */
export function flipCells(pages: Uint8Array, shape: Shape, flips: readonly Flip[]): Uint8Array {
  const copy = pages.slice();
  for (const { page, row, column } of flips) flipCell(copy, shape, page * shape.rows + row, column);
  return copy;
}

export function pageOf(pages: Uint8Array, shape: Shape, index: number): Uint8Array {
  return pages.subarray(index * bytesPerPage(shape), (index + 1) * bytesPerPage(shape));
}

/** The page that writing the payload with no code would give, over and over until it is full. */
export function rawPage(payload: Uint8Array, shape: Shape, index: number): Uint8Array {
  const page = new Uint8Array(bytesPerPage(shape));
  if (payload.length === 0) return page;
  const byteAt = (at: number) => payload[at % payload.length] ?? 0;
  for (let row = 0; row < shape.rows; row++) {
    for (let column = 0; column < shape.columns; column += 8) {
      const bit = index * cellsPerPage(shape) + row * shape.columns + column;
      const pair = (byteAt(bit >> 3) << 8) | byteAt((bit >> 3) + 1);
      const inRow = 0xff00 >> Math.min(8, shape.columns - column);
      page[byteOf(shape, row, column)] = (pair >> (8 - (bit & 7))) & inRow;
    }
  }
  return page;
}

function byteOf(shape: Shape, row: number, column: number): number {
  return row * bytesPerRow(shape) + (column >> 3);
}
