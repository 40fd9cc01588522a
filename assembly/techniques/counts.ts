import { allocate } from '../bits/memory';
import { bitLength } from '../bits/words';
import { CHUNK, chunksOfWeight, prepareChunks } from './chunks';

/** Format: the precision of a count. */
export const MANTISSA_BITS = 30;

/**
 * How the words of some length and budget divide by the weight of their last chunk. Their count
 * is `total`·2^`exponent`, and each weight has a share of `total`.
 */
@unmanaged
export class Split {
  tag: i32;
  total: u32;
  exponent: i32;

  /** The shares of all lighter chunks. */
  start(weight: i32): u32 {
    return load<u32>(changetype<usize>(this) + (weight << 2), STARTS_AT);
  }

  /** The exponent of the count of the words that remain after a chunk of this weight. */
  exponentAfter(weight: i32): i32 {
    return load<u16>(changetype<usize>(this) + (weight << 1), EXPONENTS_AT);
  }

  /** The weight whose share holds `rank`: the number of starts after the first that it reaches. */
  weightAt(rank: u32): i32 {
    const starts = changetype<usize>(this);
    const ranks = i32x4.splat(rank);
    const light = i16x8.narrow_i32x4_s(
      i32x4.gt_s(v128.load(starts, STARTS_AT + 4), ranks),
      i32x4.gt_s(v128.load(starts, STARTS_AT + 20), ranks),
    );
    const heavy = i16x8.narrow_i32x4_s(
      i32x4.gt_s(v128.load(starts, STARTS_AT + 36), ranks),
      i32x4.gt_s(v128.load(starts, STARTS_AT + 52), ranks),
    );
    return CHUNK - popcnt(i8x16.bitmask(i8x16.narrow_i16x8_s(light, heavy)));
  }
}

// A split is followed by its 17 exponents and 17 starts. The searched starts fill one cache line.
const EXPONENTS_AT: usize = 12;
const STARTS_AT: usize = 60;
const SPLIT_BYTES = 128;

/** Splits are cached by budget, modulo this. The budgets that random words reach are fewer. */
const SLOTS = 64;
const HEAD_SLOTS = 256;

/**
 * Finite-precision counts of the words whose weight is from `budget` − `slack` to `budget`.
 * Rounded down, every rank has a word; rounded up, every word has a rank.
 */
export class WordCounts {
  /** A mantissa and an exponent for each number of whole chunks and each budget. */
  private readonly table: usize;
  private readonly splits: usize;
  private readonly heads: usize;

  constructor(
    mostCells: i32,
    readonly mostBudget: i32,
    readonly slack: i32,
    readonly roundUp: bool,
  ) {
    const levels = wholeChunks(mostCells) + 1;
    this.table = allocate(8 * levels * (mostBudget + 1));
    this.splits = allocate(SPLIT_BYTES * SLOTS * levels);
    this.heads = allocate(SPLIT_BYTES * HEAD_SLOTS);
    prepareChunks();
    const scratch = changetype<Split>(allocate(SPLIT_BYTES));
    for (let budget = 0; budget <= min(slack, mostBudget); budget++) {
      store<u32>(this.countAt(0, budget), 1);
    }
    for (let chunks = 1; chunks < levels; chunks++) {
      for (let budget = 0; budget <= min(CHUNK * chunks + slack, mostBudget); budget++) {
        this.work(scratch, CHUNK * chunks, budget);
        store<u32>(this.countAt(chunks, budget), scratch.total);
        store<i32>(this.countAt(chunks, budget), scratch.exponent, 4);
      }
    }
  }

  /** The split of a whole word, whose last chunk may be short. */
  head(cells: i32, budget: i32): Split {
    const split = changetype<Split>(
      this.heads + SPLIT_BYTES * ((cells + 37 * budget) & (HEAD_SLOTS - 1)),
    );
    if (split.tag != tagOf(cells, budget)) this.work(split, cells, budget);
    return split;
  }

  /** The split of the part of a word that ends with whole chunk number `chunk`. @inline */
  inner(chunk: i32, budget: i32): Split {
    const split = changetype<Split>(
      this.splits + SPLIT_BYTES * (SLOTS * chunk + (budget & (SLOTS - 1))),
    );
    if (split.tag != tagOf(CHUNK * (chunk + 1), budget))
      this.work(split, CHUNK * (chunk + 1), budget);
    return split;
  }

  private countAt(chunks: i32, budget: i32): usize {
    return this.table + 8 * (chunks * (this.mostBudget + 1) + budget);
  }

  /** Format: the rounding of every count and share. */
  private work(split: Split, cells: i32, budget: i32): void {
    assert(budget >= 0 && budget <= this.mostBudget);
    const chunks = wholeChunks(cells);
    const last = cells - CHUNK * chunks;
    const heaviest = min(last, budget);
    const rests = this.countAt(chunks, budget);
    let exponent = 0;
    for (let weight = 0; weight <= heaviest; weight++) {
      exponent = max(exponent, load<i32>(rests - 8 * weight, 4));
    }
    let total: u64 = 0;
    for (let weight = 0; weight <= heaviest; weight++) {
      total += this.scale(rests - 8 * weight, exponent) * chunksOfWeight(last, weight);
    }
    exponent += max(0, bitLength(total) - MANTISSA_BITS);

    const at = changetype<usize>(split);
    total = 0;
    for (let weight = 0; weight <= CHUNK; weight++) {
      store<u32>(at + 4 * weight, <u32>total, STARTS_AT);
      if (weight > heaviest) continue;
      store<u16>(at + 2 * weight, load<i32>(rests - 8 * weight, 4), EXPONENTS_AT);
      total += this.scale(rests - 8 * weight, exponent) * chunksOfWeight(last, weight);
    }
    split.tag = tagOf(cells, budget);
    split.total = <u32>total;
    split.exponent = exponent;
  }

  /** A count from the table, in units of 2^`exponent`. */
  private scale(count: usize, exponent: i32): u64 {
    const shift = min(exponent - load<i32>(count, 4), 32);
    return (<u64>load<u32>(count) + (this.roundUp ? ((<u64>1) << shift) - 1 : 0)) >> shift;
  }
}

/** The chunks of a word before its last, which has 1 to 16 cells. */
export function wholeChunks(cells: i32): i32 {
  return max(cells - 1, 0) >> 4;
}

function tagOf(cells: i32, budget: i32): i32 {
  return ~((cells << 16) | budget);
}
