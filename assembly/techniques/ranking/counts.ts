// Counts the words of a limited weight, for ranking. `ranked-words.ts` has the overview.
//
// A word's budget is the most ones that it may have, and it may have up to `spread` fewer. The
// words of some length and budget divide by the weight of their last chunk. So their count is the
// sum, over those weights, of the chunks times the count of the shorter words that go with them.
// A table holds these counts, each as a 30-bit mantissa and an exponent. The terms of one sum, a
// split, are worked out when they are first needed, and cached.

import { allocate } from '../../bits/memory';
import { bitLength } from '../../bits/words';
import { CHUNK, groupOf, prepareChunks } from './chunks';

/** Format (Counts): the precision of a count. */
export const MANTISSA_BITS = 30;

/** Splits are cached by budget, modulo this. Random words reach fewer budgets than that. */
const ENTRIES = 128;
/** The splits of whole words are cached by a hash of their length and budget. */
const HEAD_ENTRIES = 2048;

// A split takes two cache lines: four words and 17 shifts, then the starts that are searched.
const SHIFTS_AT: usize = 16;
const STARTS_AT: usize = 64;
const SPLIT_BYTES: usize = 128;

/**
 * How the words of some length and budget divide by the weight of their last chunk. Their count
 * is `total`·2^`exponent`, and each weight has a share of `total`.
 */
@unmanaged
export class Split {
  budget: i32;
  cells: i32;
  total: u32;
  exponent: i32;

  /** The shares of all lighter chunks. */
  start(weight: i32): u32 {
    return load<u32>(changetype<usize>(this) + (weight << 2), STARTS_AT - 4);
  }

  setStart(weight: i32, start: u32): void {
    store<u32>(changetype<usize>(this) + (weight << 2), start, STARTS_AT - 4);
  }

  /** How far the exponent falls once a chunk of this weight is taken. */
  shift(weight: i32): i32 {
    return load<u8>(changetype<usize>(this) + weight, SHIFTS_AT);
  }

  /** A chunk multiplies a count by under 4096^16, so the shift fits a byte. */
  setShift(weight: i32, shift: i32): void {
    assert(shift < 256);
    store<u8>(changetype<usize>(this) + weight, shift, SHIFTS_AT);
  }

  /** The weight whose share holds a rank, given in all four lanes. @inline */
  weightAt(ranks: v128): i32 {
    const split = changetype<usize>(this);
    const light = i16x8.narrow_i32x4_s(
      i32x4.gt_s(v128.load(split, STARTS_AT), ranks),
      i32x4.gt_s(v128.load(split, STARTS_AT + 16), ranks),
    );
    const heavy = i16x8.narrow_i32x4_s(
      i32x4.gt_s(v128.load(split, STARTS_AT + 32), ranks),
      i32x4.gt_s(v128.load(split, STARTS_AT + 48), ranks),
    );
    return ctz(i8x16.bitmask(i8x16.narrow_i16x8_s(light, heavy)) | (1 << CHUNK));
  }
}

/** Rounded down, every rank has a word. Rounded up, every word has a rank. */
export class WordCounts {
  /** A mantissa and an exponent for each number of whole chunks and each budget. */
  private readonly table: usize;
  private readonly splits: usize;
  /** The cache, for `headEntryIn`, of the splits of whole words. */
  readonly heads: usize;

  constructor(
    maxCells: i32,
    readonly maxBudget: i32,
    readonly spread: i32,
    readonly roundUp: bool,
  ) {
    const levels = wholeChunks(maxCells) + 1;
    this.table = allocate(8 * levels * (maxBudget + 1));
    this.splits = allocate(<i32>SPLIT_BYTES * ENTRIES * levels);
    this.heads = allocate(<i32>SPLIT_BYTES * HEAD_ENTRIES);
    prepareChunks();
    // An empty entry claims budget 0, which is wrong only for the entries that budget 0 uses.
    for (let chunk = 0; chunk < levels; chunk++) entryIn(this.level(chunk), 0).budget = -1;
    changetype<Split>(this.heads).budget = -1;

    for (let budget = 0; budget <= min(spread, maxBudget); budget++) {
      store<u32>(this.countAt(0, budget), 1);
    }
    for (let chunks = 1; chunks < levels; chunks++) {
      for (let budget = 0; budget <= min(CHUNK * chunks + spread, maxBudget); budget++) {
        const rests = this.countAt(chunks - 1, budget);
        const exponent = this.exponentOf(rests, CHUNK, budget);
        store<u32>(this.countAt(chunks, budget), <u32>this.sum(rests, CHUNK, budget, exponent));
        store<i32>(this.countAt(chunks, budget), exponent, 4);
      }
    }
  }

