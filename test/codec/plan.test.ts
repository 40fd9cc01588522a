import { describe, expect, test, vi } from 'vitest';
import {
  type AvailableScheme,
  createCodec,
  listSchemes,
  type Options,
  plan,
  type SchemeId,
} from '../../server/codec/index.js';
import { denserParityWarning } from '../../server/codec/internal.js';
import { parseParameters } from '../../server/codec/model/parameters.js';
import { roundingHint } from '../../server/codec/model/rounding.js';
import { otherCodes, rankCodes } from '../../server/codec/planning/choice.js';
import { exportSizings, importSizings, isPlanned } from '../../server/codec/planning/sizing.js';
import * as instances from '../../server/codec/kernels/instances.js';

test('a plan lists every scheme, the chosen one first', async () => {
  const { schemes, ...facts } = await plan({ n: 256, epsilon: 0.05 });
  expect(facts).toEqual({
    n: 256,
    rows: 256,
    columns: 256,
    columnLimits: { min: 116, max: 140 },
    pageBytes: 8192,
    limits: { min: 116, max: 140 },
    ceilingBits: 65489,
    chosen: 'rc-fill',
    densest: 'rc-steer',
  });
  expect(schemes).toHaveLength(listSchemes().length);
  expect(schemes[0]).toEqual({
    id: 'rc-fill',
    available: true,
    payloadBits: 64897,
    redundancyBits: 639,
    rate: 0.9902,
  });
});

test('a plan for a rectangle with parity gives both kinds of limits, and the correction', async () => {
  const options = { rows: 512, columns: 100, p: '1/4', ber: 1e-4 };
  const { correction, schemes, ...facts } = await plan(options);
  expect(facts).toMatchObject({
    n: 100,
    rows: 512,
    columns: 100,
    pageBytes: 512 * 13,
    limits: { min: 0, max: 25 },
    columnLimits: { min: 0, max: 128 },
  });
  // A codeword has 12,800 cells, so its field has 14 bits.
  expect(correction).toEqual({
    correct: 14,
    codewords: 4,
    parityCells: 4 * 14 * 14,
    failuresPerCell: 7.3e-16,
  });
  expect(schemes[0]).toMatchObject({ payloadBits: (await createCodec(options)).payloadBits });
  expect(await plan({ n: 16, m: 4, p: 0.5 })).not.toHaveProperty('columnLimits');
});

test('equal sides are planned as n is', async () => {
  expect(await plan({ rows: 48, columns: 48, p: 0.3 })).toEqual(await plan({ n: 48, p: 0.3 }));
});

test('a plan gives the sizes of the framing that is asked for', async () => {
  const first = async (more: Options) => {
    return (await plan({ n: 64, p: '1/4', scheme: 'rc-fill', ...more })).schemes[0];
  };
  // A page carries 2,867 bits, and a sector spends 6 bytes on its checksum.
  expect(await first({ framing: 'blocks' })).toMatchObject({ blockBytes: 358 });
  expect(await first({ framing: 'sectors' })).toMatchObject({
    sectorBytes: 352,
    pagesPerSector: 1,
  });
  expect(await first({ framing: 'sectors', sector: 4096 })).toMatchObject({
    sectorBytes: 4096,
    pagesPerSector: 12,
  });
  expect(Object.keys(await first({})).join()).not.toMatch(/block|sector/i);
});

test.each<[Options, RegExp]>([
  [{ n: 3, p: '1/2', scheme: 'rc-flip', framing: 'blocks' }, /less than the byte a page/],
  [{ n: 3, p: '1/2', scheme: 'rc-flip', framing: 'sectors', sector: 2 ** 20 }, /at most 524282/],
])('a plan warns that the code at %j is too small for the framing', async (options, warning) => {
  expect((await plan(options)).warnings).toEqual([expect.stringMatching(warning)]);
});

