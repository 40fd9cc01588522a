import { describe, expect, test } from 'vitest';
import { createCodec, type Options } from '../../server/codec/index.js';
import { unpackPages } from '../support/checker.js';
import { bytesOf, craftBlock, leadOf, randomBytes, whiteningWord } from '../support/payloads.js';
import { roundTrip } from '../support/round-trip.js';

describe.each<Options>([
  { n: 256, transitions: 64, scheme: 'rc-transitions' },
  { n: 256, epsilon: '0.1', scheme: 'rc-fill' },
  { n: 256, m: 32, epsilon: '0.1', scheme: 'subarray-fill' },
])('$scheme', (options) => {
  test('takes the next seed, reproducibly, when the first fails', async () => {
    const codec = await createCodec({ ...options, framing: 'blocks' });
    const block = craftBlock(codec, () => 0);
    const { pages, retries } = codec.encodeDetailed(block);
    expect(retries).toBeGreaterThan(0);
    expect(retries).toBeLessThan(64);
    expect(roundTrip(codec, options, block)).toEqual(pages);
  });
});

test.each<Options>([
  { n: 256, transitions: 64, scheme: 'rc-transitions' },
  { n: 256, epsilon: '0.1', scheme: 'rc-fill' },
])(
  '$scheme falls back to random seeds on a payload that defeats all 64 fixed ones',
  async (options) => {
    const codec = await createCodec({ ...options, framing: 'blocks' });
    const { leadBits } = leadOf(codec);
    // Under fixed seed s, stream bits 1024·s to 1024·s + 1023 whiten to zeros.
    const words = Array.from({ length: 1024 }, (_, index) => {
      return whiteningWord(BigInt.asUintN(leadBits, whiteningWord(0n, index >> 4)), index);
    });
    const block = bytesOf(codec.payloadBits >> 3, (index) => {
      const at = leadBits + index;
      return Number((words[at >> 6] >> BigInt(at & 63)) & 1n);
    });
    expect(codec.encodeDetailed(block).retries).toBeGreaterThanOrEqual(64);
    const outputs = Array.from({ length: 4 }, () => roundTrip(codec, options, block).join());
    expect(new Set(outputs).size).toBeGreaterThan(1);
  },
);

test('about one random page in seventeen needs a second try', async () => {
  const codec = await createCodec({ n: 32, p: '1/4' });
  const { pageCount, retries } = codec.encodeDetailed(randomBytes(200_000));
  expect(retries / pageCount).toBeGreaterThan(0.005);
  expect(retries / pageCount).toBeLessThan(0.25);
});

test.each<Options>([
  { n: 64, epsilon: '0.1' },
  { n: 130, epsilon: '0.05' },
  { n: 130, epsilon: '0' },
  { n: 65, weight: 20 },
])('rc-fill meets forced cells in the last rows and columns at %j', async (options) => {
  const codec = await createCodec({ ...options, scheme: 'rc-fill' });
  const { n, limits } = codec;
  const pages = unpackPages(roundTrip(codec, options, randomBytes(20_000)), n);
  const rows = pages.flat().map((row) => [...row]);
  const columns = pages.flatMap((page) => page.map((_, j) => page.map((row) => row[j])));
  for (const lines of [rows, columns]) {
    const early = lines.map((line) => line.slice(0, -2).reduce((sum, cell) => sum + cell));
    expect(early, 'the last two cells forced to 0').toContain(limits.max);
    expect(early, 'the last two cells forced to 1').toContain(limits.min - 2);
  }
});
