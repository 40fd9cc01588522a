// Blank pages, whose cells are all zeros or all ones, as an erased medium reads.

import { bytesPerPage, bytesPerRow, type Shape } from '../model/shape.js';

const ONES = 0xff;

const WEIGHTS = Uint8Array.from({ length: 256 }, (_, byte) => {
  return byte.toString(2).replaceAll('0', '').length;
});

/** The bits of a row's last byte that are cells. */
function lastByteMask({ columns }: Shape): number {
  return (ONES << (-columns & 7)) & ONES;
}

/**
 * The byte, 0x00 or 0xFF, that a page or the start of one repeats, if it does. A page of ones that
 * has been through a text file has lost its spare bits, so those may be zeros.
 */
export function exactBlank(page: Uint8Array, shape: Shape): number | undefined {
  const byte = page[0] ? ONES : 0;
  const [rowBytes, lastByte] = [bytesPerRow(shape), byte & lastByteMask(shape)];
  for (let at = 0; at < page.length; at++) {
    if (page[at] !== byte && (page[at] !== lastByte || (at + 1) % rowBytes)) return undefined;
  }
  return byte;
}

/**
 * The byte of the nearer blank page, and how many of the `cells` differ from it. `whole` is the page itself,
 * made up with that byte if it was cut short.
 */
export function nearestBlank(page: Uint8Array, shape: Shape) {
  const [rowBytes, lastMask] = [bytesPerRow(shape), lastByteMask(shape)];
  let [ones, cells] = [0, 0];
  for (let at = 0, left = rowBytes; at < page.length; at++) {
    const mask = --left ? ONES : lastMask;
    ones += WEIGHTS[(page[at] ?? 0) & mask] ?? 0;
    cells += WEIGHTS[mask] ?? 0;
    left ||= rowBytes;
  }
  const byte = 2 * ones > cells ? ONES : 0;
  const pageBytes = bytesPerPage(shape);
  const whole = page.length < pageBytes ? new Uint8Array(pageBytes).fill(byte) : page;
  if (whole !== page) whole.set(page);
  return { byte, flips: Math.min(ones, cells - ones), cells, whole };
}
