// Saves the intact sectors of a damaged run, each in the place that its number gives.
//
// A sector's number is not stored, but its checksum covers it. So a sector that is out of step is
// found by trying the numbers near those that could come next. Sectors may also be found out of
// order, so those after a gap wait a while for the gap to be closed.
//
// Within this file, an index counts sectors from `firstSector`.

import { addCorrections, PageStatus } from '../kernels/reports.js';
import { pieceAt } from '../model/bytes.js';
import type { Output } from './coder.js';
import { nothingIntact } from './failures.js';
import type { Layout } from './layout.js';
import { Salvager } from './salvage.js';
import { CHECKSUM_BYTES, mistakeInSector, openSectors, requireNumbers } from './sector-reader.js';

/** Hashing costs a whole sector, so a search hashes at most this many, nearest first. */
const MAX_HASHED = 256;
/** The findings of a longer step would outlive the young heap, and pile up as garbage. */
const MAX_STEP_SECTORS = 256;

/** How far from the expected number a sector is sought. It is less for small pages or large sectors. */
function reachOf({ code, unit }: Layout): number {
  return Math.floor(Math.max(8, Math.min(256, code.pageBytes / 2, (4 << 20) / unit.payloadBytes)));
}

/** The most bytes that salvage makes of so many pages, with zeros for sectors that were dropped. */
export function maxSalvagedSectorBytes(layout: Layout, pageCount: number): number {
  const { pages, payloadBytes } = layout.unit;
  return (2 * Math.ceil(pageCount / pages) + reachOf(layout) + 1) * payloadBytes;
}

export class SectorSalvager extends Salvager {
  readonly #reach = reachOf(this.layout);
  /** The index after the sector that was found last, and the page at which that sector ends. */
  #after = { index: 0, page: 0 };
  /** The index that the pages at `position` should have. */
  #expected = 0;
  /** The sectors that wait for an earlier one, in order. */
  readonly #waiting: { index: number; data: Uint8Array }[] = [];

