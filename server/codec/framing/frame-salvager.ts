// Saves the intact frames of a damaged message.
//
// A frame does not know its number, but its header has the checksum of the frame before. Where
// those links lead back to the last frame that was kept, even through the headers of damaged frames,
// its place is certain. Otherwise the number of pages in the gap gives its place. A frame is left
// out if the links show that it does not belong there.

import { LRUCache } from 'lru-cache';
import { addCorrections } from '../kernels/reports.js';
import type { Output } from './coder.js';
import { nothingIntact } from './failures.js';
import { dataBytesIn, faultOfHeader, type FrameLayout, type Header } from './frame.js';
import { type IntactFrame, likelyStarts, openFrames, probeFrame } from './frame-reader.js';
import type { Choice } from './layout.js';
import { findMistake } from './mistakes.js';
import { skipPadding } from './padding.js';
import type { Reader } from './reader.js';
import { Salvager } from './salvage.js';
import { SchemeSearch } from './scheme-search.js';

/** How many of the latest headers are remembered. */
const MAX_SEEN = 1024;

interface Seen {
  /** The checksum of the frame before. */
  previous: number;
  fate: 'kept' | 'damaged' | 'left out';
}

export class FrameSalvager extends Salvager<FrameLayout> {
  readonly #schemes: SchemeSearch;
  /** Set until an intact frame has shown the scheme. */
  #isSchemeSought: boolean;
  /** The frames whose headers have been read, by checksum. */
  readonly #seen = new LRUCache<number, Seen>({ max: MAX_SEEN });
  /** The page after the last frame that was kept. */
  #keptEnd = 0;
  /** Where the payload ends if no further frame is kept, and what became of a last frame, if seen. */
  #end: { length: number; lastFrameFate?: 'damaged' | 'left out' } = { length: 0 };
  /** The first page opens a message, and only padding follows its last frame. */
  #hasCleanEnds = true;
  #isTailSkipped = false;

  constructor(choice: Choice, chosen: FrameLayout, reader: Reader) {
    super(chosen, reader);
    this.#schemes = new SchemeSearch(choice);
    this.#isSchemeSought = !choice.parameters.scheme;
  }

  protected override get longest(): FrameLayout {
    return this.#isSchemeSought ? this.#schemes.longest : this.layout;
  }

  protected step(input: Uint8Array, units: number, output: Output): void {
    if (this.#isSchemeSought) return this.#findScheme(input);
    const { layout, position, reader } = this;
    const batch = input.subarray(0, units * reader.unitBytes(layout));
    if (position.messagePages !== undefined) return this.#readTail(input, batch);
    const start = position.page;
    for (const frame of openFrames(reader, layout, batch, false)) {
      const rest = input.subarray((position.page - start) * reader.pageBytes);
      const pagesLeft = Math.ceil(rest.length / reader.pageBytes);
      if (frame.data && this.#offer(frame, output)) {
        this.passIntact(frame.pageCount);
        this.#keptEnd = position.page;
        if (!frame.header.last) continue;
        position.messagePages = position.page;
        return;
      }
      this.#noteLoss(frame.header, frame.data ? 'left out' : 'damaged', 0, pagesLeft);
      const shift = this.maySearch(rest)
        ? this.#seek(layout, rest, 1, layout.unit.pages)
        : undefined;
      // Unless the batch has a failure, its frames are views that the search may have overwritten.
      if (shift || frame.data) return this.shift(shift ?? layout.unit.pages);
      position.page += layout.unit.pages;
    }
  }

  /** Looks for an intact frame under each code, within the pages of the longest. */
  #findScheme(input: Uint8Array): void {
    const { position, reader } = this;
    const span = Math.min(this.longest.unit.pages, Math.ceil(input.length / reader.pageBytes));
    const inStep = (layout: FrameLayout) => {
      const { pages } = layout.unit;
      for (let page = (pages - (position.page % pages)) % pages; page < span; page += pages) {
        if (probeFrame(reader, layout, input.subarray(page * reader.pageBytes)).data) return page;
      }
      return undefined;
    };
    const searches = this.maySearch(input);
    for (const layout of this.#schemes.layouts) {
      const page = (searches ? this.#seek(layout, input, 0, span) : undefined) ?? inStep(layout);
      if (page === undefined) continue;
      [this.layout, this.#isSchemeSought] = [layout, false];
      return this.shift(page);
    }
    if (!this.#schemes.widen()) position.page += span;
  }

  /** The first page from `from` and before `to` where an intact frame starts. */
  #seek(layout: FrameLayout, input: Uint8Array, from: number, to: number): number | undefined {
    const { reader } = this;
    for (const page of likelyStarts(reader, layout, input, from, to)) {
      const { data, header } = probeFrame(reader, layout, input.subarray(page * reader.pageBytes));
      if (data) return page;
      if (header) this.#noteLoss(header, 'damaged', page, 0);
    }
    return undefined;
  }

  /** Keeps an intact frame, which starts at `position`, unless it does not belong there. */
  #offer({ header, data, corrections }: IntactFrame, output: Output): boolean {
    const { layout, position } = this;
    const { page } = position;
    const gap = page - this.#keptEnd;
    const linked = this.#framesLinkedBefore(header);
    const fault = faultOfHeader(header, layout);
    if (fault || this.#seen.get(header.checksum)?.fate === 'kept') {
      if (fault) this.warn(`The frame at page ${page} was left out: ${fault}.`);
      return false;
    }
    if (linked === undefined && position.previous !== undefined) {
      const before = this.#seen.get(header.previous)?.fate;
      // A stray: no gap explains it, it starts a message, or it follows a frame that is dealt with.
      if (!gap || !header.previous || before === 'kept' || before === 'left out') {
        if (before !== 'left out') this.warn(describeStray(header, page));
        return false;
      }
    }
    const lostFrames = linked ?? framesIn(gap, layout.unit.pages);
    const start = this.length + lostFrames * layout.unit.payloadBytes;
    this.warnOfShift(`the frame for byte ${start}`, gap, lostFrames);
    if (lostFrames) {
      const isGuess = linked === undefined && gap % layout.unit.pages !== 0;
      this.warn(
        `The frames from page ${page} follow a gap, so they may belong to an older message.` +
          (isGuess ? ` Their place, from byte ${start}, is an estimate.` : ''),
      );
    }
    if (start === 0 && (header.previous || page)) this.#hasCleanEnds = false;
    this.keep(start, data, output);
    addCorrections(this.corrections, corrections);
    this.#seen.set(header.checksum, { previous: header.previous, fate: 'kept' });
    this.#end = { length: 0 };
    position.scheme = layout.code.scheme.id;
    position.previous = header.checksum;
    return true;
  }

  /** How many frames lie between the last that was kept and this one, if their headers link them. */
  #framesLinkedBefore({ previous }: Header): number | undefined {
    const { page, previous: lastKept = 0 } = this.position;
    const { pages, payloadBytes } = this.layout.unit;
    // Each link adds a frame of zeros, so the output is held to twice the input's frames, plus two.
    const most = (2 * page) / pages + 2 - this.length / payloadBytes;
    for (let count = 0; count === 0 || count <= Math.min(most, MAX_SEEN); count++) {
      if (previous === lastKept) return count;
      const seen = this.#seen.get(previous);
      if (!seen || seen.fate === 'kept') break;
      previous = seen.previous;
    }
    return undefined;
  }

