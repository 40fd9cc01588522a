// What the facade calls. An instance does one job, a code or a verifier, until it is reset.

import { rasterBytes, readRaster, writeRaster } from './bits/raster';
import { Code, Constraint } from './schemes/code';
import { createCode } from './schemes/table';
import { Verifier } from './verifier';

export { xxh64 } from './bits/checksum';
export { packDigits, packRows, unpackDigits, unpackRows } from './bits/digits';
export { allocate, resetHeap as reset } from './bits/memory';

let code = changetype<Code>(0);
let verifier = changetype<Verifier>(0);

/** Either `measurePayload` or `prepareCode` follows. */
export function selectScheme(kernel: i32, n: i32, m: i32, least: i32, most: i32): void {
  code = createCode(kernel, new Constraint(n, m, least, most));
}

/** The payload bits of a page, or 0 outside the scheme's range. `roughly` may give too many. */
export function measurePayload(roughly: bool): i32 {
  code.roughly = roughly;
  return max(code.measure(), 0);
}

/** What `measurePayload` chose for a sparse source, or 0. */
export function sourceWeight(): i32 {
  return code.sourceWeight;
}

/** Readies the code for pages, given what was measured here or in another instance. */
export function prepareCode(payloadBits: i32, sourceWeight: i32): void {
  code.sourceWeight = sourceWeight;
  code.prepare(payloadBits);
}

/** Encodes `count` pages of `bits` bits each. Returns how many it did before one failed. */
export function encodePages(payload: usize, firstBit: i32, bits: i32, to: usize, count: i32): i32 {
  for (let index = 0; index < count; index++, firstBit += bits, to += rasterBytes(code.page)) {
    if (!code.encode(payload, firstBit, bits)) return index;
    writeRaster(to, code.page);
  }
  return count;
}

/** The inverse of `encodePages`. */
export function decodePages(
  payload: usize,
  firstBit: i32,
  bits: i32,
  from: usize,
  count: i32,
): i32 {
  for (let index = 0; index < count; index++, firstBit += bits, from += rasterBytes(code.page)) {
    readRaster(code.page, from);
    if (!code.decode(payload, firstBit, bits)) return index;
  }
  return count;
}

/** The number of seeds that failed since the last call. */
export function takeRetries(): i32 {
  const retries = code.retries;
  code.retries = 0;
  return retries;
}

export function prepareVerifier(transitions: bool, n: i32, m: i32, least: i32, most: i32): void {
  verifier = new Verifier(new Constraint(n, m, least, most), transitions);
}

/** Writes a report on `count` pages, as `verifier.ts` describes. */
export function verifyPages(pages: usize, count: i32, report: usize, room: i32): void {
  verifier.verify(pages, count, report, room);
}
