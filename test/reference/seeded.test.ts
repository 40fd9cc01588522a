// Compares the product with the reference decoder on what only the seeded schemes take: rectangles
// and parity, on clean pages and on damaged ones. Sectors and padding are compared here too.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  type Codec,
  createCodec,
  EvengridError,
  type Options,
  plan,
  type SchemeId,
} from '../../server/codec/index.js';
import { parseParameters } from '../../server/codec/internal.js';
import { assertWithinLimits, findFaults, packPage } from '../support/checker.js';
import { randomBytes } from '../support/payloads.js';
import type { Code } from './codes.js';
import { Damaged, pageBytesOf, pagesOf, range, reader } from './conventions.js';
import { measuredCode, referenceCodes, referenceDecode } from './index.js';
import { codewordsOf, parametersOf } from './parameters.js';

const SEEDED = ['rc-fill', 'rc-steer', 'subarray-fill', 'rc-transitions'] as const;

const between = (min: number, max: number) => fc.noBias(fc.integer({ min, max }));
const anySeed = fc.noBias(fc.nat());
const anyScheme = fc.constantFrom(...SEEDED);

type Sides = fc.Arbitrary<[number, number]>;

const SMALL: Sides = fc.oneof(
  fc.tuple(between(2, 20), between(2, 20)),
  fc.tuple(between(8, 70), between(8, 70)),
);

/** Pages of two to five codewords. Spare bits make narrow pages reach them with few cells. */
const LARGE: Sides = fc.oneof(
  fc.tuple(between(130, 190), between(130, 190)),
  fc.tuple(between(700, 2800), between(17, 20)),
  fc.tuple(between(17, 40), between(900, 1000)),
);

/** Any limits of the scheme's kind. Half of the tolerances are narrow enough to need squares. */
function limitsFor(scheme: SchemeId, [rows, columns]: number[]): fc.Arbitrary<Options> {
  const shorter = Math.min(rows, columns);
  const ratios = [
    fc.record({ p: between(1, 100).map((x) => `${x}/100`) }),
    fc.record({ epsilon: fc.oneof(between(0, 4), between(5, 50)).map((x) => `${x}/100`) }),
  ];
  if (scheme === 'rc-transitions') return fc.record({ transitions: between(0, shorter >> 2) });
  if (scheme !== 'subarray-fill') {
    return fc.oneof(...ratios, fc.record({ weight: between(0, columns) }));
  }
  const sides = between(2, Math.min(shorter, 20));
  return fc.tuple(fc.oneof(...ratios), sides).map(([ratio, m]) => ({ ...ratio, m }));
}

function parityFor(cells: number): fc.Arbitrary<Options> {
  return fc.oneof(
    fc.record({ correct: between(1, Math.min(1 + Math.floor(cells / 200), 24)) }),
    fc.record({ ber: between(5, 12).map((exponent) => `3e-${exponent}`) }),
  );
}

function optionsFor(scheme: SchemeId, sides: Sides, parity: 'always' | 'sometimes' | 'never') {
  return sides.chain(([rows, columns]) => {
    const [some, none] = [parityFor(rows * columns), fc.constant({})];
    const chosen = { always: some, sometimes: fc.oneof(some, some, none), never: none }[parity];
    return fc
      .tuple(limitsFor(scheme, [rows, columns]), chosen)
      .map(([limits, correction]): Options => ({
        scheme,
        rows,
        columns,
        ...limits,
        ...correction,
      }));
  });
}

const anyFraming: fc.Arbitrary<Options> = fc.oneof(
  fc.record({ framing: fc.constantFrom('frames', 'blocks', 'bits') }),
  fc.record({
    framing: fc.constant('sectors'),
    sector: fc.option(between(1, 60), { nil: undefined, freq: 2 }),
    firstSector: fc.oneof(between(0, 300), between(2 ** 32, 2 ** 48 - 2)),
  }),
);

/** Encodes a page or two of random payload, and skips the case if the options are not served. */
async function write(options: Options, seed: number) {
  const [code] = await referenceCodes(options);
  fc.pre(code !== undefined && code.k >= 8);
  const codec = await createCodec(options);
  const payload = {
    frames: () => randomBytes(seed % (code.k >> 3), seed),
    blocks: () => randomBytes(code.k >> 3, seed),
    bits: () => randomBytes(code.k, seed).map((byte) => 48 + (byte & 1)),
    sectors: () => randomBytes(2 * Number(codec.sectorBytes), seed),
  }[codec.framing]();
  return { code, codec, payload, pages: codec.encode(payload) };
}

