import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { type Codec, createCodec, listSchemes, type Options } from '../../server/codec/index.js';
import { randomUnits } from '../fuzz/codes.js';
import { flipsBetween, noisyPadding, withNoise } from '../fuzz/noise.js';
import { shortLength } from '../fuzz/payloads.js';
import { Random } from '../fuzz/random.js';
import { assertWithinLimits } from '../support/checker.js';
import { craftBlock, craftDigits, PATTERNS, randomBytes } from '../support/payloads.js';
import { parityPagesOf, referenceCodes, referenceDecode } from './index.js';

const CASES_A_SCHEME = 24;
const FRAMINGS = ['frames', 'blocks', 'bits'] as const;
const percent = fc.noBias(fc.integer({ min: 0, max: 100 }));

function limitsFor(scheme: string): fc.Arbitrary<Options> {
  const sides = fc.oneof(fc.integer({ min: 2, max: 40 }), fc.integer({ min: 41, max: 140 }));
  return fc.tuple(fc.noBias(sides), percent, percent, fc.nat(2)).map(([n, share, side, rule]) => {
    const count = Math.floor((n * share) / 100);
    if (scheme === 'rc-transitions') return { n, transitions: count >> 1 };
    const m = scheme.startsWith('subarray') ? Math.max(2, Math.ceil((n * side) / 100)) : undefined;
    if (rule === 0 && !m) return { n, weight: count };
    return rule === 1 ? { n, m, epsilon: `${share}/200` } : { n, m, p: `${share || 50}/100` };
  });
}

/** A random page, or a message of about that size, and then a page crafted to a pattern. */
function payloadFor(codec: Codec, seed: number): Uint8Array {
  const patterns = Object.values(PATTERNS);
  const pattern = patterns[seed % patterns.length];
  if (codec.framing === 'bits') {
    const digits = randomBytes(codec.payloadBits, seed).map((byte) => 48 + (byte & 1));
    return Buffer.concat([digits, craftDigits(codec, pattern)]);
  }
  const block = craftBlock(codec, pattern);
  if (codec.framing === 'blocks') return Buffer.concat([randomBytes(block.length, seed), block]);
  // The header takes the place of the block's first bytes.
  return Buffer.concat([block.subarray(16), randomBytes(seed % (block.length + 2), seed)]);
}

describe('the reference decoder', () => {
  it.each(listSchemes().map(({ id }) => id))(
    'reads what the product writes in %s',
    async (scheme) => {
      const property = fc.asyncProperty(
        limitsFor(scheme),
        fc.constantFrom(...FRAMINGS),
        fc.noBias(fc.nat()),
        async (limits, framing, seed) => {
          const options = { ...limits, scheme, framing };
          const [code] = await referenceCodes(options);
          fc.pre(code !== undefined && (framing !== 'blocks' || code.k >= 8));
          const codec = await createCodec(options);
          const payload = payloadFor(codec, seed);
          const pages = codec.encode(payload);
          assertWithinLimits(pages, options);

          const told = framing === 'frames' && seed % 2 ? limits : options;
          const decoded = await referenceDecode(told, pages);
          expect(decoded.scheme).toBe(scheme);
          expect(Buffer.compare(decoded.payload, payload)).toBe(0);
        },
      );
      await fc.assert(property, { seed: 1, numRuns: CASES_A_SCHEME });
    },
  );

  it.each(listSchemes().map(({ id }, seed) => [id, seed] as const))(
    'counts and corrects parity pages as the product does, in %s',
    async (scheme, seed) => {
      for (let index = 0; index < 2; index++) {
        const random = new Random(100 + seed, index);
        const { codec, options } = await randomUnits(random, scheme, 64);
        const [where, ber] = [JSON.stringify(options), Number(options.ber)];
        const payload = random.bytes(codec.sectorBytes ?? shortLength(random, codec));
        const pages = codec.encode(payload);
        const noisy = withNoise(random, codec, pages, ber);
        const padding = codec.sectorBytes ? [] : [noisyPadding(random, codec, ber)];
        expect(await referenceDecode(options, Buffer.concat([noisy, ...padding])), where).toEqual({
          scheme,
          payload,
          ...flipsBetween(codec, payload.length, pages, noisy),
        });
        if (codec.sectorBytes) continue;
        const counts = parityPagesOf(options);
        const { D } = counts;
        expect(codec.unit, where).toMatchObject({ dataPages: D, parityPages: counts.inFrame(D) });
      }
    },
  );
});
