// Decides where salvage seeks a unit at every page. That costs many times what reading does, so it
// cannot be done all through a long run of garbage.
//
// Near the last intact unit, every page is searched. Further on, one page of each span is sampled,
// and the span is searched only if that page looks written. Under loose limits garbage looks
// written too, so those searches draw on a credit, which is earned back slowly.

import type { Unit } from '../model/unit.js';
import type { Layout } from './layout.js';

const MIN_SPAN_PAGES = 16;
const [NEAR_BYTES, NEAR_SPANS] = [256 << 10, 4];
const [CREDIT_BYTES, CREDIT_SPANS] = [1 << 20, 8];
/** Once the credit is spent, one span is searched in this many, or fewer for units of many pages. */
const MIN_SPANS_PER_SEARCH = 64;

/** A span is the fewest whole units that have 16 pages. Its last page is the one that is sampled. */
export function spanPages({ pages }: Unit): number {
  return pages * Math.ceil(MIN_SPAN_PAGES / pages);
}

export class SearchBudget {
  /** Where the last intact unit ended. */
  #start = 0;
  /** The credit that has been used, in spans. */
  #spent = 0;
  #hasRunOut = false;
  #wasErased = false;
  #span = { end: 0, isSearched: false };

  restart(page: number): void {
    this.#start = page;
    this.#spent = this.#span.end = 0;
    this.#hasRunOut = this.#wasErased = false;
  }

  /**
   * Judges the unit's worth of pages from `page` on. `pageAt` counts from there, and gives no bytes
   * past the end. The verdict is `spent`, in place of `skip`, the first time that credit is lacking.
   */
  judge(layout: Layout, page: number, pageAt: (page: number) => Uint8Array) {
    const { code, protection, unit } = layout;
    const pages = spanPages(unit);
    const spansIn = (bytes: number, min: number) => Math.max(min, bytes / (pages * code.pageBytes));
    if (page - this.#start < pages * spansIn(NEAR_BYTES, NEAR_SPANS)) return 'search';
    if (page < this.#span.end) return this.#span.isSearched ? 'search' : 'skip';

    const sample = pageAt(pages - 1);
    const isErased =
      sample.length < code.pageBytes || protection.erasedTo(sample, code) !== undefined;
    // Where the written pages end, there may be a short last frame.
    const isPromising = isErased ? !this.#wasErased : !!protection.looksWritten?.(sample, code);
    this.#wasErased = isErased;
    this.#spent = Math.max(0, this.#spent - 1 / Math.max(MIN_SPANS_PER_SEARCH, unit.pages));
    const isSearched = isPromising && this.#spent + 1 <= spansIn(CREDIT_BYTES, CREDIT_SPANS);
    this.#span = { end: page + pages, isSearched };
    if (isSearched) this.#spent++;
    if (isSearched || !isPromising || this.#hasRunOut) return isSearched ? 'search' : 'skip';
    this.#hasRunOut = true;
    return 'spent';
  }
}
