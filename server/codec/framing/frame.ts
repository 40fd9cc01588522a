// The layout of a frame, and how frames are written to and read from the kernels' buffer.
//
// Format (Frames): a frame starts on a new page, with a header of 16 bytes. Numbers are little-endian.
//
//   0           6        9       10          16
//   | checksum  | length | flags | previous  | data …
//
// The flags are the version, plus 128 on the last frame. Every other frame is full, so a
// message divides into equal stretches of pages, with a frame at the start of each.

import type { Code } from '../kernels/code.js';
import { type Hasher, type Machine } from '../kernels/machine.js';
import { type BadPage, type Corrections, noCorrections, PageStatus } from '../kernels/reports.js';
import { viewOf } from '../model/bytes.js';
import { unitOf } from '../model/unit.js';
import { MAX_LISTED, notInCode } from './failures.js';
import { type Choice, Layout } from './layout.js';

export const HEADER_BYTES = 16;
const VERSION = 1;
/** Format (Frames): a full frame has the fewest pages that hold this many bits. */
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
    const dataPages = Math.ceil(FULL_FRAME_BITS / code.payloadBits);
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

function readHeader({ numbers }: Hasher, start: number): Header {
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
function checksumOf(buffer: Hasher, start: number, length: number): number {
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

/** A frame whose checksum agrees. */
export interface IntactFrame {
  intact: true;
  header: Header;
  pageCount: number;
  /** A view of the buffer, to be copied before the kernels are called again. */
  data: Uint8Array;
  corrections: Corrections;
}

export interface DamagedFrame {
  intact: false;
  /** The header, if it is plausible. Random bytes are, about once in 2¹⁸ times for small pages. */
  header: Header | undefined;
  /** The pages that the frame is taken to have, of those that were given. */
  pageCount: number;
  cause: string;
  badPages: BadPage[];
}

export type Frame = IntactFrame | DamagedFrame;

/** Opens the frame in each stretch that `bytes` reach into, or in one. They must fit a batch. */
export function openFrames(layout: FrameLayout, bytes: Uint8Array): [Frame, ...Frame[]] {
  const { code } = layout;
  const pageCount = Math.floor(bytes.length / code.pageBytes);
  return layout.withMachine((machine) => {
    machine.decode(viewOf(bytes, 0, pageCount * code.pageBytes), code.payloadBits);
    const frames: [Frame, ...Frame[]] = [openStretch(machine, layout, 0, pageCount)];
    while (frames.length * layout.storedBytes < bytes.length) {
      frames.push(openStretch(machine, layout, frames.length, pageCount));
    }
    return frames;
  });
}

/** Opens the frame at the start of `bytes`. Under a wrong code, that costs only a header's pages. */
export function probeFrame(layout: FrameLayout, bytes: Uint8Array): Frame {
  const { code } = layout;
  const headerBytes = layout.pagesInFrame(0) * code.pageBytes;
  const [frame] = openFrames(layout, bytes.subarray(0, headerBytes));
  if (frame.intact || frame.badPages.length || bytes.length <= headerBytes) return frame;
  const { length } = layout.withMachine((machine) => readHeader(machine, 0));
  if (length > layout.unit.payloadBytes) return frame;
  return openFrames(layout, bytes.subarray(0, layout.pagesInFrame(length) * code.pageBytes))[0];
}

/** `decodedPages` are in the machine. The checks go in the order that the format gives. */
function openStretch(
  machine: Machine,
  layout: FrameLayout,
  stretch: number,
  decodedPages: number,
): Frame {
  const { reports, payload } = machine;
  const [first, start] = [stretch * layout.unit.dataPages, stretch * machine.groupBytes];
  const present = Math.min(layout.unit.dataPages, decodedPages - first);
  const readable = reports.firstBad(first, first + present) - first;
  const damaged = (cause: string, read?: Header): DamagedFrame => {
    const header = read && !faultOfHeader(read, layout) ? read : undefined;
    let pageCount = header ? Math.min(present, layout.pagesInFrame(header.length)) : present;
    const isErased = (page: number) => reports.statusOf(first + page) === PageStatus.Erased;
    // Without a header, erased pages at the end are likelier to be padding than part of the frame.
    if (!header && !isErased(0)) {
      while (pageCount > layout.pagesInFrame(0) && isErased(pageCount - 1)) pageCount--;
    }
    const badPages = reports.badPages(first, first + pageCount, MAX_LISTED);
    return { intact: false, header, pageCount, cause, badPages };
  };

  if (present < layout.pagesInFrame(0)) return damaged('pages are missing from the end');
  if (readable < layout.pagesInFrame(0)) return damaged(notInCode(layout.code));
  const header = readHeader(machine, start);
  if (header.length > layout.unit.payloadBytes) return damaged("the frame's header is damaged");
  const pageCount = layout.pagesInFrame(header.length);
  if (present < pageCount) {
    const cause = `the frame should have ${pageCount} pages, so pages are missing or it is damaged`;
    return damaged(cause, header);
  }
  if (readable < pageCount) return damaged(notInCode(layout.code), header);
  if (checksumOf(machine, start, header.length) !== header.checksum) {
    return damaged("the frame's checksum does not agree", header);
  }
  const data = payload.subarray(start + HEADER_BYTES, start + HEADER_BYTES + header.length);
  const corrections = reports.count(first, first + pageCount, noCorrections());
  return { intact: true, header, pageCount, data, corrections };
}
