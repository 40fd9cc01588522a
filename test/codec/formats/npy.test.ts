import { describe, expect, it } from 'vitest';
import {
  readPages,
  readPageStream,
  writePages,
  writePageStream,
} from '../../../server/codec/index.js';
import { DESCRS, npyFields, npyHeader, npyOf } from './arrays.js';
import { gather, inChunks, matricesOf, pack, refusal } from './samples.js';

const SHAPE = { rows: 5, columns: 11 };
const matrices = matricesOf(SHAPE, 3);
const pages = pack(matrices);
const read = (input: Uint8Array, shape = SHAPE) => readPages('npy', input, shape);

it('writes what numpy.save writes for uint8', async () => {
  const header = npyHeader(npyFields('|u1', [3, 5, 11]).padEnd(117));
  const expected = Buffer.concat([header, Buffer.from(matrices.flat(2))]);
  expect(Buffer.from(await writePages('npy', pages, SHAPE))).toEqual(expected);
  expect(await gather(writePageStream('npy', inChunks(pages, 7), SHAPE, 3))).toEqual(expected);
  await expect(gather(writePageStream('npy', [pages], SHAPE, 2))).rejects.toEqual(
    refusal('pageCount is 2, but the stream holds 3 pages'),
  );
});

it.each(DESCRS)('reads %s in each version and order', async (descr) => {
  for (const version of [1, 2, 3]) {
    for (const fortran of [false, true]) {
      expect(await read(npyOf(matrices, { descr, version, fortran }))).toEqual(pages);
      const one = npyOf(matrices.slice(0, 1), { descr, version, fortran, shape: [5, 11] });
      expect(await read(one)).toEqual(pack(matrices.slice(0, 1)));
    }
  }
});

it.each([[[15, 11]], [[165]], [[165, 1]], [[1, 165]]])(
  'reads an array of shape %j',
  async (shape) => {
    expect(await read(npyOf(matrices, { shape }))).toEqual(pages);
    const fortran = npyOf([shape[0] === 15 ? matrices.flat() : [matrices.flat(2)]], {
      shape,
      fortran: true,
    });
    expect(await read(fortran)).toEqual(pages);
  },
);

it.each([false, true])(
  'joins elements and rows across pieces, Fortran order %s',
  async (fortran) => {
    const many = matricesOf(SHAPE, 400);
    const input = npyOf(many, { descr: '>f8', fortran });
    expect(Buffer.compare(await read(input), pack(many))).toBe(0);
    const streamed = await gather(readPageStream('npy', inChunks(input, 9999), SHAPE));
    expect(streamed.compare(pack(many))).toBe(0);
  },
);

describe('on a 2×2 page', () => {
  const shape = { rows: 2, columns: 2 };
  const withValue = (value: number, descr: string, fortran = false) =>
    npyOf(
      [
        [
          [1, value],
          [0, 1],
        ],
      ],
      { descr, fortran },
    );
  const IDENTITY = Uint8Array.of(0x80, 0x40);

  it.each(['<f2', '>f4', '<f8'])('takes -0.0 in %s for zero', async (descr) => {
    expect(await read(withValue(-0, descr), shape)).toEqual(IDENTITY);
  });

  it('takes any boolean byte but zero for true, as numpy does', async () => {
    expect(await read(withValue(255, '|b1'), shape)).toEqual(Uint8Array.of(0xc0, 0x40));
  });

  it.each([
    ['x86', '00000000000000000000dead0000beef', '0000000000000080ff3fbeef12345678'],
    ['IEEE', '00000000000000000000000000000000', '0000000000000000000000000000ff3f'],
  ])('reads the long doubles of %s', async (_name, zero, one) => {
    const file = (other: string) =>
      Buffer.concat([
        npyHeader(npyFields('<f16', [2, 2])),
        Buffer.from(one + other + zero + one, 'hex'),
      ]);
    expect(await read(file(zero), shape)).toEqual(IDENTITY);
    const two = one.replace('ff3f', '0040');
    await expect(read(file(two), shape)).rejects.toEqual(refusal("astype('float64')"));
  });

  it.each<[number, string, string]>([
    [2, '|u1', 'has 2 at row 0, column 1, where a cell must be 0 or 1.'],
    [256, '<u2', 'has 256 at'],
    [2 ** 32 + 1, '>i8', 'has 4294967297 at'],
    [0.5, '<f2', 'has 0.5 at'],
    [5137, '<f4', 'give readings=true'],
    [NaN, '<f2', 'has NaN at'],
    [1 + 2 ** -40, '<f8', 'has 1.0000000000009095 at'],
    [-1, '|i1', 'Cells of ±1 are not read, since their polarity would be a guess'],
    [-1, '>f4', 'Cells of ±1'],
    [255, '|u1', 'Cells of 0 and 255'],
  ])('refuses %d in %s', async (value, descr, words) => {
    for (const fortran of [false, true]) {
      await expect(read(withValue(value, descr, fortran), shape)).rejects.toEqual(refusal(words));
    }
  });
});

const good = npyOf(matrices);
const headed = (descr: string, shape: number[], fortran = false) =>
  npyHeader(npyFields(descr, shape, fortran));

it.each<[string, Uint8Array, string]>([
  ['objects', headed('|O', [5, 11]), 'holds Python objects'],
  ['complex numbers', headed('<c16', [5, 11]), 'holds complex numbers'],
  ['strings', headed('<U1', [5, 11]), 'holds strings'],
  ['records', npyHeader("{'descr': [('a', '|u1')], 'shape': (5, 11)}"), 'holds records'],
  ['a flat part of a page', headed('|u1', [56]), '56 values are not a whole number of 5×11 pages'],
  ['stacked rows that end within a page', headed('|u1', [7, 11]), '77 values are not'],
  ['rows of another width', headed('|u1', [10, 22]), 'shape (10, 22), but 5×11 pages need'],
  ['four dimensions', headed('|u1', [1, 5, 11, 1]), 'shape (1, 5, 11, 1)'],
  ['a transposed page', headed('|u1', [11, 5]), 'Exchange rows and columns'],
  ['pages last', headed('|u1', [5, 11, 3]), 'moveaxis'],
  ['a later version', npyHeader('{}', 4), 'version 4'],
  ['a missing field', npyHeader("{'descr': '|u1'}"), 'no readable "fortran_order"'],
  ['a cut header', good.subarray(0, 9), 'ends within its header'],
  ['cut data', good.subarray(0, -1), 'has 164 of the 165 cells'],
  ['a shape that the data does not fill', headed('|u1', [1e7, 5, 11], true), 'cut short'],
  ['a second array', Buffer.concat([good, good]), 'numpy.stack'],
  ['other bytes', pages, 'not an npy file'],
])('refuses %s', async (_name, input, words) => {
  await expect(read(input)).rejects.toEqual(refusal(words));
});

it('does not hold an endless array in Fortran order', async () => {
  const stream = readPageStream('npy', [headed('|u1', [1e12, 5, 11], true)], SHAPE);
  await expect(gather(stream)).rejects.toMatchObject({
    code: 'too-large',
    message: expect.stringContaining('ascontiguousarray'),
  });
});
