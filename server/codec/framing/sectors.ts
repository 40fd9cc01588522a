// The framing for controllers that read and write at random.
//
// Every sector takes the same whole number of pages, and has a checksum over its data, its code, its
// size and its number. So any run of sectors decodes alone, and one that is read from the wrong place
// is noticed. `assembly/sectors.ts` has the checksum.

import type { Machine } from '../kernels/machine.js';
import { EvengridError } from '../model/errors.js';
import { MAX_SECTOR_NUMBER } from '../model/options.js';
import { invalid, type Parameters } from '../model/parameters.js';
import { countPages } from '../model/shape.js';
import { unitOf } from '../model/unit.js';
import { type Output, type Position, UnitCoder } from './coder.js';
import { damaged, MAX_LISTED, nothingIntact, notInCode, SALVAGE_ADVICE } from './failures.js';
import type { Framing, FramingPlan } from './framing.js';
import { type Choice, Layout } from './layout.js';
import { type Salvager, SavedPayload } from './salvage.js';

const WRONG_CHECKSUM =
  'its checksum does not agree, so it is erased, damaged, torn between two writes, ' +
  'or was written under another number (firstSector) or size (sector)';

/** Format (Sectors): the bytes that a sector spends on its checksum. */
const CHECKSUM_BYTES = 6;

// A sector is held in memory as a whole. Only codes that carry next to nothing reach these bounds.
const MAX_DATA_PAGES = 1 << 20;
const MAX_DATA_PAGE_BYTES = 256 << 20;

function sectorBytesIn(dataPages: number, { codes: [code] }: Choice): number {
  return Math.floor((dataPages * code.payloadBits) / 8) - CHECKSUM_BYTES;
}

/** Format (Sectors): by default, a sector takes the fewest pages that hold a checksum and a byte. */
function layoutOf(choice: Choice): Layout {
  const {
    parameters: { sector },
    protection,
    codes: [code],
  } = choice;
  const dataPages = Math.ceil((8 * (CHECKSUM_BYTES + (sector ?? 1))) / code.payloadBits);
  const bytes = sector ?? sectorBytesIn(dataPages, choice);
  return new Layout(choice, code, unitOf(dataPages, protection.parityPages(dataPages), bytes));
}

function maxSectorBytes(choice: Choice): number {
  const fitting = Math.floor(MAX_DATA_PAGE_BYTES / choice.codes[0].pageBytes);
  return sectorBytesIn(Math.min(MAX_DATA_PAGES, fitting), choice);
}

export function planSectors(choice: Choice): FramingPlan {
  const [{ unit, code }, max] = [layoutOf(choice), maxSectorBytes(choice)];
  const sizes = { sectorBytes: unit.payloadBytes, pagesPerSector: unit.pages };
  if (unit.payloadBytes <= max) return { sizes };
  const warning = `${code.scheme.id} carries so little here that its sectors hold at most ${max} bytes.`;
  return { sizes, warning };
}

export function sectors(choice: Choice): Framing {
  const [layout, max] = [layoutOf(choice), maxSectorBytes(choice)];
  const { code, unit } = layout;
  if (unit.payloadBytes > max) {
    throw invalid(
      'sector',
      `A sector of ${unit.payloadBytes} bytes would take ${unit.pages} pages of ${code.payloadBits} ` +
        `payload bits, too many to hold in memory at once. Use a sector of at most ${max} bytes.`,
    );
  }
  const start = (): Position => ({ page: 0, scheme: code.scheme.id });
  return {
    layout,
    pageCount: (payload) => countSectors(layout, payload.length) * unit.pages,
    maxPageCount: (payloadLength) => Math.ceil(payloadLength / unit.payloadBytes) * unit.pages,
    maxPayloadBytes: (pageCount) => Math.ceil(pageCount / unit.pages) * unit.payloadBytes,
    firstUnitBytes: () => layout.storedBytes,
    encoder: (position = start()) => new SectorEncoder(layout, position),
    decoder: (position = start()) => new SectorDecoder(layout, position),
    salvager: () => new SectorSalvager(layout, start()),
  };
}

/** The sectors in a payload of `length` bytes, which must be whole. */
function countSectors({ parameters, unit }: Layout, length: number): number {
  const sectorBytes = unit.payloadBytes;
  if (length % sectorBytes === 0) return requireNumbers(parameters, length / sectorBytes);
  throw new EvengridError(
    'invalid-body',
    `${length} bytes are not a whole number of sectors of ${sectorBytes}. ` +
      'Pad the payload, set sector, or use framing=frames, which takes any length.',
  );
}

function requireNumbers({ firstSector }: Parameters, count: number): number {
  const room = MAX_SECTOR_NUMBER - firstSector + 1;
  if (count <= room) return count;
  throw invalid(
    'firstSector',
    `Sector numbers end at ${MAX_SECTOR_NUMBER}, so only ${room} can start at firstSector=` +
      `${firstSector}, and there are more. Use a lower firstSector, or fewer sectors.`,
  );
}

