import { describe, expect, it } from 'vitest';
import { readingsIn, refusal, utf16le } from './samples.js';

const SHAPE = { rows: 4, columns: 3 };
const read = (file: string | Uint8Array) => readingsIn(file, SHAPE, { format: 'csv' });

/** Two pages. The first value has three decimals, so it could be a number of thousands. */
const PAGE = [5.137, 85856.25, 950, 1234567.5, 0.125, -4100, 7, 81297.5, 97429, 12.5, 5313, 90785];
const values = [...PAGE, ...PAGE.toReversed()];

interface Style {
  separator?: string;
  cell?: (value: number) => string;
  label?: (row: number) => string | number;
  /** What stands above each page. */
  above?: (page: number) => string;
  columns?: number;
  end?: string;
}

function tableOf(style: Style = {}, cells = values): string {
  const { separator = ',', cell = String, label, above, columns = 3, end = '\n' } = style;
  return Array.from({ length: cells.length / columns }, (_, row) => {
    const first = row * columns;
    const line = [...(label ? [label(row)] : []), ...cells.slice(first, first + columns).map(cell)];
    return (above && first % 12 === 0 ? above(first / 12) : '') + line.join(separator) + end;
  }).join('');
}

const same = (row: number) => row;
const local =
  (locale: string, useGrouping = true) =>
  (value: number) =>
    value.toLocaleString(locale, { useGrouping });
const quoted = (cell: (value: number) => string) => (value: number) => `"${cell(value)}"`;
const withComma = local('de', false);

describe('reads', () => {
  it.each<[string, string | Uint8Array]>([
    ['commas', tableOf()],
    ['aligned columns', tableOf({ separator: '', cell: (value) => String(value).padStart(12) })],
    ['commas and spaces', tableOf({ separator: ', ' })],
    ['UTF-16 with CRLF', utf16le(`\uFEFF${tableOf({ separator: '\t', end: '\r\n' })}`)],
    ['exponents', tableOf({ separator: ' ', cell: (value) => value.toExponential(18) })],
    ['quoted cells', tableOf({ cell: quoted(String) })],
    ['quoted rows', tableOf().replace(/.+/g, '"$&"')],
    ['separators at the ends of lines', tableOf({ end: ',\n' })],
    ['blank lines', tableOf({ end: '\n\n' })],
    ['titles and empty rows', tableOf({ above: (page) => `,,\nTile ${page},,\n` })],
    ...[';', '\t', ' '].map((separator): [string, string] => [
      `decimal commas between ${JSON.stringify(separator)}`,
      tableOf({ separator, cell: withComma }),
    ]),
    ['decimal commas in quotes', tableOf({ cell: quoted(withComma) })],
    ['English thousands', tableOf({ cell: quoted(local('en')) })],
    ...['de', 'fr', 'de-CH', 'sv'].map((locale): [string, string] => [
      `thousands in ${locale}`,
      tableOf({ separator: ';', cell: local(locale) }),
    ]),
    ['one unit throughout', tableOf({ separator: ' ', cell: (value) => `${value} kΩ` })],
    ["pandas' header and index", `,0,1,2\n${tableOf({ label: same })}`],
    ['the same with tabs', `\t0\t1\t2\n${tableOf({ label: same, separator: '\t' })}`],
    [
      'the same, appended',
      tableOf({ label: (row) => row % 4, above: (page) => `Tile ${page}\n,0,1,2\n` }),
    ],
    ['only the header', `0,1,2\n${tableOf()}`],
    ['only the index', tableOf({ label: same })],
    ['named rows and columns', `row,a,b,c\n${tableOf({ label: (row) => `WL${row}` })}`],
    ['an empty first column', tableOf({ label: () => '' })],
    ['a column', `R (Ω)\n${tableOf({ columns: 1 })}`],
    ['a column with decimal commas in quotes', tableOf({ columns: 1, cell: quoted(withComma) })],
    ['addresses as floats', tableOf({ columns: 1, label: (row) => row.toExponential(18) })],
    ['an index of floats', tableOf({ label: (row) => row.toExponential(18) })],
    ['addresses', `,0\n${tableOf({ columns: 1, label: same })}`],
    [
      'addresses and decimal commas',
      tableOf({ columns: 1, label: same, separator: '\t', cell: withComma }),
    ],
  ])('%s, stated or not', async (_name, file) => {
    expect(await read(file)).toMatchObject({ values: values.map(Math.fround) });
    expect(await readingsIn(file, SHAPE)).toMatchObject({ values: values.map(Math.fround) });
  });

  it.each<[string, Style]>([
    ['commas', {}],
    ['tabs', { separator: '\t' }],
    ['addresses', { columns: 1, label: same }],
  ])('unread cells and infinities between %s', async (_name, style) => {
    const cells = [NaN, 2, 3, 4, Infinity, NaN, NaN, NaN, NaN, -Infinity, NaN, 5];
    for (const unread of ['', 'NaN', '-nan', '#N/A']) {
      const cell = (value: number) =>
        isNaN(value) ? unread : String(value).replace('Infinity', 'inf');
      expect(await read(tableOf({ ...style, cell }, cells))).toMatchObject({ values: cells });
    }
  });

  it('a column with an unread cell, as pandas writes it', async () => {
    expect(await read(`""\n${'2\n'.repeat(11)}`)).toMatchObject({
      values: [NaN, ...Array(11).fill(2)],
    });
  });

  it('lines across pieces', async () => {
    const many = Array.from({ length: 500 }, () => values).flat();
    expect(await read(tableOf({ label: same }, many))).toMatchObject({
      values: many.map(Math.fround),
    });
  });
});

