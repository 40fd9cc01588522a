import { describe, expect, it } from 'vitest';
import { createCodec, type Options, plan, repair } from '../../server/codec/index.js';
import { WITHOUT_PARITY } from '../codec/samples.js';
import { placeOf } from '../fuzz/damage.js';
import { dataPagesOf, flipsBetween, withNoise } from '../fuzz/noise.js';
import { collect, sameBytes } from '../fuzz/outcomes.js';
import { Random } from '../fuzz/random.js';
import { randomBytes } from '../support/payloads.js';
import { thrown } from '../support/round-trip.js';

const LIMITS = { n: 64, p: '1/4', scheme: 'rc-steer' } as const;
const FRAMES = { ...LIMITS, parity: 'pages', ber: '1e-3' } as const;
const SECTORS = { ...FRAMES, framing: 'sectors', sector: 4096 } as const;
const PAGE = 512;

/** Three units, of which a last frame is short. `span` gives pages of one of them. */
async function written(options: Options) {
  const codec = await createCodec(options);
  const payload = randomBytes(2 * codec.unit.payloadBytes + (codec.sectorBytes ?? 3000));
  const pages = codec.encode(payload);
  const span = (bytes: Uint8Array, unit: number, from = 0, to = codec.unit.pages) =>
    bytes.subarray(unit * codec.unit.pages * PAGE).subarray(from * PAGE, to * PAGE);
  return { codec, payload, pages, span };
}

const RUINS: Record<string, (pages: Uint8Array) => unknown> = {
  garbage: (pages) => pages.set(randomBytes(pages.length, 7)),
  zeros: (pages) => pages.fill(0),
  ones: (pages) => pages.fill(255),
};

it.each(WITHOUT_PARITY)(
  'data pages are those of a sector without parity, in $scheme',
  async (code) => {
    const options = { ...code, framing: 'sectors', sector: 90, firstSector: 5 } as const;
    const [plain, payload] = [await createCodec(options), randomBytes(180)];
    const codec = await createCodec({ ...options, parity: 'pages', ber: '0.01' });
    const pages = codec.encode(payload);
    const size = codec.unit.dataPages * codec.pageBytes;
    const data = [0, pages.length / 2].map((start) => pages.subarray(start, start + size));
    expect(sameBytes(Buffer.concat(data), plain.encode(payload))).toBe(true);
  },
);

