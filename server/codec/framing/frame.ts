// The layout of a frame, and its header in the kernels' buffer.
//
// Format (Frames): a frame starts on a new page, with a header of 16 bytes. Numbers are little-endian.
//
//   0           6        9       10          16
//   | checksum  | length | flags | previous  | data …
//
// The flags are the version, plus 128 on the last frame. Every other frame is full, so a
// message divides into equal stretches of pages, with a frame at the start of each.

import type { Code } from '../kernels/code.js';
import type { Hasher } from '../kernels/machine.js';
import { unitOf } from '../model/unit.js';
import { type Choice, Layout } from './layout.js';

export const HEADER_BYTES = 16;
const VERSION = 1;
/** Format (Frames): without parity pages, a full frame has the fewest that hold these bits. */
const FULL_FRAME_BITS = 8 * 16 * 1024;

const CHECKSUM_BYTES = 6;
const LENGTH_AT = 6;
const LENGTH_MASK = 0xff_ffff;
const FLAGS_AT = 9;
const PREVIOUS_AT = 10;
const LAST = 128;

/** The sizes of frames under one code. Its unit is a full frame. */
export class FrameLayout extends Layout {
  constructor(choice: Choice, code: Code) {
    const dataPages = choice.protection.framePages ?? Math.ceil(FULL_FRAME_BITS / code.payloadBits);
    const parityPages = choice.protection.parityPages(dataPages);
    super(choice, code, unitOf(dataPages, parityPages, dataBytesIn(dataPages, code)));
  }

  dataPagesFor(length: number): number {
    return Math.ceil((8 * (HEADER_BYTES + length)) / this.code.payloadBits);
  }

  pagesInFrame(length: number): number {
    const dataPages = this.dataPagesFor(length);
    return dataPages + this.protection.parityPages(dataPages);
  }

  pagesInMessage(length: number): number {
    const { pages, payloadBytes } = this.unit;
    const fullFrames = Math.max(0, Math.ceil(length / payloadBytes) - 1);
    return fullFrames * pages + this.pagesInFrame(length - fullFrames * payloadBytes);
  }
}

/** The most data that a frame holds in so many data pages. */
export function dataBytesIn(dataPages: number, { payloadBits }: Code): number {
  return Math.max(0, Math.floor((dataPages * payloadBits) / 8) - HEADER_BYTES);
}

export interface Header {
  checksum: number;
  length: number;
  version: number;
  last: boolean;
  /** The checksum of the frame before, or 0. */
  previous: number;
}

/** Puts a frame at `start` in the buffer, and returns its checksum. */
export function writeFrame(
  buffer: Hasher,
  start: number,
  data: Uint8Array,
  last: boolean,
  previous: number,
): number {
  const { payload, numbers } = buffer;
  payload.set(data, start + HEADER_BYTES);
  // The length has three bytes, so the flags go in after it.
  numbers.setUint32(start + LENGTH_AT, data.length, true);
  numbers.setUint8(start + FLAGS_AT, VERSION + (last ? LAST : 0));
  writeChecksum(numbers, start + PREVIOUS_AT, previous);
  const checksum = checksumOf(buffer, start, data.length);
  writeChecksum(numbers, start, checksum);
  return checksum;
}

export function readHeader({ numbers }: Hasher, start: number): Header {
  const flags = numbers.getUint8(start + FLAGS_AT);
  return {
    checksum: readChecksum(numbers, start),
    length: numbers.getUint32(start + LENGTH_AT, true) & LENGTH_MASK,
    version: flags % LAST,
    last: flags >= LAST,
    previous: readChecksum(numbers, start + PREVIOUS_AT),
  };
}

/** Format (Frames): the checksum covers `previous`, which chains each frame to all before it. */
export function checksumOf(buffer: Hasher, start: number, length: number): number {
  return buffer.frameChecksum(start + CHECKSUM_BYTES, HEADER_BYTES - CHECKSUM_BYTES, length);
}

function readChecksum(numbers: DataView, at: number): number {
  return numbers.getUint32(at, true) + 2 ** 32 * numbers.getUint16(at + 4, true);
}

function writeChecksum(numbers: DataView, at: number, checksum: number): void {
  numbers.setUint32(at, checksum, true);
  numbers.setUint16(at + 4, checksum / 2 ** 32, true);
}

/** Why this release would never have written a header, if it would not. */
export function faultOfHeader({ version, last, length }: Header, layout: FrameLayout) {
  if (version !== VERSION) {
    return `frame version ${version} is unknown to this release, which reads version ${VERSION}; upgrade evengrid`;
  }
  return last || length === layout.unit.payloadBytes
    ? undefined
    : 'only the last frame may be short';
}

/** A quick test of whether a plausible header starts at bit `first` of the buffer. */
export function mayBeHeader(buffer: Hasher, first: number, { unit }: FrameLayout): boolean {
  const flags = buffer.field(first + 8 * FLAGS_AT, 8);
  const length = buffer.field(first + 8 * LENGTH_AT, 24);
  if (flags === VERSION) return length === unit.payloadBytes;
  return flags === VERSION + LAST && length <= unit.payloadBytes;
}