  /** The split of a whole word, whose last chunk may be short. @inline */
  head(cells: i32, budget: i32): Split {
    const split = headEntryIn(this.heads, cells, budget);
    if (split.budget != budget || split.cells != cells) this.work(split, cells, budget);
    return split;
  }

  /**
   * The cache, for `entryIn`, of the splits of a word's part that ends with chunk number `chunk`.
   */
  level(chunk: i32): usize {
    return this.splits + LEVEL_BYTES * chunk;
  }

  /** One of those splits, worked out if it is not in the cache. @inline */
  inner(chunk: i32, budget: i32): Split {
    const split = entryIn(this.level(chunk), budget);
    if (split.budget != budget) this.work(split, CHUNK * (chunk + 1), budget);
    return split;
  }

  private countAt(chunks: i32, budget: i32): usize {
    return this.table + 8 * (chunks * (this.maxBudget + 1) + budget);
  }

  private work(split: Split, cells: i32, budget: i32): void {
    assert(budget >= 0 && budget <= this.maxBudget);
    const last = cells - CHUNK * wholeChunks(cells);
    const rests = this.countAt(wholeChunks(cells), budget);
    const exponent = this.exponentOf(rests, last, budget);
    let total: u32 = 0;
    for (let weight = 0; weight <= CHUNK; weight++) {
      split.setStart(weight, total);
      if (weight > min(last, budget)) continue;
      const rest = rests - 8 * weight;
      split.setShift(weight, exponent - load<i32>(rest, 4));
      total += <u32>this.scale(rest, exponent) * groupOf(last, weight).count;
    }
    split.budget = budget;
    split.cells = cells;
    split.total = total;
    split.exponent = exponent;
  }

  /**
   * Format (Counts): a count's exponent is at least that of each of its parts. `rests` is the count
   * of the words that remain after an empty last chunk, and those after heavier chunks precede it.
   */
  private exponentOf(rests: usize, last: i32, budget: i32): i32 {
    let exponent = 0;
    for (let weight = min(last, budget); weight >= 0; weight--) {
      exponent = max(exponent, load<i32>(rests - 8 * weight, 4));
    }
    return exponent + max(0, bitLength(this.sum(rests, last, budget, exponent)) - MANTISSA_BITS);
  }

  private sum(rests: usize, last: i32, budget: i32, exponent: i32): u64 {
    let total: u64 = 0;
    for (let weight = min(last, budget); weight >= 0; weight--) {
      total += this.scale(rests - 8 * weight, exponent) * groupOf(last, weight).count;
    }
    return total;
  }

  /** Format (Counts): a count from the table, in units of 2^`exponent`. */
  private scale(count: usize, exponent: i32): u64 {
    const shift = min(exponent - load<i32>(count, 4), 32);
    return (<u64>load<u32>(count) + (this.roundUp ? ((<u64>1) << shift) - 1 : 0)) >> shift;
  }
}

export const LEVEL_BYTES: usize = SPLIT_BYTES * ENTRIES;

/** Holds the split for `budget` only if its own budget says so. */
export function entryIn(level: usize, budget: i32): Split {
  return changetype<Split>(level + SPLIT_BYTES * (budget & (ENTRIES - 1)));
}

/** Holds the split of such words only if its own length and budget say so. */
export function headEntryIn(heads: usize, cells: i32, budget: i32): Split {
  return changetype<Split>(heads + SPLIT_BYTES * ((cells + 293 * budget) & (HEAD_ENTRIES - 1)));
}

/** The chunks of a word before its last, which has 1 to 16 cells. */
export function wholeChunks(cells: i32): i32 {
  return max(cells - 1, 0) >> 4;
}
