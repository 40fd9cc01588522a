// Parity pages: an LDPC code over the cells of a unit's data pages, whose parity follows in pages
// that also keep the limits. The data pages are those of the same code without parity.

import { LRUCache } from 'lru-cache';
import type { Code } from '../kernels/code.js';
import {
  type ParityMachine,
  slotsPerPage,
  slotsSet,
  type Split,
  withParityMachine,
} from '../kernels/parity-machine.js';
import { type Constraint, constraintKey } from '../model/constraint.js';
import { withstands } from '../model/correction.js';
import { type Fraction, spellFraction } from '../model/fraction.js';
import { MAX_UNIT_BYTES, PageCounts } from '../model/parity-pages.js';
import { bytesPerPage, cellsPerPage } from '../model/shape.js';
import type { Unit } from '../model/unit.js';
import { exactBlank, nearestBlank } from './blank.js';
import type { Attempt, Protection, Work } from './protection.js';

/** A frame's header and one byte of data. */
const MIN_FRAME_BITS = 8 * 17;

/**
 * Bounds on what was measured on the slowest input: for a byte of a parity page whose bits are
 * crafted against the limits, and for a stored byte of a unit that is just past repair.
 */
const WORST_NANOSECONDS = { encoding: 800, correcting: 2000, 'quick correcting': 40 };

const countsByKey = new LRUCache<string, PageCounts>({ max: 64 });

export class ParityPages implements Protection {
  readonly hasParity = true;
  readonly repairsPagesAlone = false;
  readonly maxDataPageBytes = MAX_UNIT_BYTES;
  readonly strength = 'the parity pages mend';
  readonly doubt =
    'Check that they were written with parity=pages and this ber, and not with another ber, ' +
    'with parity inside each page, or with none.';
  readonly #counts: PageCounts;

  /** If the units are frames, they vary in length, and padding may follow the last. */
  constructor(
    private readonly constraint: Constraint,
    private readonly ber: Fraction,
    private readonly areFrames: boolean,
    private readonly isQuick = false,
  ) {
    const key = `${constraintKey(constraint)} ${spellFraction(ber)}`;
    let counts = countsByKey.get(key);
    counts ??= new PageCounts(bytesPerPage(constraint.shape), slotsPerPage(constraint), ber);
    countsByKey.set(key, (this.#counts = counts));
  }

  get minPayloadBits(): number {
    if (!this.#counts.slots) return Infinity;
    return this.areFrames ? Math.ceil(MIN_FRAME_BITS / this.framePages) : 1;
  }

  get framePages(): number {
    return this.#counts.framePages;
  }

  worstNanoseconds(work: Work, unit?: Unit): number {
    return (
      WORST_NANOSECONDS[work] * (work === 'encoding' && unit ? unit.parityPages / unit.pages : 1)
    );
  }

  ratedFlips(unit?: Unit): number {
    return unit ? this.#counts.ratedFlips(unit.dataPages, unit.parityPages) : 0;
  }

  parityPages(dataPages: number): number {
    return this.areFrames ? this.#counts.inFrame(dataPages) : this.#counts.inSector(dataPages);
  }

  /** Format (Padding): a parity page has about half of its slots set, and padding few or most. */
  paddingByte(page: Uint8Array): number | undefined {
    const { constraint } = this;
    const exact = exactBlank(page, constraint.shape);
    if (exact !== undefined) return exact;
    const isWhole = page.length === bytesPerPage(constraint.shape);
    const share =
      slotsSet(constraint, isWhole ? page : nearestBlank(page, constraint.shape).whole) /
      this.#counts.slots;
    return share < 1 / 4 ? 0 : share > 3 / 4 ? 0xff : undefined;
  }

  /** A sparse data page can pass for padding, so an erased page must also be nearly blank. */
  erasedTo(page: Uint8Array): number | undefined {
    const { shape } = this.constraint;
    const { flips } = nearestBlank(page, shape);
    const isNoise = flips <= 1 || !withstands(cellsPerPage(shape), this.ber, flips - 1);
    return isNoise ? this.paddingByte(page) : undefined;
  }

  /** Salvage does not search for shifted units here, so it never asks. */
  looksWritten(): boolean {
    return false;
  }

  /** Format (Parity pages): how the pages of one unit may divide, likeliest first. */
  splitsOf(pages: Uint8Array, unit: Unit): Split[] {
    if (!this.areFrames) return [unit];
    const pageBytes = bytesPerPage(this.constraint.shape);
    const count = pages.length / pageBytes;
    let written = count;
    const isPadding = (page: number) =>
      this.paddingByte(pages.subarray(page * pageBytes, (page + 1) * pageBytes)) !== undefined;
    while (written && isPadding(written - 1)) written--;
    // A written page may look like padding, so the next longer frame is tried, and the longest.
    const [least, most] = [this.#splitOf(written).dataPages, this.#splitOf(count).dataPages];
    const likely = new Set(written ? [least, Math.min(least + 1, most), most] : [most]);
    likely.delete(0);
    return [...likely].map((dataPages) => ({
      dataPages,
      parityPages: this.parityPages(dataPages),
    }));
  }

  /** A last frame's other splits, and then the data as it was read, in case the parity is ruined. */
  *otherAttempts(pages: Uint8Array, { code, unit }: { code: Code; unit: Unit }): Iterable<Attempt> {
    const first = (count: number) => pages.subarray(0, count * code.pageBytes);
    const tried = this.areFrames ? this.#splitOf(pages.length / code.pageBytes) : unit;
    for (const { dataPages, parityPages } of this.splitsOf(pages, unit)) {
      if (dataPages === tried.dataPages) continue;
      yield (machine) => machine.decode(first(dataPages + parityPages), code.payloadBits);
    }
    yield (machine) => (machine as ParityMachine).decodeData(first(unit.dataPages));
  }

  withMachine<Result>(
    code: Code,
    dataPages: number,
    work: (machine: ParityMachine) => Result,
  ): Result {
    const full = { dataPages, parityPages: this.parityPages(dataPages) };
    return withParityMachine(code, full, (machine) => {
      machine.splitOf = this.#splitOf;
      machine.flipsOnly = this.isQuick;
      return work(machine);
    });
  }

  /** The longest frame that fits in so many pages. */
  readonly #splitOf = (pageCount: number): Split => {
    let dataPages = Math.min(pageCount, this.framePages);
    while (dataPages + this.parityPages(dataPages) > pageCount) dataPages--;
    return { dataPages, parityPages: this.parityPages(dataPages) };
  };
}
