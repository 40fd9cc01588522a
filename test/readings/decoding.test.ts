import { describe, expect, it } from 'vitest';
import { createCodec, type Options } from '../../server/codec/index.js';
import { randomBytes } from '../support/payloads.js';
import {
  bestCut,
  cellsOf,
  comesBack,
  conductances,
  converted,
  gaussian,
  type Medium,
  mixed,
  readOut,
  SHORTED,
  sliced,
  UNITS,
} from './medium.js';
import { BALANCED, CLEAN, joined, PARITIES, SECTORS, SPARSE, written } from './samples.js';

const adc = (medium: Medium) =>
  converted(medium, (value) => Math.max(0, Math.min(63, Math.round(6 + 10 * value))));

describe.each([SPARSE, BALANCED])('under %j', (limits) => {
  describe.each(Object.entries(PARITIES))('with parity %s', (_, parity) => {
    const options = { ...limits, ...parity, ...SECTORS };

    it.each<[string, Medium, 'high' | 'low']>([
      ['siemens', CLEAN, 'high'],
      ['ohms', converted(CLEAN, UNITS.ohms), 'low'],
      ['log siemens', converted(CLEAN, UNITS['log siemens']), 'high'],
      ['log ohms', converted(CLEAN, UNITS['log ohms']), 'low'],
      ['negative currents', converted(CLEAN, (value) => -0.2 * value), 'low'],
      ['the codes of an ADC', adc(gaussian(0.07)), 'high'],
      ['two values', (bit) => bit, 'high'],
      ['two values, inverted', (bit) => (bit ? -7 : 255), 'low'],
      ['two neighbouring floats', (bit) => 2 ** 23 + bit, 'high'],
      ['two infinities', (bit) => (bit ? -Infinity : Infinity), 'low'],
      ['open cells for zeros', (bit, random) => (bit ? 1e4 + random() : Infinity), 'low'],
      ['outliers on their own side', mixed(CLEAN, 0.01, (bit) => (bit ? 1e30 : -1e30)), 'high'],
    ])('finds the cut in %s', async (_, medium, ones) => {
      const { codec, payload, pages } = await written(options, 2 * SECTORS.sector);
      const values = readOut(pages, codec, medium);
      const result = codec.decodeReadings(values);
      expect(Buffer.compare(result.payload, payload)).toBe(0);
      expect(result).toMatchObject({ ones, correctedCells: 0 });
      expect(Buffer.compare(sliced(values, codec, result), pages)).toBe(0);
    });
  });

  describe.each(['in cells', 'pages'] as const)('parity %s corrects', (kind) => {
    it.each<[string, Medium]>([
      ['shorted cells', SHORTED],
      ['outliers', (_, random) => (random() - 0.5) * 1e30],
      ['cells that were not read', () => NaN],
      ['infinities', (_, random) => (random() < 0.5 ? -Infinity : Infinity)],
    ])('%s, and counts them against the threshold', async (_, fault) => {
      const options = { ...limits, ...PARITIES[kind], ...SECTORS };
      const { codec, payload, pages } = await written(options, SECTORS.sector);
      for (const convert of [UNITS.siemens, UNITS.ohms]) {
        const values = readOut(pages, codec, converted(mixed(CLEAN, 0.003, fault), convert));
        const result = codec.decodeReadings(values);
        expect(Buffer.compare(result.payload, payload)).toBe(0);
        const read = cellsOf(sliced(values, codec, result), codec);
        const data = cellsOf(pages.subarray(0, codec.unit.dataPages * codec.pageBytes), codec);
        const wrong = data.filter((bit, cell) => bit !== read[cell]).length;
        expect(wrong).toBeGreaterThan(0);
        expect(result.correctedCells).toBe(wrong);
      }
    });
  });

  it.each<[string, Medium]>([
    ['bell curves', gaussian(0.235)],
    ['the codes of an ADC', adc(gaussian(0.233))],
    ['shorted cells', mixed(conductances(0.7), 0.035, SHORTED)],
    ['shorted cells, in ohms', converted(mixed(conductances(0.7), 0.035, SHORTED), UNITS.ohms)],
    ['cells that were not read', mixed(gaussian(0.1), 0.045, () => NaN)],
  ])('parity pages read %s where no threshold can', async (_, medium) => {
    const options = { ...limits, ...PARITIES.pages, ...SECTORS, sector: 4096 };
    const { codec, payload, pages } = await written(options, 4096);
    const values = readOut(pages, codec, medium);
    const bits = sliced(values, codec, bestCut(values, pages, codec));
    expect(comesBack(() => codec.decode(bits), payload)).toBe(false);
    const result = codec.decodeReadings(values);
    expect(Buffer.compare(result.payload, payload)).toBe(0);
    const read = cellsOf(sliced(values, codec, result), codec);
    const data = cellsOf(pages.subarray(0, codec.unit.dataPages * codec.pageBytes), codec);
    expect(result.correctedCells).toBe(data.filter((bit, cell) => bit !== read[cell]).length);
  });

  it.each<[keyof typeof PARITIES, string, Medium]>([
    ['none', 'bell curves', gaussian(0.135)],
    ['none', 'the codes of an ADC', adc(gaussian(0.125))],
    ['none', 'siemens', conductances(0.87)],
    ['none', 'ohms', converted(conductances(0.87), UNITS.ohms)],
    ['in cells', 'bell curves', gaussian(0.215)],
    ['in cells', 'siemens', conductances(1.4)],
    ['in cells', 'ohms', converted(conductances(1.4), UNITS.ohms)],
    [
      'pages',
      'two values',
      mixed(
        (bit) => bit,
        0.01,
        (bit) => 1 - bit,
      ),
    ],
    ['pages', 'ohms', converted(conductances(1.5), UNITS.ohms)],
  ])('parity %s on %s is no worse than the best threshold', async (kind, _, medium) => {
    const options = { ...limits, ...PARITIES[kind], ...SECTORS };
    const { codec, payload, pages } = await written(options, SECTORS.sector);
    let compared = 0;
    for (let seed = 0; seed < 12; seed++) {
      const values = readOut(pages, codec, medium, seed);
      const bits = sliced(values, codec, bestCut(values, pages, codec));
      if (!comesBack(() => codec.decode(bits), payload)) continue;
      compared++;
      expect(
        comesBack(() => codec.decodeReadings(values).payload, payload),
        `seed ${seed}`,
      ).toBe(true);
    }
    expect(compared).toBeGreaterThan(0);
  });
});

