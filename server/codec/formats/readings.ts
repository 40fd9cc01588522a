// Reads measured values from a file of any form. The result is what the decoder takes: a
// little-endian float32 for each cell, in reading order, with NaN for one that could not be read.

import { unpackRows } from '../kernels/digits.js';
import { loadKernels } from '../kernels/module.js';
import { type ByteSource, joined, PieceReader, requireBytes, typeOf } from '../model/bytes.js';
import { ZERO } from '../model/characters.js';
import { EvengridError } from '../model/errors.js';
import type { Shape } from '../model/shape.js';
import { foreignFileError } from './foreign.js';
import {
  badInput,
  BYTES_PER_READING,
  bytesOf,
  type PageParser,
  PIECE_BYTES,
  requireWholePages,
} from './format.js';
import { NetpbmParser } from './netpbm-parser.js';
import { Elements } from './npy-elements.js';
import { elementSizeIn } from './npy-header.js';
import { allocateFloats, floatsOf, ReadingArray } from './npy-readings.js';
import { isPgm, Lookahead, recognise } from './recognise.js';
import { extensionOf, formatOfName, PGM, type ReadingFormat } from './table.js';
import { TextParser } from './text-parser.js';
import { ReadingTable } from './text-readings.js';
import type { Statement } from './verdict.js';

export interface ReadingStatement extends Omit<Statement, 'format'> {
  readonly format?: ReadingFormat | undefined;
  /** The most bytes that `readReadings` may return. */
  readonly maxBytes?: number;
}

export interface FoundReadings<Values> {
  readonly values: Values;
  readonly format: ReadingFormat;
}

/** The most of a stream's chunk that is converted at once. */
const SLICE_BYTES = 1 << 20;

/** The readings in `input`. Those of a float32 array are a view of it. */
export function readReadings(
  input: Uint8Array,
  statement: ReadingStatement,
): FoundReadings<Uint8Array> {
  const format = formatOf(requireBytes(input, 'readings'), statement);
  const parts = [];
  if (input.length) {
    const parser = parserOf(format, input, statement.parameters.constraint.shape, input.length);
    const { maxBytes = Infinity } = statement;
    // Only an input that is sure to fit is converted in one piece.
    const fits = BYTES_PER_READING * maxCellsIn(format, input.length, input) <= maxBytes;
    const size = takesAnySize(format) && fits ? input.length : PIECE_BYTES;
    for (let start = 0, length = 0; start < input.length; start += size) {
      const values = parser.take(input.subarray(start, start + size), start + size >= input.length);
      if ((length += values.length) > maxBytes) throw tooManyReadings(maxBytes);
      parts.push(values);
    }
  }
  return { values: joined(parts), format };
}

function tooManyReadings(maxBytes: number): EvengridError {
  return new EvengridError(
    'too-large',
    `At ${BYTES_PER_READING} bytes a cell, the readings take more than the limit of ${maxBytes} ` +
      'bytes. Send fewer sectors at a time, or use the command line.',
  );
}

/** `readReadings` in bounded memory. A chunk may end within a page, and be a view of the source's. */
export async function readReadingStream(
  source: ByteSource,
  statement: ReadingStatement,
): Promise<FoundReadings<ByteSource>> {
  await loadKernels();
  const input = new Lookahead(source);
  try {
    const head = await input.peek(statement.format === 'bytes' ? 1 : PIECE_BYTES);
    const format = formatOf(head, statement);
    if (!head.length) return { values: [], format };
    const parser = parserOf(format, head, statement.parameters.constraint.shape);
    return { values: valuesOf(input, format, parser), format };
  } catch (error) {
    await input.close();
    throw error;
  }
}

