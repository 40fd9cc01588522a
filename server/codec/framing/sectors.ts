// The framing for controllers that read and write at random.
//
// Every sector takes the same whole number of pages, and has a checksum over its data, its code, its
// size and its number. So any run of sectors decodes alone, and one that is read from the wrong place
// is noticed. `assembly/sectors.ts` has the checksum.

import { addCorrections } from '../kernels/reports.js';
import { pieceAt } from '../model/bytes.js';
import { EvengridError } from '../model/errors.js';
import { invalid } from '../model/parameters.js';
import { countPages } from '../model/shape.js';
import { unitOf } from '../model/unit.js';
import { type Output, type Position, UnitCoder } from './coder.js';
import { damaged, KEEP_ERASED, salvageAdvice } from './failures.js';
import type { Framing, FramingPlan } from './framing.js';
import { type Choice, Layout } from './layout.js';
import { newReader } from './readings-reader.js';
import type { Reader } from './reader.js';
import {
  CHECKSUM_BYTES,
  mistakeInSector,
  openSectors,
  requireNumbers,
  startsWithSector,
} from './sector-reader.js';
import { maxSalvagedSectorBytes, SectorSalvager } from './sector-salvager.js';

/** A sector is held in memory as a whole. Only codes that carry next to nothing reach this. */
const MAX_DATA_PAGES = 1 << 20;

function sectorBytesIn(dataPages: number, { codes: [code] }: Choice): number {
  return Math.floor((dataPages * code.payloadBits) / 8) - CHECKSUM_BYTES;
}

/** Format (Sectors): by default, a sector takes the fewest pages that hold a checksum and a byte. */
function layoutOf(choice: Choice): Layout {
  const { parameters, protection, codes } = choice;
  const { sector } = parameters;
  const [code] = codes;
  const dataPages = Math.ceil((8 * (CHECKSUM_BYTES + (sector ?? 1))) / code.payloadBits);
  const bytes = sector ?? sectorBytesIn(dataPages, choice);
  return new Layout(choice, code, unitOf(dataPages, protection.parityPages(dataPages), bytes));
}

function maxSectorBytes(choice: Choice): number {
  const fitting = Math.floor(choice.protection.maxDataPageBytes / choice.codes[0].pageBytes);
  return sectorBytesIn(Math.min(MAX_DATA_PAGES, fitting), choice);
}

function sizesOf({ unit }: Layout) {
  return { sectorBytes: unit.payloadBytes, pagesPerSector: unit.pages };
}

