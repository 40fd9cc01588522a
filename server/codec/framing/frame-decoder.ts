// Decodes a message of frames: finds its scheme, checks that its frames belong together, and passes
// over the padding after the last.
//
// Decoding starts under the planner's choice. Only if the first frame fails are other codes tried.

import { addCorrections } from '../kernels/reports.js';
import { pieceAt, viewOf } from '../model/bytes.js';
import { EvengridError } from '../model/errors.js';
import { countPages as requireWholePageBytes } from '../model/shape.js';
import { Coder, type Output, type Position } from './coder.js';
import { damaged, type Remarks, salvageAdvice, surplus } from './failures.js';
import { faultOfHeader, type FrameLayout } from './frame.js';
import {
  type DamagedFrame,
  type Frame,
  type IntactFrame,
  missingPages,
  openFrames,
  probeFrame,
} from './frame-reader.js';
import type { Choice } from './layout.js';
import { findMistake } from './mistakes.js';
import { skipPadding } from './padding.js';
import type { Reader } from './reader.js';
import { SchemeSearch } from './scheme-search.js';

const OUT_OF_PLACE =
  'the frame is intact but out of place, so pages are missing, repeated, reordered or from another message';

/** A code under which the first frame failed. */
interface Miss {
  layout: FrameLayout;
  frame: DamagedFrame;
}

export class FrameDecoder extends Coder<FrameLayout> {
  /** Set from the failure of the first frame until a code is found under which it is intact. */
  #search: SchemeSearch | undefined;

  constructor(
    private readonly choice: Choice,
    chosen: FrameLayout,
    override readonly reader: Reader,
    position: Position,
  ) {
    super(chosen, position);
    if (!position.scheme || position.scheme === chosen.code.scheme.id) return;
    this.layout = new SchemeSearch(choice).layoutOf(position.scheme) ?? chosen;
  }

