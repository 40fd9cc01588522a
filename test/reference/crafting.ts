// Builds pages of records that no encoder would choose, for the tests of the caps.
import { packPage } from '../support/checker.js';
import { type Bits, fieldOf, range, width } from './conventions.js';
import type { Psi } from './ranking.js';
import type { Place, Windows } from './records.js';

/** The record of a window that is `word`, or its complement if heavy. */
export function recordOf(
  { N, l, low, columns }: Windows,
  ranks: Psi,
  { column, position, heavy, word }: Place & { heavy: boolean; word: Bits },
): Bits {
  const fields = [
    1,
    ...(columns ? [Number(column)] : []),
    ...fieldOf(position, width(N)),
    ...(low > 0 ? [Number(heavy)] : []),
    ...ranks.rankOf(word),
  ];
  return padded(fields, l - 1);
}

export const padded = (bits: Bits, size: number): Bits => range(size).map((x) => bits[x] ?? 0);

/** The page that starts with these cells, and has zeros after them. */
export function pageOf(cells: Bits, n: number): Uint8Array {
  const all = new Uint8Array(n * n);
  all.set(cells);
  return packPage(range(n).map((i) => all.subarray(i * n, (i + 1) * n)));
}

/**
 * The start of a sequence of exactly `count` records in one sweep, for windows with low > 0. Its records form a
 * queue: each one's window is the next record of its line, and is inserted at the back. A line
 * ends in zeros, and decoding stops when the first line to end comes to the front again.
 */
export function recordQueue(windows: Windows, ranks: Psi, count: number): Bits {
  const { N, l } = windows;
  const slots = Math.floor((N - 1) / (l - 1));
  const turns = Math.floor(count / slots);
  const place = { column: false, position: (slots - 1) * (l - 1), heavy: false };
  const line = [padded([], l - 1)];
  while (line.length <= turns + 1) {
    line.push(recordOf(windows, ranks, { ...place, word: padded(line[line.length - 1], l) }));
  }
  const queue = range(slots).map((slot) => line[slot < count % slots ? turns + 1 : turns]);
  return ([] as Bits).concat(...queue);
}
