// Saves the intact frames of a damaged message.
//
// A frame does not know its number, so its place in the payload follows from its stretch. An intact
// frame is kept unless the chain of checksums shows that it does not belong there. So the frames
// between two gaps are always consecutive frames of one message. Across a gap, the chain says nothing.

import { addCorrections } from '../kernels/reports.js';
import { Coder, type Output } from './coder.js';
import { nothingIntact } from './failures.js';
import {
  dataBytesIn,
  faultOfHeader,
  type Frame,
  type FrameLayout,
  type Header,
  openFrames,
  probeFrame,
} from './frame.js';
import type { Choice } from './layout.js';
import { skipPadding } from './padding.js';
import { type Salvager, SavedPayload } from './salvage.js';
import { SchemeSearch } from './scheme-search.js';

export class FrameSalvager extends Coder<FrameLayout> implements Salvager {
  readonly saved = new SavedPayload();
  complete = false;
  /** Set until an intact frame has shown the scheme. */
  #search: SchemeSearch | undefined;
  #inputBytes = 0;
  /** Where the payload ends if no further frame is kept. */
  #lostEnd = 0;
  /** A lost frame since the last one kept has a header that ends the message. */
  #hasLostLastFrame = false;
  /** The checksum of the latest frame that was intact but out of place. */
  #misplaced: number | undefined;
  /** The first frame opens a message, and only padding follows the last. */
  #hasCleanEnds = true;

  constructor(choice: Choice, chosen: FrameLayout) {
    super(chosen, { page: 0 });
    if (!choice.parameters.scheme) this.#search = new SchemeSearch(choice);
  }

  /** The search looks at the stretches that start within one long frame, and needs them whole. */
  get unitBytes(): number {
    return this.#search ? 2 * this.#search.longest.storedBytes : this.layout.storedBytes;
  }

  override get batchBytes(): number {
    return this.#search ? this.unitBytes : super.batchBytes;
  }

  take(input: Uint8Array, last: boolean, output: Output): number {
    const { position } = this;
    let at = 0;
    while (last ? at < input.length : at + this.unitBytes <= input.length) {
      const rest = input.subarray(at);
      if (this.#search) at += this.#findScheme(this.#search, rest);
      else if (position.messagePages !== undefined) at += this.#readTail(this.layout, rest, last);
      else at += this.#readBatch(this.layout, rest, last, output);
    }
    this.#inputBytes += at;
    if (last) this.#finish(output);
    return at;
  }

  /** Looks for an intact frame under each code. Returns the bytes before it, or those ruled out. */
  #findScheme(search: SchemeSearch, input: Uint8Array): number {
    const { position } = this;
    const { pageBytes } = this.layout.code;
    const span = Math.min(search.longest.unit.pages, Math.ceil(input.length / pageBytes));
    for (const layout of search.layouts) {
      const { pages: framePages } = layout.unit;
      const first = (framePages - (position.page % framePages)) % framePages;
      for (let page = first; page < span; page += framePages) {
        if (!probeFrame(layout, input.subarray(page * pageBytes)).intact) continue;
        [this.layout, this.#search] = [layout, undefined];
        position.page += page;
        return page * pageBytes;
      }
    }
    if (search.widen()) return 0;
    position.page += span;
    return Math.min(span * pageBytes, input.length);
  }

  #readBatch(layout: FrameLayout, input: Uint8Array, last: boolean, output: Output): number {
    const { position } = this;
    const { storedBytes, code } = layout;
    const { pages: framePages } = layout.unit;
    const end = last ? input.length : input.length - (input.length % storedBytes);
    const batch = input.subarray(0, Math.min(end, this.batchBytes));
    for (const [index, frame] of openFrames(layout, batch).entries()) {
      const start = (position.page / framePages) * layout.unit.payloadBytes;
      if (frame.intact && this.#belongs(frame.header, layout, start)) {
        this.saved.keep(start, frame.data, output);
        addCorrections(this.corrections, frame.corrections);
        if (start === 0 && frame.header.previous !== 0) this.#hasCleanEnds = false;
        this.#hasLostLastFrame = false;
        position.scheme = code.scheme.id;
        position.previous = frame.header.checksum;
        if (frame.header.last) {
          position.messagePages = position.page += frame.pageCount;
          return index * storedBytes + frame.pageCount * code.pageBytes;
        }
      } else {
        const pageCount = Math.ceil((batch.length - index * storedBytes) / code.pageBytes);
        this.#noteLoss(frame, start, dataBytesIn(Math.min(pageCount, framePages), code));
      }
      position.page += framePages;
    }
    return batch.length;
  }

  /** Whether an intact frame may be the one whose data starts at `start`. */
  #belongs(header: Header, layout: FrameLayout, start: number): boolean {
    const { previous } = this.position;
    if (faultOfHeader(header, layout)) return false;
    if (previous === undefined) return true;
    if (start === this.saved.length) return header.previous === previous;
    // After a gap, it cannot open a message, follow the frame before the gap, or follow a stray one.
    return ![0, previous, this.#misplaced].includes(header.previous);
  }

  /** `maxLength` is what the stretch's pages could hold, for when no header tells the length. */
  #noteLoss({ intact, header }: Frame, start: number, maxLength: number): void {
    if (intact) this.#misplaced = header.checksum;
    if (this.#hasLostLastFrame) return;
    this.#lostEnd = start + (header?.length ?? maxLength);
    this.#hasLostLastFrame = header?.last ?? false;
  }

  #readTail({ code }: FrameLayout, input: Uint8Array, last: boolean): number {
    const tail = last ? input : input.subarray(0, input.length - (input.length % code.pageBytes));
    this.#hasCleanEnds &&= skipPadding(this.layout, tail, this.position) === tail.length;
    return tail.length;
  }

  #finish(output: Output): void {
    const { position } = this;
    if (!position.scheme) throw nothingIntact(this.layout.parameters, 'frame', this.#inputBytes);
    const hasEnded = position.messagePages !== undefined;
    if (!hasEnded) this.saved.loseUpTo(this.#lostEnd, output);
    this.complete = hasEnded && this.#hasCleanEnds && this.saved.lost.length === 0;
  }
}
