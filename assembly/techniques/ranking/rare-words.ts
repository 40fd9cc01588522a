// Ranking in which every word of at most some weight has a rank, though some ranks have no word.
// `ranked-words.ts` has the overview.
//
// Replacement uses it to shorten a window that has very few ones or very few zeros. It stands in
// for the table Ψ of Nguyen, Cai, Kiah, Immink and Chee, which has an entry for every word.

import { wordsFor } from '../../bits/memory';
import { readBits, weighWords } from '../../bits/stream';
import { fieldBits, lowBits } from '../../bits/words';
import { tailFieldBits } from './binomial-tail';
import { CHUNK, chunkAt, groupOf, indexOfChunk } from './chunks';
import { MANTISSA_BITS, wholeChunks, WordCounts } from './counts';

/**
 * Format (From a rank to its word): one step moves at most this many bits of a rank. Any others
 * that it passes are zeros.
 */
const MAX_KEPT_BITS = 31;

/**
 * At least as many bits as `RareWords` needs for a rank, found without building its table.
 * Rounding up adds under 2^-13 to a count at each chunk, so under chunks·2^-12 in all.
 */
export function maxRankBits(cells: i32, maxWeight: i32): i32 {
  const exact = tailFieldBits(cells, maxWeight, 1, 1);
  if (exact < MANTISSA_BITS) return exact;
  return tailFieldBits(cells, maxWeight, 4096 + wholeChunks(cells) + 1, 4096);
}

export class RareWords {
  private readonly counts: WordCounts;

  constructor(
    readonly cells: i32,
    readonly maxWeight: i32,
  ) {
    this.counts = new WordCounts(cells, maxWeight, maxWeight, true);
  }

  /** Writes the word's rank from bit `at` on, over zeros. The word's spare bits are zero. */
  rank(ranks: usize, at: i32, word: usize): void {
    const chunks = wholeChunks(this.cells);
    const head = this.counts.head(this.cells, this.maxWeight);
    let budget = this.maxWeight - weighWords(word, wordsFor(this.cells));
    let top: u64 = 0;
    assert(budget >= 0);
    for (let index = 0; index <= chunks; index++) {
      const chunk = <u32>load<u16>(word + 2 * index);
      const weight = <i32>popcnt(chunk);
      budget += weight;
      const split = index < chunks ? this.counts.inner(index, budget) : head;
      const shift = split.shift(weight);
      const kept = min(shift, MAX_KEPT_BITS);
      const group = groupOf(split.cells - CHUNK * index, weight);
      orBits(ranks, at, top & lowBits(kept));
      at += shift;
      top = (top >> kept) * group.count + indexOfChunk(chunk) + split.start(weight);
    }
    orBits(ranks, at, top);
  }

  /** The inverse of `rank`. False if no word has this rank. */
  unrank(ranks: usize, at: i32, word: usize): bool {
    const chunks = wholeChunks(this.cells);
    const head = this.counts.head(this.cells, this.maxWeight);
    let budget = this.maxWeight;
    let top = <u32>readBits(ranks, (at += head.exponent), fieldBits(head.total));
    for (let index = chunks; index >= 0; index--) {
      const split = index < chunks ? this.counts.inner(index, budget) : head;
      if (top >= split.total) return false;
      const weight = split.weightAt(i32x4.splat(top));
      const shift = split.shift(weight);
      const kept = min(shift, MAX_KEPT_BITS);
      const group = groupOf(split.cells - CHUNK * index, weight);
      const inShare = top - split.start(weight);
      const rest = group.divide(inShare);
      store<u16>(word + 2 * index, chunkAt(group.first + inShare - rest * group.count));
      top = (rest << kept) + <u32>readBits(ranks, (at -= shift), kept);
      budget -= weight;
    }
    return true;
  }
}

/** Sets up to 32 bits. It writes whole halves of words, which the processor forwards to loads. */
function orBits(ranks: usize, at: i32, bits: u64): void {
  const half = ranks + ((at >> 5) << 2);
  const shifted = bits << (at & 31);
  store<u32>(half, load<u32>(half) | (<u32>shifted));
  store<u32>(half, load<u32>(half, 4) | (<u32>(shifted >> 32)), 4);
}