/** Returns a function that gives a reproducible number below its argument. */
function drawing(seed: number): (count: number) => number {
  let drawn = 0;
  return (count) => new Uint32Array(randomBytes(4, seed + 7919 * drawn++).buffer)[0] % count;
}

/** Flips up to `most` cells of each codeword of each page, and often just that many. */
function withFlips(code: Code, pages: Uint8Array, most: number, seed: number): Uint8Array {
  const draw = drawing(seed);
  const groups: number[][] = [];
  range(code.R * code.C).forEach((cell) => {
    (groups[code.codewords?.owners[cell] ?? 0] ??= []).push(cell);
  });
  const flipped = pagesOf(pages, code).map((page) => {
    const cells = page.flat();
    for (const group of groups) {
      const reserved = group.filter(
        (cell) => !code.isOpen(Math.floor(cell / code.C), cell % code.C),
      );
      for (let left = draw(2) ? most : draw(most + 1); left > 0; left--) {
        const among = reserved.length > 0 && draw(3) === 0 ? reserved : group;
        cells[among[draw(among.length)]] ^= 1;
      }
    }
    const take = reader(cells);
    return packPage(page.map(() => take(code.C)));
  });
  return new Uint8Array(Buffer.concat(flipped));
}

const REFUSED = 'refused';

async function outcomeOf<Result>(run: () => Result | Promise<Result>) {
  try {
    return await run();
  } catch (error) {
    if (error instanceof Damaged || error instanceof EvengridError) return REFUSED;
    throw error;
  }
}

/** Both decoders must refuse the pages, or give the same payload and counts. Returns which. */
async function decodeBothWays(codec: Codec, options: Options, pages: Uint8Array) {
  const inHex = <Decoded extends { payload: Uint8Array }>(decoded: Decoded) => ({
    ...decoded,
    payload: Buffer.from(decoded.payload).toString('hex'),
  });
  const expected = await outcomeOf(async () => inHex(await referenceDecode(options, pages)));
  expect(await outcomeOf(() => inHex(codec.decodeDetailed(pages)))).toEqual(expected);
  return expected;
}

/** Runs a property that says whether its pages were refused. Both must happen several times. */
async function assertBothWays<Case>(
  cases: fc.Arbitrary<Case>,
  numRuns: number,
  isRefused: (each: Case, seed: number) => Promise<boolean>,
): Promise<void> {
  let refused = 0;
  const property = fc.asyncProperty(cases, anySeed, async (each, seed) => {
    refused += Number(await isRefused(each, seed));
  });
  await fc.assert(property, { seed: 1, numRuns });
  expect(Math.min(refused, numRuns - refused)).toBeGreaterThan(2);
}

describe.each(SEEDED)('the reference decoder and the product, in %s,', (scheme) => {
  it('serve the same parameters at the same size', async () => {
    const property = fc.asyncProperty(optionsFor(scheme, SMALL, 'sometimes'), async (options) => {
      const [entry] = (await plan(options)).schemes;
      const code = measuredCode(scheme, options);
      const sizes = entry.available ? [entry.payloadBits, entry.sourceWeight] : undefined;
      expect(sizes).toEqual(code && [code.k, code.sourceWeight]);
    });
    await fc.assert(property, { seed: 1, numRuns: 20 });
  });

  it.each([
    ['small', optionsFor(scheme, SMALL, 'sometimes'), 16],
    ['large', optionsFor(scheme, LARGE, 'always'), 1],
  ])('read %s pages alike, clean and with flips to correct', async (_, codes, numRuns) => {
    const property = fc.asyncProperty(codes, anyFraming, anySeed, async (limits, framing, seed) => {
      const options = { ...limits, ...framing };
      const { code, codec, payload, pages } = await write(options, seed);
      assertWithinLimits(pages, options);
      const expected = { payload: Buffer.from(payload).toString('hex') };
      const clean = await decodeBothWays(codec, options, pages);
      expect(clean).toMatchObject({ ...expected, correctedCells: 0 });
      if (!code.correct) return;
      const noisy = withFlips(code, pages, code.correct, seed);
      expect(await decodeBothWays(codec, options, noisy)).toMatchObject(expected);
    });
    await fc.assert(property, { seed: 1, numRuns });
  });
});

