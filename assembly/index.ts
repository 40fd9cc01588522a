// What the library calls. An instance does one job, such as a code or a verifier, until it is
// reset. A job starts with `setConstraint`, and with `setCorrection` if the pages hold parity.

import { Batch, PageStatus, reportAt } from './batch';
import { Grid } from './bits/grid';
import { readRaster, writeRaster } from './bits/raster';
import { Constraint, ConstraintKind, Limits, Shape } from './constraint';
import { Parity } from './correction/parity';
import { ParityPages } from './parity-pages';
import { slotsPerPage as slotsUnder } from './parity-pages/slots';
import { Readings } from './readings';
import { slice } from './readings/slice';
import { Code } from './schemes/code';
import { createCode } from './schemes/table';
import { Verifier } from './verifier';

export { frameChecksum, xxh64 } from './bits/checksum';
export { packDigits, packRows, unpackDigits, unpackRows } from './bits/digits';
export { allocate, resetHeap as reset } from './bits/memory';
export { findSector, openSectors, sealSectors } from './sectors';

let constraint = changetype<Constraint>(0);
let parity: Parity | null = null;
let code = changetype<Code>(0);
let batch = changetype<Batch>(0);
let verifier = changetype<Verifier>(0);
let units = changetype<ParityPages>(0);
let readings = changetype<Readings>(0);
let repaired = changetype<Grid>(0);

export function setConstraint(
  kind: ConstraintKind,
  rows: i32,
  columns: i32,
  m: i32,
  minWeight: i32,
  maxWeight: i32,
  columnMin: i32,
  columnMax: i32,
): void {
  const limits = new Limits(minWeight, maxWeight);
  const columnLimits = new Limits(columnMin, columnMax);
  constraint = new Constraint(kind, new Shape(rows, columns), m, limits, columnLimits);
  parity = null;
  units = changetype<ParityPages>(0);
}

/** Returns the number of cells that the parity reserves, or 0 if it does not fit. */
export function setCorrection(correct: i32, codewords: i32): i32 {
  const created = new Parity(constraint, correct, codewords);
  parity = created;
  return created.reserved.count;
}

/** The cells of the longest codeword. It follows a `setCorrection` that fits. */
export function longestCodeword(): i32 {
  return changetype<Parity>(parity).longestCodeword();
}

/** Either `measurePayload` or `prepareCode` follows. */
export function selectScheme(kernel: i32): void {
  code = createCode(kernel, constraint, parity);
}

/** The payload bits of a page, or 0 outside the scheme's range. `roughly` may give too many. */
export function measurePayload(roughly: bool): i32 {
  code.roughly = roughly;
  return max(code.measure(), 0);
}

/** The weight of the source that `measurePayload` chose, for a scheme that has one. */
export function sourceWeight(): i32 {
  return code.chosenSourceWeight();
}

/**
 * Readies the code for pages, given what was measured here or in another instance. Returns the
 * fewest pages in one call at which it reaches its full speed.
 */
export function prepareCode(payloadBits: i32, sourceWeight: i32): i32 {
  code.prepare(payloadBits, sourceWeight);
  if (parity) changetype<Parity>(parity).prepare();
  batch = new Batch();
  batch.pageBytes = constraint.shape.pageBytes;
  return code.batchPages();
}

/** Says where the payload of the next calls lies, as `Batch` describes. */
export function setPayload(payload: usize, bits: i32, groupPages: i32, groupBytes: i32): void {
  assert(bits <= code.payloadBits && groupPages > 0);
  batch.payload = payload;
  batch.bits = bits;
  batch.groupPages = groupPages;
  batch.groupBytes = groupBytes;
}

/** Encodes `count` pages, from page `first` of the payload. Returns how many precede a failure. */
export function encodePages(first: i32, count: i32, rasters: usize): i32 {
  selectPages(first, count, rasters);
  return code.encode(batch);
}

/**
 * The inverse of `encodePages`. It goes past damaged pages, and writes a `PageReport` on each. With
 * `checksLimits`, a page that breaks its limits once it is corrected is past repair.
 */
export function decodePages(
  first: i32,
  count: i32,
  rasters: usize,
  reports: usize,
  checksLimits: bool,
): void {
  if (parity) changetype<Parity>(parity).checksLimits = checksLimits;
  selectPages(first, count, rasters);
  batch.reports = reports;
  code.decode(batch);
}

