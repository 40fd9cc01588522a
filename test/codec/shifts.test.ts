// Salvage of pages that have been inserted, dropped or doubled, and what it says of them.
import { describe, expect, test } from 'vitest';
import { type Codec, createCodec, type Options } from '../../server/codec/index.js';
import { messageOf } from '../fuzz/messages.js';
import { sameBytes } from '../fuzz/outcomes.js';
import { Random } from '../fuzz/random.js';
import { salvageBothWays } from '../fuzz/storage.js';
import { randomBytes } from '../support/payloads.js';

const SECTORS = { framing: 'sectors', firstSector: 1000 } as const;

/** Drops, inserts and doubles single pages. Returns the pages, and the units that are still whole. */
function shuffle(random: Random, codec: Codec, written: Uint8Array[], changes: number) {
  const numbers = written.map((_, page) => page);
  const changed = new Set<number>();
  for (let left = changes; left > 0; left--) {
    const at = random.below(numbers.length);
    const unit = Math.floor(numbers[at] / codec.unit.pages);
    // A frame that loses most of its pages and its header leaves no trace of its length.
    if (codec.framing === 'frames' && changed.has(unit)) continue;
    changed.add(unit);
    numbers.splice(at, 1, ...random.pick([[], [-1, numbers[at]], [numbers[at], numbers[at]]]));
  }
  const list = ` ${numbers.join(' ')} `;
  const whole = Array.from({ length: Math.ceil(written.length / codec.unit.pages) }, (_, unit) => {
    const first = unit * codec.unit.pages;
    const own = written.slice(first, first + codec.unit.pages).map((_, page) => first + page);
    return list.includes(` ${own.join(' ')} `);
  });
  const filler = () =>
    random.pick([random.bytes(codec.pageBytes), new Uint8Array(codec.pageBytes)]);
  return { pages: numbers.map((page) => written[page] ?? filler()), whole };
}

test.each<[Options, number]>([
  [{ n: 64, p: '1/4' }, 100_000],
  [{ n: 64, p: '1/4', ber: '1e-3' }, 100_000],
  [{ n: 64, epsilon: '0.3', scheme: 'rc-fill' }, 100_000],
  [{ n: 128, epsilon: '0.1', scheme: 'rc-balanced-swap' }, 150_000],
  [{ n: 256, epsilon: '0.1' }, 200_000],
  [{ n: 11, p: '1/2', scheme: 'rc-flip' }, 40_000],
  [{ n: 64, p: '1/4', ber: '1e-3', scheme: 'rc-fill', ...SECTORS, sector: 256 }, 256 * 60],
  [{ n: 64, epsilon: '0.3', scheme: 'rc-fill', ...SECTORS, sector: 4096 }, 4096 * 20],
  [{ n: 17, p: '1/2', scheme: 'rc-flip', ...SECTORS, sector: 90 }, 90 * 50],
])('at %j, salvage returns every whole unit, and no wrong byte', async (options, length) => {
  const codec = await createCodec(options);
  const isFrames = codec.framing === 'frames';
  const reader = isFrames ? await createCodec({ ...options, scheme: undefined }) : codec;
  const { payload, pages: written } = messageOf(codec, randomBytes(length));
  const size = codec.unit.payloadBytes;
  const random = new Random(22);
  let broken = 0;
  for (let round = 0; round < 12; round++) {
    const { pages, whole } = shuffle(random, codec, written, 1 + (round % (isFrames ? 3 : 12)));
    const result = await salvageBothWays(random, reader, pages);
    expect(result?.payload.length ?? 0).toBeLessThanOrEqual(codec.mostSalvagedBytes(pages.length));
    whole.forEach((isWhole, unit) => {
      const [start, end] = [unit * size, (unit + 1) * size];
      const isLost = result?.lost.some((range) => range.start <= start && start < range.end);
      const isKept = result !== undefined && !isLost && start < result.payload.length;
      expect(isKept, `unit ${unit} in round ${round}`).toBe(isWhole);
      if (!isKept) broken++;
      else
        expect(sameBytes(result.payload.subarray(start, end), payload.subarray(start, end))).toBe(
          true,
        );
    });
  }
  expect(broken).toBeGreaterThan(3);
});

