// The header of numpy's .npy format, as `numpy.lib.format` describes it: a magic string, a version,
// a length, and a Python dictionary with the type, order and shape of the array.

import { asciiBytes, textOf } from '../model/characters.js';
import { quote } from '../model/errors.js';
import { cellsPerPage, describeShape, type Shape, shapeParameters } from '../model/shape.js';
import { badInput, PIECE_BYTES, requireWholePages } from './format.js';

const MAGIC = '\x93NUMPY';
const VERSION_AT = MAGIC.length;
const LENGTH_AT = VERSION_AT + 2;
/** numpy pads a header so that the data is aligned to 64 bytes, and ours all come to this. */
const WRITTEN_BYTES = 128;

/** The sizes in bytes of booleans, signed and unsigned integers, and floats. */
const SIZES = { b: [1], i: [1, 2, 4, 8], u: [1, 2, 4, 8], f: [2, 4, 8, 12, 16] };

const OTHER_KINDS: Partial<Record<string, string>> = {
  O: 'Python objects',
  c: 'complex numbers',
  S: 'strings',
  U: 'strings',
  M: 'dates',
  m: 'durations',
};

export interface CellType {
  readonly kind: keyof typeof SIZES;
  readonly size: number;
  readonly bigEndian: boolean;
}

export interface NpyHeader {
  readonly length: number;
  readonly type: CellType;
  /** The index that varies fastest in the file. In C order, that is the column. */
  readonly fastest: 'column' | 'row' | 'page';
  readonly pageCount: number;
}

export function isNpy(head: Uint8Array): boolean {
  return head[0] === MAGIC.charCodeAt(0) && textOf(head.subarray(0, MAGIC.length)) === MAGIC;
}

/** The header that `numpy.save` writes for an array of uint8 with three dimensions. */
export function writeNpyHeader(pageCount: number, { rows, columns }: Shape): Uint8Array {
  const fields = `{'descr': '|u1', 'fortran_order': False, 'shape': (${pageCount}, ${rows}, ${columns}), }`;
  const length = WRITTEN_BYTES - LENGTH_AT - 2;
  const header = new Uint8Array(WRITTEN_BYTES);
  header.set([...Array.from(MAGIC, (character) => character.charCodeAt(0)), 1, 0, length, 0]);
  header.set(asciiBytes(`${fields.padEnd(length - 1)}\n`), LENGTH_AT + 2);
  return header;
}

/** Reads the header in the first piece of a file, which must describe pages of this shape. */
export function readNpyHeader(piece: Uint8Array, shape: Shape): NpyHeader {
  if (!isNpy(piece)) {
    throw badInput('The input is not an npy file, which starts with \\x93NUMPY. Check the format.');
  }
  const version = piece[VERSION_AT] ?? 1;
  if (version < 1 || version > 3) {
    throw badInput(`The npy file has version ${version}, but only versions 1 to 3 are known.`);
  }
  const fieldsAt = LENGTH_AT + (version === 1 ? 2 : 4);
  const length =
    fieldsAt + piece.subarray(LENGTH_AT, fieldsAt).reduceRight((a, b) => 256 * a + b, 0);
  if (length > PIECE_BYTES) throw badInput(`The npy header is too long, at ${length} bytes.`);
  if (length > piece.length) throw badInput('The npy file ends within its header.');

  const fields = textOf(piece.subarray(fieldsAt, length));
  const field = (name: string, value: RegExp) => {
    const match = new RegExp(`["']${name}["']\\s*:\\s*${value.source}`).exec(fields);
    if (!match) throw badInput(`The npy header is damaged: it has no readable ${quote(name)}.`);
    return match[1] ?? '';
  };
  const type = cellTypeOf(field('descr', /(?:["']([^"']*)["']|\[)/));
  const fortranOrder = field('fortran_order', /(True|False)/) === 'True';
  const sides = Array.from(field('shape', /\(([\d\s,L]{0,400})\)/).match(/\d+/g) ?? [], Number);
  const fastest = !fortranOrder || isFlat(sides) ? 'column' : sides.length === 2 ? 'row' : 'page';
  return { length, type, fastest, pageCount: pageCountOf(sides, shape) };
}

/** The size of an element, or 1 if `head` does not show it. */
export function elementSizeIn(head: Uint8Array): number {
  const fields = textOf(head.subarray(0, WRITTEN_BYTES));
  return Number(/^.{10,12}\{'descr': '[<>][iuf]([248])'/s.exec(fields)?.[1] ?? 1);
}

/** `descr` is empty for a list of fields. */
function cellTypeOf(descr: string): CellType {
  const [, order, kind = '', size] = /^([<>|=]?)([a-zA-Z])(\d*)/.exec(descr) ?? [];
  if (kind in SIZES) {
    const type = { kind: kind as CellType['kind'], size: Number(size), bigEndian: order === '>' };
    if (SIZES[type.kind].includes(type.size)) return type;
  }
  const found = descr
    ? `${OTHER_KINDS[kind] ?? 'another type'} (dtype ${quote(descr)})`
    : 'records';
  throw badInput(
    `The npy array holds ${found}, but cells must be booleans, integers or floats. ` +
      "Save a.astype('uint8') instead.",
  );
}

/** A vector, or a matrix of one row or one column. */
function isFlat(sides: number[]): boolean {
  return sides.length === 1 || (sides.length === 2 && sides.includes(1));
}

function pageCountOf(sides: number[], shape: Shape): number {
  const count = sides.reduce((product, side) => product * side, 1);
  const [pageCount = 0, rows, columns] = sides.length === 2 ? [1, ...sides] : sides;
  const isStacked = sides.length === 2 && columns === shape.columns;
  if (isFlat(sides) || isStacked) {
    requireWholePages(count, shape);
    return count / cellsPerPage(shape);
  }
  if (sides.length === 3 && rows === shape.rows && columns === shape.columns) return pageCount;
  const page = `${shape.rows}, ${shape.columns}`;
  const pagesLast = sides.length === 3 && pageCount === shape.rows && rows === shape.columns;
  const cure = pagesLast
    ? 'Put the pages first, with numpy.moveaxis(a, 2, 0)'
    : rows === shape.columns && columns === shape.rows
      ? 'Exchange rows and columns'
      : `Check ${shapeParameters(shape)}`;
  throw badInput(
    `The npy array has shape (${sides.join(', ')}), but ` +
      `${describeShape(shape)} pages need (pages, ${page}), their rows stacked, or a flat array. ${cure}.`,
  );
}