describe.each<[string, Options]>([
  ['frames', FRAMES],
  ['frames of an unnamed scheme', { ...FRAMES, ber: '0.01', scheme: undefined }],
  ['sectors', SECTORS],
])('%s', async (_, options) => {
  const { codec, payload, pages, span } = await written(options);
  const { unit } = codec;

  it.each(Object.keys(RUINS))('decode and are repaired when parity pages are %s', (ruin) => {
    for (const padding of codec.sectorBytes ? [0] : [0, 3, unit.pages]) {
      const ruined = pages.slice();
      dataPagesOf(codec, payload.length).forEach((count, x) => RUINS[ruin](span(ruined, x, count)));
      const decoded = codec.decodeDetailed(Buffer.concat([ruined, Buffer.alloc(padding * PAGE)]));
      expect(sameBytes(decoded.payload, payload)).toBe(true);
      expect(decoded.correctedCells).toBe(0);
      if (!padding) expect(sameBytes(codec.repair(ruined), pages)).toBe(true);
    }
  });

  it.each([0, 1])('come back when every flip is to %i', (to) => {
    const ones = 0.23;
    const chance = Number(options.ber) / (to ? 1 - ones : ones);
    const noisy = withNoise(new Random(to), codec, pages, chance, to);
    const decoded = codec.decodeDetailed(noisy);
    expect(sameBytes(decoded.payload, payload)).toBe(true);
    expect(decoded).toMatchObject(flipsBetween(codec, payload.length, pages, noisy));
    expect(decoded.correctedCells).toBeGreaterThan(80);
  });

  it.each<[string, string, (unit: Uint8Array) => unknown]>([
    ['noisy', 'past-repair', (bytes) => bytes.set(withNoise(new Random(1), codec, bytes, 0.08))],
    ['garbage', 'past-repair', RUINS.garbage],
    ['half erased', 'past-repair', (bytes) => bytes.fill(255, 0, (unit.pages >> 1) * PAGE)],
    ['erased', 'erased', RUINS.ones],
    [
      'erased and noisy',
      'erased',
      (bytes) => bytes.set(withNoise(new Random(1), codec, bytes.fill(0), 1e-3)),
    ],
    ['misplaced', 'mismatch', (bytes) => bytes.set(span(pages, 0))],
  ])(
    'with a unit that is %s are refused as %s, and the others are salvaged',
    (_, damage, spoil) => {
      const spoilt = pages.slice();
      spoil(span(spoilt, 1));
      for (const action of [codec.decode, codec.repair]) {
        const error = thrown(() => action(spoilt));
        expect(error).toMatchObject({ code: 'damaged-pages', damage, firstPage: unit.pages });
        expect(error).toMatchObject({ lastPage: 2 * unit.pages - 1 });
      }
      const [start, end] = [unit.payloadBytes, 2 * unit.payloadBytes];
      const { payload: saved, ...report } = codec.salvage(spoilt);
      expect(report).toMatchObject({ lost: [{ start, end }], complete: false, truncated: false });
      expect(sameBytes(saved, payload.slice().fill(0, start, end))).toBe(true);
    },
  );

  it('are repaired alike by the function and by the stream', async () => {
    const noisy = withNoise(new Random(4), codec, pages, Number(options.ber));
    const counts = flipsBetween(codec, payload.length, pages, noisy);
    const { pages: repaired, ...report } = await repair(options, noisy);
    const stream = codec.repairStream(new Random(5).chunks(noisy));
    for (const each of [repaired, await collect(stream)]) expect(sameBytes(each, pages)).toBe(true);
    expect([report, stream.report]).toEqual([counts, counts]);
  });

  it('let erased pages through a repair only with keepErased', async () => {
    const erased = withNoise(new Random(6), codec, Buffer.alloc(unit.pages * PAGE, 255), 1e-3);
    const withErased = (bytes: Uint8Array) =>
      Buffer.concat(
        codec.sectorBytes ? [span(bytes, 0), erased, span(bytes, 2), erased] : [bytes, erased],
      );
    const noisy = withErased(withNoise(new Random(7), codec, pages, 1e-3));
    expect(thrown(() => codec.repair(noisy))).toMatchObject({
      damage: 'erased',
      message: expect.stringContaining('keepErased=true'),
    });
    const keeping = await createCodec({ ...options, keepErased: true });
    expect(sameBytes(keeping.repair(noisy), withErased(pages))).toBe(true);
    const streamed = await collect(keeping.repairStream(new Random(8).chunks(noisy)));
    expect(sameBytes(streamed, withErased(pages))).toBe(true);
  });
});

it('a message without its last frame, or its last page, is refused, and salvaged as truncated', async () => {
  const { codec, pages } = await written(FRAMES);
  const cut = pages.subarray(0, 2 * codec.unit.pages * PAGE);
  expect(codec.salvage(cut)).toMatchObject({ lost: [], complete: false, truncated: true });
  for (const each of [cut, pages.subarray(0, -PAGE)]) {
    expect(thrown(() => codec.decode(each))).toMatchObject({
      code: 'damaged-pages',
      message: expect.stringContaining('missing'),
    });
  }
});

it.each(['row', 'column'])(
  '4 KiB survive any %s stuck at 1, with their rated noise',
  async (line) => {
    const [codec, random] = [await createCodec(SECTORS), new Random(9)];
    const payload = random.bytes(4096);
    const pages = codec.encode(payload);
    for (let place = 0; place < 64 * codec.unit.pages; place++) {
      const noisy = withNoise(random, codec, pages, 1e-3);
      const page = noisy.subarray((place >> 6) * PAGE);
      for (let along = 0; along < 64; along++) {
        const [i, j] = line === 'row' ? [place % 64, along] : [along, place % 64];
        const [at, mask] = placeOf(codec, i, j);
        page[at] |= mask;
      }
      expect(sameBytes(codec.decode(noisy), payload), `${line} ${place}`).toBe(true);
    }
  },
);

