import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readPages, type Shape, writePages } from '../../../server/codec/index.js';
import { matricesOf, pack, refusal, spell, utf8 } from './samples.js';

const read = (text: string, shape: number | Shape) => readPages('text', utf8(text), shape);

it.each([
  ['csv', ','],
  ['tsv', '\t'],
] as const)('writes %s with separators', async (format, separator) => {
  const shape = { rows: 3, columns: 10 };
  const matrices = matricesOf(shape, 2);
  const expected = utf8(spell(matrices, (row) => row.join(separator)));
  expect(await writePages(format, pack(matrices), shape)).toEqual(expected);
});

interface Style {
  above?: string;
  /** What stands above the index, if anything does. */
  corner?: string;
  name?: (column: number) => string | number;
  label?: (row: number) => string | number;
  separator?: string;
  cells?: [string, string];
}

function tableOf(rows: number[][], style: Style): string {
  const { above = '', corner, name, label, separator = ',', cells = ['0', '1'] } = style;
  const header = name && [
    ...(corner === undefined ? [] : [corner]),
    ...rows[0].map((_, x) => name(x)),
  ];
  const body = rows.map((row, y) => [
    ...(label ? [label(y)] : []),
    ...row.map((bit) => cells[bit]),
  ]);
  return (
    above +
    [...(header ? [header] : []), ...body].map((line) => `${line.join(separator)}\n`).join('')
  );
}

const same = (index: number) => index;
const PANDAS: Style = { corner: '', name: same, label: same };
const R: Style = { name: (x) => `"V${x + 1}"`, label: (y) => `"${y + 1}"` };

it.each<[string, Style, number]>([
  ["pandas' to_csv", PANDAS, 2],
  ['the same with tabs', { ...PANDAS, separator: '\t' }, 3],
  ['the same without the index', { name: same }, 3],
  ['the same without the header', { label: same }, 3],
  ['a named index', { ...PANDAS, corner: 'row' }, 3],
  ["pandas' to_string", { name: same, label: same, separator: '  ' }, 3],
  ['columns that count from 1', { name: (x) => x + 1 }, 2],
  ["R's write.csv", { ...R, corner: '""', cells: ['FALSE', 'TRUE'] }, 2],
  ["R's write.table", { ...R, separator: ' ' }, 2],
  [
    'labels with spaces',
    { corner: '', name: (x) => `BL ${x}`, label: (y) => `WL ${y}`, separator: '\t' },
    2,
  ],
  ['an empty first column', { label: () => '' }, 3],
  ['True and False', { cells: ['False', 'true'] }, 2],
  ['a title', { above: 'Array 1 after forming\n\n', separator: ' ' }, 2],
  ['details of an export', { ...PANDAS, above: 'Run,1\nDate,2024-01-01\n\n' }, 3],
  ['a code fence', { above: '```csv\n' }, 2],
])('reads %s', async (_name, style, minSide) => {
  const side = fc.integer({ min: minSide, max: 12 });
  const count = fc.integer({ min: 1, max: 3 });
  const property = fc.asyncProperty(
    side,
    side,
    count,
    fc.nat(),
    async (rows, columns, pages, seed) => {
      const matrices = matricesOf({ rows, columns }, pages, seed);
      expect(await read(tableOf(matrices.flat(), style), { rows, columns })).toEqual(
        pack(matrices),
      );
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 15 });
});

it('reads tables that were appended, each with its header row', async () => {
  const matrices = matricesOf(4, 3);
  const text = matrices.map((rows) => tableOf(rows, PANDAS)).join('');
  expect(await read(text, 4)).toEqual(pack(matrices));
});

it('does not take ",0,1" for a header row above other rows without labels', async () => {
  await expect(read(',0,1\n,1,1\n,0,0\n'.repeat(2), 2)).rejects.toEqual(refusal('Line 2, cell 1'));
});

it('names the damaged cell of a header row', async () => {
  await expect(read(',0,NaN,2,3\n0,1,0,0,0\n', 4)).rejects.toEqual(
    refusal('its cell 3 must be 1, but it is "NaN"'),
  );
});

