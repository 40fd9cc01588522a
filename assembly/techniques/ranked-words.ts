import { allocate } from '../bits/memory';
import { readBits, weighBits } from '../bits/stream';
import { bitLength, lowBits } from '../bits/words';
import { CHUNK, chunkAt, chunksOfWeight, indexOfChunk } from './chunks';
import { Split, wholeChunks, WordCounts } from './counts';

/** Words unranked together. Each step of one waits on the last, so the processor overlaps several. */
const BATCH = 32;

/**
 * Enumerative coding where every rank has a word: ⌊log₂ count⌋ bits become a word of limited weight.
 *
 * Only the top 30 bits of a rank are ever in hand. They pick the weight of the word's last chunk;
 * the remainder of a division picks the chunk, and the quotient, with further bits shifted in,
 * is the top of the rank of the rest.
 */
export class RankedWords {
  /** The bits of a rank, for the selected words. */
  bits: i32 = 0;
  private cells: i32 = 0;
  private budget: i32 = 0;
  /** How many of a rank's bits start out in hand. */
  private topBits: i32 = 0;
  private head: usize = 0;
  private readonly counts: WordCounts;
  /** The top of the rank and the budget, for each word of a batch. */
  private readonly states: usize = allocate(8 * BATCH);

  constructor(mostCells: i32, mostBudget: i32, slack: i32) {
    this.counts = new WordCounts(mostCells, mostBudget, slack, false);
  }

  /** Selects the words of `cells` cells and at most `budget` ones. False if there are none. */
  select(cells: i32, budget: i32): bool {
    if (budget < 0) return false;
    const head = this.counts.head(cells, budget);
    this.head = changetype<usize>(head);
    this.cells = cells;
    this.budget = budget;
    this.topBits = bitLength(head.total) - 1;
    this.bits = head.exponent + this.topBits;
    return head.total != 0;
  }

  /** Turns `count` ranks, from bit `at` on, into words `stride` bytes apart. */
  unrank(ranks: usize, at: i32, words: usize, stride: i32, count: i32): void {
    for (; count > 0; count -= BATCH, at += BATCH * this.bits, words += BATCH * stride) {
      this.unrankBatch(ranks, at, words, stride, min(count, BATCH));
    }
  }

  private unrankBatch(ranks: usize, first: i32, words: usize, stride: i32, count: i32): void {
    const head = changetype<Split>(this.head);
    const counts = this.counts;
    const bits = this.bits;
    const chunks = wholeChunks(this.cells);
    const end = this.states + 8 * count;

    let at = first;
    for (
      let state = this.states, word = words;
      state < end;
      state += 8, at += bits, word += stride
    ) {
      // Stretching over the whole count spreads the unused words evenly. Were they all at the
      // end, the last chunk's columns would be lighter than the others.
      const top = readBits(ranks, at + head.exponent, this.topBits);
      store<u32>(state, <u32>((top * head.total) >> this.topBits));
      store<i32>(state, this.budget, 4);
      const chunk = takeChunk(head, this.cells - CHUNK * chunks, state, ranks, at);
      store<u64>(word + ((chunks >> 2) << 3), (<u64>chunk) << (CHUNK * chunks));
    }
    for (let index = chunks - 1; index >= 0; index--) {
      let chunk = words + 2 * index;
      at = first;
      for (let state = this.states; state < end; state += 8, at += bits, chunk += stride) {
        const split = counts.inner(index, load<i32>(state, 4));
        store<u16>(chunk, takeChunk(split, CHUNK, state, ranks, at));
      }
    }
  }

  /**
   * The inverse of `unrank`, which may overwrite a word past the last rank. The words' spare bits
   * are zero. False if one has a weight outside the range.
   */
  rank(ranks: usize, at: i32, words: usize, stride: i32, count: i32): bool {
    const head = changetype<Split>(this.head);
    const counts = this.counts;
    const chunks = wholeChunks(this.cells);
    const lastCells = this.cells - CHUNK * chunks;
    let byte = ranks + (at >> 3);
    let filled = at & 7;
    let pending = (<u64>load<u8>(byte)) & lowBits(filled);

    for (; count; count--, words += stride) {
      let budget = this.budget - weighBits(words, 0, this.cells);
      if (<u32>budget > <u32>counts.slack) return false;
      let top: u32 = 0;
      let exponent = 0;
      for (let index = 0; index <= chunks; index++) {
        const chunk = <u32>load<u16>(words + 2 * index);
        const weight = <i32>popcnt(chunk);
        budget += weight;
        const split = index < chunks ? counts.inner(index, budget) : head;
        const shift = split.exponent - exponent;
        exponent = split.exponent;

        pending |= ((<u64>top) & lowBits(shift)) << filled;
        store<u64>(byte, pending);
        filled += shift;
        byte += filled >> 3;
        pending >>= filled & ~7;
        filled &= 7;

        const choices = chunksOfWeight(index < chunks ? CHUNK : lastCells, weight);
        top = (top >> shift) * choices + indexOfChunk(chunk) + split.start(weight);
      }
      const unstretched = (((<u64>top) << this.topBits) + head.total - 1) / head.total;
      pending |= (unstretched & lowBits(this.topBits)) << filled;
      store<u64>(byte, pending);
      filled += this.topBits;
      byte += filled >> 3;
      pending >>= filled & ~7;
      filled &= 7;
    }
    return true;
  }
}

/**
 * One step of unranking the rank that starts at bit `at`. Updates `state`, and returns the chunk.
 * @inline
 */
export function takeChunk(split: Split, cells: i32, state: usize, ranks: usize, at: i32): u32 {
  const top = load<u32>(state);
  const weight = split.weightAt(top);
  const inShare = top - split.start(weight);
  const choices = chunksOfWeight(cells, weight);
  const rest = inShare / choices;
  const exponent = split.exponentAfter(weight);
  const shift = min(split.exponent - exponent, 31);
  store<u32>(state, (rest << shift) | (<u32>readBits(ranks, at + exponent, shift)));
  store<i32>(state, load<i32>(state, 4) - weight, 4);
  return chunkAt(weight, inShare - rest * choices);
}