describe('sectors', async () => {
  const options = { n: 64, p: '1/4', scheme: 'rc-fill', ...SECTORS, sector: 512 } as const;
  const codec = await createCodec(options);
  const { payload, pages } = messageOf(codec, randomBytes(16 * 512));
  const sector = (index: number) => pages.slice(2 * index, 2 * index + 2);
  const salvage = (pieces: Uint8Array[]) => salvageBothWays(new Random(1), codec, pieces);

  test.each([1, 3000])('after %i bad pages are all in their places', async (count) => {
    const bad = Array.from({ length: count }, (_, seed) => randomBytes(512, seed));
    const result = await salvage([...pages.slice(0, 4), ...bad, ...pages.slice(4)]);
    expect(result).toMatchObject({ payload, lost: [], complete: true, truncated: false });
    const skipped = count > 1 ? 'pages 4 to 3003' : 'page 4';
    expect(result?.warnings).toEqual([`Salvage skipped ${skipped}, before sector 1002.`]);
  });

  test('that were dropped leave zeros', async () => {
    const result = await salvage([...pages.slice(0, 4), ...pages.slice(20)]);
    expect(result).toMatchObject({
      payload: payload.slice().fill(0, 1024, 5120),
      lost: [{ start: 1024, end: 5120 }],
      warnings: ['The input lacks 16 pages before sector 1010, which starts at page 4.'],
    });
  });

  test('out of order are sorted', async () => {
    const order = [0, 1, 5, 3, 4, 2, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
    expect(await salvage(order.flatMap(sector))).toMatchObject({ payload, lost: [] });
  });

  test('written to the wrong place cost only the one that they replaced', async () => {
    const order = [0, 1, 2, 10, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
    expect(await salvage(order.flatMap(sector))).toMatchObject({
      payload: payload.slice().fill(0, 1536, 2048),
      lost: [{ start: 1536, end: 2048 }],
    });
  });
});

test('a stray frame anywhere in a batch costs only itself', async () => {
  const codec = await createCodec({ n: 64, p: '1/4' });
  const [count, size] = [14, codec.unit.pages * codec.pageBytes];
  const [payload, other] = [1, 2].map((seed) => randomBytes(count * codec.unit.payloadBytes, seed));
  const [pages, strays] = [payload, other].map(codec.encode);
  for (let frame = 1; frame < count - 1; frame++) {
    const mixed = pages.slice();
    mixed.set(strays.subarray(frame * size, (frame + 1) * size), frame * size);
    const [start, end] = [frame, frame + 1].map((index) => index * codec.unit.payloadBytes);
    expect(sameBytes(codec.salvage(mixed).payload, payload.slice().fill(0, start, end))).toBe(true);
  }
});

test('a search that is cut short says so', async () => {
  const codec = await createCodec({
    n: 64,
    epsilon: '1/2',
    scheme: 'rc-fill',
    ...SECTORS,
    sector: 4096,
  });
  const pages = Buffer.concat([codec.encode(randomBytes(4096)), randomBytes(3 << 20)]);
  expect(codec.salvage(pages).warnings).toEqual([expect.stringContaining('not all were searched')]);
});

describe('frames', async () => {
  const codec = await createCodec({ n: 64, p: '1/4', ber: '1e-3' });
  const { pages: framePages, payloadBytes } = codec.unit;
  const { payload, pages } = messageOf(codec, randomBytes(100_000));
  const other = messageOf(codec, randomBytes(100_000, 2)).pages;
  const salvage = (pieces: Uint8Array[]) => salvageBothWays(new Random(1), codec, pieces);

  test('with a page between them are complete', async () => {
    const result = await salvage(pages.toSpliced(framePages, 0, randomBytes(512)));
    expect(result).toMatchObject({ payload, lost: [], complete: true });
    expect(result?.warnings).toEqual([expect.stringContaining(`skipped page ${framePages},`)]);
  });

  test('after a gap may be of an older message', async () => {
    const result = await salvage(pages.toSpliced(framePages, 1));
    expect(result).toMatchObject({ lost: [{ start: payloadBytes, end: 2 * payloadBytes }] });
    expect(result?.warnings).toEqual([
      expect.stringContaining('lacks 1 page'),
      expect.stringMatching(/older message\. Their place, from byte \d+, is an estimate/),
    ]);
  });

  test('are placed by the header of a frame that lost most of its pages', async () => {
    const rest = [pages[framePages], pages[2 * framePages], ...pages.slice(3 * framePages)];
    const result = await salvage([...pages.slice(0, framePages), ...rest]);
    expect(result?.lost).toEqual([{ start: payloadBytes, end: 3 * payloadBytes }]);
  });

  test('of a further message are named', async () => {
    const result = await salvage([...pages, new Uint8Array(512), ...other]);
    expect(result).toMatchObject({ payload, complete: false, truncated: false });
    const start = `A further message starts at page ${pages.length + 1}.`;
    expect(result?.warnings).toEqual([expect.stringContaining(start)]);
  });

  test('after a torn write are named once, and left out', async () => {
    const result = await salvage([...pages.slice(0, framePages), ...other.slice(framePages)]);
    expect(result).toMatchObject({
      truncated: true,
      lost: [{ start: payloadBytes, end: 100_000 }],
    });
    expect(result?.warnings).toEqual([
      expect.stringContaining(`frame at page ${framePages} is intact`),
    ]);
  });

  test.each([
    [2 * framePages, true],
    [2 * framePages + 3, true],
    [pages.length - 1, false],
  ])('that end after %i pages have truncated=%s', async (count, truncated) => {
    const short = messageOf(codec, randomBytes(5 * payloadBytes + 5000)).pages;
    const kept = truncated ? short.slice(0, count) : short.slice(0, -1);
    expect(await salvage(kept)).toMatchObject({ truncated, complete: false });
  });
});