it('never takes a column of cells for an index', async () => {
  const side = fc.integer({ min: 2, max: 6 });
  const style = fc.constantFrom<Style>(
    {},
    { name: (x) => `c${x}` },
    { name: same },
    { above: 'a b c\n' },
  );
  const property = fc.asyncProperty(
    side,
    side,
    style,
    fc.nat(),
    async (rows, columns, style, seed) => {
      const text = tableOf(matricesOf({ rows, columns: columns + 1 }, 2, seed).flat(), style);
      await expect(read(text, { rows, columns })).rejects.toEqual(refusal(`${columns + 1} cells`));
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 100 });
});

describe('refuses', () => {
  const page = '1,0,0\n0,1,0\n0,0,1\n';
  const addressed = (length: number, prefix = '') =>
    Array.from({ length }, (_, at) => `${prefix}${at} 1\n`).join('');
  it.each([
    [
      '±1',
      page.replaceAll('0', '-1'),
      'Cells of ±1 are not read, since their polarity would be a guess',
    ],
    ['0 and 255', page.replaceAll('1', '255'), 'Cells of 0 and 255'],
    ['a damaged first row', `1,x,0\n${page}`, 'Line 1, cell 2 must be 0 or 1'],
    ['a damaged first run of digits', `10x\n${page}`, 'Line 1, cell 3 must be 0 or 1'],
    ['a first row of missing values', `NaN,NA,#N/A\n${page}`, 'Line 1, cell 1 must be 0 or 1'],
    ['a short first row', `1,0\n${page}`, 'Line 1 has 2 cells'],
    [
      'a first page in other symbols',
      `${page.replaceAll('1', 'X').replaceAll('0', 'o')}${page}`,
      'Line 1',
    ],
    ['a title within a page', `1,0,0\nSecond array\n${page}`, 'Line 2, cell 1'],
    ['a title above no page', `${page}Second array\n`, 'with no page below. Line 4, cell 1'],
    ['a later page in other symbols', `${page}${'X,o,o\n'.repeat(3)}${page}`, 'Line 4, cell 1'],
    ['a page of single words', `${'1\n'.repeat(9)}${'ERR\n'.repeat(9)}1\n`, 'Line 10, cell 1'],
    ['a gap in the addresses', '0,1\n1,0\n3,1\n', 'Line 3 has the address "3", where 2 belongs'],
    ['a repeated address', '0,1\n1,0\n1,1\n', 'Line 3 has the address "1", where 2 belongs'],
    ['addresses that start again', `${addressed(9)}${addressed(9)}`, 'Line 10 has the address "0"'],
    [
      'a gap above a page',
      `${addressed(9, '0x')}0xa 1\n`,
      'Line 10 has the address "0xa", where 0x9',
    ],
    ['addresses from 1', '1,1\n2,0\n', 'Line 1 has 2 cells'],
    ['a value without its address', '0,1\n1\n', 'Line 2 is "1", but line 1 has an address'],
    ['a row below single cells', `1\n${page}`, 'Line 2 is "1,0,0", but line 1 has one cell'],
    ['runs that a spreadsheet took for numbers', '1\n10\n100\n', 'Line 2, cell 1 must be 0 or 1'],
    ['too few single cells', '1\n'.repeat(11), 'Page 1, from line 10, ends after 2 of its 9 cells'],
    ...['5136.9', '1000', '0,5136.9', '1,0,1e-5', '5136,9;1;1', '5 kΩ', ',7,9'].map((line) => [
      `the measured values ${line}`,
      `${line}\n`,
      'give readings=true',
    ]),
    ['a title with no rows', 'Array 3\n', 'The text has no row of cells'],
    ['a header row of another width', `,0,1,2,3\n${page}`, 'Line 1 has 4 cells'],
    [
      'a labelled row that lacks a cell',
      ',0,1,2\n0,1,0,\n',
      'Line 2 has 2 cells besides its label',
    ],
    [
      'a missing row, naming the heading',
      'a,b,c\n1,0,0\n',
      'Line 1, "a,b,c", was read as a heading',
    ],
  ])('%s', async (_name, text, words) => {
    await expect(read(text, 3)).rejects.toEqual(refusal(words));
  });
});