describe.each(Object.entries(PARITIES))('with parity %s', (_, parity) => {
  it.each<[string, (unit: number) => Medium]>([
    ['drift', (unit) => converted(gaussian(0.08), (value) => value + 0.3 * unit)],
    ['a change of scale', (unit) => converted(CLEAN, (value) => value * 1000 ** unit)],
    ['a change of polarity', (unit) => converted(CLEAN, unit % 2 ? UNITS.ohms : UNITS.siemens)],
  ])('each unit follows %s, and the first is reported', async (_, mediumOf) => {
    for (const framing of [SECTORS, {}]) {
      const codec = await createCodec({ ...BALANCED, ...parity, ...framing });
      const payload = randomBytes(3 * codec.unit.payloadBytes);
      const pages = codec.encode(payload);
      const size = codec.unit.pages * codec.pageBytes;
      const units = [0, 1, 2].map((unit) =>
        readOut(pages.subarray(unit * size, (unit + 1) * size), codec, mediumOf(unit)),
      );
      const result = codec.decodeReadings(joined(...units));
      expect(Buffer.compare(result.payload, payload)).toBe(0);
      expect(Buffer.compare(sliced(units[0], codec, result), pages.subarray(0, size))).toBe(0);
    }
  });

  describe.each([SPARSE, BALANCED])('frames under %j', (limits) => {
    it.each([0, 3000, 33_000])('hold %i bytes, with analog padding or none', async (length) => {
      const { codec, payload, pages } = await written({ ...limits, ...parity }, length);
      const values = readOut(pages, codec, CLEAN);
      const most = length ? 3 : codec.unit.pages + 1;
      for (const [count, byte] of [
        [0, 0],
        [1, 0xff],
        [most, 0],
        [most, 0xff],
      ]) {
        const page = readOut(new Uint8Array(codec.pageBytes).fill(byte), codec, CLEAN);
        const padding = joined(...Array<Float32Array>(count).fill(page));
        for (const convert of [UNITS.siemens, UNITS.ohms]) {
          const result = codec.decodeReadings(joined(values, padding).map(convert));
          expect(Buffer.compare(result.payload, payload), `${count} pages of ${byte}`).toBe(0);
        }
      }
    });
  });

  it.each(['rc-fill', 'rc-steer'] as const)('frames in %s are found unnamed', async (scheme) => {
    const { codec, payload, pages } = await written({ ...SPARSE, ...parity, scheme }, 900);
    const reader = await createCodec({ ...SPARSE, ...parity });
    const result = reader.decodeReadings(readOut(pages, codec, converted(CLEAN, UNITS.ohms)));
    expect(Buffer.compare(result.payload, payload)).toBe(0);
    expect(result).toMatchObject({ scheme, ones: 'low' });
  });

  it.each<Options>([
    { rows: 45, columns: 99, epsilon: '0.1' },
    { n: 128, p: '1/6' },
    { n: 128, m: 8, p: '1/4' },
    { n: 128, transitions: 32 },
  ])('pages of %j are read', async (limits) => {
    const { codec, payload, pages } = await written({ ...limits, ...parity }, 2000);
    const values = readOut(pages, codec, converted(CLEAN, UNITS.ohms));
    expect(Buffer.compare(codec.decodeReadings(values).payload, payload)).toBe(0);
  });
});

