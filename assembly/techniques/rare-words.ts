import { allocate } from '../bits/memory';
import { readBits, weighBits, writeBits } from '../bits/stream';
import { fieldBits } from '../bits/words';
import { tailFieldBits } from './binomial-tail';
import { CHUNK, chunksOfWeight, indexOfChunk } from './chunks';
import { MANTISSA_BITS, wholeChunks, WordCounts } from './counts';
import { takeChunk } from './ranked-words';

/**
 * At least as many bits as `RareWords` needs for a rank, found without building its table.
 * Rounding up adds under 2^-13 to a count at each chunk, so under chunks·2^-12 in all.
 */
export function mostRankBits(cells: i32, most: i32): i32 {
  const exact = tailFieldBits(cells, most, 1, 1);
  if (exact < MANTISSA_BITS) return exact;
  return tailFieldBits(cells, most, 4096 + wholeChunks(cells) + 1, 4096);
}

/** The paper's Ψ: enumerative coding where every word of at most `most` ones has a rank. */
export class RareWords {
  private readonly counts: WordCounts;
  private readonly state: usize = allocate(8);

  constructor(
    readonly cells: i32,
    readonly most: i32,
  ) {
    this.counts = new WordCounts(cells, most, most, true);
  }

  /** Writes the word's rank from bit `at` on, over zeros. The word's spare bits are zero. */
  rank(ranks: usize, at: i32, word: usize): void {
    const chunks = wholeChunks(this.cells);
    const head = this.counts.head(this.cells, this.most);
    let budget = this.most - weighBits(word, 0, this.cells);
    let top: u32 = 0;
    let exponent = 0;
    for (let index = 0; index <= chunks; index++) {
      const chunk = <u32>load<u16>(word + 2 * index);
      const weight = <i32>popcnt(chunk);
      budget += weight;
      const split = index < chunks ? this.counts.inner(index, budget) : head;
      const shift = min(split.exponent - exponent, 31);
      writeBits(ranks, at + exponent, top, shift);
      const choices = chunksOfWeight(min(this.cells - CHUNK * index, CHUNK), weight);
      top = (top >> shift) * choices + indexOfChunk(chunk) + split.start(weight);
      exponent = split.exponent;
    }
    writeBits(ranks, at + exponent, top, fieldBits(head.total));
  }

  /** The inverse of `rank`. False if no word has this rank. */
  unrank(ranks: usize, at: i32, word: usize): bool {
    const chunks = wholeChunks(this.cells);
    const head = this.counts.head(this.cells, this.most);
    const state = this.state;
    store<u32>(state, <u32>readBits(ranks, at + head.exponent, fieldBits(head.total)));
    store<i32>(state, this.most, 4);
    for (let index = chunks; index >= 0; index--) {
      const split = index < chunks ? this.counts.inner(index, load<i32>(state, 4)) : head;
      if (load<u32>(state) >= split.total) return false;
      const cells = min(this.cells - CHUNK * index, CHUNK);
      store<u16>(word + 2 * index, takeChunk(split, cells, state, ranks, at));
    }
    return true;
  }
}
