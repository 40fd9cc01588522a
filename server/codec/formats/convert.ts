// Converts packed pages to and from a stated format, at once or as a stream. Both ways give the
// format's converter the same pieces, so they have the same results and the same errors.

import { loadKernels } from '../kernels/module.js';
import {
  allocateBytes,
  byteChunks,
  type ByteSource,
  PieceReader,
  requireBytes,
} from '../model/bytes.js';
import { bytesPerPage, bytesPerRow, cellsPerPage, countPages, type Shape } from '../model/shape.js';
import { foreignFileError } from './foreign.js';
import { badInput, type Converter, type PageParser, PIECE_BYTES } from './format.js';
import { FORMATS, type PageFormat } from './table.js';

type Chunks = AsyncGenerator<Uint8Array, void>;

/** The most pages that `length` bytes can hold in a format, or in whichever they turn out to be. */
export function maxPageCountIn(format: PageFormat | undefined, length: number, shape: Shape) {
  const packed = format === undefined || format === 'bytes' || format === 'pbm';
  return Math.ceil(length / (packed ? bytesPerPage(shape) : cellsPerPage(shape)));
}

/** The pages in `input`, as the start of a new buffer. Under `bytes`, they are `input` itself. */
export function readPages(format: PageFormat, input: Uint8Array, shape: Shape): Uint8Array {
  requireBytes(input, 'pages');
  const { converter } = FORMATS[format];
  if (!converter) return writePages('bytes', input, shape);
  const parser = parserOf(converter, shape, input.length);
  const pages = allocateBytes(maxPageCountIn(format, input.length, shape) * bytesPerPage(shape));
  let length = 0;
  for (let start = 0; start < input.length; start += PIECE_BYTES) {
    const end = start + PIECE_BYTES;
    const rows = parser.take(input.subarray(start, end), end >= input.length);
    pages.set(rows, length);
    length += rows.length;
  }
  return pages.subarray(0, length);
}

/** The same bytes as `readPages`, in bounded memory. A chunk may end within a page. */
export async function* readPageStream(
  format: PageFormat,
  source: ByteSource,
  shape: Shape,
): Chunks {
  const { converter } = FORMATS[format];
  if (!converter) return yield* wholePageStream(source, shape);
  await loadKernels();
  const parser = parserOf(converter, shape);
  for await (const { bytes, last } of new PieceReader(source).pieces(PIECE_BYTES)) {
    if (bytes.length) yield parser.take(bytes, last);
  }
}

/** The length of what `writePages` returns for so many pages. */
export function writtenLength(format: PageFormat, pageCount: number, shape: Shape): number {
  const { converter } = FORMATS[format];
  if (!converter) return pageCount * bytesPerPage(shape);
  const headerLength = converter.header?.(pageCount, shape).length ?? 0;
  return headerLength + converter.length(pageCount * shape.rows, shape);
}

/** `pages` written out in a format. Under `bytes`, that is `pages` itself. */
export function writePages(format: PageFormat, pages: Uint8Array, shape: Shape): Uint8Array {
  const pageCount = countPages(requireBytes(pages, 'pages').length, shape);
  const { converter } = FORMATS[format];
  if (!converter) return pages;
  const output = allocateBytes(writtenLength(format, pageCount, shape));
  const header = converter.header?.(pageCount, shape) ?? [];
  output.set(header);
  const offsetOf = (row: number) => header.length + converter.length(row, shape);
  const { rows, size } = batchFor(shape);
  for (let row = 0, from = 0; from < pages.length; row += rows, from += size) {
    const room = output.subarray(offsetOf(row), offsetOf(row + rows));
    converter.write(pages.subarray(from, from + size), shape, row, room);
  }
  return output;
}

/**
 * The same bytes as `writePages`, in bounded memory. A format whose header counts the pages needs
 * `pageCount` for that. Without it, the packed pages are held until the source ends.
 */
export async function* writePageStream(
  format: PageFormat,
  source: ByteSource,
  shape: Shape,
  pageCount?: number,
): Chunks {
  const { converter } = FORMATS[format];
  let pages: ByteSource = wholePageStream(source, shape, pageCount);
  if (!converter) {
    yield* pages;
    return;
  }
  await loadKernels();
  if (converter.header) {
    if (pageCount === undefined) ({ pages, pageCount } = await holdPages(pages, shape));
    yield converter.header(pageCount, shape);
  }
  let row = 0;
  for await (const { bytes } of new PieceReader(pages).pieces(batchFor(shape).size)) {
    const end = row + bytes.length / bytesPerRow(shape);
    const output = allocateBytes(converter.length(end, shape) - converter.length(row, shape));
    converter.write(bytes, shape, row, output);
    yield output;
    row = end;
  }
}

/** A converter's parser, which first refuses by name a file of a kind that cannot be read. */
function parserOf(converter: Converter, shape: Shape, length?: number): PageParser {
  let parser: PageParser | undefined;
  return {
    take(piece, last) {
      const refusal = parser ? undefined : foreignFileError(piece);
      if (refusal) throw refusal;
      parser ??= converter.parser(shape, length);
      return parser.take(piece, last);
    },
  };
}

/** Writing goes by rows, since one large page alone is 16 MiB of text. */
function batchFor(shape: Shape): { rows: number; size: number } {
  const rows = Math.floor(PIECE_BYTES / bytesPerRow(shape));
  return { rows, size: rows * bytesPerRow(shape) };
}

async function* wholePageStream(source: ByteSource, shape: Shape, expected?: number): Chunks {
  let length = 0;
  for await (const chunk of byteChunks(source)) {
    length += chunk.length;
    yield chunk;
  }
  const pageCount = countPages(length, shape);
  if (pageCount === (expected ?? pageCount)) return;
  throw badInput(`pageCount is ${expected}, but the stream holds ${pageCount} pages.`);
}

async function holdPages(source: ByteSource, shape: Shape) {
  const pages: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of byteChunks(source)) {
    pages.push(new Uint8Array(chunk));
    length += chunk.length;
  }
  return { pages, pageCount: countPages(length, shape) };
}
