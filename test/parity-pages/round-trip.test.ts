import { describe, expect, it } from 'vitest';
import { createCodec, listSchemes, type Options } from '../../server/codec/index.js';
import { randomUnits, type Subject } from '../fuzz/codes.js';
import { flipsBetween, judgeReading, judgeWriting, withNoise } from '../fuzz/noise.js';
import { sameBytes } from '../fuzz/outcomes.js';
import { unitsLength } from '../fuzz/payloads.js';
import { Random } from '../fuzz/random.js';
import { assertWithinLimits } from '../support/checker.js';

async function judge(random: Random, subject: Subject, length: number): Promise<void> {
  const payload = random.bytes(length);
  try {
    await judgeReading(random, subject, payload, await judgeWriting(random, subject, payload));
  } catch (cause) {
    throw new Error(`${length} bytes at ${JSON.stringify(subject.options)}`, { cause });
  }
}

describe('pages keep their limits, and payloads come back through flips at `ber`', () => {
  it.each(listSchemes().map(({ id }, seed) => [id, seed] as const))(
    'in random codes of %s',
    async (scheme, seed) => {
      for (let index = 0; index < 4; index++) {
        const random = new Random(seed, index);
        const subject = await randomUnits(random, scheme, 80);
        await judge(random, subject, unitsLength(random, subject.codec));
      }
    },
  );

  it.each<Options>([
    { n: 37, p: '1/4' },
    { n: 48, epsilon: 0 },
    { rows: 50, columns: 70, weight: 20 },
    { rows: 131, columns: 17, epsilon: '0.1' },
    { n: 30, m: 7, p: '1/4' },
    { rows: 40, columns: 61, m: 8, epsilon: '0.05' },
    { rows: 33, columns: 50, transitions: 9 },
  ])('in two frames at %j', async (limits) => {
    const options = { ...limits, parity: 'pages', ber: '0.01' } as const;
    const codec = await createCodec(options);
    const subject = { codec, options: { ...options, scheme: codec.scheme } };
    await judge(new Random(1), subject, codec.unit.payloadBytes + 700);
  });

  it.each<Options>([
    { n: 64, p: '1/4', ber: '1e-3' },
    { n: 64, epsilon: '0.1', ber: '0.02' },
    { rows: 45, columns: 75, m: 6, p: '1/3', ber: '5e-3' },
  ])('in a last frame of every number of pages at %j', async (limits) => {
    const options = { ...limits, parity: 'pages' } as const;
    const [codec, random] = [await createCodec(options), new Random(2)];
    for (let dataPages = 1; dataPages <= codec.unit.dataPages; dataPages++) {
      const payload = random.bytes(Math.floor((dataPages * codec.payloadBits) / 8) - 16);
      const pages = codec.encode(payload);
      assertWithinLimits(pages.subarray(dataPages * codec.pageBytes), options);
      for (const paddingPages of [0, random.pick([1, 2, codec.unit.pages])]) {
        const padding = Buffer.alloc(paddingPages * codec.pageBytes, 255 * (dataPages % 2));
        const noisy = withNoise(
          random,
          codec,
          Buffer.concat([pages, padding]),
          Number(options.ber),
        );
        const decoded = codec.decodeDetailed(noisy);
        expect(sameBytes(decoded.payload, payload)).toBe(true);
        expect(decoded).toMatchObject(flipsBetween(codec, payload.length, pages, noisy));
      }
    }
  });
});
