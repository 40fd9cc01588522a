// The pages that are coded side by side, with their sources.
//
// Pages and sources are stored one after another, but the lanes want a byte of each in one vector.
// So their bits pass through the buffers below, 64 cells of every page at a time. In each buffer,
// vector i holds byte i of all the pages' words. `subarray-quartet.ts` wants 32 bits of four pages
// instead, and the methods that end in `OfFour` serve it.

import { Grid } from '../../bits/grid';
import { gatherLanes } from '../../bits/lanes';
import { loadWord, storeWord } from '../../bits/memory';
import { appendWord, read64, readBits } from '../../bits/stream';
import { Source } from './subarray-source';

export const MAX_LANES = 16;

export const SOURCE_BYTES = memory.data(8 * MAX_LANES, 16);
export const CELL_BYTES = memory.data(8 * MAX_LANES, 16);
/** The number of free cells before each byte of the word, and then the number in all of it. */
export const FREE_BEFORE = memory.data(9 * MAX_LANES, 16);

/** A word for each page. */
const WORDS = memory.data(8 * MAX_LANES, 16);
const PAIRS = memory.data(8 * MAX_LANES, 16);

const POWERS_OF_TWO = memory.data<u8>(
  [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128],
  16,
);
/** Entry 8 + i has the bits of a byte that lie among the eight from its bit i on. */
const OVERLAPS = memory.data<u8>(
  [0, 1, 3, 7, 15, 31, 63, 127, 255, 254, 252, 248, 240, 224, 192, 128],
  16,
);

/** A way to code the pages of a group side by side. */
export abstract class GroupCoder {
  /** Fills the pages from their sources, which have just been opened. */
  abstract fill(group: PageGroup): void;

  /**
   * The inverse of `fill`. Returns a bit for each page that `fill` cannot have written, whose
   * source is then meaningless.
   */
  abstract drain(group: PageGroup): i32;
}

export class PageGroup {
  private count: i32 = 0;
  private readonly pages: StaticArray<Grid> = new StaticArray<Grid>(MAX_LANES);
  private readonly sources: StaticArray<Source> = new StaticArray<Source>(MAX_LANES);

  clear(): void {
    this.count = 0;
  }

  /** Puts a page in the next lane. */
  add(page: Grid, source: Source): void {
    assert(this.count < MAX_LANES);
    this.pages[this.count] = page;
    this.sources[this.count++] = source;
  }

  /** Makes sure that the next `count` bits of each source may be read. */
  require(count: i32): void {
    for (let lane = 0; lane < this.count; lane++) unchecked(this.sources[lane]).require(count);
  }

  /** Puts each source's next 64 bits in `SOURCE_BYTES`. */
  readSources(): void {
    for (let lane = 0; lane < this.count; lane++) {
      const source = unchecked(this.sources[lane]);
      storeWord(WORDS, lane, read64(source.bits, source.taken));
    }
    scatterWords(SOURCE_BYTES);
  }

  /** Stores `CELL_BYTES` in the pages, and moves each source past the bits that they took. */
  writeCells(row: i32, word: i32): void {
    gatherLanes(WORDS, 8, CELL_BYTES);
    for (let lane = 0; lane < this.count; lane++) {
      storeWord(unchecked(this.pages[lane]).row(row), word, loadWord(WORDS, lane));
      unchecked(this.sources[lane]).taken += freeBefore(lane, 8);
    }
  }

  /** Puts a word of each page in `CELL_BYTES`. */
  readCells(row: i32, word: i32): void {
    for (let lane = 0; lane < this.count; lane++) {
      storeWord(WORDS, lane, loadWord(unchecked(this.pages[lane]).row(row), word));
    }
    scatterWords(CELL_BYTES);
  }

  /** Appends to the sources the free cells, which lie at the bottom of each source byte. */
  writeSources(): void {
    for (let lane = 0; lane < this.count; lane++) {
      const source = unchecked(this.sources[lane]);
      const low = placed(lane, 0) | placed(lane, 1) | placed(lane, 2) | placed(lane, 3);
      const high = placed(lane, 4) | placed(lane, 5) | placed(lane, 6) | placed(lane, 7);
      appendWord(source.bits, source.taken, low | high);
      source.taken += freeBefore(lane, 8);
    }
  }

  /** The next 32 bits of each source. Idle lanes repeat the last page. @inline */
  sourcesOfFour(): v128 {
    return i32x4(this.sourceBits(0), this.sourceBits(1), this.sourceBits(2), this.sourceBits(3));
  }

