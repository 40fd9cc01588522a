// Builds pages of records that no encoder would choose, for the tests of the caps.
import { packPage } from '../support/checker.js';
import { type Bits, fieldOf, range, width } from './conventions.js';
import type { Psi } from './ranking.js';
import { type Place, whitenRecord, type Windows } from './records.js';

/** The record of a window that is `word`, or its complement if heavy. */
export function recordOf(
  windows: Windows,
  ranks: Psi,
  { column, position, heavy, word }: Place & { heavy: boolean; word: Bits },
): Bits {
  const { N, l, low, columns } = windows;
  const fields = [
    1,
    ...(columns ? [Number(column)] : []),
    ...fieldOf(position, width(N)),
    ...(low > 0 ? [Number(heavy)] : []),
    ...ranks.rankOf(word),
  ];
  return whitenRecord(padded(fields, l - 1), windows);
}

export const padded = (bits: Bits, size: number): Bits => range(size).map((x) => bits[x] ?? 0);

/** The page that starts with these cells, and has zeros after them. */
export function pageOf(cells: Bits, n: number): Uint8Array {
  const all = new Uint8Array(n * n);
  all.set(cells);
  return packPage(range(n).map((i) => all.subarray(i * n, (i + 1) * n)));
}
