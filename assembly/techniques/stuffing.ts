// Bit stuffing along a line: plain bits fill its cells until it has all the ones, or all the
// zeros, that it may have. The other bit then fills the rest, and takes nothing from the stream.

import { loadWord, storeWord } from '../bits/memory';
import { appendBits, takeBits } from '../bits/stream';
import { ALL, bitLength, tailBits } from '../bits/words';

export const STUCK = -1;

/**
 * Fills `count` lines, `stride` bytes apart, from bit `at` of `stream`. Returns the next bit.
 * `mostOnes` + `mostZeros` exceeds `cells`, so at most one of them is reached.
 */
export function stuffLines(
  line: usize,
  stride: i32,
  count: i32,
  cells: i32,
  mostOnes: i32,
  mostZeros: i32,
  stream: usize,
  at: i32,
): i32 {
  for (; count; count--, line += stride) {
    const ones = takeBits(line, stream, at, cells);
    const excess = max(ones - mostOnes, cells - ones - mostZeros);
    if (excess < 0) at += cells;
    else at += trim(line, cells, ones >= mostOnes ? 0 : ALL, excess);
  }
  return at;
}

/** The inverse of `stuffLines`. Returns `STUCK` for a line outside the limits. */
export function unstuffLines(
  line: usize,
  stride: i32,
  count: i32,
  cells: i32,
  mostOnes: i32,
  mostZeros: i32,
  stream: usize,
  at: i32,
): i32 {
  for (; count; count--, line += stride) {
    const ones = appendBits(stream, at, line, cells);
    const excess = max(ones - mostOnes, cells - ones - mostZeros);
    if (excess > 0) return STUCK;
    if (excess < 0) at += cells;
    else at += trim(line, cells, ones == mostOnes ? 0 : ALL, 0);
  }
  return at;
}

/**
 * Flips the last `excess` ones of a line, or its last zeros if `invert` is all ones. Returns the
 * length up to the last that remains.
 * @inline
 */
function trim(line: usize, cells: i32, invert: u64, excess: i32): i32 {
  for (let word = (cells - 1) >> 6, used = tailBits(cells); word >= 0; word--, used = ALL) {
    let marks = (loadWord(line, word) ^ invert) & used;
    for (; excess && marks; excess--) marks ^= ((<u64>1) << 63) >> clz(marks);
    storeWord(line, word, (marks ^ invert) & used);
    if (marks) return (word << 6) + bitLength(marks);
  }
  return 0;
}
