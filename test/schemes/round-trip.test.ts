import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  createCodec,
  listSchemes,
  type Options,
  plan,
  type SchemeId,
} from '../../server/codec/index.js';
import { craftBlock, craftDigits, PATTERNS, payloadsOf, randomBytes } from '../support/payloads.js';
import { roundTrip } from '../support/round-trip.js';

const between = (min: number, max: number) => fc.noBias(fc.integer({ min, max }));

/** Sides at and around whole words, and any others. */
const sides = (least: number, most: number) =>
  fc.oneof(
    between(least, most),
    fc.constantFrom(...[64, 65, 127, 128, 129, 192].filter((n) => n >= least)),
  );

const bounded = (n: number, least: number) =>
  between(Math.max(1, least), n).map((w) => ({ n, p: `${w}/${n}` }));
const balanced = (n: number, least: number) =>
  between(Math.ceil(least * n), n >> 1).map((d) => ({ n, epsilon: `${d}/${n}` }));
const percent = (name: string, least: number, most: number) =>
  between(least, most).map((value) => ({ [name]: `${value}/100` }));
const withSubarrays = (n: number, least: number, limits: fc.Arbitrary<object>) =>
  fc.tuple(between(Math.max(2, least), n), limits).map(([m, rest]) => ({ n, m, ...rest }));
const atHalf = (n: number) => fc.oneof(fc.constant({ n, p: '1/2' }), bounded(n, n >> 1));

/** Parameters in and around each scheme's range. */
const NEAR_RANGE: Record<SchemeId, fc.Arbitrary<Options>> = {
  'rc-bounded-swap': sides(8, 150).chain((n) => bounded(n, 4)),
  'rc-balanced-swap': sides(8, 150).chain((n) =>
    fc.oneof(fc.constant({ n, epsilon: 0 }), balanced(n, 0)),
  ),
  'rc-bounded-srt': sides(16, 150).chain((n) => bounded(n, Math.ceil(0.7 * n))),
  'rc-balanced-srt': sides(40, 200).chain((n) =>
    fc.oneof(balanced(n, 0.28), bounded(n, Math.ceil(0.78 * n))),
  ),
  'subarray-antipodal': sides(2, 70).chain((n) =>
    withSubarrays(
      n,
      Math.max(n >> 1, n - 12),
      fc.oneof(fc.constant({ p: '1/2' }), percent('p', 50, 60)),
    ),
  ),
  'subarray-srt': sides(30, 150).chain((n) =>
    withSubarrays(n, 20, fc.oneof(percent('epsilon', 25, 50), percent('p', 75, 100))),
  ),
  'rc-flip': sides(2, 150).chain(atHalf),
  'rc-antipodal': sides(4, 150).chain(atHalf),
  'rc-transitions': sides(4, 150).chain((n) =>
    between(0, n >> 1).map((transitions) => ({ n, transitions })),
  ),
  'rc-fill': sides(4, 150).chain((n) =>
    fc.oneof(
      bounded(n, 1),
      balanced(n, 0),
      between(1, n - 1).map((weight) => ({ n, weight })),
    ),
  ),
  'subarray-fill': sides(4, 100).chain((n) =>
    withSubarrays(n, 2, fc.oneof(percent('epsilon', 0, 50), percent('p', 5, 100))),
  ),
};

