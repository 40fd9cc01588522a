// Opens the reference decoder with the product's options. Only the sizes of the fill codes come
// from the product.
import { type Options, plan } from '../../server/codec/index.js';
import { limitsOf } from '../support/checker.js';
import { type DecodedPage, decodePage, type Given, type Shape } from './code.js';
import { type Code, codesFor } from './codes.js';
import { pagesOf } from './conventions.js';
import { decodeBits, decodeBlocks, decodeFrames, recognise } from './framings.js';

const FRAMINGS = { frames: decodeFrames, blocks: decodeBlocks, bits: decodeBits };

export function shapeOf(options: Options): Shape {
  return { n: Number(options.n), m: Number(options.m ?? 0), ...limitsOf(options) };
}

/** The codes that serve these options, by the specification. */
export async function referenceCodes(options: Options): Promise<Code[]> {
  const given: Record<string, Given> = {};
  for (const entry of (await plan(options)).schemes) {
    if (entry.available && entry.id.endsWith('-fill')) given[entry.id] = entry;
  }
  const shape = shapeOf(options);
  const kind = options.transitions !== undefined ? 'transitions' : shape.m ? 'subarrays' : 'lines';
  return codesFor(kind, shape, given, options.scheme);
}

export async function referenceDecode(options: Options, bytes: Uint8Array) {
  const codes = await referenceCodes(options);
  const pages = pagesOf(bytes, Number(options.n));
  const code = options.scheme ? codes[0] : recognise(codes, pages);
  return { scheme: code.scheme, payload: FRAMINGS[options.framing ?? 'frames'](code, pages) };
}

/** Each page's payload bits, seed and records. */
export function tracePages(code: Code, bytes: Uint8Array): DecodedPage[] {
  return pagesOf(bytes, code.n).map((page) => decodePage(code, page));
}