  /** While the search goes on, the input must cover the first frame of every code to try. */
  get unitBytes(): number {
    return this.reader.unitBytes(this.#search?.longest ?? this.layout);
  }

  override get batchBytes(): number {
    return (this.#search ? 1 : this.reader.batchUnits(this.layout)) * this.unitBytes;
  }

  override preview(input: Uint8Array): void {
    if (this.#endsUnevenly(input)) this.position.unevenLength = input.length;
  }

  take(input: Uint8Array, last: boolean, output: Output): number {
    if (this.#search && !this.#findScheme(this.#search, input, last)) return 0;
    const { position, layout, reader, batchBytes, unitBytes } = this;
    const end = last ? input.length : input.length - (input.length % unitBytes);
    if (end === 0 && !last) return 0;

    const ending = last && end > batchBytes ? this.#openEnding(input, output) : undefined;
    const endingAt = ending ? end - (end % unitBytes || unitBytes) : end;
    let at = 0;
    while (position.messagePages === undefined && (at < end || at === 0)) {
      const batch = viewOf(input, at, Math.min(at + batchBytes, endingAt));
      const frames = ending && at === endingAt ? [ending] : openFrames(reader, layout, batch);
      if (!position.scheme && !frames[0]?.data) {
        this.#search = new SchemeSearch(this.choice);
        return this.take(input, last, output);
      }
      output.reserve(dataBytesOf(frames));
      for (const frame of frames) {
        const stretch = viewOf(input, at, (at += unitBytes));
        this.#accept(frame, stretch, last && at >= end, output);
        if (frame.header?.last) break;
      }
    }
    for (; at < end; at += unitBytes) this.#requirePadding(viewOf(input, at, at + unitBytes));
    return end;
  }

  /** Opens the last frame ahead of the others, so that the payload can be allocated in one piece. */
  #openEnding(input: Uint8Array, output: Output): IntactFrame | undefined {
    const { layout, reader, unitBytes } = this;
    if (reader.learns) return undefined;
    const fullFrames = Math.ceil(input.length / unitBytes) - 1;
    const [frame] = openFrames(reader, layout, input.subarray(fullFrames * unitBytes));
    if (!frame.data) return undefined;
    output.reserve(fullFrames * layout.unit.payloadBytes + frame.data.length);
    return { ...frame, data: frame.data.slice() };
  }

  #accept(frame: Frame, stretch: Uint8Array, isFinal: boolean, output: Output): void {
    const { position, layout } = this;
    const isFirst = position.page === 0;
    if (!frame.data) {
      this.#requireEvenEnd(stretch);
      throw this.#damaged(stretch, frame, { advice: salvageAdvice(isFirst, !isFinal) });
    }
    const { header, pageCount } = frame;
    const frameBytes = pageCount * this.reader.pageBytes;
    position.scheme = layout.code.scheme.id;
    position.previous ??= position.assumedPrevious = header.previous;
    const fault = faultOfHeader(header, layout);
    if (fault) throw this.#damaged(stretch, { pageCount, cause: fault }, { isFirst });
    const cause =
      (header.previous !== position.previous && OUT_OF_PLACE) ||
      (frameBytes > stretch.length && missingPages(pageCount)) ||
      (isFinal && !header.last && 'the pages that follow this frame are missing');
    if (cause) {
      const doubts = isFirst && frameBytes > stretch.length;
      const remarks = { isFirst: doubts, advice: salvageAdvice(false, true) };
      throw this.#damaged(stretch, { pageCount, cause }, remarks);
    }

    position.previous = header.checksum;
    position.page += pageCount;
    addCorrections(this.corrections, frame.corrections);
    if (header.last) position.messagePages = position.page;
    if (frameBytes === stretch.length) return output.append(frame.data);
    // Judging the padding may overwrite the kernels' buffer.
    const data = frame.data.slice();
    this.#requirePadding(stretch.subarray(frameBytes));
    output.append(data);
  }

  /** `input` follows the last frame, and reaches no further than the end of a stretch. */
  #requirePadding(input: Uint8Array): void {
    const { position, layout } = this;
    const { code } = layout;
    const cells = this.reader.cellsOf(input);
    const firstPage = position.page;
    const pages = cells.subarray(skipPadding(layout, cells, position));
    this.erased?.push({ firstPage, pages: cells });
    if (pages.length === 0) return;
    const keepBytes = (position.messagePages ?? 0) * code.pageBytes;
    const advice =
      'Only a tail of all 0x00 or all 0xFF is ignored. ' +
      `The message itself is intact: keep the first ${keepBytes} bytes of the packed pages.` +
      (layout.protection.hasParity ? '' : ' If the rest is parity, give parity=pages and its ber.');
    try {
      requireWholePageBytes(position.page * code.pageBytes + pages.length, code.constraint.shape);
    } catch (error) {
      if (!(error instanceof EvengridError)) throw error;
      throw new EvengridError(error.code, `${error.message} ${advice}`, { keepBytes });
    }
    const cause = 'surplus pages follow the last frame';
    const damage = { pages, firstPage: position.page, cause };
    throw surplus(layout, damage, { advice, details: { keepBytes } });
  }

  /**
   * Whether `input` ends within a page, which readings never do. An erased part of a page is excused
   * as padding, unless the first page is erased too.
   */
  #endsUnevenly(input: Uint8Array): boolean {
    const { code, protection } = this.layout;
    const extra = input.length % this.reader.pageBytes;
    if (extra === 0) return false;
    const isErased = (page: Uint8Array) => protection.erasedTo(page, code) !== undefined;
    return !isErased(input.subarray(-extra)) || isErased(input.subarray(0, code.pageBytes));
  }

  /** Where a frame fails and the input ends within its stretch, a partial page is the likelier cause. */
  #requireEvenEnd(stretch: Uint8Array): void {
    const { pageBytes, constraint } = this.layout.code;
    if (stretch.length >= pageBytes && !this.#endsUnevenly(stretch)) return;
    requireWholePageBytes(this.position.page * pageBytes + stretch.length, constraint.shape);
  }