describe('the warning that parity pages carry more', () => {
  const first = async (options: Options) => (await plan(options)).schemes[0] as AvailableScheme;
  const warningAt = async (options: Options) => {
    const inPlan = (await plan(options)).warnings?.find((each) => each.includes('parity=pages'));
    expect(denserParityWarning(parseParameters(options))).toBe(inPlan);
    return inPlan;
  };
  const grid = ['1e-4', '1e-3', '2e-3', '3e-3', '5e-3'].flatMap((ber): Options[] => [
    { n: 64, p: '1/4', ber },
    { n: 64, epsilon: '0.1', ber },
    { n: 64, epsilon: 0, ber: Number(ber) / 4 },
  ]);

  test('is given from a gain of a quarter, with both payloads', async () => {
    let warned = 0;
    for (const options of grid) {
      const inCells = (await first(options)).payloadBits;
      const {
        payloadBits,
        dataPages = 0,
        parityPages = 0,
      } = await first({ ...options, parity: 'pages' });
      const net = Math.floor((payloadBits * dataPages) / (dataPages + parityPages));
      const figures = `${net.toLocaleString('en-US')} bits on average, and not ${inCells.toLocaleString('en-US')}.`;
      const expected = net >= 1.25 * inCells ? expect.stringContaining(figures) : undefined;
      expect(await warningAt(options)).toEqual(expected);
      if (expected) warned++;
    }
    expect([warned > 2, warned < grid.length - 2]).toEqual([true, true]);
  });

  test.each([512, 4096])('goes by the pages of a sector of %i bytes', async (sector) => {
    for (const limits of grid) {
      const options = { ...limits, scheme: 'rc-fill', framing: 'sectors', sector } as const;
      const inCells = (await first(options)).pagesPerSector ?? 0;
      const paged = (await first({ ...options, parity: 'pages' })).pagesPerSector ?? 0;
      const figures = `take ${paged} pages, and not ${inCells}.`;
      const expected = inCells >= 1.25 * paged ? expect.stringContaining(figures) : undefined;
      expect(await warningAt(options)).toEqual(expected);
    }
  });

  test.each<Options>([
    { ber: 5e-3, framing: 'blocks', scheme: 'rc-steer' },
    { ber: 5e-3, parity: 'pages' },
    { correct: 58 },
  ])('is not given at %j, where parity=pages cannot simply be added', async (options) => {
    expect(await warningAt({ n: 64, p: '1/4', ...options })).toBeUndefined();
  });

  test('sizes no other code where none could gain so much', async () => {
    const options = { n: 250, epsilon: 0.1, ber: 1e-4 };
    await createCodec(options);
    expect(denserParityWarning(parseParameters(options))).toBeUndefined();
    expect(isPlanned(parseParameters({ ...options, parity: 'pages' }))).toBe(false);
  });
});

test('a plan says why it passes over a denser scheme', async () => {
  const { schemes } = await plan({ n: 256, p: '1/2' });
  expect(schemes[0]).not.toHaveProperty('passedOver');
  expect(schemes.find(({ id }) => id === 'rc-flip')).toMatchObject({
    passedOver: expect.stringMatching(/1 bit .* than rc-antipodal.*steadier.*scheme=rc-flip/),
  });
});

describe('a fraction given as a number', () => {
  const cases: [Options, Options, RegExp][] = [
    [{ n: 48, p: 1 / 3 }, { n: 48, p: '1/3' }, /15 ones in a row, and the text 16/],
    [{ rows: 48, columns: 20, p: 1 / 3 }, { rows: 48, columns: 20, p: '2/6' }, /in a column/],
    [{ n: 12, m: 6, epsilon: 1 / 6 }, { n: 12, m: 6, epsilon: '1/6' }, /23 ones in a subarray/],
  ];

  test.each(cases)('is warned of at %j', async (asNumber, asText, difference) => {
    expect((await plan(asNumber)).warnings).toEqual([expect.stringMatching(difference)]);
    expect(await plan(asText)).not.toHaveProperty('warnings');
    for (const options of [asNumber, asText]) {
      expect(roundingHint(parseParameters(options))).toMatch(difference);
    }
  });

  test.each<Options>([
    { n: 64, p: 1 / 3 },
    { n: 64, p: '1/3' },
    { n: 100, p: 0.29 },
    { n: 48, p: 0.33 },
    { n: 48, p: 1 },
    { n: 9, epsilon: 0 },
    { n: 48, weight: 16 },
  ])('is not mentioned at %j, where it makes no difference', async (options) => {
    expect(await plan(options)).not.toHaveProperty('warnings');
    expect(roundingHint(parseParameters(options))).toBeUndefined();
  });
});

test.each<[Options, string]>([
  // rc-flip carries one bit more, which is within 0.1% here and not on a small page.
  [{ n: 256, p: '1/2' }, 'rc-antipodal'],
  [{ n: 16, p: '1/2' }, 'rc-flip'],
  [{ n: 512, epsilon: 0.2 }, 'rc-fill'],
  [{ n: 100, epsilon: 0.4 }, 'rc-balanced-srt'],
  [{ n: 256, m: 252, p: '1/2' }, 'subarray-antipodal'],
  [{ n: 256, m: 128, epsilon: 0.25 }, 'subarray-fill'],
])('at %j the planner chooses %s', async (options, chosen) => {
  expect((await plan(options)).chosen).toBe(chosen);
});

test.each<[Options, number]>([
  [{ n: 64, p: '1/4' }, 3157],
  [{ n: 4, weight: 2 }, Math.floor(4 * Math.log2(6))],
  [{ n: 4, m: 2, p: '1/4' }, Math.floor(4 * Math.log2(5))],
  [{ n: 3, m: 2, p: '1/4' }, Math.floor(Math.log2(5 * 3 * 3 * 2))],
  [{ n: 4, transitions: 2 }, 4 * 3],
  [{ n: 300, p: 1 }, 300 * 300],
  [{ n: 300, p: 0.99 }, 300 * 300 - 1],
  [{ n: 256, weight: 1 }, 256 * 8],
  [{ n: 9, epsilon: 0 }, 0],
  [{ rows: 9, columns: 8, epsilon: 0 }, 0],
  // The shorter lines have the fewer choices, whichever way the page lies.
  [{ rows: 4, columns: 64, epsilon: 0 }, Math.floor(64 * Math.log2(6))],
  [{ rows: 64, columns: 4, epsilon: 0 }, Math.floor(64 * Math.log2(6))],
  [{ rows: 2, columns: 5, m: 2, p: '1/4' }, Math.floor(Math.log2(5 * 5 * 3))],
])('the ceiling at %j is %i', async (options, bits) => {
  expect((await plan(options)).ceilingBits).toBe(bits);
});

