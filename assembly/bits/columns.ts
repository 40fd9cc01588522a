// The weight of each column over some rows.
//
// A few rows are added one by one, each byte as eight 16-bit lanes from a table. Many rows are
// first summed with carry-save adders, 128 columns at a time, and only the sums are spread into
// lanes.

import { Grid } from './grid';
import { gatherLanes, transposeBits } from './lanes';
import { allocate } from './memory';

/** For each byte, its bits as eight 16-bit lanes. */
const SPREAD = memory.data(256 * 16, 16);
for (let byte = 0; byte < 256; byte++) {
  for (let bit = 0; bit < 8; bit++) store<u16>(SPREAD + 16 * byte + 2 * bit, (byte >> bit) & 1);
}

const PLANES = memory.data(128, 16);
const SUMS = memory.data(128, 16);

/** The planes that `countStrip` writes, and the most rows that they can count. */
export const STRIP_PLANES = 8;
export const MAX_STRIP_ROWS = 255;
/** Below this, unpacking the planes costs more than adding the rows one by one. */
const MIN_BATCH = 5;

/** The weight of each column over some rows, in 16-bit lanes. */
export class ColumnWeights {
  /** Padded to a multiple of 128 columns. Past the last word of a row, the counts mean nothing. */
  readonly counts: usize;

  constructor(readonly width: i32) {
    this.counts = allocate(((width + 127) & -128) << 1);
  }

  at(column: i32): i32 {
    return load<u16>(this.counts + (column << 1));
  }

  clear(): void {
    memory.fill(this.counts, 0, this.width << 1);
  }

  /** Starts afresh from `count` rows of a grid. @inline */
  weigh(grid: Grid, first: i32, count: i32): void {
    this.clear();
    this.addRows(grid, first, count);
  }

  /** @inline */
  addRow(row: usize): void {
    let counts = this.counts;
    const end = row + ((this.width + 7) >> 3);
    do {
      v128.store(counts, i16x8.add(v128.load(counts), spread(load<u8>(row))));
      v128.store(counts, i16x8.add(v128.load(counts, 16), spread(load<u8>(row, 1))), 16);
      v128.store(counts, i16x8.add(v128.load(counts, 32), spread(load<u8>(row, 2))), 32);
      v128.store(counts, i16x8.add(v128.load(counts, 48), spread(load<u8>(row, 3))), 48);
      counts += 64;
    } while ((row += 4) < end);
  }

  /** Adds one row and takes away another. */
  replaceRow(added: usize, dropped: usize): void {
    let counts = this.counts;
    const end = added + ((this.width + 7) >> 3);
    do {
      const low = i16x8.sub(spread(load<u8>(added)), spread(load<u8>(dropped)));
      const high = i16x8.sub(spread(load<u8>(added, 1)), spread(load<u8>(dropped, 1)));
      v128.store(counts, i16x8.add(v128.load(counts), low));
      v128.store(counts, i16x8.add(v128.load(counts, 16), high), 16);
      counts += 32;
      dropped += 2;
    } while ((added += 2) < end);
  }

  addRows(grid: Grid, first: i32, count: i32): void {
    const end = first + count;
    assert(grid.width == this.width && first >= 0 && end <= grid.height);
    while (end - first >= MIN_BATCH) {
      const batch = min(end - first, MAX_STRIP_ROWS);
      for (let column = 0; column < this.width; column += 128) {
        countStrip(PLANES, grid.row(first) + (column >> 3), grid.stride, batch);
        addPlanes(this.counts + (column << 1), min(this.width - column, 128));
      }
      first += batch;
    }
    for (; first < end; first++) this.addRow(grid.row(first));
  }

  /** Whether every column has a weight from `minWeight` to `maxWeight`. */
  within(minWeight: i32, maxWeight: i32): bool {
    const floor = i16x8.splat(<i16>minWeight);
    const spread = i16x8.splat(<i16>(maxWeight - minWeight));
    let excess = i16x8.splat(0);
    let column = 0;
    for (; column + 8 <= this.width; column += 8) {
      const above = i16x8.sub(v128.load(this.counts + (column << 1)), floor);
      excess = v128.or(excess, i16x8.sub_sat_u(above, spread));
    }
    for (; column < this.width; column++) {
      if (this.at(column) < minWeight || this.at(column) > maxWeight) return false;
    }
    return !v128.any_true(excess);
  }
}

