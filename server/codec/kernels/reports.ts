// What the kernels report on each page that they decode or repair. `assembly/batch.ts` writes it.

import type { Kernels } from './module.js';

/** What became of a page that was read. */
export enum PageStatus {
  Intact,
  /** The scheme writes no such page. */
  NotInCode,
  /** A codeword has more flipped cells than the parity corrects. */
  PastRepair,
  /** The page is all zeros or all ones, but for as many flips as the parity would correct. */
  Erased,
}

/** What error correction did. Both are 0 without parity. */
export interface Corrections {
  correctedCells: number;
  /** The most cells corrected in one codeword. It grows as the pages wear. */
  worstCodeword: number;
}

export function noCorrections(): Corrections {
  return { correctedCells: 0, worstCodeword: 0 };
}

export function addCorrections(total: Corrections, more: Corrections): void {
  total.correctedCells += more.correctedCells;
  total.worstCodeword = Math.max(total.worstCodeword, more.worstCodeword);
}

/** A page's report is its status, its corrected cells and its worst codeword. */
const WORDS = 3;
const REPORT_BYTES = WORDS * Int32Array.BYTES_PER_ELEMENT;

/** The reports on the pages of the latest call. Ranges of pages exclude their end. */
export class PageReports {
  readonly #words: Int32Array;

  static allocate(kernels: Kernels, pageCount: number): number {
    return kernels.allocate(pageCount * REPORT_BYTES);
  }

  /** Call it after the instance's last `allocate`, since growing the memory detaches every view. */
  constructor(kernels: Kernels, address: number, pageCount: number) {
    this.#words = new Int32Array(kernels.memory.buffer, address, pageCount * WORDS);
  }

  addressOf(page: number): number {
    return this.#words.byteOffset + page * REPORT_BYTES;
  }

  statusOf(page: number): PageStatus {
    return this.#words[WORDS * page] ?? PageStatus.NotInCode;
  }

  /** The first page that is not intact, or `end`. */
  firstBad(start: number, end: number): number {
    let page = start;
    while (page < end && this.statusOf(page) === PageStatus.Intact) page++;
    return page;
  }

  setCorrections(page: number, { correctedCells, worstCodeword }: Corrections): void {
    this.#words[WORDS * page + 1] = correctedCells;
    this.#words[WORDS * page + 2] = worstCodeword;
  }

  /** Adds what was corrected in these pages to `total`, and returns that. */
  count(start: number, end: number, total: Corrections): Corrections {
    for (let at = WORDS * start; at < WORDS * end; at += WORDS) {
      total.correctedCells += this.#words[at + 1] ?? 0;
      total.worstCodeword = Math.max(total.worstCodeword, this.#words[at + 2] ?? 0);
    }
    return total;
  }
}