abstract class SectorCoder extends UnitCoder {
  /** How many sectors of this call are behind it. */
  protected get sectorsDone(): number {
    return this.position.page / this.layout.unit.pages;
  }

  /** The number on the medium of the next sector. */
  protected get nextSector(): number {
    return this.layout.parameters.firstSector + this.sectorsDone;
  }
}

class SectorEncoder extends SectorCoder {
  readonly unitBytes = this.layout.unit.payloadBytes;
  protected readonly outputBytes = this.layout.storedBytes;

  protected checkLength(length: number): void {
    countSectors(this.layout, length);
  }

  protected convert(data: Uint8Array, count: number, output: Output): void {
    this.layout.withMachine((machine) => {
      machine.payload.set(data);
      machine.sealSectors(count, this.unitBytes, this.nextSector);
      this.encodePages(machine, count * this.layout.unit.pages, machine.code.payloadBits, output);
    });
  }
}

abstract class SectorReader extends SectorCoder {
  readonly unitBytes = this.layout.storedBytes;
  protected readonly outputBytes = this.layout.unit.payloadBytes;

  /** Takes the data of consecutive intact sectors, as a view of the buffer. */
  protected abstract keep(data: Uint8Array, index: number, output: Output): void;

  /** May refuse the sector at `index` in the buffer, which is not intact. */
  protected refuse?(machine: Machine, pages: Uint8Array, index: number): void;

  protected convert(pages: Uint8Array, count: number, output: Output): void {
    const { outputBytes } = this;
    const { dataPages } = this.layout.unit;
    this.layout.withMachine((machine) => {
      const { reports, payload } = machine;
      machine.decode(pages, machine.code.payloadBits);
      const agreements = machine.openSectors(count, outputBytes, this.nextSector);
      // A refused page leaves old bits in the buffer, so its sector's checksum may still agree.
      const isIntact = (index: number) => {
        const nextPage = (index + 1) * dataPages;
        return agreements[index] && reports.firstBad(index * dataPages, nextPage) === nextPage;
      };
      for (let start = 0, end = 0; start < count; start = ++end) {
        while (end < count && isIntact(end)) end++;
        if (end > start) {
          reports.count(start * dataPages, end * dataPages, this.corrections);
          this.keep(payload.subarray(start * outputBytes, end * outputBytes), start, output);
        }
        if (end < count) this.refuse?.(machine, pages, end);
      }
    });
  }
}

class SectorDecoder extends SectorReader {
  protected checkLength(length: number): void {
    const { parameters, code, unit } = this.layout;
    const pageCount = countPages(length, code.constraint.shape);
    if (pageCount % unit.pages) {
      throw new EvengridError(
        'invalid-body',
        `${pageCount} pages are not a whole number of sectors of ${unit.pages} pages each. ` +
          'Check sector, and that the pages are complete.',
      );
    }
    requireNumbers(parameters, pageCount / unit.pages);
  }

  protected keep(data: Uint8Array, _index: number, output: Output): void {
    output.append(data);
  }

  protected override refuse({ reports, code }: Machine, pages: Uint8Array, index: number): never {
    const { unitBytes } = this;
    const { dataPages } = this.layout.unit;
    const [sector, firstPage] = [this.nextSector + index, this.position.page + index * dataPages];
    const badPages = reports.badPages(index * dataPages, (index + 1) * dataPages, MAX_LISTED);
    const damage = {
      pages: pages.subarray(index * unitBytes, (index + 1) * unitBytes),
      firstPage,
      cause: badPages.length ? notInCode(code) : WRONG_CHECKSUM,
      badPages,
    };
    throw damaged(this.layout.parameters, damage, {
      subject: `Sector ${sector}`,
      doubtParameters: firstPage === 0,
      advice: SALVAGE_ADVICE,
      details: { firstSector: sector, lastSector: sector },
    });
  }
}

/** A sector that is cut short by the end of the input is lost, like any other. */
class SectorSalvager extends SectorReader implements Salvager {
  readonly saved = new SavedPayload();
  complete = false;
  #inputBytes = 0;

  protected checkLength(length: number): void {
    requireNumbers(this.layout.parameters, Math.ceil(length / this.unitBytes));
  }

  override take(input: Uint8Array, last: boolean, output: Output): number {
    const taken = super.take(input, last, output);
    this.#inputBytes += taken;
    if (!last) return taken;
    const { parameters } = this.layout;
    const count = Math.ceil(this.#inputBytes / this.unitBytes);
    if (this.saved.length === 0) {
      const { firstSector } = parameters;
      const details = { firstSector, lastSector: firstSector + Math.max(0, count - 1) };
      const advice = 'A wrong firstSector or sector also makes every checksum fail.';
      throw nothingIntact(parameters, 'sector', this.#inputBytes, { details, advice });
    }
    this.saved.loseUpTo(count * this.outputBytes, output);
    this.complete = this.saved.lost.length === 0;
    return taken;
  }

  protected keep(data: Uint8Array, index: number, output: Output): void {
    this.saved.keep((this.sectorsDone + index) * this.outputBytes, data, output);
  }
}
