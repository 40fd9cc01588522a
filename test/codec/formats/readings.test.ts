import { describe, expect, it } from 'vitest';
import { writePages } from '../../../server/codec/index.js';
import {
  maxCellsIn,
  PAGE_FORMATS,
  parseParameters,
  readingsOf,
  readReadings,
  readReadingStream,
  requirePageFormat,
} from '../../../server/codec/internal.js';
import { randomBytes } from '../../support/payloads.js';
import { DESCRS, npyFields, npyHeader, npyOf } from './arrays.js';
import { type Matrix, matricesOf, pack, readingsIn, refusal, utf16le, utf8 } from './samples.js';

const SHAPE = { rows: 5, columns: 11 };
const SMALL = { rows: 2, columns: 2 };
const binary = (text: string) => Buffer.from(text, 'latin1');

/** Pages of whole numbers below 128, which every type holds. */
function levels(count: number): Matrix[] {
  const bytes = randomBytes(55 * count);
  let next = 0;
  return matricesOf(SHAPE, count).map((page) =>
    page.map((row) => row.map(() => bytes[next++] >> 1)),
  );
}

describe('npy', () => {
  const pages = levels(3);
  const expected = { format: 'npy', values: pages.flat(2) };

  it.each(DESCRS.filter((descr) => !/b1|f2/.test(descr)))(
    'gives %s in any layout',
    async (descr) => {
      for (const fortran of [false, true]) {
        expect(await readingsIn(npyOf(pages, { descr, fortran }), SHAPE)).toEqual(expected);
        const stacked = npyOf([pages.flat()], { descr, fortran, shape: [15, 11] });
        expect(await readingsIn(stacked, SHAPE)).toEqual(expected);
      }
      expect(await readingsIn(npyOf(pages, { descr, shape: [165] }), SHAPE)).toEqual(expected);
    },
  );

  it.each<[string, number[]]>([
    ['<f2', [0.5, NaN, -1, 1]],
    ['>f2', [0.5, NaN, -1, 1]],
    ['>f8', [1e-5, NaN, -Infinity, Infinity]],
    ['>i2', [-300, 300, -1, 0]],
    ['<u4', [2 ** 32 - 256, 1, 2, 3]],
    ['<i8', [-(2 ** 40), 2 ** 31, -1, 2 ** 62]],
    ['>u8', [2 ** 40, 2 ** 31, 1, 2 ** 62]],
  ])('gives the range of %s', async (descr, values) => {
    const file = npyOf([[values]], { descr, shape: [4] });
    expect(await readingsIn(file, SMALL)).toMatchObject({ values: values.map(Math.fround) });
  });

  it.each([false, true])('joins pieces, Fortran order %s', async (fortran) => {
    const many = levels(200);
    const file = npyOf(many, { descr: '<f8', fortran });
    expect(await readingsIn(file, SHAPE)).toEqual({ format: 'npy', values: many.flat(2) });
  });

  it('passes float32 through without a copy', async () => {
    const header = npyHeader(npyFields('<f4', [2, 2]).padEnd(117));
    const file = new Uint8Array(Buffer.concat([header, Buffer.alloc(16)]));
    const statement = { parameters: parseParameters({ n: 2, p: 1 }) };
    expect(readReadings(file, statement).values.buffer).toBe(file.buffer);
    const buffers = [];
    for await (const chunk of (await readReadingStream([file], statement))
      .values as AsyncIterable<Uint8Array>) {
      buffers.push(chunk.byteOffset);
    }
    expect(buffers).toEqual([header.length]);
  });

  it.each<[Uint8Array, string]>([
    [npyOf(pages).subarray(0, -1), 'has 164 of the 165 cells'],
    [npyHeader(npyFields('<f4', [56])), '56 values are not a whole number of 5×11 pages'],
    [npyHeader(npyFields('<f16', [55])), "astype('float64')"],
  ])('refuses case %#', async (file, words) => {
    expect(await readingsIn(file, SHAPE)).toEqual(refusal(words));
  });
});

