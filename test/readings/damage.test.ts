import { buffer } from 'node:stream/consumers';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createCodec } from '../../server/codec/index.js';
import { Slicer } from '../../server/codec/kernels/slicer.js';
import { assertWithinLimits } from '../support/checker.js';
import { randomBytes } from '../support/payloads.js';
import { converted, type Medium, mixed, readOut, SHORTED, UNITS } from './medium.js';
import { BALANCED, CLEAN, joined, PARITIES, SECTORS, SPARSE, written } from './samples.js';

const CELLS = 64 * 64;
const NOISE: Medium = (_, random) => 1e-4 * random();

function refusal(code: string, message: RegExp, details = {}) {
  return expect.objectContaining({ code, message: expect.stringMatching(message), ...details });
}

describe.each(Object.entries(PARITIES))('with parity %s', (kind, parity) => {
  const worn = kind === 'none' ? CLEAN : mixed(CLEAN, 0.002, SHORTED);
  const sectors = { ...SPARSE, ...parity, ...SECTORS };

  // Frames of balanced 64×64 pages are long, so one kind of parity is left to the sectors.
  const framings = Object.entries({ sectors: SECTORS, ...(kind !== 'in cells' && { frames: {} }) });

  describe.each(framings)('under %s', (_, framing) => {
    let sample: ReturnType<typeof readThreeUnits> | undefined;
    const threeUnits = () => (sample ??= readThreeUnits());

    async function readThreeUnits() {
      const codec = await createCodec({ ...BALANCED, ...parity, ...framing });
      const payload = randomBytes(3 * codec.unit.payloadBytes);
      const pages = codec.encode(payload);
      const values = readOut(pages, codec, converted(worn, UNITS.ohms));
      return { codec, payload, pages, values, unitCells: codec.unit.pages * CELLS };
    }

    it.each([0, 1, 2])('salvage loses only unit %i, which decoding refuses', async (unit) => {
      const { codec, payload, pages, values: intact, unitCells } = await threeUnits();
      const values = intact.slice();
      const noise = readOut(pages.subarray(0, unitCells / 8), codec, converted(NOISE, UNITS.ohms));
      values.set(noise, unit * unitCells);
      expect(() => codec.decodeReadings(values)).toThrow(refusal('damaged-pages', /salvage/));
      const result = codec.salvageReadings(values);
      const [start, end] = [unit, unit + 1].map((index) => index * codec.unit.payloadBytes);
      expect(Buffer.compare(result.payload, payload.slice().fill(0, start, end))).toBe(0);
      expect(result).toMatchObject({ complete: false, lost: [{ start, end }], ones: 'low' });
    });

    it('repair gives the pages as they were written', async () => {
      const { codec, pages, values } = await threeUnits();
      const result = codec.repairReadings(values);
      assertWithinLimits(result.pages, BALANCED);
      expect(Buffer.compare(result.pages, pages)).toBe(0);
      expect(result.ones).toBe('low');
      expect(result.correctedCells > 0).toBe(kind !== 'none');
    });

    it('a stream gives the same bytes and report, however it is cut', async () => {
      const { codec, payload, values } = await threeUnits();
      const { payload: whole, ...report } = codec.decodeReadings(values);
      expect(Buffer.compare(whole, payload)).toBe(0);
      for (const size of [1001, values.length]) {
        const chunks = Array.from(
          { length: Math.ceil(values.length / size) },
          (_, index) => new Float64Array(values.subarray(index * size, (index + 1) * size)),
        );
        const stream = codec.decodeReadingStream(chunks);
        expect(Buffer.compare(await buffer(stream), payload)).toBe(0);
        expect(stream.report).toEqual(report);
      }
    });

    it('a stream hands over units before its source ends', async () => {
      const { codec, values } = await threeUnits();
      let given = 0;
      function* source() {
        while (given < values.length) yield values.subarray(given, (given += CELLS));
      }
      const stream = codec.decodeReadingStream(source());
      expect((await stream.next()).value).toHaveLength(codec.unit.payloadBytes);
      expect(given).toBeLessThan(values.length);
    });

    it.each<[RegExp, (row: number, column: number) => number]>([
      [/transposed/, (row, column) => 64 * column + row],
      [/mirrored left to right/, (row, column) => 64 * row + 63 - column],
      [/mirrored top to bottom/, (row, column) => 64 * (63 - row) + column],
    ])('readings that are %s are named as such', async (mistake, place) => {
      const { codec, values } = await threeUnits();
      const moved = values.map(
        (_, at) => values[at - (at % CELLS) + place((at >> 6) & 63, at & 63)],
      );
      expect(() => codec.decodeReadings(moved)).toThrow(refusal('damaged-pages', mistake));
    });

    it('part of a page is refused', async () => {
      const { codec, values } = await threeUnits();
      const error = refusal('invalid-body', /not a whole number of 64×64 pages/);
      for (const part of [values.subarray(0, -1), values.subarray(0, 5)]) {
        expect(() => codec.decodeReadings(part)).toThrow(error);
        expect(() => codec.salvageReadings(part)).toThrow(error);
        expect(() => codec.repairReadings(part)).toThrow(error);
        await expect(buffer(codec.decodeReadingStream([part]))).rejects.toThrow(error);
      }
    });

    it.each([0, 4.7e3, Infinity, NaN])('readings that are all %d are refused', async (value) => {
      const codec = await createCodec({ ...SPARSE, ...parity, ...framing });
      const values = new Float32Array(2 * codec.unit.pages * CELLS).fill(value);
      const error = refusal('invalid-body', /same value/);
      expect(() => codec.decodeReadings(values)).toThrow(error);
      expect(() => codec.repairReadings(values)).toThrow(error);
      expect(() => codec.salvageReadings(values)).toThrow(error);
    });

    it('garbage costs a bounded number of tries, however long it is', async () => {
      const codec = await createCodec({ ...BALANCED, ...parity, ...framing });
      const unit = readOut(randomBytes(codec.unit.pages * codec.pageBytes), codec, CLEAN);
      const slice = vi.spyOn(Slicer.prototype, 'slice');
      onTestFinished(() => slice.mockRestore());
      const cellsSliced = (units: number) => {
        slice.mockClear();
        const values = joined(...Array<Float32Array>(units).fill(unit));
        expect(() => codec.decodeReadings(values)).toThrow(refusal('damaged-pages', /./));
        return slice.mock.calls.reduce((sum, [bytes]) => sum + bytes.length / 4, 0);
      };
      const cells = cellsSliced(3);
      expect(cells).toBeLessThan(2e8);
      expect(cellsSliced(9)).toBe(cells);
    });
  });

  it.each([0, 0xff])('repair keeps a sector erased to %i, if it is asked to', async (byte) => {
    const { codec, pages } = await written(sectors, 3 * SECTORS.sector);
    pages.fill(byte, pages.length / 3, (2 * pages.length) / 3);
    const values = readOut(pages, codec, CLEAN);
    const erased = { damage: 'erased', firstSector: 1 };
    expect(() => codec.decodeReadings(values)).toThrow(refusal('damaged-pages', /erased/, erased));
    expect(() => codec.repairReadings(values)).toThrow(refusal('damaged-pages', /keepErased/));
    const keeper = await createCodec({ ...sectors, keepErased: true });
    expect(Buffer.compare(keeper.repairReadings(values).pages, pages)).toBe(0);
  });

  it('repair keeps the padding of frames, if it is asked to', async () => {
    const { codec, pages } = await written({ ...SPARSE, ...parity, keepErased: true }, 2000);
    const padded = Buffer.concat([pages, new Uint8Array(5 * codec.pageBytes)]);
    expect(Buffer.compare(codec.repairReadings(readOut(padded, codec, CLEAN)).pages, padded)).toBe(
      0,
    );
  });

  it('salvage passes over an erased first sector', async () => {
    const { codec, payload, pages } = await written(sectors, 2 * SECTORS.sector);
    const values = readOut(pages.fill(0, 0, pages.length / 2), codec, CLEAN);
    const result = codec.salvageReadings(values);
    expect(Buffer.compare(result.payload, payload.fill(0, 0, SECTORS.sector))).toBe(0);
  });

  it('a sector that was not read at all is not called erased', async () => {
    const { codec, pages } = await written({ ...sectors, keepErased: true }, 2 * SECTORS.sector);
    const values = readOut(pages, codec, CLEAN);
    values.fill(NaN, values.length / 2);
    expect(() => codec.repairReadings(values)).toThrow(
      refusal('damaged-pages', /Sector 1: most of its cells/),
    );
  });
});

it('a framing without checksums is refused', async () => {
  const codec = await createCodec({ ...SPARSE, scheme: 'rc-fill', framing: 'blocks' });
  const values = new Float32Array(CELLS);
  expect(() => codec.decodeReadings(values)).toThrow(refusal('invalid-parameter', /frames/));
});
