// Bit stuffing along a line: plain bits fill its cells until it has all the ones, or all the
// zeros, that it may have. The other bit then fills the rest, and takes nothing from the stream.

import { loadWord, storeWord, wordsFor } from '../bits/memory';
import { appendBits, appendWord, read64, takeBits, weighWords } from '../bits/stream';
import { ALL, bitLength, tailBits, weightOf } from '../bits/words';

export const STUCK = -1;

/** Lines of one shape, `stride` bytes apart. At most one of their two limits can be reached. */
export class StuffedLines {
  cells: i32 = 0;
  mostOnes: i32 = 0;
  /** The fewest ones: the line then has all the zeros that it may have. */
  leastOnes: i32 = 0;

  constructor(readonly stride: i32) {}

  /** Fills `count` lines from bit `at` of `stream`. Returns the next bit. */
  fill(line: usize, count: i32, stream: usize, at: i32): i32 {
    const cells = this.cells;
    const stride = this.stride;
    const end = line + count * stride;
    const inside = this.leastOnes + 1;
    const range = <u32>(this.mostOnes - inside);
    if (cells <= 64) {
      for (const used = tailBits(cells); line < end; line += stride) {
        const word = read64(stream, at) & used;
        store<u64>(line, word);
        at += <u32>(weightOf(word) - inside) < range ? cells : this.trim(line, weightOf(word));
      }
      return at;
    }
    for (const words = wordsFor(cells); line < end; line += stride) {
      takeBits(line, stream, at, cells);
      const ones = weighWords(line, words);
      at += <u32>(ones - inside) < range ? cells : this.trim(line, ones);
    }
    return at;
  }

  /** The inverse of `fill`. A line outside the limits is spoilt, and gives wrong bits. */
  drain(line: usize, count: i32, stream: usize, at: i32): i32 {
    const cells = this.cells;
    const stride = this.stride;
    const end = line + count * stride;
    const inside = this.leastOnes + 1;
    const range = <u32>(this.mostOnes - inside);
    if (cells <= 64) {
      for (; line < end; line += stride) {
        const word = load<u64>(line);
        appendWord(stream, at, word);
        at += <u32>(weightOf(word) - inside) < range ? cells : this.trim(line, weightOf(word));
      }
      return at;
    }
    for (const words = wordsFor(cells); line < end; line += stride) {
      appendBits(stream, at, line, 0, cells);
      const ones = weighWords(line, words);
      at += <u32>(ones - inside) < range ? cells : this.trim(line, ones);
    }
    return at;
  }

  /**
   * For a line at or past a limit: flips the last of the ones, or zeros, that it has too many of.
   * Returns its length up to the last that remains.
   */
  private trim(line: usize, ones: i32): i32 {
    const invert = -(<u64>(ones < this.mostOnes));
    let excess = max(ones - this.mostOnes, this.leastOnes - ones);
    let used = tailBits(this.cells);
    for (let word = (this.cells - 1) >> 6; word >= 0; word--, used = ALL) {
      let marks = (loadWord(line, word) ^ invert) & used;
      for (; excess && marks; excess--) marks ^= ((<u64>1) << 63) >> clz(marks);
      storeWord(line, word, (marks ^ invert) & used);
      if (marks) return (word << 6) + bitLength(marks);
    }
    return 0;
  }
}
