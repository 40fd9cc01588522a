// Inputs on which the fuzzer or the damage tests once found a fault.
import { expect, test } from 'vitest';
import { createCodec, type Options } from '../../server/codec/index.js';
import { unpackPages } from '../support/checker.js';
import { randomBytes } from '../support/payloads.js';
import { thrown } from '../support/round-trip.js';
import { assertReport, collect } from './outcomes.js';
import { fullFrame } from './payloads.js';
import { Random } from './random.js';

test.each([1, 2])('surplus pages after %i full frames are named and weighed', async (frames) => {
  const options = { n: 24, p: '1/2' };
  const codec = await createCodec(options);
  const pages = codec.encode(randomBytes(frames * fullFrame(codec).bytes));
  // Pages of all ones would be padding.
  const body = Buffer.concat([pages, Buffer.alloc(2 * codec.pageBytes, 254)]);
  const firstPage = pages.length / codec.pageBytes;
  const whole = async () => codec.decode(body);
  const streamed = () => collect(codec.decodeStream(new Random(1).chunks(body)));
  for (const decode of [whole, streamed]) {
    const error = await decode().catch((refusal) => refusal);
    expect(error.message).toContain('surplus pages');
    expect(assertReport(error, body, options)).toEqual({ firstPage, lastPage: firstPage + 1 });
  }
});

test.each<[Options, number]>([
  // The header takes two pages, and the second is no padding.
  [{ rows: 2, columns: 63, transitions: 0, correct: 4 }, 1],
  // The other pages are intact, though not in every scheme that is tried on them.
  [{ rows: 12, columns: 18, epsilon: '1/2', correct: 21 }, 0],
])('at %j, only the erased page %i is named', async (options, page) => {
  const scheme = options.epsilon ? 'rc-fill' : 'rc-transitions';
  const writer = await createCodec({ ...options, scheme });
  const pages = writer.encode(new Uint8Array(1));
  pages.fill(0xff, page * writer.pageBytes, (page + 1) * writer.pageBytes);
  const reader = await createCodec(options);
  expect(thrown(() => reader.decode(pages))).toMatchObject({ damagedPages: [page] });
});

test.each<Options>([
  // These pages are nearly empty, far below the share of ones that their limits suggest.
  { n: 44, p: '3/44', scheme: 'rc-bounded-swap' },
  { n: 100, p: '5/100', scheme: 'rc-bounded-swap' },
  // One such page says little about the share of ones.
  { n: 2, p: '1/2', scheme: 'rc-bounded-swap' },
  { n: 3, m: 3, p: '7/9', scheme: 'subarray-antipodal' },
  // The gap to infinity is allowed here, and is wider than that between the levels.
  { rows: 14, columns: 49, p: '47/49', scheme: 'rc-steer' },
  // So are the gaps in a long tail.
  { n: 55, m: 27, epsilon: '727/1458', scheme: 'subarray-srt' },
])('readings whose levels are well apart decode at %j', async (options) => {
  const codec = await createCodec(options);
  const random = new Random(1);
  const scatter = () => random.word() / 2 ** 32 - 0.5;
  const media = [
    (cell: number) => (cell ? -1 : 1 + scatter() / 10),
    (cell: number) => (cell ? 8 : 0.1) * 2 ** scatter(),
    (cell: number) => (cell ? 30 ** (1 + 0.4 * (scatter() + scatter() + scatter())) : 1 / 30),
    (cell: number) => (cell ? -1 : random.oneIn(3) ? Infinity : 1 + scatter()),
  ];
  for (let length = 0; length < 4; length++) {
    const payload = random.bytes(length);
    const cells = Buffer.concat(unpackPages(codec.encode(payload), options).flat());
    for (const medium of media) {
      expect(codec.decodeReadings(Float32Array.from(cells, medium)).payload).toEqual(payload);
    }
  }
});