describe('the reference decoder and the product', () => {
  const withParity = anyScheme.chain((scheme) => optionsFor(scheme, SMALL, 'always'));

  it('take the same `correct` from `ber`', () => {
    const cases = fc.record({
      rows: between(2, 4096),
      columns: fc.oneof(between(2, 20), between(2, 4096)),
      ber: fc.tuple(between(1, 200), between(4, 9)).map(([top, places]) => `${top}e-${places}`),
    });
    const property = fc.property(cases, (each) => {
      const options = { ...each, p: 1 };
      expect(parseParameters(options).parity.correct).toBe(parametersOf(options).correct);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  // The skew's factor must lie from 8/21 to 5/13 for both of these to agree.
  it.each([13, 21])('share the cells among %i codewords alike', async (K) => {
    const options = { rows: 186 * K, columns: 81, transitions: 0, correct: 1 };
    const { code, pages } = await write({ ...options, scheme: 'rc-transitions' }, 1);
    expect(codewordsOf(code.R, code.C)).toBe(K);
    expect(code.codewords?.repair(pagesOf(pages, code)[0]).correctedCells).toBe(0);
  });

  it('repair or refuse the same pages, where there are too many flips or the page is erased', () =>
    assertBothWays(withParity, 100, async (limits, seed) => {
      const { code, codec, pages } = await write({ ...limits, framing: 'blocks' }, seed);
      if (seed % 4 === 0) pages.fill(seed % 8 ? 0 : 0xff);
      const damaged = withFlips(code, pages, code.correct + 1 + (seed % 3), seed);
      const expected = await outcomeOf(() => {
        const { page = [], ...counts } = code.codewords?.repair(pagesOf(damaged, code)[0]) ?? {};
        const isValid = findFaults(packPage(page), limits).length === 0;
        if (counts.correctedCells && !isValid) throw new Damaged('repair', 'It breaks its limits');
        return { pages: packPage(page), ...counts };
      });
      expect(await outcomeOf(() => codec.repairDetailed(damaged))).toEqual(expected);
      return expected === REFUSED;
    }));

  it('take the same damaged pages of rc-steer, with no parity or checksum to judge them', () =>
    assertBothWays(optionsFor('rc-steer', SMALL, 'never'), 60, async (limits, seed) => {
      const options = { ...limits, framing: 'bits' } as const;
      const { code, codec, pages } = await write(options, seed);
      return (await decodeBothWays(codec, options, withFlips(code, pages, 2, seed))) === REFUSED;
    }));

  it('take the same sectors, from the right place and from the wrong one', () =>
    assertBothWays(withParity, 20, async (limits, seed) => {
      const options = { ...limits, framing: 'sectors', firstSector: seed } as const;
      const { pages } = await write(options, seed);
      const told = { ...options, firstSector: seed + (seed % 2) * 2 ** (seed % 47) };
      return (await decodeBothWays(await createCodec(told), told, pages)) === REFUSED;
    }));

  it('take the same bytes after a message as padding', () => {
    const codes = anyScheme.chain((scheme) => optionsFor(scheme, SMALL, 'sometimes'));
    return assertBothWays(codes, 80, async (options, seed) => {
      const { code, codec, pages } = await write(options, seed);
      const draw = drawing(seed);
      const size = pageBytesOf(code);
      const fill = draw(2) * 0xff;
      const pieces = range(2).map(() => {
        const blank = new Uint8Array(size).fill(draw(8) ? fill : 0xff - fill);
        // Flipping also clears the spare bits, even where it flips no cell.
        return draw(2) ? blank : withFlips(code, blank, code.correct + draw(2), draw(1000));
      });
      const cut = draw(2) ? size - draw(3) : draw(2 * size);
      const padded = Buffer.concat([pages, ...pieces], pages.length + 2 * size - cut);
      return (await decodeBothWays(codec, options, padded)) === REFUSED;
    });
  });
});