describe.each(['frames', 'sectors'] as const)(
  '%s read with the wrong kind of parity',
  (framing) => {
    const KINDS = {
      none: {},
      cells: { ber: '1e-3' },
      pages: { ber: '1e-3', parity: 'pages' },
    } as const;
    const HINTS = {
      none: /with none|or none/,
      cells: /written with ber or correct|parity inside each page|cells, pages or none/,
      pages: /parity=pages|cells, pages or none/,
    };
    const kinds = ['none', 'cells', 'pages'] as const;
    const pairs = kinds.flatMap((a) => kinds.filter((b) => b !== a).map((b) => [a, b] as const));

    it.each(pairs)('get a hint, if written with %s and read with %s', async (writing, reading) => {
      const base = { ...LIMITS, framing, ...(framing === 'sectors' && { sector: 4096 }) };
      const writer = await createCodec({ ...base, ...KINDS[writing] });
      const reader = await createCodec({ ...base, ...KINDS[reading] });
      const lengths =
        framing === 'frames' ? [10, 5000, 20_000, 60_000] : [4096, 4096 * reader.unit.pages];
      for (const length of lengths) {
        const pages = writer.encode(randomBytes(length));
        expect(() => reader.decode(pages), `${length} bytes`).toThrow(HINTS[writing]);
      }
    });
  },
);

it('sectors read with another `ber` get a hint, although the first decodes', async () => {
  const reader = await createCodec({ ...SECTORS, ber: '5e-3' });
  const pages = (await createCodec(SECTORS)).encode(randomBytes(4096 * reader.unit.pages));
  expect(() => reader.decode(pages)).toThrow(/^Sector 1,.* not with another ber/);
});

describe('parameters', () => {
  it.each<[Options, string, RegExp]>([
    [{ parity: 'pages' }, 'parity', /needs ber,/],
    [{ parity: 'cells' }, 'parity', /needs ber or correct/],
    [{ parity: 'pages', correct: 3 }, 'correct', /inside a page/],
    [{ ...FRAMES, framing: 'blocks' }, 'parity', /checksum/],
    [{ ...FRAMES, framing: 'bits' }, 'parity', /checksum/],
    [{ ...FRAMES, parity: 'rows' as never }, 'parity', /cells, pages/],
  ])('refuse %j', async (options, parameter, reason) => {
    await expect(createCodec({ ...LIMITS, ...options })).rejects.toMatchObject({
      code: 'invalid-parameter',
      parameter,
      message: expect.stringMatching(reason),
    });
  });

  it('refuse limits that leave too few slots', async () => {
    const options = { n: 8, p: '1/2', parity: 'pages', ber: '1e-3' } as const;
    await expect(createCodec(options)).rejects.toMatchObject({ code: 'no-scheme' });
  });

  it('give a plan with the pages of a unit, and no `correction`', async () => {
    const { correction, schemes } = await plan(SECTORS);
    expect(correction).toBeUndefined();
    expect(schemes).toMatchObject([{ dataPages: 11, parityPages: 2, pagesPerSector: 13 }]);
  });
});

it.each(['1/8', '1/4'])(
  'at p=%s, sparse pages after a message are not taken for padding',
  async (p) => {
    const codec = await createCodec({ n: 64, p, parity: 'pages', ber: '1e-3' });
    const pages = codec.encode(randomBytes(1000));
    const sparse = (await createCodec({ n: 64, p })).encode(randomBytes(4000));
    for (const tail of [sparse, randomBytes(200), Buffer.from('hello')]) {
      const error = thrown(() => codec.decode(Buffer.concat([pages, tail])));
      expect(error).toMatchObject({ keepBytes: pages.length });
    }
  },
);