describe.each(listSchemes())('$id', ({ id: scheme, example }) => {
  test('keeps random limits for plain payloads, and for hard ones after whitening', async () => {
    const property = fc.asyncProperty(NEAR_RANGE[scheme], fc.nat(), async (limits, seed) => {
      const options = { ...limits, scheme };
      const codec = await createCodec(options).catch((error) => {
        expect(error.code).toBe('no-scheme');
      });
      fc.pre(codec !== undefined);
      if (!codec) return;
      for (const payload of payloadsOf(seed % (codec.payloadBits >> 2 || 1), codec.n, seed)) {
        roundTrip(codec, options, payload);
      }
      const exact = await createCodec({ ...options, framing: 'bits' });
      for (const pattern of Object.values(PATTERNS))
        roundTrip(exact, options, craftDigits(exact, pattern));
      expect(codec.payloadBits).toBeLessThanOrEqual((await plan(options)).ceilingBits);
    });
    await fc.assert(property, { seed: 2026, numRuns: 60 });
  });

  test('round-trips several frames, which decode with the scheme left out', async () => {
    const payload = randomBytes(60_000);
    const pages = roundTrip(await createCodec({ ...example, scheme }), example, payload);
    const decoded = (await createCodec(example)).decodeDetailed(pages);
    expect(decoded.scheme).toBe(scheme);
    expect(Buffer.compare(decoded.payload, payload)).toBe(0);
  });
});

describe('there are no holes from n = 16', () => {
  const served = (arbitrary: fc.Arbitrary<Options>, numRuns: number) =>
    fc.assert(
      fc.asyncProperty(arbitrary, fc.nat(300), async (options, length) => {
        roundTrip(await createCodec(options), options, randomBytes(length));
      }),
      { seed: 16, numRuns },
    );
  const anySide = fc.oneof(between(16, 24), between(16, 140));

  test('in row and column limits that allow a one and a zero', () => {
    const limits = (n: number) =>
      fc.oneof(
        fc
          .oneof(between(1, 3), between(n - 3, n - 1), between(1, n - 1))
          .chain((weight) => fc.constantFrom({ n, weight }, { n, p: `${weight}/${n}` })),
        fc
          .oneof(between(n % 2, 4), between(n % 2, n))
          .map((d) => ({ n, epsilon: `${d}/${2 * n}` })),
      );
    return served(anySide.chain(limits), 500);
  });

  test('in subarrays', () => {
    const limits = (n: number) =>
      fc.oneof(
        withSubarrays(n, 2, fc.oneof(fc.constant({ p: '1/4' }), percent('p', 25, 100))),
        withSubarrays(n, 4, fc.constantFrom({ p: '1/8' }, { epsilon: '0.1' })),
        withSubarrays(n, 4, fc.oneof(percent('p', 13, 24), percent('epsilon', 10, 50))),
      );
    return served(anySide.chain(limits), 300);
  });

  test('in transitions up to n/4', () => {
    const limits = (n: number) =>
      fc.oneof(fc.constant(n >> 2), between(0, n >> 2)).map((transitions) => ({ n, transitions }));
    return served(anySide.chain(limits), 150);
  });
});

test.each<Options>([
  { n: 1200, p: '1/4', scheme: 'rc-bounded-swap' },
  { n: 1200, p: '1/4', scheme: 'rc-fill' },
  { n: 1200, epsilon: '0.15', scheme: 'rc-balanced-srt' },
  { n: 1023, epsilon: '0.25', scheme: 'rc-balanced-swap' },
  { n: 1025, p: '1/2', scheme: 'rc-flip' },
  { n: 1025, p: '1/2', scheme: 'rc-antipodal' },
  { n: 600, m: 300, p: '0.3', scheme: 'subarray-fill' },
  { n: 600, m: 100, epsilon: '0.01', scheme: 'subarray-fill' },
  { n: 4096, epsilon: '0.01' },
])('a large page: %j', async (options) => {
  const codec = await createCodec(options);
  roundTrip(codec, options, randomBytes((codec.payloadBits >> 3) - 16));
});

test.each<Options>([
  { n: 2048, epsilon: '0.1', scheme: 'rc-balanced-srt' },
  { n: 1024, p: '0.6', scheme: 'rc-bounded-srt' },
  { n: 1024, m: 201, epsilon: '0.2', scheme: 'subarray-srt' },
])('a large page of zeros after whitening stays under the caps: %j', async (options) => {
  const codec = await createCodec({ ...options, framing: 'blocks' });
  roundTrip(codec, options, craftBlock(codec, PATTERNS.zeros));
});