describe('PGM', () => {
  it.each<[string | Uint8Array, number[]]>([
    ['P2 # grey\n2 2\n999\n0 10 # row\n999 7', [0, 10, 999, 7]],
    [utf16le('\uFEFFP2\r\n2 2\r\n9\r\n1 2 3 4\r\n'), [1, 2, 3, 4]],
    [binary('P5 2 2 255\n\n #\xff'), [10, 32, 35, 255]],
    [
      binary('P5 2 2 256\n\x01\0\0\x01\0\0\0\xff\nP2 2 2 9 1 2 3 4\n'),
      [256, 1, 0, 255, 1, 2, 3, 4],
    ],
  ])('gives the grey levels of case %#', async (file, values) => {
    for (const stated of [{}, { name: 'a.PGM' }, { format: 'pgm' }, { format: 'pbm' }] as const) {
      expect(await readingsIn(file, SMALL, stated)).toEqual({ format: 'pgm', values });
    }
  });

  it.each(['', ' '])('joins the two bytes of a level across pieces', async (shift) => {
    const raster = Buffer.from(randomBytes(2 * 200 * 200));
    const values = Array.from({ length: 200 * 200 }, (_, at) => raster.readUint16BE(2 * at));
    const file = Buffer.concat([utf8(`P5 ${shift}200 200 65535\n`), raster]);
    expect(await readingsIn(file, { rows: 200, columns: 200 })).toEqual({ format: 'pgm', values });
  });

  it.each([
    ['P2 2 2 9 1 2 3', 'lacks 1 of its cells'],
    ['P5 2 2 999 abcdefg', 'lacks 1 of its bytes'],
    ['P2 2 2 9 1 2 10 4', '"10" at row 1, column 0, where a cell must be a whole number up to 9'],
    ['P2 2 2 65536 1', 'where the maximum belongs'],
    ['P2 3 2 9 1', 'is a 3×2 image'],
    ['P6 2 2 255 ', 'ppmtopgm in.ppm > out.pgm'],
    ['1 2\n3 4\n', 'a PGM image starts with P2 or P5'],
  ])('refuses %j', async (file, words) => {
    expect(await readingsIn(file, SMALL, { format: 'pgm' })).toEqual(refusal(words));
  });

  it('is no form of bits', () => {
    expect(() => requirePageFormat('pgm')).toThrow('readings=true');
    expect(requirePageFormat('pbm')).toBe('pbm');
  });
});

it.each(PAGE_FORMATS.filter((format) => format !== 'bytes'))(
  'takes bits in %s for readings',
  async (format) => {
    const matrices = matricesOf(SHAPE, 3);
    const file = await writePages(format, pack(matrices), SHAPE);
    expect(await readingsIn(file, SHAPE)).toEqual({ format, values: matrices.flat(2) });
    expect(maxCellsIn(format, file.length)).toBeGreaterThanOrEqual(165);
    expect(maxCellsIn(undefined, file.length, file)).toBeGreaterThanOrEqual(165);
  },
);

it('takes a byte for a cell where nothing else is stated or seen', async () => {
  const bytes = randomBytes(110);
  expect(await readingsIn(bytes, SHAPE)).toEqual({ format: 'bytes', values: [...bytes] });
  expect(await readingsIn('1 2\n', SMALL, { format: 'bytes', name: 'a.csv' })).toMatchObject({
    values: [49, 32, 50, 10],
  });
  expect(await readingsIn(bytes.subarray(1), SHAPE)).toEqual(refusal('109 values are not'));
  expect(await readingsIn('', SHAPE, { format: 'npy' })).toMatchObject({ values: [] });
  expect(await readingsIn(binary('\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1'), SMALL)).toEqual(
    refusal('save it as CSV'),
  );
});

it('bounds the cells of an array by the size of its elements', () => {
  const file = npyOf(levels(20), { descr: '<f8' });
  expect(maxCellsIn(undefined, file.length, file) - 1100).toSatisfy(
    (spare) => spare >= 0 && spare < 16,
  );
  expect(maxCellsIn(undefined, 100)).toBe(800);
});

describe('readingsOf', () => {
  const expected = new Uint8Array(Float32Array.of(2, 100).buffer);

  it.each([
    Int8Array,
    Uint8Array,
    Uint8ClampedArray,
    Int16Array,
    Uint16Array,
    Int32Array,
    Uint32Array,
    Float32Array,
    Float64Array,
  ])('converts a part of a %o', (type) => {
    expect(readingsOf(new type([1, 2, 100]).subarray(1))).toEqual(expected);
  });

  it('converts BigInts, and does not copy float32', () => {
    expect(readingsOf(BigInt64Array.of(2n, 100n))).toEqual(expected);
    expect(new Float32Array(readingsOf(BigUint64Array.of(2n ** 63n)).buffer)[0]).toBe(2 ** 63);
    const floats = new Float32Array(4);
    expect(readingsOf(floats).buffer).toBe(floats.buffer);
  });

  it.each([[[1, 2]], ['12'], [null], [new ArrayBuffer(4)], [new DataView(new ArrayBuffer(4))]])(
    'refuses %o',
    (other) => {
      expect(() => readingsOf(other as never)).toThrow('must be a typed array');
    },
  );
});