describe('refuses', () => {
  const row = '7,8,9\n';
  it.each([
    ['a missing row', row.repeat(7), '21 values are not a whole number of 4×3 pages'],
    ['a short row', `${row}7,8\n`, 'Line 2 has 2 cells'],
    ['a column too many', '5,7,8,9\n'.repeat(4), 'Line 1 has 4 cells'],
    [
      'the same, starting like an index',
      '0,7,8,9\n5,7,8,9\n',
      'Line 2 starts with "5", where the index of the rows calls for 1',
    ],
    ['rows out of order', ',0,1,2\n0,7,8,9\n2,7,8,9\n', 'Line 3 starts with "2"'],
    ['an index for a column', tableOf({ columns: 2, label: same }), 'the first column is an index'],
    [
      'a short row among padded ones',
      '7,8,9,\n7,8,\n',
      'Line 2 has 2 separators and the first row 3',
    ],
    [
      'empty rows above and within pages',
      `,,\n${row},,\n${row}${row}`,
      'Line 3 has only separators',
    ],
    ['an empty row below each row', `${row},,\n`.repeat(4), 'Line 2 has only separators'],
    ['an empty page', `${',,\n'.repeat(4)}${row.repeat(4)}`, 'Line 1 has only separators'],
    [
      'an empty cell in a column',
      `7\n\n${'7\n'.repeat(10)}`,
      'Line 2 has no value, and was skipped',
    ],
    ["pandas' header above a column", `0\n${'7\n'.repeat(12)}`, 'If line 1, "0", is a header'],
    [
      'bare decimal commas',
      tableOf({ cell: (value) => `${Math.round(value)},5` }),
      'If "5" and "5" are one number',
    ],
    ['the same in a column', '5136,96\n', 'If "5136" and "96" are one number'],
    ['the same below 1', '0,00019\n0,00001\n', 'If "0,00001" is one number'],
    [
      'both decimal marks',
      '1,5;2;3\n1.5;2;3\n',
      'Line 2 has "1.5", which does not seem to have the decimal mark of "1,5"',
    ],
    ['thousands that show late', '5.137;2;3\n1.234.567;2;3\n', 'decimal mark of "5.137" on line 1'],
    [
      'a point that may be either',
      '5.137;950;85.856\n'.repeat(4),
      'Line 1 has "5.137", and no other number shows',
    ],
    [
      'a comma that may be either',
      '"5,137","9,500","85,856"\n'.repeat(4),
      'Line 1 has "5,137", and no other number shows',
    ],
    ['mixed units', '5.1k,950,3\n', 'the unit of "5.1k"'],
    ['a unit further on', '5.1,9.5,3 MΩ\n', 'Line 1 has "3 MΩ"'],
    ['addresses without values', '0\n1\n2\n3\n4\n5\n6\n7\n', 'the first column is an index'],
    ['a remark beside addresses', 'a,b,c\n0,7,good\n', 'Line 2, cell 3 must be a number'],
    ['a word', `${row}7,OVLD,9\n`, 'Line 2, cell 2 must be a number, but it is "OVLD"'],
    ['a date', `${row}7,1.5.2024,9\n`, 'Line 2, cell 2 must be a number'],
    ['bits of another width', '01100110\n'.repeat(12), 'Line 1 has 8 cells'],
  ])('%s', async (_name, file, words) => {
    expect(await read(file)).toEqual(refusal(words));
  });
});
