import { allocateBytes, type ByteSource, countPages, PieceReader, requireBytes } from '../bytes.js';
import { bytesPerPage } from '../constraint.js';
import { EvengridError, quote } from '../errors.js';
import { parseParameters } from '../parameters.js';
import { loadKernels } from '../wasm/kernels.js';
import { concatenate, type Format, PIECE_BYTES } from './format.js';
import { pbm } from './pbm.js';
import { text } from './text.js';

export const PAGE_FORMATS = ['bytes', 'text', 'pbm'] as const;
export type PageFormat = (typeof PAGE_FORMATS)[number];

type Chunks = AsyncGenerator<Uint8Array, void>;

/** The pages that `input` spells. Under `bytes`, that is `input` itself. */
export function readPages(format: PageFormat, input: Uint8Array, n: number): Uint8Array {
  const parser = formatFor(format, n)?.parser(n);
  requireBytes(input, 'pages');
  if (!parser) return wholePages(input, n);
  const rows: Uint8Array[] = [];
  for (let start = 0; start < input.length; start += PIECE_BYTES) {
    const end = start + PIECE_BYTES;
    rows.push(parser.take(input.subarray(start, end), end >= input.length));
  }
  return concatenate(rows);
}

/** `pages` written out in a format. Under `bytes`, that is `pages` itself. */
export function writePages(format: PageFormat, pages: Uint8Array, n: number): Uint8Array {
  const writer = formatFor(format, n);
  requireBytes(pages, 'pages');
  return writer ? write(writer, pages, n, 0) : wholePages(pages, n);
}

/** The length of what `writePages` returns for so many pages. */
export function writtenLength(format: PageFormat, pageCount: number, n: number): number {
  return formatFor(format, n)?.length(pageCount, n) ?? pageCount * bytesPerPage(n);
}

/** The same bytes as `readPages`, in bounded memory. A chunk may end within a page. */
export async function* readPageStream(format: PageFormat, source: ByteSource, n: number): Chunks {
  const parser = formatFor(format, n)?.parser(n);
  if (!parser) return yield* wholePageStream(source, n);
  await loadKernels();
  for await (const { bytes, last } of new PieceReader(source).pieces(PIECE_BYTES)) {
    yield parser.take(bytes, last);
  }
}

/** The same bytes as `writePages`, in bounded memory. */
export async function* writePageStream(format: PageFormat, source: ByteSource, n: number): Chunks {
  const writer = formatFor(format, n);
  if (!writer) return yield* wholePageStream(source, n);
  await loadKernels();
  let page = 0;
  for await (const { bytes } of new PieceReader(source).pieces(batchPages(n) * bytesPerPage(n))) {
    yield write(writer, bytes, n, page);
    page += batchPages(n);
  }
}

/** Checks both arguments. Bare bytes need no conversion, so they have no `Format`. */
function formatFor(format: PageFormat, n: number): Format | undefined {
  parseParameters({ n, p: 1 });
  if (typeof n !== 'number') throw invalid('n', 'n must be a number here, such as codec.n.');
  if (PAGE_FORMATS.includes(format)) return { bytes: undefined, text, pbm }[format];
  const choices = PAGE_FORMATS.join(', ');
  throw invalid('format', `format must be one of ${choices}, but it is ${quote(String(format))}.`);
}

function invalid(parameter: string, message: string): EvengridError {
  return new EvengridError('invalid-parameter', message, { parameter });
}

function batchPages(n: number): number {
  return Math.ceil(PIECE_BYTES / bytesPerPage(n));
}

function write(format: Format, pages: Uint8Array, n: number, firstPage: number): Uint8Array {
  const pageBytes = bytesPerPage(n);
  const pageCount = countPages(firstPage * pageBytes + pages.length, n) - firstPage;
  const offsetOf = (page: number) =>
    format.length(firstPage + page, n) - format.length(firstPage, n);
  const output = allocateBytes(offsetOf(pageCount));
  for (let page = 0; page < pageCount; page += batchPages(n)) {
    const end = Math.min(page + batchPages(n), pageCount);
    const batch = pages.subarray(page * pageBytes, end * pageBytes);
    format.write(batch, n, firstPage + page, output.subarray(offsetOf(page), offsetOf(end)));
  }
  return output;
}

function wholePages(pages: Uint8Array, n: number): Uint8Array {
  countPages(pages.length, n);
  return pages;
}

async function* wholePageStream(source: ByteSource, n: number): Chunks {
  let length = 0;
  for await (const chunk of source) {
    length += requireBytes(chunk, 'chunk of a stream').length;
    yield chunk;
  }
  countPages(length, n);
}