function spread(byte: u32): v128 {
  return v128.load(byte << 4, SPREAD);
}

/**
 * Counts 128 columns into `planes` with carry-save adders: bit c of plane i is bit i of column
 * c's count.
 */
export function countStrip(planes: usize, row: usize, stride: usize, rows: i32): void {
  assert(rows <= MAX_STRIP_ROWS);
  let p0 = i64x2.splat(0);
  let p1 = p0;
  let p2 = p0;
  v128.store(planes, p0, 48);
  v128.store(planes, p0, 64);
  v128.store(planes, p0, 80);
  v128.store(planes, p0, 96);
  v128.store(planes, p0, 112);
  for (; rows >= 8; rows -= 8) {
    // Two rows at a time go into the ones, which carry into the twos, and those into the fours.
    let a = v128.load(row);
    let b = v128.load((row += stride));
    let twos = carry(p0, a, b);
    p0 = sum(p0, a, b);
    a = v128.load((row += stride));
    b = v128.load((row += stride));
    let moreTwos = carry(p0, a, b);
    p0 = sum(p0, a, b);
    const fours = carry(p1, twos, moreTwos);
    p1 = sum(p1, twos, moreTwos);

    a = v128.load((row += stride));
    b = v128.load((row += stride));
    twos = carry(p0, a, b);
    p0 = sum(p0, a, b);
    a = v128.load((row += stride));
    b = v128.load((row += stride));
    moreTwos = carry(p0, a, b);
    p0 = sum(p0, a, b);
    const moreFours = carry(p1, twos, moreTwos);
    p1 = sum(p1, twos, moreTwos);

    addEights(planes, carry(p2, fours, moreFours));
    p2 = sum(p2, fours, moreFours);
    row += stride;
  }
  // At most seven rows are left, so each column carries into the eights at most once.
  let eights = i64x2.splat(0);
  for (; rows; rows--, row += stride) {
    const ones = v128.load(row);
    const twos = v128.and(p0, ones);
    const fours = v128.and(p1, twos);
    eights = v128.or(eights, v128.and(p2, fours));
    p0 = v128.xor(p0, ones);
    p1 = v128.xor(p1, twos);
    p2 = v128.xor(p2, fours);
  }
  addEights(planes, eights);
  v128.store(planes, p0);
  v128.store(planes, p1, 16);
  v128.store(planes, p2, 32);
}

function sum(a: v128, b: v128, c: v128): v128 {
  return v128.xor(v128.xor(b, c), a);
}

function carry(a: v128, b: v128, c: v128): v128 {
  return v128.or(v128.and(v128.xor(b, c), a), v128.and(b, c));
}

/** @inline */
function addEights(planes: usize, eights: v128): void {
  const sixteens = addToPlane(planes + 48, eights);
  const thirtyTwos = addToPlane(planes + 64, sixteens);
  addToPlane(planes + 112, addToPlane(planes + 96, addToPlane(planes + 80, thirtyTwos)));
}

/** Returns the carry. */
function addToPlane(at: usize, bits: v128): v128 {
  const plane = v128.load(at);
  v128.store(at, v128.xor(plane, bits));
  return v128.and(plane, bits);
}

function addPlanes(counts: usize, columns: i32): void {
  transposeBits(PLANES, 16, PLANES, 16);
  gatherLanes(SUMS, 8, PLANES);
  let column = 0;
  do {
    v128.store(counts, i16x8.add(v128.load(counts), v128.load8x8_u(column, SUMS)));
    v128.store(counts, i16x8.add(v128.load(counts, 16), v128.load8x8_u(column, SUMS + 8)), 16);
    counts += 32;
  } while ((column += 16) < columns);
}