  /** The error for a frame at the start of `stretch`, which is where the decoder stands. */
  #damaged(
    stretch: Uint8Array,
    frame: Pick<DamagedFrame, 'pageCount' | 'cause'> & Partial<DamagedFrame>,
    remarks: Remarks,
  ): EvengridError {
    const { layout } = this;
    const cells = this.reader.cellsOf(stretch);
    const { pageBytes } = layout.code;
    const count = frame.pastRepair
      ? this.#pagesToBlame(cells, frame as DamagedFrame)
      : Math.min(frame.pageCount, Math.floor(cells.length / pageBytes));
    const pages = cells.subarray(0, count * pageBytes);
    return damaged(layout, { ...frame, pages, firstPage: this.position.page }, remarks);
  }

  /** Without a header, erased pages at the end are likelier to be padding than part of the frame. */
  #pagesToBlame(cells: Uint8Array, { header, pageCount }: DamagedFrame): number {
    const { code, protection } = this.layout;
    const isErased = (page: number) =>
      protection.erasedTo(pieceAt(cells, page, code.pageBytes), code) !== undefined;
    if (header || isErased(0)) return pageCount;
    while (pageCount > this.layout.pagesInFrame(0) && isErased(pageCount - 1)) pageCount--;
    return pageCount;
  }

  /** Tries each code on the first frame. False if that needs more input. */
  #findScheme(search: SchemeSearch, input: Uint8Array, last: boolean): boolean {
    const { reader } = this;
    const misses: Miss[] = [];
    do {
      if (!last && input.length < this.unitBytes) return false;
      const found = reader.onSameInput(() => {
        return search.layouts.slice(misses.length).find((layout) => {
          const frame = probeFrame(reader, layout, input);
          if (!frame.data) misses.push({ layout, frame });
          return frame.data;
        });
      });
      if (!found) continue;
      [this.layout, this.#search] = [found, undefined];
      this.position.scheme = found.code.scheme.id;
      return true;
    } while (search.widen());
    throw this.#unrecognised(search, misses, input, last);
  }

  /**
   * Blames the first frame of the scheme whose header is plausible. Where there is none, or there
   * are several, it blames the longest of their first frames, which covers the others.
   */
  #unrecognised(search: SchemeSearch, misses: Miss[], input: Uint8Array, last: boolean): Error {
    const { reader } = this;
    if (input.length === 0) {
      const cause = 'there are no pages, and even an empty payload has one';
      return this.#damaged(input, { pageCount: 0, cause }, {});
    }
    reader.requireContrast();
    const plausible = misses.filter(({ frame }) => frame.header);
    const reach = ({ layout, frame }: Miss) => (frame.header ? frame.pageCount : layout.unit.pages);
    const suspects = plausible.length ? plausible : misses;
    const blamed = suspects.reduce((a, b) => (reach(b) > reach(a) ? b : a));
    const layout = (this.layout = blamed.layout);
    const stretch = input.subarray(0, reader.unitBytes(layout));
    this.#requireEvenEnd(stretch);

    let { frame } = blamed;
    if (!plausible.length) {
      requireWholePageBytes(this.position.unevenLength ?? 0, layout.code.constraint.shape);
      // A probe stops at the header, but every page that is past repair is to be named.
      const [whole] = reader.readsPagesAlone(layout)
        ? openFrames(reader, layout, stretch)
        : [frame];
      if (!whole.data) frame = whole;
      if (misses.length > 1)
        frame = { ...frame, cause: 'no scheme finds the start of a message here' };
    }
    const isFollowed = !last || input.length > stretch.length;
    const mayBeFull = this.#pagesToBlame(reader.cellsOf(stretch), frame) === layout.unit.pages;
    const head = input.subarray(0, reader.unitBytes(search.longest));
    const opens = (pages: Uint8Array) => search.opens(reader, pages);
    return this.#damaged(stretch, frame, {
      isFirst: true,
      // None of the usual mistakes would leave the header readable.
      findMistake: () => (frame.header ? undefined : findMistake(reader.remedies(head), opens)),
      advice: salvageAdvice(true, isFollowed && mayBeFull && !frame.header?.last),
    });
  }
}

/** The data in the frames that come before any damage, up to the last of a message. */
function dataBytesOf(frames: Frame[]): number {
  let length = 0;
  for (const frame of frames) {
    if (!frame.data) break;
    length += frame.data.length;
    if (frame.header.last) break;
  }
  return length;
}
