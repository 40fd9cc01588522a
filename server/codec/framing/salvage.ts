// What salvaging frames and sectors have in common: the walk over the input, a payload in which
// zeros stand for what is lost, and the warnings.
//
// Units are first looked for where they should be, one after another. Where one fails, pages may
// have been inserted or dropped, so the next is sought at every page, as far as `SearchBudget` allows.

import { pieceAt } from '../model/bytes.js';
import { Coder, type Output, reportOf, runWhole } from './coder.js';
import { spanOf } from './failures.js';
import type { Layout } from './layout.js';
import type { Reader } from './reader.js';
import { SearchBudget, spanPages } from './search-budget.js';

const MAX_WARNINGS = 20;
/** Small units share a buffer. One each would take hundreds of times their size. */
const MIN_BUFFER_BYTES = 64 << 10;

/** Bytes of a payload, from `start` up to but not including `end`. */
export interface ByteRange {
  start: number;
  end: number;
}

/** What a salvage says of its result. It is final once the input has ended. */
export interface Losses {
  /** Where the payload has zeros in place of what could not be read, in order. */
  lost: ByteRange[];
  /** Nothing is lost and, under `frames`, the pages hold one message from its start to its end. */
  complete: boolean;
  /** Under `frames`: the last frame was not seen, so more may be lost than `lost` shows. */
  truncated: boolean;
  /** Sentences on pages that were skipped or are missing, and on frames that may not belong. */
  warnings: string[];
}

export abstract class Salvager<Kind extends Layout = Layout> extends Coder<Kind> {
  readonly losses: Losses = { lost: [], complete: false, truncated: false, warnings: [] };
  /** The length of the payload so far. A gap is put out only once its end is known. */
  protected length = 0;
  /** A copy of the start of the input, for the error if nothing is intact. */
  protected head = new Uint8Array(0);
  readonly #budget = new SearchBudget();
  /** A shift wastes the rest of its batch, so after one the batches start small and double. */
  #batchUnits = Infinity;
  #inputBytes = 0;
  #isListed: ((range: ByteRange) => boolean) | undefined;

  constructor(
    layout: Kind,
    override readonly reader: Reader,
  ) {
    super(layout, { page: 0 });
  }

  get report() {
    return { ...this.losses, ...reportOf(this) };
  }

  /** Takes the whole input. `isListed` may keep any lost range but the first out of the report. */
  salvage(pages: Uint8Array, isListed?: (range: ByteRange) => boolean) {
    this.#isListed = isListed;
    return { payload: runWhole(this, pages), ...this.report };
  }

  /** The layout with the most pages that the next unit may have. */
  protected get longest(): Layout {
    return this.layout;
  }

  /** A search looks at the pages of one span, and at a unit that starts on the last of them. */
  get unitBytes(): number {
    const { unit } = this.longest;
    return (spanPages(unit) + unit.pages) * this.reader.pageBytes;
  }

  override get batchBytes(): number {
    const { reader, layout } = this;
    return reader.batchUnits(layout) * reader.unitBytes(layout) + this.unitBytes;
  }

  /** Reads up to `units` units from the start of `input`, and moves `position` past them. */
  protected abstract step(input: Uint8Array, units: number, output: Output): void;

  /** Settles the losses, once the input has ended after `pageCount` pages. */
  protected abstract finish(pageCount: number, output: Output): void;

  take(input: Uint8Array, last: boolean, output: Output): number {
    const { position, reader } = this;
    const start = position.page;
    let at = 0;
    while (last ? at < input.length : at + this.unitBytes <= input.length) {
      const rest = input.subarray(at);
      if (position.page === 0)
        this.head = new Uint8Array(rest.subarray(0, reader.unitBytes(this.longest)));
      const ready = last ? rest.length : rest.length - this.unitBytes + 1;
      const units = Math.min(
        Math.ceil(ready / reader.unitBytes(this.layout)),
        reader.batchUnits(this.layout),
        this.#batchUnits,
      );
      this.#batchUnits *= 2;
      this.step(rest, units, output);
      at = Math.min((position.page - start) * reader.pageBytes, input.length);
    }
    this.#inputBytes += at;
    if (last && this.#inputBytes && !position.scheme) reader.requireContrast();
    if (last) this.finish(Math.ceil(this.#inputBytes / reader.pageBytes), output);
    return at;
  }

  /** Whether to seek a unit at every page from here. `input` starts at `position`. */
  protected maySearch(input: Uint8Array): boolean {
    const { longest, reader } = this;
    if (!longest.protection.looksWritten) return false;
    const pageAt = (page: number) => reader.cellsOf(pieceAt(input, page, reader.pageBytes));
    const verdict = this.#budget.judge(longest, this.position.page, pageAt);
    if (verdict === 'spent') {
      this.warn(
        `From page ${this.position.page}, so many pages in a row are unreadable that not all were ` +
          'searched. If some are intact but shifted, cut the pages nearer to them and salvage again.',
      );
    }
    return verdict === 'search';
  }

  /** Moves past the pages of intact units. */
  protected passIntact(pages: number): void {
    this.position.page += pages;
    this.#budget.restart(this.position.page);
  }

  /** Moves to a unit that was found out of step with those before. */
  protected shift(pages: number): void {
    this.position.page += pages;
    this.#batchUnits = 1;
  }

  /** Adds intact data at `start`. Whatever lies between it and the data before is lost. */
  protected keep(start: number, data: Uint8Array, output: Output): void {
    this.loseUpTo(start, output);
    output.reserve(data.length, MIN_BUFFER_BYTES);
    output.append(data);
    this.length += data.length;
  }

  protected loseUpTo(end: number, output: Output): void {
    if (end <= this.length) return;
    const range = { start: this.length, end };
    if (this.#isListed?.(range) ?? true) this.losses.lost.push(range);
    output.appendZeros(end - this.length);
    this.length = end;
  }

  protected warn(sentence: string): void {
    const { warnings } = this.losses;
    if (warnings.length < MAX_WARNINGS) warnings.push(sentence);
    else warnings[MAX_WARNINGS] = 'There are further warnings, which are not listed.';
  }

  /** Warns if the `gap` pages before `unit`, which starts here, are not those of `lostUnits`. */
  protected warnOfShift(unit: string, gap: number, lostUnits: number): void {
    const { page } = this.position;
    const extra = gap - lostUnits * this.layout.unit.pages;
    const count = Math.abs(extra) === 1 ? '1 page' : `${Math.abs(extra)} pages`;
    if (extra < 0)
      this.warn(`The input lacks ${count} before ${unit}, which starts at page ${page}.`);
    if (extra <= 0) return;
    const which = extra === gap ? '' : `${count} of `;
    this.warn(`Salvage skipped ${which}${spanOf(page - gap, page - 1)}, before ${unit}.`);
  }
}