  /** Notes a frame that starts `offset` pages on. Without a header, `pagesLeft` bounds its length. */
  #noteLoss(
    header: Header | undefined,
    fate: 'damaged' | 'left out',
    offset: number,
    pagesLeft: number,
  ): void {
    const { unit, code } = this.layout;
    const known = header && this.#seen.get(header.checksum)?.fate;
    if (header && (!known || known === 'damaged')) {
      this.#seen.set(header.checksum, { previous: header.previous, fate });
    }
    if (this.#end.lastFrameFate) return;
    const frames = Math.round((this.position.page + offset - this.#keptEnd) / unit.pages);
    const length = header?.length ?? dataBytesIn(Math.min(pagesLeft, unit.dataPages), code);
    this.#end = { length: this.length + frames * unit.payloadBytes + length };
    if (header?.last) this.#end.lastFrameFate = fate;
  }

  /** Passes over `batch`, which follows the last frame, and says what it is if not padding. */
  #readTail(input: Uint8Array, batch: Uint8Array): void {
    const { layout, position, reader } = this;
    const [start, end] = [
      position.page,
      position.page + Math.ceil(batch.length / reader.pageBytes),
    ];
    if (!this.#isTailSkipped) skipPadding(layout, reader.cellsOf(batch), position);
    // The next step starts at the first page that is not padding, with enough input after it.
    if (position.page > start) return;
    position.page = end;
    if (this.#isTailSkipped) return;
    [this.#isTailSkipped, this.#hasCleanEnds] = [true, false];
    const { header } = probeFrame(reader, layout, input);
    this.warn(
      header?.previous === 0
        ? describeStray(header, start)
        : `The pages from page ${start} on follow the end of the message and are not padding. ` +
            'They were skipped, and may hold a further message.',
    );
  }

  protected finish(pageCount: number, output: Output): void {
    const { position, losses } = this;
    if (!position.scheme) throw this.#nothingIntact(pageCount);
    const hasEnded = position.messagePages !== undefined;
    if (!hasEnded) this.loseUpTo(this.#end.length, output);
    losses.truncated = !hasEnded && this.#end.lastFrameFate !== 'damaged';
    losses.complete = hasEnded && this.#hasCleanEnds && losses.lost.length === 0;
  }

  #nothingIntact(pageCount: number): Error {
    const { layout, reader, head } = this;
    const stretch = head.subarray(0, reader.unitBytes(layout));
    const [frame] = openFrames(reader, layout, stretch);
    const pages = reader.cellsOf(stretch).subarray(0, frame.pageCount * layout.code.pageBytes);
    const first = { pages, firstPage: 0, cause: '', ...frame };
    const opens = (input: Uint8Array) => this.#schemes.opens(reader, input);
    return nothingIntact(layout, 'frame', pageCount, first, {
      findMistake: () => findMistake(reader.remedies(head), opens),
    });
  }
}

/** How many frames a gap of so many pages is likely to stand for, where no headers link its ends. */
function framesIn(gap: number, framePages: number): number {
  if (gap % framePages === 0) return gap / framePages;
  // Inserted pages would have left the links whole. So a gap too short to be a long run of damage
  // has probably lost the page with a header, which is counted back in.
  const dropped = gap < 3 * framePages ? 1 : 0;
  return Math.max(1, Math.round((gap + dropped) / framePages));
}

function describeStray({ previous }: Header, page: number): string {
  const what = previous
    ? `The frame at page ${page} is intact, but does not follow the one before it, as after a torn write`
    : `A further message starts at page ${page}`;
  return `${what}. It was left out. To read it, cut the pages there and salvage the rest alone.`;
}