  protected step(input: Uint8Array, units: number, output: Output): void {
    const { layout, position, reader } = this;
    const { parameters, unit } = layout;
    const unitBytes = reader.unitBytes(layout);
    const whole = Math.min(units, MAX_STEP_SECTORS, Math.floor(input.length / unitBytes));
    if (!whole) return this.shift(unit.pages);
    requireNumbers(parameters, Math.floor(position.page / unit.pages) + whole);
    const [start, number] = [position.page, parameters.firstSector + this.#expected];
    const batch = input.subarray(0, whole * unitBytes);
    for (const run of openSectors(reader, layout, batch, number, false)) {
      if (run.data) {
        addCorrections(this.corrections, run.corrections);
        this.#accept(run.data, output);
        continue;
      }
      const rest = input.subarray((position.page - start) * reader.pageBytes);
      const found = this.maySearch(rest) ? this.#seek(rest) : undefined;
      if (found) {
        this.#expected = found.index;
        return this.shift(found.page);
      }
      position.page += unit.pages;
      this.#expected++;
    }
  }

  /** Takes consecutive intact sectors, which start at `position` with the expected index. */
  #accept(data: Uint8Array, output: Output): void {
    const { parameters, unit, code } = this.layout;
    const size = unit.payloadBytes;
    const [first, count] = [this.#expected, data.length / size];
    const [gap, passed] = [this.position.page - this.#after.page, first - this.#after.index];
    const name = `sector ${parameters.firstSector + first}`;
    if (passed >= 0) this.warnOfShift(name, gap, passed);
    else this.warn(`Page ${this.position.page} starts ${name}, which is out of order.`);

    if (first * size === this.length && this.#waiting.length === 0)
      this.keep(this.length, data, output);
    else {
      for (let index = Math.max(first, this.length / size); index < first + count; index++) {
        this.#hold(index, pieceAt(data, index - first, size).slice());
        this.#release(this.#reach, output);
      }
    }
    this.position.scheme = code.scheme.id;
    this.passIntact(count * unit.pages);
    this.#expected += count;
    this.#after = { index: this.#expected, page: this.position.page };
  }

  /** Adds a sector to those that wait, in place of any with the same index. */
  #hold(index: number, data: Uint8Array): void {
    const at = this.#waiting.findLastIndex((sector) => sector.index < index) + 1;
    this.#waiting.splice(at, this.#waiting[at]?.index === index ? 1 : 0, { index, data });
  }

  /** Puts out the sectors that are next in turn, and gives up on gaps until at most `max` wait. */
  #release(max: number, output: Output): void {
    const size = this.layout.unit.payloadBytes;
    for (let next; (next = this.#waiting[0]); this.#waiting.shift()) {
      if (next.index * size !== this.length && this.#waiting.length <= max) return;
      this.keep(next.index * size, next.data, output);
    }
  }

  /** An intact sector that starts within one sector's pages of the start of `input`. */
  #seek(input: Uint8Array): { page: number; index: number } | undefined {
    const { layout, reader } = this;
    const { code, unit, protection, parameters } = layout;
    const { pages, payloadBytes } = unit;
    const cells = reader.cellsOf(input.subarray(0, (2 * pages - 1) * reader.pageBytes));
    const count = Math.floor(cells.length / code.pageBytes);
    const usedBits = 8 * (CHECKSUM_BYTES + payloadBytes);
    const spareBits = Math.min(pages * code.payloadBits - usedBits, 24);
    // The third sector's worth of the buffer is where each candidate is copied to start on a byte.
    return protection.withMachine(code, 3 * pages, (machine) => {
      machine.decode(cells.subarray(0, count * code.pageBytes), code.payloadBits);
      const scratch = Math.ceil((count * code.payloadBits) / 8);
      const badBefore = [0];
      for (let page = 0, bad = 0; page < count; page++) {
        badBefore.push(machine.reports.statusOf(page) === PageStatus.Intact ? bad : ++bad);
      }
      for (let turn = 0, hashed = 0; turn < pages && hashed < MAX_HASHED; turn++) {
        // The pages go 0, 1, pages − 1, 2, pages − 2, and so on.
        const page = turn % 2 ? (turn + 1) / 2 : (pages - turn / 2) % pages;
        const bit = page * code.payloadBits;
        // A sector is written with zeros after its data, which rules out most pages at no cost.
        if (badBefore[page + pages] !== badBefore[page] || machine.field(bit + usedBits, spareBits))
          continue;
        hashed++;
        for (const [from, to] of this.#likelyIndices()) {
          const number = parameters.firstSector + from;
          const found = machine.findSector(bit, scratch, payloadBytes, number, to - from);
          if (found >= 0) return { page, index: from + found };
        }
      }
      return undefined;
    });
  }

  /** Those near the last one found, in case pages were inserted, and those near the expected one. */
  #likelyIndices(): [from: number, to: number][] {
    const { pages, payloadBytes } = this.layout.unit;
    const reach = this.#reach;
    // Each index that is passed over adds a sector of zeros, so the output must be kept in bounds.
    const limit = Math.floor((2 * this.position.page) / pages) + reach;
    const from = Math.max(this.length / payloadBytes, this.#after.index - reach);
    const middle = Math.max(from, Math.min(this.#after.index + reach, limit));
    const further = Math.max(middle, this.#expected - reach);
    const to = Math.min(this.#expected + reach, limit);
    if (further > middle)
      return [
        [from, middle],
        [further, to],
      ];
    return [[from, Math.max(middle, to)]];
  }

  /** A sector that is cut short by the end of the input is lost, like any other. */
  protected finish(pageCount: number, output: Output): void {
    const { parameters, unit } = this.layout;
    const count = requireNumbers(parameters, Math.ceil(pageCount / unit.pages));
    if (!this.position.scheme) throw this.#nothingIntact(pageCount, count);
    this.#release(0, output);
    const rest = Math.ceil((pageCount - this.#after.page) / unit.pages);
    this.loseUpTo((this.#after.index + rest) * unit.payloadBytes, output);
    this.losses.complete = this.losses.lost.length === 0;
  }

  #nothingIntact(pageCount: number, sectorCount: number): Error {
    const { layout, reader, head } = this;
    const { firstSector } = layout.parameters;
    const isWhole = head.length === reader.unitBytes(layout);
    const [run] = isWhole ? openSectors(reader, layout, head, firstSector) : [];
    const pages = reader.cellsOf(isWhole ? head : head.subarray(0, 0));
    const first = { pages, firstPage: 0, cause: '', ...run };
    return nothingIntact(layout, 'sector', pageCount, first, {
      findMistake: () => mistakeInSector(reader, layout, head),
      advice: 'A wrong firstSector or sector also makes every checksum fail.',
      details: { firstSector, lastSector: firstSector + Math.max(0, sectorCount - 1) },
    });
  }
}
