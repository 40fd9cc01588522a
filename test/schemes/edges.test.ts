// Some schemes write a page as it is when a quick check passes. These pages fail by a single cell.

import { describe, expect, test } from 'vitest';
import { createCodec, type Options } from '../../server/codec/index.js';
import { findFaults, unpackPages } from '../support/checker.js';
import { craftDigits, randomBytes } from '../support/payloads.js';
import { roundTrip } from '../support/round-trip.js';

type CellAt = (row: number, column: number) => number;

const pageOf = (n: number, cellAt: CellAt) =>
  Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => cellAt(i, j)));

/** Encodes the stream that lays out as `page`, and tells whether its first rows came out unchanged. */
async function isKept(options: Options, page: number[][]): Promise<boolean> {
  const codec = await createCodec({ ...options, framing: 'bits' });
  const digits = craftDigits(codec, (index, n) => page[Math.floor(index / n)][index % n]);
  const [written] = unpackPages(roundTrip(codec, options, digits), codec.n);
  return written.slice(0, -2).every((row, i) => row.join() === page[i].join());
}

describe.each<[Options, 'row' | 'column', number, number]>([
  [{ scheme: 'rc-bounded-srt', n: 128, p: '3/4' }, 'row', 96, 97],
  [{ scheme: 'rc-balanced-srt', n: 128, epsilon: '5/16' }, 'row', 104, 105],
  [{ scheme: 'rc-balanced-srt', n: 128, epsilon: '5/16' }, 'row', 24, 23],
  [{ scheme: 'rc-balanced-srt', n: 128, epsilon: '5/16' }, 'column', 104, 105],
  [{ scheme: 'rc-balanced-srt', n: 128, epsilon: '5/16' }, 'column', 24, 23],
])('%j', (options, kind, inside, outside) => {
  test.each([1, 125])(
    `keeps ${kind} %i at weight ${inside}, and not at ${outside}`,
    async (line) => {
      const withWeight = (weight: number) =>
        pageOf(128, (i, j) => {
          const [across, along] = kind === 'row' ? [i, j] : [j, i];
          return across === line ? +(along < weight) : (i + j) & 1;
        });
      expect(await isKept(options, withWeight(inside))).toBe(true);
      expect(await isKept(options, withWeight(outside))).toBe(false);
    },
  );
});

describe('subarray-srt', () => {
  // A subarray needs 397 of each bit, and one that starts at (1, 1) holds just four whole tiles.
  const options = { scheme: 'subarray-srt', n: 64, m: 62, epsilon: '1525/3844' } as const;

  test.each([0, 1])(
    'keeps a page whose every tile has a quarter of the %is needed',
    async (rare) => {
      // The stream has to start with a 0, so a tile's zeros come first.
      const withTiles = (count: number) =>
        pageOf(64, (i, j) => +((i % 16) * 16 + (j % 16) >= (rare ? 256 - count : count)));
      expect(await isKept(options, withTiles(100))).toBe(true);
      expect(await isKept(options, withTiles(99))).toBe(false);
    },
  );
});

test('rc-transitions retries pages that are one transition short', async () => {
  const options = { scheme: 'rc-transitions', n: 16, transitions: 4 } as const;
  const pages = roundTrip(await createCodec(options), options, randomBytes(50_000));
  const atTheLimit = findFaults(pages, { ...options, transitions: 5 });
  expect(atTheLimit.some(({ row }) => row !== undefined)).toBe(true);
  expect(atTheLimit.some(({ column }) => column !== undefined)).toBe(true);
});
