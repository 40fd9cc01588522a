// Decodes a message of frames: finds its scheme, checks that its frames belong together, and passes
// over the padding after the last.
//
// Decoding starts under the planner's choice. Only if the first frame fails are other codes tried.

import { addCorrections } from '../kernels/reports.js';
import { viewOf } from '../model/bytes.js';
import { EvengridError } from '../model/errors.js';
import { countPages } from '../model/shape.js';
import { Coder, type Output, type Position } from './coder.js';
import { damaged, type Remarks, SALVAGE_ADVICE } from './failures.js';
import {
  type DamagedFrame,
  faultOfHeader,
  type Frame,
  FrameLayout,
  type IntactFrame,
  openFrames,
  probeFrame,
} from './frame.js';
import type { Choice } from './layout.js';
import { skipPadding } from './padding.js';
import { SchemeSearch } from './scheme-search.js';

const OUT_OF_PLACE =
  'the frame is intact but out of place, so pages are missing, repeated, reordered or from another message';

/** A code under which the first frame failed. */
interface Miss {
  layout: FrameLayout;
  frame: DamagedFrame;
}

export class FrameDecoder extends Coder<FrameLayout> {
  readonly #choice: Choice;
  /** Set from the failure of the first frame until a code is found under which it is intact. */
  #search: SchemeSearch | undefined;

  constructor(choice: Choice, chosen: FrameLayout, position: Position) {
    super(chosen, position);
    this.#choice = choice;
    if (!position.scheme || position.scheme === chosen.code.scheme.id) return;
    this.layout = new SchemeSearch(choice).layoutOf(position.scheme) ?? chosen;
  }

  /** While the search goes on, the input must cover the first frame of every code to try. */
  get unitBytes(): number {
    return (this.#search?.longest ?? this.layout).storedBytes;
  }

  override get batchBytes(): number {
    return this.#search ? this.unitBytes : super.batchBytes;
  }

  override preview(input: Uint8Array): void {
    if (this.#endsUnevenly(input)) this.position.unevenLength = input.length;
  }

  take(input: Uint8Array, last: boolean, output: Output): number {
    if (this.#search && !this.#findScheme(this.#search, input, last)) return 0;
    const { position, layout, batchBytes } = this;
    const { storedBytes } = layout;
    const end = last ? input.length : input.length - (input.length % storedBytes);
    if (end === 0 && !last) return 0;

    const ending = last && end > batchBytes ? this.#openEnding(input, output) : undefined;
    const endingAt = ending ? end - (end % storedBytes || storedBytes) : end;
    let at = 0;
    while (position.messagePages === undefined && (at < end || at === 0)) {
      const batch = viewOf(input, at, Math.min(at + batchBytes, endingAt));
      const frames = ending && at === endingAt ? [ending] : openFrames(layout, batch);
      if (!position.scheme && frames[0]?.intact === false) {
        this.#search = new SchemeSearch(this.#choice);
        return this.take(input, last, output);
      }
      output.reserve(dataBytesOf(frames));
      for (const frame of frames) {
        const stretch = viewOf(input, at, (at += storedBytes));
        this.#accept(frame, stretch, last && at >= end, output);
        if (frame.header?.last) break;
      }
    }
    for (; at < end; at += storedBytes) this.#requirePadding(viewOf(input, at, at + storedBytes));
    return end;
  }

  /** Opens the last frame ahead of the others, so that the payload can be allocated in one piece. */
  #openEnding(input: Uint8Array, output: Output): IntactFrame | undefined {
    const { storedBytes, unit } = this.layout;
    const fullFrames = Math.ceil(input.length / storedBytes) - 1;
    const [frame] = openFrames(this.layout, input.subarray(fullFrames * storedBytes));
    if (!frame.intact) return undefined;
    output.reserve(fullFrames * unit.payloadBytes + frame.data.length);
    return { ...frame, data: frame.data.slice() };
  }

  #accept(frame: Frame, stretch: Uint8Array, isFinal: boolean, output: Output): void {
    const { position } = this;
    const { code } = this.layout;
    if (!frame.intact) {
      this.#requireEvenEnd(stretch);
      throw this.#damaged(stretch, frame, { advice: SALVAGE_ADVICE });
    }
    const { header, pageCount } = frame;
    position.scheme = code.scheme.id;
    position.previous ??= position.assumedPrevious = header.previous;
    const fault = faultOfHeader(header, this.layout);
    if (fault) throw this.#damaged(stretch, { pageCount, cause: fault });
    const isOutOfPlace = header.previous !== position.previous;
    if (isOutOfPlace || (isFinal && !header.last)) {
      const cause = isOutOfPlace ? OUT_OF_PLACE : 'the pages that follow this frame are missing';
      throw this.#damaged(stretch, { pageCount, cause }, { advice: SALVAGE_ADVICE });
    }

    position.previous = header.checksum;
    position.page += pageCount;
    addCorrections(this.corrections, frame.corrections);
    if (header.last) position.messagePages = position.page;
    const frameBytes = pageCount * code.pageBytes;
    if (frameBytes === stretch.length) return output.append(frame.data);
    // Judging the padding may overwrite the kernels' buffer.
    const data = frame.data.slice();
    this.#requirePadding(stretch.subarray(frameBytes));
    output.append(data);
  }

  /** `bytes` follow the last frame, and reach no further than the end of a stretch. */
  #requirePadding(bytes: Uint8Array): void {
    const { position } = this;
    const { code } = this.layout;
    const surplus = bytes.subarray(skipPadding(this.layout, bytes, position));
    if (surplus.length === 0) return;
    const keepBytes = (position.messagePages ?? 0) * code.pageBytes;
    const advice =
      'Only a tail of all 0x00 or all 0xFF is ignored. ' +
      `The message itself is intact: keep the first ${keepBytes} bytes of the pages.`;
    try {
      countPages(position.page * code.pageBytes + surplus.length, code.constraint.shape);
    } catch (error) {
      if (!(error instanceof EvengridError)) throw error;
      throw new EvengridError(error.code, `${error.message} ${advice}`, { keepBytes });
    }
    const cause = 'surplus pages follow the last frame';
    const pageCount = surplus.length / code.pageBytes;
    throw this.#damaged(surplus, { pageCount, cause }, { advice, details: { keepBytes } });
  }

