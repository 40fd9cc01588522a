// Readings in rising order. Ranks are the same for siemens and their logarithms, and mirrored for
// ohms, so whatever works on them needs no unit.

import { allocate, increment, loadInt, storeInt } from '../bits/memory';
import { whiteningWord } from '../bits/whitening';

/** The radix sort takes three digits of this many bits. */
const DIGIT_BITS = 11;
const DIGITS = 1 << DIGIT_BITS;

export class Ranks {
  /** The values that were sorted, which leaves out NaN. */
  count: i32 = 0;
  private readonly sorted: usize;
  private readonly spare: usize;
  private readonly places: usize = allocate(4 * 3 * DIGITS);

  constructor(readonly capacity: i32) {
    this.sorted = allocate(4 * capacity);
    this.spare = allocate(4 * capacity);
  }

  /** The value of a rank, or of the nearest that exists. @inline */
  at(rank: i32): f32 {
    return valueOf(loadInt(this.sorted, max(0, min(rank, this.count - 1))));
  }

  countBelow(value: f32): i32 {
    return this.countKeysBelow(keyOf(value));
  }

  countUpTo(value: f32): i32 {
    return this.countKeysBelow(keyOf(value) + 1);
  }

  private countKeysBelow(key: i32): i32 {
    let low = 0;
    for (let high = this.count; low < high;) {
      const middle = (low + high) >> 1;
      if (loadInt(this.sorted, middle) < key) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** A threshold between the values of `rank` − 1 and `rank`, which differ. */
  thresholdAt(rank: i32): f32 {
    const low = this.at(rank - 1);
    const high = this.at(rank);
    const middle = max(low, -f32.MAX_VALUE) * 0.5 + min(high, f32.MAX_VALUE) * 0.5;
    return middle >= low && middle < high ? middle : low;
  }

  /** Sorts the values, or a sample if there are more than `limit`. */
  sort(values: usize, cells: i32, limit: i32): void {
    this.sample(values, cells, min(limit, this.capacity));
    this.sortByDigit(0, this.spare, this.sorted);
    this.sortByDigit(1, this.sorted, this.spare);
    this.sortByDigit(2, this.spare, this.sorted);
  }

  /** Takes one value at random from each run, since a fixed step could keep to one column. */
  private sample(values: usize, cells: i32, limit: i32): void {
    const places = this.places;
    const run = (cells - 1) / limit + 1;
    memory.fill(places, 0, 4 * 3 * DIGITS);
    let count = 0;
    for (let first = 0; first < cells; first += run) {
      const cell = run == 1 ? first : first + <i32>(<u32>whiteningWord(0, first) % <u32>run);
      const value = load<f32>(values + ((<usize>min(cell, cells - 1)) << 2));
      if (isNaN(value)) continue;
      const key = keyOf(value);
      storeInt(this.spare, count++, key);
      increment(places, digitOf(key, 0));
      increment(places, DIGITS + digitOf(key, 1));
      increment(places, 2 * DIGITS + digitOf(key, 2));
    }
    this.count = count;
  }

  private sortByDigit(digit: i32, from: usize, to: usize): void {
    const places = this.places + 4 * DIGITS * digit;
    for (let value = 0, place = 0; value < DIGITS; value++) {
      const count = loadInt(places, value);
      storeInt(places, value, place);
      place += count;
    }
    for (const end = from + 4 * this.count; from < end; from += 4) {
      const key = load<i32>(from);
      storeInt(to, increment(places, digitOf(key, digit)), key);
    }
  }
}

/** An integer that has the same order as the float. −0 counts as 0. @inline */
function keyOf(value: f32): i32 {
  const bits = value == 0 ? 0 : reinterpret<i32>(value);
  return bits ^ ((bits >> 31) >>> 1);
}

/** @inline */
function valueOf(key: i32): f32 {
  return reinterpret<f32>(key ^ ((key >> 31) >>> 1));
}

/** @inline */
function digitOf(key: i32, digit: i32): i32 {
  return ((key ^ i32.MIN_VALUE) >>> (DIGIT_BITS * digit)) & (DIGITS - 1);
}
