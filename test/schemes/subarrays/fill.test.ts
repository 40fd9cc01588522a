import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { createCodec, type Options, plan } from '../../../server/codec/index.js';
import { useCheckedKernels } from '../../support/checked.js';
import { craftBlock, randomBytes } from '../../support/payloads.js';
import { roundTrip } from '../../support/round-trip.js';
import { expectAgreement, open, type Subject } from './agreement.js';

// Run on the checked build, every case also tests the kernels' assertions and accesses.
beforeAll(() => useCheckedKernels(), 120_000);

const between = (min: number, max: number) => fc.noBias(fc.integer({ min, max }));
const side = fc.oneof(between(2, 24), between(25, 70), fc.constantFrom(63, 64, 65, 129));
const limits = fc.constantFrom<Options>(
  ...['1/20', '1/4', '1/2', '0.7', '1'].map((p) => ({ p })),
  ...['0.02', '0.1', '0.2', '0.45'].map((epsilon) => ({ epsilon })),
);
const rectangles = fc.tuple(side, side, limits).chain(([rows, columns, rule]) => {
  const shorter = Math.min(rows, columns);
  const m = fc.oneof(between(2, Math.min(shorter, 9)), between(2, shorter));
  return m.map((each): Options => ({ rows, columns, m: each, ...rule }));
});

describe('pages side by side, pages alone and the plain model agree', () => {
  test.each([
    ['on rectangles', rectangles],
    [
      'around parity',
      fc.tuple(rectangles, between(1, 12)).map(([options, correct]) => ({ ...options, correct })),
    ],
  ])('%s', async (_, arbitrary) => {
    const numRuns = 40;
    let served = 0;
    const property = fc.asyncProperty(arbitrary, between(3, 19), async (options, pageCount) => {
      const subject = await open(options);
      if (!subject) return;
      served++;
      expectAgreement(subject, pageCount);
    });
    await fc.assert(property, { seed: 11, numRuns });
    expect(served).toBeGreaterThan(numRuns / 2);
  });

  test.each<[string, Options]>([
    ['the largest m of the lanes, bounded', { rows: 70, columns: 200, m: 64, p: '0.49' }],
    ['the largest m of the lanes, balanced', { rows: 70, columns: 200, m: 64, epsilon: '0.002' }],
    ['an m past the lanes, with parity', { rows: 90, columns: 150, m: 65, p: '1/4', correct: 9 }],
    ['the same under two limits', { rows: 90, columns: 150, m: 65, epsilon: '0.03', correct: 9 }],
    ['rows that stay blocked', { rows: 300, columns: 200, m: 140, p: '0.0002' }],
    ['words far from any limit', { rows: 40, columns: 200, m: 32, epsilon: '0.1' }],
    ['a source longer than its buffer', { rows: 24, columns: 4096, m: 4, p: '1/4' }],
    ['a sample that is a corner', { rows: 300, columns: 280, m: 3, p: '1/4', correct: 4 }],
  ])('with %s', async (_, options) => {
    expectAgreement((await open(options)) as Subject, 3);
  });
});

test.each<[Options, number]>([
  [{ rows: 20, columns: 33, m: 5, p: '1/4' }, 4],
  [{ rows: 6, columns: 96, m: 6, p: '0.6' }, 2],
  [{ rows: 30, columns: 7, m: 7, p: '1/20' }, 3],
  [{ rows: 40, columns: 128, m: 8, p: '1/4' }, 4],
  [{ rows: 25, columns: 129, m: 9, p: '1/2' }, 20],
  [{ rows: 10, columns: 4096, m: 8, p: '1/4' }, 5],
  [{ rows: 12, columns: 64, m: 8, p: '1' }, 4],
])('the kernel for four pages agrees with the plain model at %j', async (options, pageCount) => {
  expectAgreement((await open(options)) as Subject, pageCount);
});

test.each<Options>([{ p: '0.54' }, { epsilon: '0.025' }])(
  'the lanes hold rows that gain or lose a one in every cell, at m=64 and %j',
  async (rule) => {
    const options = { n: 192, m: 64, ...rule };
    const codec = await createCodec({ ...options, scheme: 'subarray-fill', framing: 'blocks' });
    // Rows of ones and rows of zeros alternate, and each is the opposite of the row m above it.
    const block = craftBlock(
      codec,
      (index, n) => (Math.floor(index / n) + Math.floor(index / n / 64)) & 1,
    );
    const { pages, retries } = codec.encodeDetailed(block);
    expect(retries).toBe(0);
    const together = roundTrip(codec, options, Buffer.concat([block, block, block]));
    expect(Buffer.concat([pages, pages, pages]).equals(together)).toBe(true);
  },
);

test.each<Options>([
  { rows: 24, columns: 70, m: 5, p: '1/2' },
  { rows: 70, columns: 24, m: 6, epsilon: '0.1' },
])('a damaged page decodes alike in a batch and alone at %j', async (options) => {
  const codec = await createCodec({ ...options, scheme: 'subarray-fill', framing: 'blocks' });
  const { pageBytes } = codec;
  const blockBytes = codec.payloadBits >> 3;
  const payload = randomBytes(120 * blockBytes);
  const pages = codec.encode(payload);
  const readable: { page: Uint8Array; block: Uint8Array }[] = [];
  for (let index = 0; index < 120; index++) {
    const page = pages.slice(index * pageBytes, (index + 1) * pageBytes);
    page[(18 * index) % pageBytes] ^= 0x5a;
    try {
      readable.push({ page, block: codec.decode(page) });
    } catch (error) {
      expect(error).toMatchObject({ code: 'damaged-pages' });
    }
  }
  expect(readable.length).toBeGreaterThan(16);
  const together = codec.decode(Buffer.concat(readable.map(({ page }) => page)));
  expect(Buffer.from(together)).toEqual(Buffer.concat(readable.map(({ block }) => block)));
});

test('parity that is wider than the range of a subarray has no scheme', async () => {
  const { chosen } = await plan({ n: 64, m: 3, epsilon: '0.1', correct: 60 });
  expect(chosen).toBeNull();
});
