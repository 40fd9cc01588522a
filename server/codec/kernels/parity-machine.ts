// Runs a code with parity pages. The data pages of a whole batch stay in the instance's memory from
// the scheme to the LDPC code, and back. Each unit's parity pages pass through a buffer of their own.

import { constraintKey, type Constraint } from '../model/constraint.js';
import { bytesPerPage } from '../model/shape.js';
import type { Code } from './code.js';
import { withInstance, withScratch } from './instances.js';
import { Machine } from './machine.js';
import { type Kernels, setConstraint } from './module.js';
import { type Corrections, noCorrections, PageReports, PageStatus } from './reports.js';

/** How a unit's pages divide. A full unit is the most that it can have of each kind. */
export interface Division {
  readonly dataPages: number;
  readonly parityPages: number;
}

export class ParityMachine extends Machine {
  /** How so many pages divide, where they are fewer than a full unit's. Any others are surplus. */
  divisionOf: (pageCount: number) => Division = () => this.full;
  /** Set to leave out min-sum, the slow decoder that a badly worn unit needs. */
  skipsMinSum = false;
  readonly #parity: Uint8Array;
  /** The report on the unit that was last corrected. */
  readonly #report: PageReports;
  /** For each unit of the batch, whether its checks still fail. */
  #hasFailed: boolean[] = [];

  constructor(
    kernels: Kernels,
    code: Code,
    private readonly full: Division,
  ) {
    const parityBytes = full.parityPages * code.pageBytes;
    const [parityAt, reportAt] = [kernels.allocate(parityBytes), PageReports.allocate(kernels, 1)];
    super(kernels, code, full.dataPages, full.parityPages);
    this.#parity = new Uint8Array(kernels.memory.buffer, parityAt, parityBytes);
    this.#report = new PageReports(kernels, reportAt, 1);
    this.setGroupPages(full.dataPages);
  }

  override encode(pages: Uint8Array, bits: number): number {
    const { kernels } = this;
    const { pageBytes } = this.code;
    const units = this.#unitsIn(pages);
    const total = units.reduce((sum, { dataPages }) => sum + dataPages, 0);
    this.setPayload(bits);
    const done = kernels.encodePages(0, total, this.pages.byteOffset);
    this.failedAtParityPage = done === total;
    if (done < total) return done + Math.floor(done / this.full.dataPages) * this.full.parityPages;
    const parityAt = this.#parity.byteOffset;
    for (const { dataPages, parityPages, data, at } of units) {
      const isWritten = kernels.writeParityPages(data.byteOffset, dataPages, parityAt, parityPages);
      if (!isWritten) return at / pageBytes + dataPages;
      pages.set(data, at);
      pages.set(this.#parity.subarray(0, parityPages * pageBytes), at + data.length);
    }
    return pages.length / pageBytes;
  }

  override decode(pages: Uint8Array, bits: number): void {
    const { kernels, skipsMinSum } = this;
    const { pageBytes } = this.code;
    const units = this.#unitsIn(pages).filter(({ dataPages }) => dataPages);
    this.#hasFailed = [];
    const corrections = units.map(({ dataPages, parityPages, data, at }) => {
      const end = at + data.length;
      data.set(pages.subarray(at, end));
      this.#parity.set(pages.subarray(end, end + parityPages * pageBytes));
      const [parityAt, reportAt] = [this.#parity.byteOffset, this.#report.addressOf(0)];
      kernels.correctUnit(data.byteOffset, dataPages, parityAt, parityPages, reportAt, skipsMinSum);
      this.#hasFailed.push(this.#report.statusOf(0) !== PageStatus.Intact);
      return this.#report.count(0, 1, noCorrections());
    });
    this.decodedPages = units.reduce((sum, { dataPages }) => sum + dataPages, 0);
    this.hasCorrectedWholeGroups = true;
    this.setPayload(bits);
    this.decodeLoaded(0, this.decodedPages);
    corrections.forEach((each, unit) =>
      this.reports.setCorrections(unit * this.full.dataPages, each),
    );
  }

  /** Decodes one unit's data pages as they are. With `corrections`, they were corrected elsewhere. */
  decodeData(pages: Uint8Array, corrections?: Corrections): void {
    super.decode(pages, this.code.payloadBits);
    this.#hasFailed = [];
    this.hasCorrectedWholeGroups = corrections !== undefined;
    if (corrections) this.reports.setCorrections(0, corrections);
  }

  /** The code cannot tell which of a unit's pages are to blame, so it names them all. */
  override pastRepair(group: number, count: number, max: number): number[] {
    return this.#hasFailed[group] ? [...Array(Math.min(count, max)).keys()] : [];
  }

  /** Each unit of `pages`: where it starts there, and where its data pages lie in the instance. */
  #unitsIn(pages: Uint8Array) {
    const { full } = this;
    const { pageBytes } = this.code;
    const unitBytes = (full.dataPages + full.parityPages) * pageBytes;
    const units = [];
    for (let at = 0; at < pages.length; at += unitBytes) {
      const start = (at / unitBytes) * full.dataPages * pageBytes;
      const left = pages.length - at;
      const { dataPages, parityPages } =
        left < unitBytes ? this.divisionOf(left / pageBytes) : full;
      const data = this.pages.subarray(start, start + dataPages * pageBytes);
      units.push({ dataPages, parityPages, data, at });
    }
    return units;
  }
}

/** Runs `work` on the shared machine for units of this size. */
export function withParityMachine<Result>(
  code: Code,
  full: Division,
  work: (machine: ParityMachine) => Result,
): Result {
  const key = `${code.name} in units of ${full.dataPages} and ${full.parityPages}`;
  return withInstance({ key, prepare: (kernels) => new ParityMachine(kernels, code, full) }, work);
}

/** The cells of a parity page that hold parity, or 0 if the limits leave too few. */
export function slotsPerPage(constraint: Constraint): number {
  return withScratch((kernels) => {
    setConstraint(kernels, constraint);
    return kernels.slotsPerPage();
  });
}

/** How many slots of a whole page are ones. */
export function slotsSet(constraint: Constraint, page: Uint8Array): number {
  function prepare(kernels: Kernels) {
    setConstraint(kernels, constraint);
    kernels.prepareParityPages(1, 1);
    const pageBytes = bytesPerPage(constraint.shape);
    const at = kernels.allocate(pageBytes);
    return { kernels, buffer: new Uint8Array(kernels.memory.buffer, at, pageBytes) };
  }
  const key = `slots ${constraintKey(constraint)}`;
  return withInstance({ key, prepare }, ({ kernels, buffer }) => {
    buffer.set(page);
    return kernels.slotsSet(buffer.byteOffset);
  });
}