/** Any typed array of numbers as readings. Those of a Float32Array are a view of it. */
export function readingsOf(values: ArrayBufferView): Uint8Array {
  const type = typeOf(values);
  const [, name, bits] = /^(?:Big)?(Int|Uint|Float)(\d+)(?:Clamped)?Array$/.exec(type) ?? [];
  if (!name || !ArrayBuffer.isView(values)) {
    const cure = type === 'Array' ? ' Convert it with Float32Array.from(values.flat(2)).' : '';
    throw badInput(
      `The readings must be a typed array, such as a Float32Array, not ${type}.${cure}`,
    );
  }
  const kind = name === 'Int' ? 'i' : name === 'Uint' ? 'u' : 'f';
  return bytesOf(floatsOf(bytesOf(values), { kind, size: Number(bits) / 8, bigEndian: false }));
}

/** The most cells that `length` bytes can hold in a form. Their start, `head`, narrows it down. */
export function maxCellsIn(format: ReadingFormat | undefined, length: number, head?: Uint8Array) {
  const form = format ?? (head && formatOfContent(head));
  if (form === 'npy' && head) return Math.floor(length / elementSizeIn(head));
  // Either kind of image is read under the other's name.
  const mayBePbm = (form === 'pbm' || form === 'pgm') && !(head && isPgm(head));
  return !form || mayBePbm ? 8 * length : length;
}

function formatOf(head: Uint8Array, { format, name = '' }: ReadingStatement): ReadingFormat {
  const named = extensionOf(name) === PGM.extension ? 'pgm' : formatOfName(name);
  const stated = format ?? named;
  if (stated === 'bytes') return stated;
  const isGrey = isPgm(head);
  const isImage = !stated || stated === 'pbm' || stated === 'pgm';
  if (isImage && isGrey) return 'pgm';
  const refusal = foreignFileError(head, 'readings');
  if (refusal) throw refusal;
  if (stated === 'pgm' && recognise(head) === 'pbm') return 'pbm';
  return stated ?? formatOfContent(head);
}

/** Prose is read as text, whose refusal says more than a failure to decode its bytes would. */
function formatOfContent(head: Uint8Array): ReadingFormat {
  if (isPgm(head)) return 'pgm';
  const content = recognise(head);
  if (content === 'prose') return 'text';
  return content === 'unknown' || content === 'foreign' ? 'bytes' : content;
}

/** These forms need no pieces of `PIECE_BYTES`, which a stream would have to be copied into. */
function takesAnySize(format: ReadingFormat): boolean {
  return format === 'npy' || format === 'bytes';
}

function parserOf(
  format: ReadingFormat,
  head: Uint8Array,
  shape: Shape,
  length?: number,
): PageParser {
  if (format === 'bytes') return byteParser(shape);
  if (format === 'npy') return new ReadingArray(new Elements(head, shape, length));
  if (format === 'pgm') return new NetpbmParser(shape, 'PGM');
  return format === 'pbm' ? bitmapParser(shape) : new TextParser(new ReadingTable(shape));
}

function byteParser(shape: Shape): PageParser {
  let count = 0;
  return {
    take(piece, last) {
      count += piece.length;
      if (last) requireWholePages(count, shape);
      return readingsOf(piece);
    },
  };
}

function bitmapParser(shape: Shape): PageParser {
  const parser = new NetpbmParser(shape, 'PBM');
  return {
    take(piece, last) {
      const digits = unpackRows(parser.take(piece, last), shape.columns);
      const values = allocateFloats(digits.length);
      for (let at = 0; at < digits.length; at++) values[at] = (digits[at] as number) - ZERO;
      return bytesOf(values);
    },
  };
}

async function* valuesOf(input: Lookahead, format: ReadingFormat, parser: PageParser) {
  const pieces = takesAnySize(format)
    ? slicesOf(input)
    : new PieceReader(input).pieces(PIECE_BYTES);
  for await (const { bytes, last } of pieces) {
    const values = parser.take(bytes, last);
    if (values.length) yield values;
  }
}

async function* slicesOf(input: Lookahead) {
  for await (const chunk of input) {
    for (let start = 0; start < chunk.length; start += SLICE_BYTES) {
      yield { bytes: chunk.subarray(start, start + SLICE_BYTES), last: false };
    }
  }
  yield { bytes: new Uint8Array(0), last: true };
}
