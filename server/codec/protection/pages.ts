// Parity pages: an LDPC code over the cells of a unit's data pages, whose parity follows in pages
// that also keep the limits. The data pages are those of the same code without parity.

import { LRUCache } from 'lru-cache';
import type { Code } from '../kernels/code.js';
import {
  type ParityMachine,
  slotsPerPage,
  slotsSet,
  type Division,
  withParityMachine,
} from '../kernels/parity-machine.js';
import { pieceAt } from '../model/bytes.js';
import { cellsWeighed, constraintKey } from '../model/constraint.js';
import { type Fraction, spellFraction } from '../model/fraction.js';
import { traitsOf } from '../model/framings.js';
import type { Parameters } from '../model/parameters.js';
import { MAX_UNIT_BYTES, PageCounts } from '../model/parity-pages.js';
import { bytesPerPage } from '../model/shape.js';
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

/** Format (Padding): noise at `ber` stays within twice its mean number of flips, and this many. */
const SPARE_FLIPS = 16;

const countsByKey = new LRUCache<string, PageCounts>({ max: 64 });

export class ParityPages implements Protection {
  readonly hasParity = true;
  readonly repairsPagesAlone = false;
  readonly maxDataPageBytes = MAX_UNIT_BYTES;
  readonly pastRepairPhrase = 'the parity pages mend';
  readonly parityAdvice =
    'Check that they were written with parity=pages and this ber, and not with another ber, ' +
    'with parity inside each page, or with none.';
  readonly #counts: PageCounts;

  /** Frames vary in length, and padding may follow the last. */
  private readonly areFrames: boolean;

  constructor(
    private readonly parameters: Parameters,
    private readonly ber: Fraction,
  ) {
    const { constraint } = parameters;
    this.areFrames = traitsOf(parameters).isChained;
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

  /** Format (Padding): padding may be far noisier than `ber`, if no written page is as sparse. */
  paddingByte(page: Uint8Array): number | undefined {
    const { kind, limits } = this.parameters.constraint;
    const size = cellsWeighed(this.parameters.constraint);
    const rarer = kind === 'transitions' ? size : Math.min(limits.max, size - limits.min);
    return this.#blankTo(
      page,
      (flips, cells) => 4 * flips < cells && 2 * flips * size < rarer * cells,
    );
  }

  erasedTo(page: Uint8Array): number | undefined {
    return this.#blankTo(page, () => false);
  }

  /** The byte of the blank page that this one is, but for flips that `ber` explains or that `pass`. */
  #blankTo(page: Uint8Array, pass: (flips: number, cells: number) => boolean): number | undefined {
    const { constraint } = this.parameters;
    const exact = exactBlank(page, constraint.shape);
    if (exact !== undefined) return exact;
    const { byte, flips, cells, whole } = nearestBlank(page, constraint.shape);
    const { numerator, denominator } = this.ber;
    const areUsual = BigInt(flips - SPARE_FLIPS) * denominator <= BigInt(2 * cells) * numerator;
    if (!areUsual && !pass(flips, cells)) return undefined;
    // Under very sparse limits, a parity page has few ones too. But they are half of its slots.
    const ones = slotsSet(constraint, whole);
    return 4 * (byte ? this.#counts.slots - ones : ones) < this.#counts.slots ? byte : undefined;
  }

  /** Format (Parity pages): how the pages of one unit may divide, likeliest first. */
  divisionsOf(pages: Uint8Array, unit: Unit): Division[] {
    if (!this.areFrames) return [unit];
    const pageBytes = bytesPerPage(this.parameters.constraint.shape);
    const count = pages.length / pageBytes;
    let written = count;
    const isPadding = (page: number) =>
      this.paddingByte(pieceAt(pages, page, pageBytes)) !== undefined;
    while (written && isPadding(written - 1)) written--;
    // A written page may look like padding, so the next longer frame is tried, and the longest.
    const [least, most] = [this.#divisionOf(written).dataPages, this.#divisionOf(count).dataPages];
    const likely = new Set(written ? [least, Math.min(least + 1, most), most] : [most]);
    likely.delete(0);
    return [...likely].map((dataPages) => ({
      dataPages,
      parityPages: this.parityPages(dataPages),
    }));
  }

  /** A last frame's other divisions, and then the data as it was read, in case the parity is ruined. */
  *otherAttempts(pages: Uint8Array, { code, unit }: { code: Code; unit: Unit }): Iterable<Attempt> {
    const first = (count: number) => pages.subarray(0, count * code.pageBytes);
    const tried = this.areFrames ? this.#divisionOf(pages.length / code.pageBytes) : unit;
    for (const { dataPages, parityPages } of this.divisionsOf(pages, unit)) {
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
      machine.divisionOf = this.#divisionOf;
      machine.skipsMinSum = this.parameters.isQuick ?? false;
      return work(machine);
    });
  }

  /** The longest frame that fits in so many pages. */
  readonly #divisionOf = (pageCount: number): Division => {
    let dataPages = Math.min(pageCount, this.framePages);
    while (dataPages + this.parityPages(dataPages) > pageCount) dataPages--;
    return { dataPages, parityPages: this.parityPages(dataPages) };
  };
}
