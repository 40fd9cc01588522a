// Inputs on which the published algorithms fail. `docs/schemes.md` tells each story.

import { describe, expect, test } from 'vitest';
import { createCodec, type Options, plan } from '../../server/codec/index.js';
import { type Cells, unpackPages } from '../support/checker.js';
import { craftDigits, type Pattern, randomCells } from '../support/payloads.js';
import { roundTrip } from '../support/round-trip.js';

const weigh = (cells: Iterable<number>) => [...cells].reduce((sum, cell) => sum + cell, 0);

/** Round-trips streams, given as they are after whitening, and returns their pages. */
async function encodeStreams(options: Options, streams: Pattern[]): Promise<Cells[]> {
  const codec = await createCodec({ ...options, framing: 'bits' });
  const digits = Buffer.concat(streams.map((stream) => craftDigits(codec, stream)));
  return unpackPages(roundTrip(codec, options, digits), codec.n);
}

function randomStreams(count: number, bits: number, density = 0.5): Pattern[] {
  return Array.from({ length: count }, (_, seed) => {
    const cells = randomCells(bits, seed, density);
    return (index) => cells[index];
  });
}

async function everyPayload(options: Options, bits: number): Promise<void> {
  const codec = await createCodec({ ...options, framing: 'bits' });
  expect(codec.payloadBits).toBe(bits);
  const all = Array.from({ length: 2 ** bits }, (_, value) =>
    value.toString(2).padStart(bits, '0'),
  );
  roundTrip(codec, options, Buffer.from(all.join('')));
}

describe('rc-bounded-swap', () => {
  test.each([
    [100, '0.29'],
    [45, '1/3'],
    [63, '0.3'],
  ])('full rows at n = %i, p = %s, where no column has a whole share', async (n, p) => {
    // The highest rank is a row with all the ones that it may have.
    const [page] = await encodeStreams({ n, p, scheme: 'rc-bounded-swap' }, [() => 1]);
    expect(weigh(page[0])).toBe((await plan({ n, p })).limits.max);
  });
});

describe('rc-balanced-swap', () => {
  test.each([
    [64, '0.1'],
    [128, '0.05'],
    [256, '0.05'],
  ])(
    '100 random pages at n = %i, ε = %s, where the printed lemma finds no index',
    async (n, epsilon) => {
      const pages = await encodeStreams(
        { n, epsilon, scheme: 'rc-balanced-swap' },
        randomStreams(100, n * n),
      );
      expect(pages).toHaveLength(100);
    },
  );

  test('rows that need every balancing index at n = 64, ε = 1/14', async () => {
    const options = { n: 64, epsilon: '1/14', scheme: 'rc-balanced-swap' } as const;
    // Whatever the length of a row's data, some of these start with a long even run.
    const streams = Array.from({ length: 12 * 32 }, (_, each): Pattern => {
      const [length, run] = [52 + (each % 12), 2 * Math.floor(each / 12)];
      return (index) => (index % length < run ? (index % length) & 1 : 1);
    });
    expect(await encodeStreams(options, streams)).toHaveLength(streams.length);
  });
});

describe('rc-bounded-srt', () => {
  const options = { n: 256, p: '3/4', scheme: 'rc-bounded-srt' } as const;

  /** Rows of weight 192 at most, in which the first `count` columns and the last are heavy. */
  const heavyColumns =
    (count: number): Pattern =>
    (index) => {
      const [row, column] = [index >> 8, index & 255];
      return +((column < count || column === 255) && (row + column) % 16 !== 0);
    };

  test('exactly pn heavy columns and a heavy last one do not overflow the last row', async () => {
    const [exactly, more] = await encodeStreams(options, [heavyColumns(192), heavyColumns(193)]);
    expect([weigh(exactly[255]), exactly[254][255]]).toEqual([192, 1]);
    expect([weigh(more[255]), more[255][255]]).toEqual([255 - 193 + 1, 1]);
  });

  test('columns are undone before the flip of the last row but one', async () => {
    const stream: Pattern = (index) =>
      index >> 8 === 254 ? +((index & 255) >= 40) : heavyColumns(100)(index, 256);
    const [page] = await encodeStreams(options, [stream]);
    expect([page[254][254], weigh(page[255])]).toEqual([1, 100]);
  });
});

test("the paper's conditions on n promise replacement codes that do not exist", async () => {
  // Table I asks for n² ≥ 8·ln n/ε², and the closing remark for n ≥ 8/ε².
  for (const n of [64, 800]) {
    const { schemes } = await plan({ n, epsilon: 0.1, scheme: 'rc-balanced-srt' });
    expect(schemes).toMatchObject([{ available: false }]);
  }
});

describe('subarray-antipodal', () => {
  const nine = { n: 9, m: 8, p: '1/2', scheme: 'subarray-antipodal' } as const;

  test('overlapping subarrays are undone in reverse', async () => {
    const pages = await encodeStreams(nine, randomStreams(2000, 81));
    expect(pages.filter((page) => weigh(page[8].slice(0, 8)) > 1).length).toBeGreaterThan(100);
  });

  test.each([30, 29])(
    'a subarray of side %i that cuts a pair of flags stays within half',
    async (m) => {
      const streams = [0.5, 0.52, 0.6].flatMap((density) => randomStreams(300, 33 * 33, density));
      const pages = await encodeStreams({ ...nine, n: 33, m }, streams);
      expect(pages.some((page) => weigh(page[32].slice(0, 32)) > 2)).toBe(true);
    },
  );

  test("the paper's example goes from weight 38 to 26", async () => {
    const rows = '100000101 011110001 001111111 000110011 111111111 101001101 111001111 001011111';
    const cells = [...rows.replaceAll(' ', ''), 0].map(Number);
    const firstSubarray = (page: ArrayLike<number>) =>
      weigh(Array.from(page).filter((_, index) => index < 72 && index % 9 < 8));
    expect(firstSubarray(cells)).toBe(38);
    // Without the ninth column, no later subarray is heavy, so the first stays as it was matched.
    const [page] = await encodeStreams(nine, [(index) => (index % 9 < 8 ? cells[index] : 0)]);
    expect(firstSubarray(page.flatMap((row) => [...row]))).toBe(26);
    await encodeStreams(nine, [(index) => cells[index]]);
  });
});

test.each<[Options, number]>([
  // Flipping must go on until the columns pass too.
  [{ n: 4, p: '1/2', scheme: 'rc-flip' }, 9],
  [{ n: 5, p: '1/2', scheme: 'rc-flip' }, 16],
  [{ n: 4, p: '1/2', scheme: 'rc-antipodal' }, 8],
  [{ n: 5, p: '1/2', scheme: 'rc-antipodal' }, 13],
  [{ n: 5, p: '3/5', scheme: 'rc-antipodal' }, 15],
  [{ n: 4, m: 3, p: '1/2', scheme: 'subarray-antipodal' }, 8],
  [{ n: 4, m: 4, p: '1/2', scheme: 'subarray-antipodal' }, 14],
])('every payload at %j', everyPayload);