export function planSectors(choice: Choice): FramingPlan {
  const [layout, max] = [layoutOf(choice), maxSectorBytes(choice)];
  const [{ unit, code }, sizes] = [layout, sizesOf(layout)];
  if (unit.payloadBytes <= max) return { unit, sizes };
  const warning = `${code.scheme.id} carries so little here that its sectors hold at most ${max} bytes.`;
  return { unit, sizes, warning };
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
    sizes: sizesOf(layout),
    pageCount: (payload) => countSectors(layout, payload.length) * unit.pages,
    maxPageCount: (payloadLength) => Math.ceil(payloadLength / unit.payloadBytes) * unit.pages,
    maxPayloadBytes: (pageCount) => Math.ceil(pageCount / unit.pages) * unit.payloadBytes,
    firstUnitBytes: () => layout.storedBytes,
    encoder: (position = start()) => new SectorEncoder(layout, position),
    decoder: (position = start()) =>
      new SectorDecoder(layout, newReader(choice.parameters), position),
    salvager: () => new SectorSalvager(layout, newReader(choice.parameters)),
    startsWithUnit: (input) => startsWithSector(newReader(choice.parameters), layout, input),
    maxSalvagedBytes: (pageCount) => maxSalvagedSectorBytes(layout, pageCount),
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

/** The number on the medium of the sector at which a coder stands. */
function nextSector({ layout, position }: UnitCoder): number {
  return layout.parameters.firstSector + position.page / layout.unit.pages;
}

class SectorEncoder extends UnitCoder {
  readonly unitBytes = this.layout.unit.payloadBytes;
  protected readonly outputBytes = this.layout.storedBytes;

  protected checkLength(length: number): void {
    countSectors(this.layout, length);
  }

  protected convert(data: Uint8Array, count: number, output: Output): void {
    this.layout.withMachine((machine) => {
      machine.payload.set(data);
      machine.sealSectors(count, this.unitBytes, nextSector(this));
      this.encodePages(machine, count * this.layout.unit.pages, machine.code.payloadBits, output);
    });
  }
}

class SectorDecoder extends UnitCoder {
  readonly unitBytes: number;
  protected readonly outputBytes = this.layout.unit.payloadBytes;

  constructor(
    layout: Layout,
    override readonly reader: Reader,
    position: Position,
  ) {
    super(layout, position);
    this.unitBytes = reader.unitBytes(layout);
  }

  override get batchBytes(): number {
    return this.reader.batchUnits(this.layout) * this.unitBytes;
  }

  protected checkLength(length: number): void {
    const { parameters, code, unit } = this.layout;
    const storedBytes = (length * code.pageBytes) / this.reader.pageBytes;
    const pageCount = countPages(storedBytes, code.constraint.shape);
    if (pageCount % unit.pages) {
      throw new EvengridError(
        'invalid-body',
        `${pageCount} pages are not a whole number of sectors of ${unit.pages} pages each. ` +
          'Check that the pages are complete, and were written with this sector, ber and parity ' +
          '(cells, pages or none).',
      );
    }
    requireNumbers(parameters, pageCount / unit.pages);
  }

  protected convert(input: Uint8Array, count: number, output: Output, isFinal: boolean): void {
    const { layout, reader, unitBytes } = this;
    const erased = layout.parameters.keepErased ? this.erased : undefined;
    let index = 0;
    for (const run of openSectors(reader, layout, input, nextSector(this), !erased)) {
      if (run.data) {
        addCorrections(this.corrections, run.corrections);
        output.append(run.data);
        index += run.units;
        continue;
      }
      const sector = pieceAt(input, index, unitBytes);
      const number = nextSector(this) + index;
      const firstPage = this.position.page + index * layout.unit.pages;
      const [pages, isFirst] = [reader.cellsOf(sector), firstPage === 0];
      if (reader.isUnread?.(sector)) {
        reader.requireContrast();
        throw unreadSector(layout, number, firstPage);
      }
      const isErased = this.erased && areErased(layout, pages);
      if (isErased && erased) {
        erased.push({ firstPage, pages });
        output.appendZeros(this.outputBytes);
        index++;
        continue;
      }
      reader.requireContrast();
      const damage = { ...run, pages, firstPage };
      throw damaged(layout, damage, {
        subject: `Sector ${number}`,
        isFirst,
        findMistake: () => mistakeInSector(reader, layout, sector),
        advice: isErased ? KEEP_ERASED : salvageAdvice(isFirst, !isFinal || count > 1),
        details: { firstSector: number, lastSector: number },
      });
    }
  }
}

function unreadSector({ unit }: Layout, number: number, firstPage: number): EvengridError {
  const pages = { firstPage, lastPage: firstPage + unit.pages - 1 };
  return new EvengridError(
    'damaged-pages',
    `Sector ${number}: most of its cells have no reading, but NaN or nothing. Read it again.`,
    { damage: 'past-repair', ...pages, firstSector: number, lastSector: number, violations: [] },
  );
}

function areErased({ code, protection }: Layout, pages: Uint8Array): boolean {
  for (let at = 0; at < pages.length; at += code.pageBytes) {
    if (protection.erasedTo(pages.subarray(at, at + code.pageBytes), code) === undefined)
      return false;
  }
  return true;
}
