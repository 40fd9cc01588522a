import { describe, expect, test } from 'vitest';
import { createCodec, type Options } from '../../server/codec/index.js';
import { DAMAGES_IN_PLACE } from '../fuzz/damage.js';
import { damage, messageOf, randomPair } from '../fuzz/messages.js';
import { sameBytes } from '../fuzz/outcomes.js';
import { fullFrame } from '../fuzz/payloads.js';
import { Random } from '../fuzz/random.js';
import { assertSalvagedInPlace, salvageBothWays, twoWrites } from '../fuzz/storage.js';
import { randomBytes } from '../support/payloads.js';
import { thrown } from '../support/round-trip.js';
import { SMALL_CODES, withFlips } from './samples.js';

test.each(SMALL_CODES)(
  'salvage keeps all that is intact, and nothing wrong, at %j',
  async (code) => {
    const random = new Random(2);
    const frames = await createCodec(code);
    const sectors = await createCodec({ ...code, framing: 'sectors', sector: 60, firstSector: 7 });
    const untold = await createCodec({ ...code, scheme: undefined });
    const trials = [
      { codec: frames, reader: untold, pair: randomPair(random, frames, 34_000) },
      { codec: sectors, reader: sectors, pair: twoWrites(random, sectors, 12) },
    ];
    let partial = 0;
    for (const { codec, reader, pair } of trials) {
      for (const name of DAMAGES_IN_PLACE) {
        const pages = damage(random, codec, pair, name) ?? pair[0].pages;
        const result = await salvageBothWays(random, reader, pages);
        assertSalvagedInPlace(codec, pair[0], pages, result);
        if (result?.lost.length) partial++;
      }
    }
    expect(partial).toBeGreaterThan(3);
  },
);

describe('salvage of frames', async () => {
  const limits = { n: 256, epsilon: '0.1' };
  const codec = await createCodec(limits);
  const { pages: framePages, bytes: capacity } = fullFrame(codec);
  const length = 3 * capacity + 100;
  const [ours, theirs] = [1, 2].map((seed) => messageOf(codec, randomBytes(length, seed)));
  const frame = (index: number, { pages } = ours) => {
    return Buffer.concat(pages.slice(index * framePages, (index + 1) * framePages));
  };
  const [a, b, c, d] = [0, 1, 2, 3].map((index) => frame(index));
  const broken = (bytes: Uint8Array) => withFlips(bytes, codec.pageBytes, 0);
  const blank = new Uint8Array(a.length);

  /** Each case gives the payload's length, and the start and end of what is lost, in frames. */
  test.each<[string, Uint8Array[], number, number[], boolean]>([
    ['a whole message', [a, b, c, d], length, [], true],
    ['one with padding', [a, b, c, d, blank, blank.subarray(9)], length, [], true],
    ['one with another tail', [a, b, c, d, blank, a], length, [], false],
    ['a lost first frame', [broken(a), b, c, d], length, [0, 1], false],
    ['two lost frames', [a, blank, broken(c), d], length, [1, 3], false],
    ['a lost last frame, and padding', [a, b, c, broken(d), blank], length, [3, 4], false],
    ['a message without its end', [a, b], 2 * capacity, [], false],
    ['one cut within a page', [a, b.subarray(0, 9000)], 2 * capacity, [1, 2], false],
    ['a frame of another message', [a, frame(1, theirs), c, d], length, [1, 2], false],
    ['a torn write', [a, b, frame(2, theirs), frame(3, theirs)], length, [2, 4], false],
    ['frames that changed places', [a, c, b, d], length, [2, 3], false],
    ['a dropped frame', [a, c, d], 2 * capacity + 100, [1, 3], false],
  ])('reads %s', async (_, pieces, size, [from, to], complete) => {
    const result = await salvageBothWays(new Random(1), codec, pieces);
    const lost = to ? [{ start: from * capacity, end: Math.min(to * capacity, size) }] : [];
    expect([result?.lost, result?.complete]).toEqual([lost, complete]);
    const expected = ours.payload.slice(0, size);
    for (const { start, end } of lost) expected.fill(0, start, end);
    expect(result && sameBytes(result.payload, expected)).toBe(true);
  });

  test.each([
    [[b, c], 3 * capacity],
    [[b, c, d], length],
  ])('reads a run from the middle, which is not complete', (run, end) => {
    const { payload, ...report } = codec.salvage(Buffer.concat(run));
    expect(report).toMatchObject({ lost: [], complete: false });
    expect(sameBytes(payload, ours.payload.subarray(capacity, end))).toBe(true);
  });

  test.each(['rc-bounded-swap', 'rc-steer'] as const)(
    'finds %s past lost frames',
    async (scheme) => {
      const writer = await createCodec({ n: 64, p: '1/4', scheme });
      const full = fullFrame(writer);
      const { payload, pages } = messageOf(writer, randomBytes(60_000));
      pages.fill(new Uint8Array(512), 0, 2 * full.pages + 1);
      const result = await salvageBothWays(
        new Random(1),
        await createCodec({ n: 64, p: '1/4' }),
        pages,
      );
      expect([result?.scheme, result?.lost]).toEqual([scheme, [{ start: 0, end: 3 * full.bytes }]]);
      expect(result && sameBytes(result.payload, payload.fill(0, 0, 3 * full.bytes))).toBe(true);
    },
  );

  test('hands a long gap over in bounded chunks', async () => {
    const source = [a, ...Array.from({ length: 200 }, () => blank), d];
    const lengths = [];
    for await (const chunk of codec.salvageStream(source)) lengths.push(chunk.length);
    expect(lengths.reduce((sum, each) => sum + each)).toBe(201 * capacity + 100);
    expect(Math.max(...lengths)).toBeLessThanOrEqual(1 << 20);
  });
});

test('salvage of sectors counts one that is cut short as lost', async () => {
  const codec = await createCodec({
    n: 64,
    p: '1/4',
    scheme: 'rc-fill',
    framing: 'sectors',
    sector: 512,
  });
  const pages = codec.encode(randomBytes(3 * 512));
  expect(codec.salvage(pages)).toMatchObject({ lost: [], complete: true });
  const { lost, complete } = codec.salvage(pages.subarray(0, -700));
  expect([lost, complete]).toEqual([[{ start: 1024, end: 1536 }], false]);
});

test.each<Options>([{}, { ber: '1e-3' }, { framing: 'sectors', scheme: 'rc-fill' }])(
  'with %j, salvage refuses pages of which nothing can be read',
  async (options) => {
    const codec = await createCodec({ n: 64, p: '1/4', ...options });
    for (const pages of [new Uint8Array(0), new Uint8Array(5000), randomBytes(512 * 150)]) {
      expect(thrown(() => codec.salvage(pages))).toMatchObject({
        code: 'damaged-pages',
        message: expect.stringContaining('nothing can be salvaged'),
      });
    }
  },
);

test('salvage needs a checksum', async () => {
  const codec = await createCodec({ n: 64, p: '1/4', scheme: 'rc-fill', framing: 'blocks' });
  expect(thrown(() => codec.salvage(new Uint8Array(512)))).toMatchObject({ parameter: 'framing' });
});
