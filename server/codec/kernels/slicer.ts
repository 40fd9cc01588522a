// Runs the kernels for readings: a measured value for each cell, as a little-endian float32.

import { allocateBytes } from '../model/bytes.js';
import { type Constraint, constraintKey } from '../model/constraint.js';
import { bytesPerPage, cellsPerPage } from '../model/shape.js';
import { withInstance } from './instances.js';
import { type Kernels, setConstraint } from './module.js';
import type { Division } from './parity-machine.js';
import { type Corrections, noCorrections, PageReports } from './reports.js';

/** `assembly/readings/` writes at most this many cuts, each a float32 and then an int32. */
const MAX_CUTS = 26;
const CUT_BYTES = 8;
/** Values are sliced in pieces of about this size, which stay in the cache. */
const PIECE_BYTES = 256 << 10;

/** Where readings divide into zeros and ones. */
export interface Cut {
  /** A value is high if it is above this. */
  threshold: number;
  ones: 'high' | 'low';
}

export class Slicer {
  readonly #pageBytes: number;
  readonly #valueBytes: number;
  readonly #values: Uint8Array;
  readonly #pages: Uint8Array;
  readonly #cuts: DataView;
  readonly #report: PageReports;

  constructor(
    private readonly kernels: Kernels,
    constraint: Constraint,
    { dataPages, parityPages }: Division,
  ) {
    const pages = dataPages + parityPages;
    this.#pageBytes = bytesPerPage(constraint.shape);
    this.#valueBytes = Float32Array.BYTES_PER_ELEMENT * cellsPerPage(constraint.shape);
    setConstraint(kernels, constraint);
    if (parityPages) kernels.prepareParityPages(dataPages, parityPages);
    kernels.prepareReadings(pages);
    const [valueBytes, pageBytes] = [pages * this.#valueBytes, pages * this.#pageBytes];
    const [valuesAt, pagesAt] = [kernels.allocate(valueBytes), kernels.allocate(pageBytes)];
    const cutsAt = kernels.allocate(MAX_CUTS * CUT_BYTES);
    const reportAt = PageReports.allocate(kernels, 1);
    const { buffer } = kernels.memory;
    this.#values = new Uint8Array(buffer, valuesAt, valueBytes);
    this.#pages = new Uint8Array(buffer, pagesAt, pageBytes);
    this.#cuts = new DataView(buffer, cutsAt, MAX_CUTS * CUT_BYTES);
    this.#report = new PageReports(kernels, reportAt, 1);
  }

  /** Any number of whole pages, as packed bits. A value that was not read becomes a zero. */
  slice(values: Uint8Array, { threshold, ones }: Cut): Uint8Array {
    const total = values.length / this.#valueBytes;
    const step = Math.min(
      Math.ceil(PIECE_BYTES / this.#valueBytes),
      this.#pages.length / this.#pageBytes,
    );
    const pages = allocateBytes(total * this.#pageBytes);
    for (let first = 0; first < total; first += step) {
      const count = Math.min(step, total - first);
      const at = this.#load(values.subarray(first * this.#valueBytes), count);
      this.kernels.sliceReadings(at, count, threshold, ones === 'high', this.#pages.byteOffset);
      pages.set(this.#pages.subarray(0, count * this.#pageBytes), first * this.#pageBytes);
    }
    return pages;
  }

  /** The cuts to try on a unit, likeliest first. There are none if its values are all the same. */
  findCuts(values: Uint8Array, { dataPages, parityPages }: Division): Cut[] {
    const [at, cuts] = [this.#load(values, dataPages + parityPages), this.#cuts];
    const length = this.kernels.findCuts(at, dataPages, parityPages, cuts.byteOffset);
    return Array.from({ length }, (_, index) => ({
      threshold: cuts.getFloat32(CUT_BYTES * index, true),
      ones: cuts.getInt32(CUT_BYTES * index + 4, true) ? 'high' : 'low',
    }));
  }

  /** A unit's data pages, corrected by its parity pages with the odds that each value gives. */
  correct(
    values: Uint8Array,
    { dataPages, parityPages }: Division,
    { threshold, ones }: Cut,
  ): [Uint8Array, Corrections] {
    const at = this.#load(values, dataPages + parityPages);
    const [pagesAt, reportAt] = [this.#pages.byteOffset, this.#report.addressOf(0)];
    const isHigh = ones === 'high';
    this.kernels.decodeReadings(at, dataPages, parityPages, threshold, isHigh, pagesAt, reportAt);
    const pages = this.#pages.slice(0, dataPages * this.#pageBytes);
    return [pages, this.#report.count(0, 1, noCorrections())];
  }

  #load(values: Uint8Array, pages: number): number {
    this.#values.set(values.subarray(0, pages * this.#valueBytes));
    return this.#values.byteOffset;
  }
}

/** Runs `work` on the shared slicer for units of at most this size. */
export function withSlicer<Result>(
  constraint: Constraint,
  full: Division,
  work: (slicer: Slicer) => Result,
): Result {
  const key = `readings ${constraintKey(constraint)} ${full.dataPages} ${full.parityPages}`;
  return withInstance({ key, prepare: (kernels) => new Slicer(kernels, constraint, full) }, work);
}