  /** @inline */
  private sourceBits(lane: i32): i32 {
    const source = unchecked(this.sources[min(lane, this.count - 1)]);
    return <i32>readBits(source.bits, source.taken, 32);
  }

  /** The 32 cells of each page from column `first` on. @inline */
  cellsOfFour(row: i32, first: i32): v128 {
    return i32x4(
      load<i32>(this.cellsAt(0, row, first)),
      load<i32>(this.cellsAt(1, row, first)),
      load<i32>(this.cellsAt(2, row, first)),
      load<i32>(this.cellsAt(3, row, first)),
    );
  }

  /** @inline */
  private cellsAt(lane: i32, row: i32, first: i32): usize {
    return unchecked(this.pages[min(lane, this.count - 1)]).row(row) + (first >> 3);
  }

  /** Stores 32 cells in each page. Its source moves on to the one bit of `sourceBit`. @inline */
  writeCellsOfFour(row: i32, first: i32, cells: v128, sourceBit: v128): void {
    this.writeCellsOf(
      0,
      row,
      first,
      i32x4.extract_lane(cells, 0),
      i32x4.extract_lane(sourceBit, 0),
    );
    this.writeCellsOf(
      1,
      row,
      first,
      i32x4.extract_lane(cells, 1),
      i32x4.extract_lane(sourceBit, 1),
    );
    this.writeCellsOf(
      2,
      row,
      first,
      i32x4.extract_lane(cells, 2),
      i32x4.extract_lane(sourceBit, 2),
    );
    this.writeCellsOf(
      3,
      row,
      first,
      i32x4.extract_lane(cells, 3),
      i32x4.extract_lane(sourceBit, 3),
    );
  }

  /** @inline */
  private writeCellsOf(lane: i32, row: i32, first: i32, cells: i32, sourceBit: i32): void {
    if (lane >= this.count) return;
    unchecked(this.sources[lane]).taken += ctz(sourceBit);
    store<i32>(this.cellsAt(lane, row, first), cells);
  }

  /** Appends to each source the `bits` below the one bit of `sourceBit`. @inline */
  writeSourcesOfFour(bits: v128, sourceBit: v128): void {
    v128.store(WORDS, bits);
    v128.store(WORDS, sourceBit, 16);
    let lane = 0;
    do {
      const source = unchecked(this.sources[lane]);
      appendWord(source.bits, source.taken, load<u32>(4 * lane, WORDS));
      source.taken += ctz(load<i32>(4 * lane, WORDS + 16));
    } while (++lane < this.count);
  }
}

/**
 * Eight bits of each lane's `SOURCE_BYTES`, from bit `taken` on, each at its own place modulo 8.
 * They end in the vector at offset `lastByte` or before.
 * @inline
 */
export function nextSourceBits(taken: v128, lastByte: usize): v128 {
  const eight = i8x16.splat(8);
  let index = i8x16.add(taken, eight);
  let bits = i8x16.splat(0);
  let byte: usize = 0;
  do {
    // An index outside the table gives 0.
    const overlap = i8x16.swizzle(v128.load(OVERLAPS), index);
    bits = v128.or(bits, v128.and(v128.load(byte, SOURCE_BYTES), overlap));
    index = i8x16.sub(index, eight);
  } while ((byte += 16) <= lastByte);
  return bits;
}

/** The mask that picks bit `taken`, below 16, out of what `nextSourceBits` gave. @inline */
export function sourceBitAt(taken: v128): v128 {
  return i8x16.swizzle(v128.load(POWERS_OF_TWO), taken);
}

/** @inline */
function freeBefore(lane: i32, byte: i32): i32 {
  return load<u8>(lane + 16 * byte, FREE_BEFORE);
}

/** The free cells of one byte of a drained word, at their place among the word's. @inline */
function placed(lane: i32, byte: i32): u64 {
  return (<u64>load<u8>(lane + 16 * byte, SOURCE_BYTES)) << freeBefore(lane, byte);
}

/** Moves byte i of word l of `WORDS` to byte l of vector i. */
function scatterWords(to: usize): void {
  // Once each word is interleaved with the eighth after it, the same shuffle serves both ways.
  for (let word: usize = 0; word < 8; word++) {
    const a = v128.load64_zero(8 * word, WORDS);
    const b = v128.load64_zero(8 * word, WORDS + 64);
    const pair = v128.shuffle<u8>(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    v128.store(16 * word, pair, PAIRS);
  }
  gatherLanes(to, 8, PAIRS);
}