it('a short frame that needs the odds is read before noisy padding', async () => {
  const { codec, payload, pages } = await written({ ...SPARSE, ...PARITIES.pages }, 6000);
  const padded = Buffer.concat([pages, new Uint8Array(40 * codec.pageBytes)]);
  const values = readOut(padded, codec, gaussian(0.22));
  const bits = sliced(values, codec, bestCut(values, padded, codec));
  expect(comesBack(() => codec.decode(bits), payload)).toBe(false);
  expect(Buffer.compare(codec.decodeReadings(values).payload, payload)).toBe(0);
});

it('clean data outlives ruined parity pages', async () => {
  const options = { ...SPARSE, ...PARITIES.pages, ...SECTORS };
  const { codec, payload, pages } = await written(options, SECTORS.sector);
  const start = codec.unit.dataPages * codec.pageBytes;
  pages.set(randomBytes(pages.length - start), start);
  expect(Buffer.compare(codec.decodeReadings(readOut(pages, codec, CLEAN)).payload, payload)).toBe(
    0,
  );
});

it('any typed array of numbers is read, and left as it is', async () => {
  const { codec, payload, pages } = await written(SPARSE, 500);
  const codes = readOut(pages, codec, adc(gaussian(0.07)));
  const kinds = [Uint8Array, Int8Array, Uint16Array, Int32Array, Float32Array, Float64Array];
  for (const values of [
    ...kinds.map((Kind) => new Kind(codes)),
    BigInt64Array.from(codes, BigInt),
  ]) {
    const before = values.slice();
    expect(Buffer.compare(codec.decodeReadings(values).payload, payload)).toBe(0);
    expect(values.every((value, at) => value === before[at])).toBe(true);
  }
});

it.each([
  ['below', 1],
  ['above', -1],
])('finds very rare ones that lie %s a wide level of zeros', async (_, sign) => {
  const options = { n: 100, p: '2/100', scheme: 'rc-bounded-swap', framing: 'sectors' } as const;
  const codec = await createCodec(options);
  const ohms: Medium = (bit, random) =>
    bit ? 3000 + 500 * random() : 3e6 * 2 ** (random() + random() + random() - 1.5);
  const medium = converted(ohms, (value) => sign * value);
  for (let seed = 0; seed < 8; seed++) {
    const payload = Uint8Array.of(seed);
    const values = readOut(codec.encode(payload), codec, medium, seed);
    expect(codec.decodeReadings(values).payload).toEqual(payload);
  }
});
