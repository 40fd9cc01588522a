// The library's functions for pages as files. They check their arguments and load the kernels.

import { loadKernels } from '../kernels/module.js';
import type { Verdict } from '../kernels/verify.js';
import { type ByteSource, typeOf } from '../model/bytes.js';
import { quote } from '../model/errors.js';
import type { Options } from '../model/options.js';
import { invalid, parseParameters } from '../model/parameters.js';
import type { Shape } from '../model/shape.js';
import * as convert from './convert.js';
import { badInput } from './format.js';
import { PAGE_FORMATS, type PageFormat } from './table.js';
import { verifyInput, verifyInputStream } from './verdict.js';

export type { PageFormat };

type Chunks = AsyncGenerator<Uint8Array, void>;

/**
 * Checks pages, or a stream of them, against limits that no scheme need serve. They are packed
 * bytes, unless `format` names another form, or is `'auto'` to have it recognised by content.
 */
export async function verify(
  options: Options,
  pages: Uint8Array | ArrayBuffer | ByteSource,
  format?: PageFormat | 'auto',
): Promise<Verdict> {
  await loadKernels();
  const input = {
    parameters: parseParameters(options),
    format: format === 'auto' ? undefined : requireFormat(format ?? 'bytes'),
    assumed: format === undefined,
  };
  if (ArrayBuffer.isView(pages)) return verifyInput(pages, input);
  if (isBuffer(pages)) return verifyInput(new Uint8Array(pages), input);
  if (isIterable(pages)) return verifyInputStream(pages, input);
  throw badInput('The pages must be a Uint8Array, an ArrayBuffer or a stream of Uint8Arrays.');
}

/** The pages in a file of a format. Rejects with `invalid-body`, naming a line or a page. */
export async function readPages(
  format: PageFormat,
  input: Uint8Array,
  n: number | Shape,
): Promise<Uint8Array> {
  await loadKernels();
  const pages = convert.readPages(requireFormat(format), input, shapeOf(n));
  return format === 'bytes' || pages.length === pages.buffer.byteLength ? pages : pages.slice();
}

/** Pages as a file of a format. */
export async function writePages(
  format: PageFormat,
  pages: Uint8Array,
  n: number | Shape,
): Promise<Uint8Array> {
  await loadKernels();
  return convert.writePages(requireFormat(format), pages, shapeOf(n));
}

/** The length of what `writePages` returns for so many pages. */
export function writtenLength(format: PageFormat, pageCount: number, n: number | Shape): number {
  return convert.writtenLength(requireFormat(format), pageCount, shapeOf(n));
}

/** The same bytes as `readPages`, in bounded memory. A chunk may end within a page. */
export async function* readPageStream(
  format: PageFormat,
  source: ByteSource,
  n: number | Shape,
): Chunks {
  yield* convert.readPageStream(requireFormat(format), source, shapeOf(n));
}

/**
 * The same bytes as `writePages`, in bounded memory. An npy file starts with its number of pages,
 * so give `pageCount` for it, or the packed pages are held until the source ends.
 */
export async function* writePageStream(
  format: PageFormat,
  source: ByteSource,
  n: number | Shape,
  pageCount?: number,
): Chunks {
  if (pageCount !== undefined && !(Number.isSafeInteger(pageCount) && pageCount >= 0)) {
    throw invalid('pageCount', 'pageCount must be a whole number.');
  }
  yield* convert.writePageStream(requireFormat(format), source, shapeOf(n), pageCount);
}

function requireFormat(format: PageFormat): PageFormat {
  if (PAGE_FORMATS.includes(format)) return format;
  const choices = PAGE_FORMATS.join(', ');
  throw invalid('format', `format must be one of ${choices}, but it is ${quote(String(format))}.`);
}

/** Anything with `rows` and `columns` is a shape, so a codec or a plan can stand for its own. */
function shapeOf(n: number | Shape): Shape {
  const sides = typeof n === 'object' && n ? { rows: n.rows, columns: n.columns } : { n };
  const { shape } = parseParameters({ ...sides, p: 1 }).constraint;
  const [name] = Object.entries(sides).find(([, side]) => typeof side !== 'number') ?? [];
  if (name) throw invalid(name, `${name} must be a number here, such as codec.${name}.`);
  return shape;
}

function isBuffer(value: unknown): value is ArrayBuffer {
  return typeOf(value).endsWith('ArrayBuffer');
}

function isIterable(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return Symbol.asyncIterator in value || Symbol.iterator in value;
}
