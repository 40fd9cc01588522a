import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { PIECE_BYTES } from '../../../server/codec/formats/format.js';
import { readPages, writePages } from '../../../server/codec/index.js';
import { anyPages, matricesOf, pack, refusal, spell, utf16be, utf16le, utf8 } from './samples.js';

const N = 11;
const matrices = matricesOf(N, 3);
const clean = spell(matrices);
const cells = (separator: string, zero = '0', one = '1') =>
  spell(matrices, (row) => row.map((cell) => (cell ? one : zero)).join(separator));
const lines = (line: (bit: number, address: number) => string) =>
  matrices
    .flat(2)
    .map((bit, address) => `${line(bit, address)}\n`)
    .join('');
const read = (input: string | Uint8Array, n: number) =>
  readPages('text', typeof input === 'string' ? utf8(input) : input, n);

it('writes a line a row and a blank line between pages, and reads them back', async () => {
  const property = fc.asyncProperty(anyPages, async ({ n, matrices }) => {
    expect(await writePages('text', pack(matrices), n)).toEqual(utf8(spell(matrices)));
    expect(await read(spell(matrices), n)).toEqual(pack(matrices));
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

describe('reads the same pages from', () => {
  it.each<[string, string | Uint8Array]>([
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['lone CR', clean.replaceAll('\n', '\r')],
    ["Python's csv on Windows", cells(',').replaceAll('\n', '\r\r\n')],
    ['no final line end', clean.trimEnd()],
    ['a byte-order mark', `\uFEFF${clean}`],
    ['marked files joined together', `\uFEFF${clean.replaceAll('\n\n', '\n\uFEFF')}`],
    ['UTF-16LE', utf16le(`\uFEFF# größe\n${clean}`)],
    ['UTF-16BE', utf16be(`\uFEFF${cells('\t')}`)],
    ['UTF-16LE without a mark', utf16le(clean)],
    ['UTF-16BE without a mark', utf16be(clean)],
    ['spaces', cells(' ')],
    ['aligned columns', cells('', '   0', '   1')],
    ['no-break spaces', cells('\u00a0')],
    ['tabs', cells('\t')],
    ['commas', cells(',')],
    ['commas and spaces', cells(', ')],
    ['semicolons', cells(';')],
    ['padded lines', cells(',').replaceAll('\n', ',,,\n')],
    ['quoted cells', cells(',', '"0"', '"1"')],
    ['quoted cells between spaces', cells(' ', "'0'", "'1'")],
    ['quoted rows', spell(matrices, (row) => `"${row.join('')}"`)],
    ['quoted rows of cells', spell(matrices, (row) => `"${row.join(',')}"`)],
    ['comment lines', `# 0101, "a"; b\n${clean.replaceAll('\n\n', '\n  # next\n')}# end`],
    ['a comment in a code page', Buffer.from(`# größe\n${clean}`, 'latin1')],
    ['a comment that a spreadsheet quoted', `"# n=11, p=1/2",,\n${cells(',')}`],
    ['comments after rows', spell(matrices, (row) => `${row.join(' ')} # a row`)],
    ["Excel's separator line", `sep=;\n${cells(';')}`],
    ["Verilog's comments", `// 0x00\n${spell(matrices, (row) => `${row.join('')}// 1`)}`],
    [
      'a title above each page',
      matrices.map((page, at) => `Page ${at}\n${spell([page])}`).join(''),
    ],
    ['one cell a line', lines((bit) => `${bit}`)],
    ['a named column of floats', `bit\n${lines((bit) => `${bit}.0`)}`],
    ['addresses', `address,value\n${lines((bit, at) => `${at},${bit}`)}`],
    ["pandas' Series", `,0\n${lines((bit, at) => `${at},${bit}`)}`],
    ['addresses with 0x', lines((bit, at) => `0x${at.toString(16)}\t${bit}`)],
    ["Verilog's addresses", lines((bit, at) => `@${at.toString(16)} ${bit}`)],
    ['bare hexadecimal', lines((bit, at) => `${at.toString(16).padStart(4, '0')}: ${bit}`)],
    [
      'addresses within titled pages',
      lines((bit, at) => `${at % 121 ? '' : 'Tile\n'}${at % 121} ${bit}`),
    ],
    ['no blank lines', clean.replaceAll('\n\n', '\n')],
    ['blank lines everywhere', `\n \n${clean.replaceAll('\n', '\n\t\n\n')}`],
    ["numpy's default", cells(' ', '0.000000000000000000e+00', '1.000000000000000000e+00')],
    ["MATLAB's save -ascii", cells('', '   0.0000000e+00', '   1.0000000e+00')],
    ['floats', cells(',', '-0.0', '1.')],
    ['zero with an exponent', cells(',', '0E-01', '1E+00')],
    ['decimal commas', cells(';', '0,00E+00', '1,00E+00')],
  ])('%s', async (_name, input) => {
    expect(await read(input, N)).toEqual(pack(matrices));
  });
});

describe('refuses', () => {
  it.each([
    ['a short row', '0110\n# c\n011\n', 'Line 3 has 3 cells, but a row of a 4×4 page has 4'],
    ['a long row', '0110\r\n0,1,1,0,1\r\n', 'Line 2 has 5 cells'],
    ['a digit that is no bit', '0110\n0120\n', 'Line 2, cell 3 must be 0 or 1, but it is "2"'],
    ['a number that is no bit', '0 1 0.5 0\n', 'Line 1, cell 3 must be 0 or 1, but it is "0.5"'],
    ['ten as two cells', '0,10,1\n', 'cell 2 must be 0 or 1, but it is "10"'],
    ['ten in exponent form', '0 1e+01 1 0\n', 'it is "1e+01"'],
    ['nearly one', '1.00000000000000000001 0 0 0\n', 'cell 1 must be 0 or 1'],
    ['minus one', '0 -1 1 0\n', 'it is "-1"'],
    ['an empty cell', '0,,1,1,0\n', 'cell 2 must be 0 or 1, but it is empty'],
    ['decimal commas as four cells', '1,0;0,0\n', 'Line 1 has 2 cells'],
    ["a spreadsheet's error value", '0,1,1,0,#N/A\n', 'it is "#N/A"'],
    ['an error value as a comment', '#DIV/0!,1,1,0\n', 'Line 1, cell 1 must be 0 or 1'],
    ['an unclosed quote', '"0,1,1,0\n', 'cell 1 must be 0 or 1'],
    ['a heading', 'a,b,c,d\n', 'start it with #'],
    ['a control sequence, escaped', '0 \x1b[2J 1 0\n', '"\\u001b[2J"'],
    ['bytes', '\x01\x02\0\x04', 'Line 1 is not text'],
    ['an image', 'P1\n4 4\n', 'Line 1 starts a PBM image'],
    ['a missing row', '0110\n'.repeat(7), 'Page 1, from line 5, ends after 3 of its 4 rows'],
    ['an endless line', `\n${'0'.repeat(2 << 20)}`, 'Line 2 has over 1048576 characters'],
  ])('%s', async (_name, input, words) => {
    await expect(read(input, 4)).rejects.toEqual(refusal(words));
  });
});

it('does not take a row with a missing value for a heading', async () => {
  await expect(read('NaN,0\n', 2)).rejects.toThrow(/it is "NaN"\.$/);
});

it('joins single cells into rows across pieces', async () => {
  const many = matricesOf(N, 300);
  expect(Buffer.compare(await read(many.flat(2).join('\n'), N), pack(many))).toBe(0);
});

it('counts lines and joins rows wherever a piece ends', async () => {
  for (let shift = 0; shift < 14; shift++) {
    const text = `${'#'.repeat(PIECE_BYTES - shift)}\r\n0\u00a01\r\n1,0\r\n`;
    expect(await read(text, 2)).toEqual(Uint8Array.of(0x40, 0x80));
    await expect(read(`${text}2`, 2)).rejects.toEqual(refusal('Line 4,'));
  }
});
