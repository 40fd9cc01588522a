// Reads frames from pages, and says what is wrong with those that are not intact.

import type { Machine } from '../kernels/machine.js';
import { type Corrections, noCorrections } from '../kernels/reports.js';
import { MAX_LISTED, notInCode } from './failures.js';
import {
  checksumOf,
  faultOfHeader,
  type FrameLayout,
  type Header,
  HEADER_BYTES,
  mayBeHeader,
  readHeader,
} from './frame.js';
import type { Opened, Reader } from './reader.js';

/** Only crafted pages have more likely headers than this within one frame's length. */
const MAX_LIKELY_STARTS = 16;

/** A frame whose checksum agrees. */
export interface IntactFrame extends Opened {
  data: Uint8Array;
  header: Header;
  /** The pages that it was written with. The input may lack some that hold only parity. */
  pageCount: number;
  corrections: Corrections;
}

export interface DamagedFrame extends Opened {
  data?: undefined;
  /** The header, if it is plausible. Random bytes are, about once in 2¹⁸ times for small pages. */
  header: Header | undefined;
  /** The pages that its length asks for, if that is one that a frame can have. */
  claimedPages: number | undefined;
  /** The pages that the frame is taken to have, of those that were given. */
  pageCount: number;
  cause: string;
  pastRepair: number[];
}

export type Frame = IntactFrame | DamagedFrame;

/** Opens the frame in each stretch that `input` reaches into, or in one. They must fit a batch. */
export function openFrames(
  reader: Reader,
  layout: FrameLayout,
  input: Uint8Array,
  untilFailure = true,
) {
  const { pages } = layout.unit;
  const pageCount = Math.floor(input.length / reader.pageBytes);
  const judge = (machine: Machine, first: number, count: number) => {
    const frames: Frame[] = [];
    for (let index = 0; index < count; index++) {
      const given = Math.min(pages, pageCount - (first + index) * pages);
      frames.push(openStretch(machine, layout, index, given));
    }
    return frames;
  };
  return reader.open(layout, input, judge, untilFailure) as [Frame, ...Frame[]];
}

/** Opens the frame at the start of `input`. Under a wrong code, that mostly costs a header's pages. */
export function probeFrame(reader: Reader, layout: FrameLayout, input: Uint8Array): Frame {
  const open = (pages: number) =>
    openFrames(reader, layout, input.subarray(0, pages * reader.pageBytes))[0];
  if (!reader.readsPagesAlone(layout)) return open(layout.unit.pages);
  const frame = open(layout.pagesInFrame(0));
  return frame.data || !frame.claimedPages ? frame : open(frame.claimedPages);
}

/** The pages of `input`, from `from` and before `to`, that seem to start with a header. */
export function likelyStarts(
  reader: Reader,
  layout: FrameLayout,
  input: Uint8Array,
  from: number,
  to: number,
) {
  const { code, unit } = layout;
  const headerPages = layout.dataPagesFor(0);
  const starts: number[] = [];
  for (let first = from; first < to; first += unit.pages - headerPages + 1) {
    const end = Math.min(first + unit.pages, to + headerPages - 1);
    const pages = reader.cellsOf(input.subarray(first * reader.pageBytes, end * reader.pageBytes));
    const count = Math.floor(pages.length / code.pageBytes);
    layout.withMachine((machine) => {
      machine.decode(pages.subarray(0, count * code.pageBytes), code.payloadBits);
      for (let page = 0; page + headerPages <= count; page++) {
        const isRead = machine.reports.firstBad(page, page + headerPages) === page + headerPages;
        if (isRead && mayBeHeader(machine, page * code.payloadBits, layout))
          starts.push(first + page);
      }
    });
  }
  return starts.slice(0, MAX_LIKELY_STARTS);
}

/** Judges group `index` of the machine, for which the input had `given` pages, in the format's order. */
function openStretch(machine: Machine, layout: FrameLayout, index: number, given: number): Frame {
  const { reports, payload } = machine;
  const { unit, code } = layout;
  const [first, start] = [index * unit.dataPages, index * machine.groupBytes];
  const decoded = Math.min(unit.dataPages, machine.decodedPages - first);
  const readable = reports.firstBad(first, first + decoded) - first;
  const damaged = (cause: string, read?: Header): DamagedFrame => {
    const header = read && !faultOfHeader(read, layout) ? read : undefined;
    const claimedPages = read && layout.pagesInFrame(read.length);
    const pageCount = Math.min(given, (header && claimedPages) ?? given);
    // Parity pages say nothing of a frame that is cut short.
    const isCut = unit.parityPages > 0 && header && pageCount !== claimedPages;
    const pastRepair = isCut ? [] : machine.pastRepair(index, pageCount, MAX_LISTED);
    return { units: 1, header, claimedPages, pageCount, cause, pastRepair };
  };

  if (decoded < layout.dataPagesFor(0)) return damaged('pages are missing from the end');
  if (readable < layout.dataPagesFor(0)) return damaged(notInCode(code));
  const header = readHeader(machine, start);
  if (header.length > unit.payloadBytes) return damaged("the frame's header is damaged");
  const [dataPages, pageCount] = [
    layout.dataPagesFor(header.length),
    layout.pagesInFrame(header.length),
  ];
  if (decoded < dataPages || (decoded > dataPages && machine.hasCorrectedWholeGroups)) {
    return damaged(missingPages(pageCount), header);
  }
  if (readable < dataPages) return damaged(notInCode(code), header);
  if (checksumOf(machine, start, header.length) !== header.checksum) {
    return damaged("the frame's checksum does not agree", header);
  }
  const data = payload.subarray(start + HEADER_BYTES, start + HEADER_BYTES + header.length);
  const corrections = reports.count(first, first + dataPages, noCorrections());
  return { units: 1, header, pageCount, data, corrections };
}

export function missingPages(pageCount: number): string {
  return `the frame should have ${pageCount} pages, so pages are missing or it is damaged`;
}