function selectPages(first: i32, count: i32, rasters: usize): void {
  batch.first = first;
  batch.count = count;
  batch.rasters = rasters;
}

/** The number of seeds that failed since the last call. */
export function takeRetries(): i32 {
  const retries = code.retries;
  code.retries = 0;
  return retries;
}

/** Readies `repairPages`, which needs no scheme. */
export function prepareRepair(): void {
  assert(parity);
  changetype<Parity>(parity).prepare();
  changetype<Parity>(parity).checksLimits = true;
  repaired = new Grid(constraint.shape.rows, constraint.shape.columns);
}

/** Copies `count` pages, each as it was written if it can be, and writes a `PageReport` on each. */
export function repairPages(from: usize, to: usize, count: i32, reports: usize): void {
  const pageBytes = constraint.shape.pageBytes;
  for (let index = 0; index < count; index++) {
    const report = reportAt(reports, index);
    readRaster(repaired, from + index * pageBytes);
    changetype<Parity>(parity).repair(repaired, report);
    if (report.status == PageStatus.Intact) writeRaster(to + index * pageBytes, repaired);
    else memory.copy(to + index * pageBytes, from + index * pageBytes, pageBytes);
  }
}

/** Writes a page that has a one in each parity cell. `prepareRepair` comes first. */
export function markParityCells(raster: usize): void {
  writeRaster(raster, changetype<Parity>(parity).reserved.mask);
}

/** The slots of a parity page, or 0 if the limits leave too few. */
export function slotsPerPage(): i32 {
  return slotsUnder(constraint);
}

/** Readies the next three functions, which need no scheme. */
export function prepareParityPages(maxDataPages: i32, maxParityPages: i32): void {
  units = new ParityPages(constraint, maxDataPages, maxParityPages);
}

/** Fails if the limits override too many slots, which takes a crafted payload. */
export function writeParityPages(
  data: usize,
  dataPages: i32,
  parity: usize,
  parityPages: i32,
): bool {
  return units.write(data, dataPages, parity, parityPages);
}

/**
 * Corrects the data pages in place, and writes one `PageReport` on them all. With `skipsMinSum`, it
 * leaves out the slow decoder.
 */
export function correctUnit(
  data: usize,
  dataPages: i32,
  parity: usize,
  parityPages: i32,
  report: usize,
  skipsMinSum: bool,
): void {
  units.corrector.skipsMinSum = skipsMinSum;
  units.correct(data, dataPages, parity, parityPages, report);
}

/** How many slots of a page are 1. */
export function slotsSet(page: usize): i32 {
  return units.slotsSet(page);
}

/** Readies `findCuts` and `decodeReadings`. With parity pages, `prepareParityPages` comes first. */
export function prepareReadings(maxPages: i32): void {
  readings = new Readings(constraint, maxPages, changetype<ParityPages | null>(units));
}

/** Turns a float for each cell into stored pages. A value is high if it is above the threshold. */
export function sliceReadings(
  values: usize,
  pages: i32,
  threshold: f32,
  onesHigh: bool,
  rasters: usize,
): void {
  slice(constraint.shape, values, pages, threshold, onesHigh, rasters);
}

/**
 * Writes the likeliest cuts, as `readings/cuts.ts` describes. Returns 0 if all values are equal.
 */
export function findCuts(values: usize, dataPages: i32, parityPages: i32, cuts: usize): i32 {
  return readings.findCuts(values, dataPages, parityPages, cuts);
}

/** Like slicing and then `correctUnit`, but it also weighs how far each cell can be trusted. */
export function decodeReadings(
  values: usize,
  dataPages: i32,
  parityPages: i32,
  threshold: f32,
  onesHigh: bool,
  data: usize,
  report: usize,
): void {
  readings.decode(values, dataPages, parityPages, threshold, onesHigh, data, report);
}

export function prepareVerifier(): void {
  verifier = new Verifier(constraint);
}

/** Writes a report on `count` pages, as `verifier.ts` describes. */
export function verifyPages(pages: usize, count: i32, report: usize, room: i32): void {
  verifier.verify(pages, count, report, room);
}
