// Bit stuffing along a line. Plain bits fill its cells until it has all the ones, or all the zeros,
// that it may have. The other bit then pads the rest, and takes nothing from the stream. A decoder
// counts in the same way, so it knows where the stream's bits end.
//
// Few lines reach a limit. So each is first copied whole and weighed, and only one that is at or
// past a limit is trimmed from its end.

import { loadWord, storeWord, wordsFor } from '../../bits/memory';
import { appendBits, appendSwath, appendWord, read64 } from '../../bits/stream';
import { takeBits, takeSwath, weighWords } from '../../bits/stream';
import { prefixMask, shifterFor, SWATH, upperPrefixMask } from '../../bits/vectors';
import { ALL, bitLength, tailBits, weightOf } from '../../bits/words';

/** Lines that are all alike. At most one of their two limits can be reached. */
export class StuffedLines {
  private cells: i32 = 0;
  private maxOnes: i32 = 0;
  /** With so few ones, a line has all the zeros that it may have. */
  private minOnes: i32 = 0;
  // These follow from the above. They are fields, or V8 would work them out again for every line.
  /** The bits in use in a line's last word. */
  private used: u64 = 0;
  /** How many weights lie strictly between the limits. */
  private between: u32 = 0;

  select(cells: i32, minOnes: i32, maxOnes: i32): void {
    assert(cells > 0 && minOnes < maxOnes);
    this.cells = cells;
    this.minOnes = minOnes;
    this.maxOnes = maxOnes;
    this.used = tailBits(cells);
    this.between = maxOnes - minOnes - 1;
  }

  /**
   * Fills `count` lines, at least one and `stride` bytes apart, from bit `at` of `stream`. Returns
   * the next bit.
   */
  fill(line: usize, stride: usize, count: i32, stream: usize, at: i32): i32 {
    const end = line + count * stride;
    if (this.cells > SWATH) {
      do at += this.lengthOf(line, takeBits(line, stream, at, this.cells));
      while ((line += stride) < end);
      return at;
    }
    if (this.cells > 64) return this.codeSwaths(line, stride, end, stream, at, true);
    do {
      const word = read64(stream, at) & this.used;
      const ones = weightOf(word);
      store<u64>(line, word);
      at += this.withinLimits(ones) ? this.cells : this.trimWord(line, word, ones);
    } while ((line += stride) < end);
    return at;
  }

  /** The inverse of `fill`. A line outside the limits is spoilt, and gives wrong bits. */
  drain(line: usize, stride: usize, count: i32, stream: usize, at: i32): i32 {
    const end = line + count * stride;
    if (this.cells > SWATH) {
      const words = wordsFor(this.cells);
      do {
        appendBits(stream, at, line, 0, this.cells);
        at += this.lengthOf(line, weighWords(line, words));
      } while ((line += stride) < end);
      return at;
    }
    if (this.cells > 64) return this.codeSwaths(line, stride, end, stream, at, false);
    do {
      const word = load<u64>(line);
      const ones = weightOf(word);
      const zeros = (~word | -(<u64>(ones > this.minOnes))) & this.used;
      appendWord(stream, at, word);
      at += bitLength(select(word, zeros, ones >= this.maxOnes));
    } while ((line += stride) < end);
    return at;
  }

  /**
   * `fill` or `drain` for lines of one swath. The inner loop takes those within their limits. It
   * has no call and reads no field, so V8 keeps all its values in registers.
   * @inline
   */
  private codeSwaths(
    line: usize,
    stride: usize,
    end: usize,
    stream: usize,
    at: i32,
    filling: bool,
  ): i32 {
    do {
      const cells = this.cells;
      const least = this.minOnes + 1;
      const between = this.between;
      const words = wordsFor(cells);
      const low = prefixMask(cells);
      const high = upperPrefixMask(cells);
      let ones: i32;
      while (true) {
        if (!filling) appendSwath(stream, at, line);
        ones = filling
          ? takeSwath(line, stream + (at >> 3), shifterFor(at), low, high)
          : weighWords(line, words);
        if (<u32>(ones - least) >= between) break;
        at += cells;
        if ((line += stride) >= end) return at;
      }
      at += this.trim(line, ones);
    } while ((line += stride) < end);
    return at;
  }

  /** How many of a line's cells are bits of the stream. @inline */
  private lengthOf(line: usize, ones: i32): i32 {
    return this.withinLimits(ones) ? this.cells : this.trim(line, ones);
  }

  /** Whether a line is strictly between its limits, so that it has no forced cell. */
  private withinLimits(ones: i32): bool {
    return <u32>(ones - this.minOnes - 1) < this.between;
  }

  /** `trim` for a line of one word. It flips three cells a turn, so it seldom loops. @inline */
  private trimWord(line: usize, word: u64, ones: i32): i32 {
    const invert = -(<u64>(ones < this.maxOnes)) & this.used;
    let excess = max(ones - this.maxOnes, this.minOnes - ones);
    let marks = word ^ invert;
    do marks = dropLast(dropLast(dropLast(marks, excess > 0), excess > 1), excess > 2);
    while ((excess -= 3) > 0);
    store<u64>(line, marks ^ invert);
    return bitLength(marks);
  }

  /**
   * For a line at or past a limit: flips the last of the ones, or zeros, that it has too many of.
   * Returns its length up to the last that remains.
   */
  private trim(line: usize, ones: i32): i32 {
    const invert = -(<u64>(ones < this.maxOnes));
    let excess = max(ones - this.maxOnes, this.minOnes - ones);
    let used = this.used;
    for (let word = (this.cells - 1) >> 6; word >= 0; word--, used = ALL) {
      let marks = (loadWord(line, word) ^ invert) & used;
      for (; excess && marks; excess--) marks = dropLast(marks, true);
      storeWord(line, word, (marks ^ invert) & used);
      if (marks) return (word << 6) + bitLength(marks);
    }
    return 0;
  }
}

/** Clears the highest one, if `wanted`. */
function dropLast(marks: u64, wanted: bool): u64 {
  return marks ^ (((<u64>wanted) << 63) >> clz(marks));
}
