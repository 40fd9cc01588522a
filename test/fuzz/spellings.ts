// Pages as other programs might write them, in ways that the readers must take.

import type { PageFormat, Shape } from '../../server/codec/index.js';
import { DESCRS, npyOf } from '../codec/formats/arrays.js';
import { packPage, unpackPages } from '../support/checker.js';
import type { Random } from './random.js';

type Page = number[][];

const CELLS = [
  ['0', '1'],
  ['0.0', '1.000e+00'],
  ['"0"', '"1"'],
  ['FALSE', 'True'],
];

export function spell(random: Random, format: PageFormat, bytes: Uint8Array, shape: Shape): Buffer {
  const pages = unpackPages(bytes, shape).map((page) => page.map((row) => Array.from(row)));
  if (format === 'npy') return asArray(random, pages, shape);
  if (format === 'pbm' && random.oneIn(2)) return asRawImages(random, pages, shape);
  const isColumn = shape.columns > 2 && random.oneIn(5);
  const lineEnd = random.pick(['\n', '\r\n', '\r']);
  const lines = (format === 'pbm' ? asPlainImages : isColumn ? asColumn : asTable)(
    random,
    pages,
    shape,
  );
  const text = lines.join(lineEnd) + lineEnd.repeat(random.below(2));
  if (random.oneIn(8)) return Buffer.from(`\ufeff${text}`, 'utf16le');
  return Buffer.from(random.oneIn(8) ? `\ufeff${text}` : text);
}

function asArray(random: Random, pages: Page[], { rows, columns }: Shape): Buffer {
  const stacked = pages.flat();
  const layout = random.pick([
    { pages, shape: undefined },
    { pages: [stacked], shape: [stacked.length, columns] },
    { pages: [[stacked.flat()]], shape: [pages.length * rows * columns] },
  ]);
  return npyOf(layout.pages, {
    descr: random.pick(DESCRS),
    version: random.between(1, 3),
    fortran: random.oneIn(2),
    shape: layout.shape,
  });
}

function asRawImages(random: Random, pages: Page[], { rows, columns }: Shape): Buffer {
  const header = () =>
    `P4\n${random.pick(['', '# 1 1\n'])}${columns}${random.pick([' ', '\n'])}${rows}\n`;
  return Buffer.concat(pages.flatMap((page) => [Buffer.from(header()), packPage(page)]));
}

const asides = (random: Random) => random.pick([[], [], [''], ['# page']]);

function asPlainImages(random: Random, pages: Page[], { rows, columns }: Shape): string[] {
  const separator = random.pick(['', ' ']);
  return pages.flatMap((page) => {
    return [
      'P1',
      ...asides(random),
      `${columns} ${rows}`,
      ...page.map((row) => row.join(separator)),
    ];
  });
}

function asColumn(random: Random, pages: Page[]): string[] {
  const cells = random.pick(CELLS);
  const label = random.pick<(address: number) => string>([
    () => '',
    (address) => `${address},`,
    (address) => `0x${address.toString(16)}\t`,
  ]);
  let address = 0;
  return pages.flatMap((page, index) => [
    ...random.pick([[], [`Page ${index}`], ['// 0x00']]),
    ...page.flat().map((cell) => label(address++) + cells[cell]),
  ]);
}

function asTable(random: Random, pages: Page[], { rows, columns }: Shape): string[] {
  const separator = random.pick(['', ' ', ',', ';', '\t', ', ']);
  const cells = separator && columns < 200 ? random.pick(CELLS) : CELLS[0];
  // With a side of 2, an index or a header row of numbers would be bits.
  const mayHaveLabels = separator !== '' && Math.min(rows, columns) > 2;
  const [hasHeader, hasIndex] = [
    mayHaveLabels && random.oneIn(3),
    mayHaveLabels && random.oneIn(3),
  ];
  const [first, prefix] = [random.below(2), random.pick(['', 'V'])];
  const names = Array.from({ length: columns }, (_, column) => prefix + (first + column));
  const corner = hasIndex ? [random.pick(['', 'row'])] : [];
  let label = first;
  const lineOf = (row: number[]) => {
    return [...(hasIndex ? [label++] : []), ...row.map((cell) => cells[cell])].join(separator);
  };
  return [
    ...(random.oneIn(4) ? ['Array 3 after forming, größe'] : []),
    ...(hasHeader ? [[...corner, ...names].join(separator)] : []),
    ...pages.flatMap((page) => [...asides(random), ...page.map(lineOf)]),
  ];
}
