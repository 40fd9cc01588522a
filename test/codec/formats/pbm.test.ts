import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { PIECE_BYTES } from '../../../server/codec/formats/format.js';
import { readPages, writePages } from '../../../server/codec/index.js';
import { anyPages, matricesOf, type Matrix, pack, refusal, spell, utf16le } from './samples.js';

const N = 11;
const matrices = matricesOf(N, 3);
const binary = (text: string) => new Uint8Array(Buffer.from(text, 'latin1'));
const raw = (matrix: Matrix) => Buffer.from(pack([matrix])).toString('latin1');
const plain = (matrix: Matrix) => spell([matrix], (row) => row.join(' '));
const each = (image: (matrix: Matrix, index: number) => string) => matrices.map(image).join('');
const read = (input: string | Uint8Array, n: number) =>
  readPages('pbm', typeof input === 'string' ? binary(input) : input, n);

it('writes one P4 image a page, and reads them back', async () => {
  const property = fc.asyncProperty(anyPages, async ({ n, matrices }) => {
    const images = matrices.map((matrix) => `P4\n${n} ${n}\n${raw(matrix)}`).join('');
    expect(await writePages('pbm', pack(matrices), n)).toEqual(binary(images));
    expect(await read(images, n)).toEqual(pack(matrices));
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

describe('reads the same pages from', () => {
  const p1 = each((matrix) => `P1\n11 11\n${plain(matrix)}`);
  it.each<[string, string | Uint8Array]>([
    ['P1', p1],
    ['P1 with no spaces or rows', each((matrix) => `P1 11 11 ${matrix.flat().join('')}`)],
    ['P1 with comments', each((m) => `P1 # 1\n11#2\n11\n${plain(m).replaceAll('\n', '# 1\n')}`)],
    ['P1 with CRLF', p1.replaceAll('\n', '\r\n')],
    ['P1 with a byte-order mark', `\xef\xbb\xbf${p1}`],
    ['P1 in UTF-16', utf16le(`\uFEFF${p1}`)],
    ['P4 with comments', each((matrix) => `P4\n# 9 9\n11 # wide\n11# high\n${raw(matrix)}`)],
    ['P4 with a CRLF header', each((matrix) => `P4\r\n11 11\r\n${raw(matrix)}`)],
    ['P4 with line ends after the raster', each((matrix) => `P4 11\t11 ${raw(matrix)}\n`)],
    [
      'P1 and P4 mixed',
      each((m, index) => (index % 2 ? `P1 11 11 ${plain(m)}` : `P4 11 11 ${raw(m)}`)),
    ],
  ])('%s', async (_name, input) => {
    expect(await read(input, N)).toEqual(pack(matrices));
  });
});

it.each(['\n', '\r', ' '])('keeps a raster of white space and # after %j', async (end) => {
  const raster = '\n\r #\tP4\n';
  expect(await read(`P4 8 8${end}${raster}`, 8)).toEqual(binary(raster));
});

it('gives a rectangle its width first', async () => {
  const [shape, image] = [{ rows: 2, columns: 3 }, 'P4\n3 2\n\x40\xa0'];
  expect(await writePages('pbm', Uint8Array.of(0x40, 0xa0), shape)).toEqual(binary(image));
  expect(await readPages('pbm', binary('P1 3 2 010 101'), shape)).toEqual(
    Uint8Array.of(0x40, 0xa0),
  );
  await expect(readPages('pbm', binary(image), { rows: 3, columns: 2 })).rejects.toEqual(
    refusal('Exchange rows and columns'),
  );
});

it('clears spare bits', async () => {
  expect(await read('P4 2 2\n\xff\x3f', 2)).toEqual(Uint8Array.of(0xc0, 0));
});

describe('refuses', () => {
  const good = 'P4\n2 2\n\x40\x80';
  it.each<[string, string | Uint8Array, string]>([
    ['another size', `${good}P4\n3 2\n\0\0`, 'Page 1 is a 3×2 image, but n=2 needs 2×2'],
    ['a huge size', 'P4 2 99999999999 ', 'Page 0 is a 2×99999999999 image'],
    ['an endless size', `P4 ${'0'.repeat(19)}22 `, 'where the width belongs'],
    ['a size that is no number', 'P1 2 -2 ', '"-2" in its PBM header, where the height belongs'],
    ['a cut header', `${good}P4\n2`, 'Page 1 ends within its PBM header'],
    ['a cut raster', 'P4\n2 2\n\0', 'Page 0 is cut short: its image lacks 1 of its bytes'],
    ['too few cells', 'P1 2 2 0 1 P1 2 2 0 1 1 0', 'Page 0 is cut short'],
    ['too many cells', 'P1 2 2 0 1 1 0 1', 'Page 0 may be longer than its header says'],
    ['a cell that is no bit', 'P1 2 2 0 1 2 0', 'Page 0 has "2" at row 1, column 0'],
    ['a grey image', 'P5 2 2 255 \0\0\0\0', 'a grey image (P5)'],
    [
      'a grey image further on',
      `${good}P5 2 2 255 \0\0\0\0`,
      'Page 1 is a grey or colour image (P5)',
    ],
    ['text', '01\n10\n', 'starts with "01", but a PBM image starts with P1 or P4'],
    ['P4 saved as text', utf16le(`\uFEFF${good}`), 'saved as UTF-16 text'],
  ])('%s', async (_name, input, words) => {
    await expect(read(input, 2)).rejects.toEqual(refusal(words));
  });
});

it('reads on wherever a piece ends', async () => {
  const images = 'P4\r\n#c\r\n2 2\r\n\x40\x80P1 2 2 1 1 0 1 P4 2 2 \0\xc0';
  for (let shift = 0; shift <= images.length; shift++) {
    const pages = await read(' '.repeat(PIECE_BYTES - shift) + images, 2);
    expect(pages).toEqual(Uint8Array.of(0x40, 0x80, 0xc0, 0x40, 0, 0xc0));
  }
});