describe('a scheme that came after version 1.0', () => {
  const bitsOf = async (options: Options, scheme: SchemeId) =>
    (await createCodec({ ...options, scheme })).payloadBits;

  test('is not chosen where that version serves, but the plan points it out', async () => {
    const options = { n: 32, p: '1/4' };
    expect(await bitsOf(options, 'rc-steer')).toBeGreaterThan(
      1.05 * (await bitsOf(options, 'rc-fill')),
    );
    const { chosen, densest, schemes } = await plan(options);
    expect([chosen, densest]).toEqual(['rc-fill', 'rc-steer']);
    expect(schemes.find(({ id }) => id === 'rc-steer')).toMatchObject({
      passedOver: expect.stringMatching(/more than rc-fill, but version 1.0.*scheme=rc-steer/),
    });
  });

  test.each<[Options, SchemeId]>([
    [{ rows: 32, columns: 40, weight: 10 }, 'rc-steer'],
    [{ n: 64, p: '1/4', ber: 1e-3 }, 'rc-steer'],
    [{ rows: 256, columns: 200, p: '1/4' }, 'rc-fill'],
    [{ n: 256, epsilon: 0.1, ber: 1e-4 }, 'rc-fill'],
  ])('must gain a twentieth to be chosen, so at %j the choice is %s', async (options, chosen) => {
    const gain = (await bitsOf(options, 'rc-steer')) / (await bitsOf(options, 'rc-fill'));
    expect(gain >= 1.05).toBe(chosen === 'rc-steer');
    expect((await createCodec(options)).scheme).toBe(chosen);
    expect((await plan(options)).chosen).toBe(chosen);
  });

  test('says so when its gain is too small', async () => {
    const { schemes } = await plan({ rows: 256, columns: 200, p: '1/4' });
    expect(schemes[1]).toMatchObject({
      id: 'rc-steer',
      passedOver: expect.stringContaining('5% or more'),
    });
  });

  test('is not measured where it cannot be chosen, until a decoder asks for it', () => {
    const parameters = parseParameters({ n: 79, p: 0.3 });
    const onlyIt = parseParameters({ n: 79, p: 0.3, scheme: 'rc-steer' });
    expect(rankCodes(parameters)).not.toHaveLength(0);
    expect(
      exportSizings(parameters)
        .map(([name]) => name)
        .join(),
    ).not.toContain('rc-steer');
    expect([isPlanned(parameters), isPlanned(onlyIt)]).toEqual([true, false]);
    expect(otherCodes(parameters).map(({ scheme }) => scheme.id)).toEqual(['rc-steer']);
    expect(isPlanned(onlyIt)).toBe(true);
  });

  test('must be measured before a rectangle counts as planned', () => {
    const options = { rows: 79, columns: 40, p: 0.3 };
    const parameters = parseParameters(options);
    exportSizings(parseParameters({ ...options, scheme: 'rc-fill' }));
    expect(isPlanned(parameters)).toBe(false);
    expect(
      exportSizings(parameters)
        .map(([name]) => name)
        .join(),
    ).toContain('rc-steer');
    expect(isPlanned(parameters)).toBe(true);
    expect(otherCodes(parameters)).toEqual([]);
  });
});

describe('the cost of planning', () => {
  test('is one scheme when it is named, and nothing the second time', async () => {
    const sized = vi.spyOn(instances, 'withScratch');
    await createCodec({ n: 77, p: 0.6, scheme: 'rc-flip' });
    expect(sized).toHaveBeenCalledTimes(1);
    await createCodec({ n: 77, p: '46/77', scheme: 'rc-flip' });
    expect(sized).toHaveBeenCalledTimes(1);
    sized.mockRestore();
  });

  test('is forgotten in the end, so the cache is bounded', () => {
    const parameters = parseParameters({ n: 78, p: 0.6 });
    expect(isPlanned(parameters)).toBe(false);
    const sizings = exportSizings(parameters);
    expect(isPlanned(parameters)).toBe(true);
    importSizings(Array.from({ length: 10_000 }, (_, index) => [`${index}`, sizings[0][1]]));
    expect(isPlanned(parameters)).toBe(false);
    expect(exportSizings(parameters)).toEqual(sizings);
  });

  test("does not let a caller's edits reach the cache", async () => {
    (await plan({ n: 20, p: 0.5 })).schemes.length = 0;
    expect((await plan({ n: 20, p: 0.5 })).schemes).not.toHaveLength(0);
  });
});
