// Reads sectors from pages. Their decoder and their salvager share this.

import type { Machine } from '../kernels/machine.js';
import { type Corrections, noCorrections } from '../kernels/reports.js';
import { MAX_SECTOR_NUMBER } from '../model/options.js';
import { invalid, type Parameters } from '../model/parameters.js';
import { type Damage, MAX_LISTED, notInCode } from './failures.js';
import type { Layout } from './layout.js';
import { findMistake } from './mistakes.js';
import type { Opened, Reader } from './reader.js';

/** Format (Sectors): the bytes that a sector spends on its checksum. */
export const CHECKSUM_BYTES = 6;

const WRONG_CHECKSUM =
  'its checksum does not agree, so it is damaged, torn between two writes, ' +
  'or was written under another number (firstSector) or size (sector)';

/** Consecutive sectors whose checksums agree. */
export interface IntactSectors extends Opened {
  data: Uint8Array;
  corrections: Corrections;
}

export interface DamagedSector extends Opened, Pick<Damage, 'cause' | 'pastRepair'> {
  data?: undefined;
}

/** Opens whole sectors, which must fit a batch. `number` is that of the first on the medium. */
export function openSectors(
  reader: Reader,
  layout: Layout,
  input: Uint8Array,
  number: number,
  untilFailure = true,
) {
  const { dataPages, pages, payloadBytes } = layout.unit;
  const judge = (machine: Machine, first: number, count: number) => {
    const { reports, payload, code } = machine;
    const agreements = machine.openSectors(count, payloadBytes, number + first);
    // A refused page leaves old bits in the buffer, so its sector's checksum may still agree.
    const isRead = (index: number) => {
      const end = (index + 1) * dataPages;
      return reports.firstBad(index * dataPages, end) === end;
    };
    const results: (IntactSectors | DamagedSector)[] = [];
    for (let start = 0, end = 0; start < count; start = ++end) {
      while (end < count && agreements[end] && isRead(end)) end++;
      if (end > start) {
        const corrections = reports.count(start * dataPages, end * dataPages, noCorrections());
        const data = payload.subarray(start * payloadBytes, end * payloadBytes);
        results.push({ units: end - start, data, corrections });
      }
      if (end === count) break;
      const cause = isRead(end) ? WRONG_CHECKSUM : notInCode(code);
      results.push({ units: 1, cause, pastRepair: machine.pastRepair(end, pages, MAX_LISTED) });
    }
    return results;
  };
  return reader.open(layout, input, judge, untilFailure);
}

/** Whether the input starts with the first sector that the parameters name. */
export function startsWithSector(reader: Reader, layout: Layout, input: Uint8Array): boolean {
  const sector = input.subarray(0, reader.unitBytes(layout));
  if (sector.length < reader.unitBytes(layout)) return false;
  return openSectors(reader, layout, sector, layout.parameters.firstSector)[0]?.data !== undefined;
}

/** Describes a mistake in how the first sector was saved, if there is one. */
export function mistakeInSector(reader: Reader, layout: Layout, sector: Uint8Array) {
  return findMistake(reader.remedies(sector), (pages) => startsWithSector(reader, layout, pages));
}

/** Returns `count`, unless so many sectors would run past the last number. */
export function requireNumbers({ firstSector }: Parameters, count: number): number {
  const room = MAX_SECTOR_NUMBER - firstSector + 1;
  if (count <= room) return count;
  throw invalid(
    'firstSector',
    `Sector numbers end at ${MAX_SECTOR_NUMBER}, so only ${room} can start at firstSector=` +
      `${firstSector}, and there are more. Use a lower firstSector, or fewer sectors.`,
  );
}