  /** Whether `bytes` end within a page, other than as data that is followed by padding. */
  #endsUnevenly(bytes: Uint8Array): boolean {
    const { code, protection } = this.layout;
    const extra = bytes.length % code.pageBytes;
    if (extra === 0) return false;
    const isPadding = (page: Uint8Array) => protection.erasedTo(page, code) !== undefined;
    return !isPadding(bytes.subarray(-extra)) || isPadding(bytes.subarray(0, code.pageBytes));
  }

  /** Where a frame fails and the input ends within its stretch, a cut page is the likelier cause. */
  #requireEvenEnd(stretch: Uint8Array): void {
    const { pageBytes, constraint } = this.layout.code;
    if (stretch.length >= pageBytes && !this.#endsUnevenly(stretch)) return;
    countPages(this.position.page * pageBytes + stretch.length, constraint.shape);
  }

  /** The error for a frame at the start of `bytes`, which is where the decoder stands. */
  #damaged(
    bytes: Uint8Array,
    frame: Pick<DamagedFrame, 'pageCount' | 'cause'> & Partial<DamagedFrame>,
    remarks?: Remarks,
  ): EvengridError {
    const { pageCount, cause, badPages } = frame;
    const pages = bytes.subarray(0, pageCount * this.layout.code.pageBytes);
    const damage = { pages, firstPage: this.position.page, cause, badPages };
    return damaged(this.#choice.parameters, damage, remarks);
  }

  /** Tries each code on the first frame. False if that needs more input. */
  #findScheme(search: SchemeSearch, input: Uint8Array, last: boolean): boolean {
    const misses: Miss[] = [];
    do {
      if (!last && input.length < this.unitBytes) return false;
      for (const layout of search.layouts.slice(misses.length)) {
        const frame = probeFrame(layout, input);
        if (!frame.intact) {
          misses.push({ layout, frame });
          continue;
        }
        [this.layout, this.#search] = [layout, undefined];
        this.position.scheme = layout.code.scheme.id;
        return true;
      }
    } while (search.widen());
    throw this.#unrecognised(misses, input);
  }

  /**
   * Blames the first frame of the scheme whose header is plausible. Where there is none, or there
   * are several, it blames the longest of their first frames, which covers the others.
   */
  #unrecognised(misses: Miss[], input: Uint8Array): EvengridError {
    if (input.length === 0) {
      const cause = 'there are no pages, and even an empty payload has one';
      return this.#damaged(input, { pageCount: 0, cause });
    }
    const plausible = misses.filter(({ frame }) => frame.header);
    const reach = ({ layout, frame }: Miss) => (frame.header ? frame.pageCount : layout.unit.pages);
    const suspects = plausible.length ? plausible : misses;
    const blamed = suspects.reduce((a, b) => (reach(b) > reach(a) ? b : a));
    const { layout } = blamed;
    const stretch = input.subarray(0, layout.storedBytes);
    this.layout = layout;
    this.#requireEvenEnd(stretch);
    if (!plausible.length)
      countPages(this.position.unevenLength ?? 0, layout.code.constraint.shape);

    let { frame } = blamed;
    if (!plausible.length && suspects.length > 1) {
      // A probe stops at the header, but every page that is past repair is to be named.
      const [whole] = openFrames(layout, stretch);
      if (!whole.intact) frame = { ...whole, cause: 'no scheme finds the start of a message here' };
    }
    return this.#damaged(stretch, frame, { doubtParameters: true, advice: SALVAGE_ADVICE });
  }
}

/** The data in the frames that come before any damage, up to the last of a message. */
function dataBytesOf(frames: Frame[]): number {
  let length = 0;
  for (const frame of frames) {
    if (!frame.intact) break;
    length += frame.data.length;
    if (frame.header.last) break;
  }
  return length;
}
