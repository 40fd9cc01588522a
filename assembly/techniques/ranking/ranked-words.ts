// Ranking, or enumerative coding: a map between numbers and the words of a limited weight.
//
// Put all the words of some length and range of weights in order. A word's rank is its place in
// that order, so log₂ of their count, rounded down, is how many bits one word carries. The method
// is Cover's, from "Enumerative source encoding" (1973), with two changes for speed:
//
// - It takes a word 16 cells at a time. The rank says how many ones the last chunk has and which
//   chunk of that weight it is, and what remains is the rank of the rest of the word.
// - Counts keep only their top 30 bits, so no step needs long arithmetic.
//
// Only the top 30 bits of a rank are ever in hand. They fall in the share of one weight, which is
// the last chunk's. Divided by the number of such chunks, the remainder picks the chunk, and the
// quotient, with further bits of the rank shifted in, is the top of the rank of the rest.
//
// `chunks.ts` has the tables of chunks, and `counts.ts` counts the words. This file rounds the
// counts down, so that every rank has a word. `rare-words.ts` rounds them up, so that every word
// has a rank.
//
// Call `select`, and then `unrank` or `rank`. Unranking a word is a chain of dependent steps, so
// many words are interleaved to keep the processor busy. To interleave words of different kinds,
// call `select` and `queueUnrank` for each kind, and then `finishUnrank`.

import { allocate, wordsFor } from '../../bits/memory';
import { weighWords } from '../../bits/stream';
import { lowBits } from '../../bits/words';
import { CHUNK, chunkAt, groupOf, indexOfChunk } from './chunks';
import {
  headEntryIn,
  LEVEL_BYTES,
  MANTISSA_BITS,
  entryIn,
  Split,
  wholeChunks,
  WordCounts,
} from './counts';

/** A word on its way from its rank. In a queue, `top` is its length and `next` its rank's start. */
@unmanaged
class Unranking {
  top: u32;
  /** The most ones that the chunks not yet taken may have. */
  budget: u16;
  /** The weight of the chunk that is being taken. */
  weight: u16;
  /** Where the 32 bits of the rank that come below `top` start, in bits from address 0. */
  next: u32;
  word: usize;
}

const UNRANKING_BYTES: usize = 16;
/** The most words that are interleaved. */
const QUEUE_LENGTH = 256;
const QUEUE_HEAD: usize = 64;
const QUEUE_BYTES: usize = QUEUE_HEAD + UNRANKING_BYTES * QUEUE_LENGTH;

const RANKED = 0;
const NO_RANK = -1;

export class RankedWords {
  /** The bits of a rank, for the selected words. */
  bits: i32 = 0;
  private head: Split = changetype<Split>(0);
  private readonly counts: WordCounts;
  /** A queue for each number of whole chunks: the address of its end, and then its words. */
  private readonly queues: usize;
  private queued: i32 = 0;
  /** The length of the longest queued word. */
  private maxCells: i32 = 0;

  /** For words of up to `maxCells` cells, whose weight is up to `spread` below their budget. */
  constructor(
    maxCells: i32,
    maxBudget: i32,
    readonly spread: i32,
  ) {
    assert(maxBudget <= <i32>u16.MAX_VALUE);
    const queues = allocate(<i32>QUEUE_BYTES * (wholeChunks(maxCells) + 1));
    this.counts = new WordCounts(maxCells, maxBudget, spread, false);
    this.queues = queues;
    for (let chunks = 0; chunks <= wholeChunks(maxCells); chunks++) {
      emptyQueue(queues + QUEUE_BYTES * chunks);
    }
  }

  /** Selects the words of `cells` cells and at most `budget` ones. There must be one. @inline */
  select(cells: i32, budget: i32): void {
    const head = this.counts.head(cells, budget);
    assert(head.total);
    this.head = head;
    this.bits = head.exponent + topBitsOf(head);
  }

  /** Turns `count` ranks, from bit `at` on, into words `stride` bytes apart. */
  unrank(ranks: usize, at: i32, words: usize, stride: i32, count: i32): void {
    if (count) this.queueUnrank(ranks, at, words, stride, count);
    this.finishUnrank();
  }

  /** Queues at least one word for `finishUnrank`. @inline */
  queueUnrank(ranks: usize, at: i32, words: usize, stride: i32, count: i32): void {
    // An address in bits has 32 of them, so it reaches only the first 512 MiB.
    assert(count > 0 && ranks + ((at + count * this.bits) >> 3) < 1 << 29);
    const cells = this.head.cells;
    const budget = this.head.budget;
    const queue = this.queues + QUEUE_BYTES * wholeChunks(cells);
    let address = <u32>(ranks << 3) + at;
    do {
      const word = load<Unranking>(queue);
      word.top = cells;
      word.budget = <u16>budget;
      word.next = address;
      word.word = words;
      store<usize>(queue, changetype<usize>(word) + UNRANKING_BYTES);
      this.maxCells = max(this.maxCells, cells);
      if (++this.queued == QUEUE_LENGTH) this.finishAndReselect(cells, budget);
      address += this.bits;
      words += stride;
    } while (--count);
  }

  /** Finishing looks up other splits, which may take the selected one's place in their cache. */
  private finishAndReselect(cells: i32, budget: i32): void {
    this.finishUnrank();
    this.select(cells, budget);
  }

  /** Goes down the chunks. The shorter words join the longest ones as their turn comes. */
  finishUnrank(): void {
    const maxChunks = wholeChunks(this.maxCells);
    const first = this.queues + QUEUE_BYTES * maxChunks + QUEUE_HEAD;
    let end = this.startWords(first, maxChunks);
    for (let chunk = maxChunks - 1; chunk > 0; chunk--) {
      const level = this.counts.level(chunk);
      let each = first;
      while ((each = takeChunks(level, 2 * chunk, each, end)) < end) {
        this.counts.inner(chunk, changetype<Unranking>(each).budget);
      }
      end = this.startWords(end, chunk);
    }
    if (maxChunks) {
      takeFirstChunks(this.spread, first, end);
      this.startWords(end, 0);
    }
    this.queued = 0;
    this.maxCells = 0;
  }

  /**
   * Takes the last chunk of the words that are queued with so many whole chunks, and moves them to
   * address `to`. Returns where they end there.
   * @inline
   */
  private startWords(to: usize, chunks: i32): usize {
    const queue = this.queues + QUEUE_BYTES * chunks;
    const end = emptyQueue(queue);
    const distance = to - (queue + QUEUE_HEAD);
    let each = queue + QUEUE_HEAD;
    while (
      each < end &&
      (each = takeLastChunks(this.counts.heads, chunks, each, end, distance)) < end
    ) {
      this.counts.head(changetype<Unranking>(each).top, changetype<Unranking>(each).budget);
    }
    return end + distance;
  }

  /**
   * The inverse of `unrank`, which overwrites up to a word past the last rank. The words' spare
   * bits are zero. False if one has a weight outside the range, or is too rare to have a rank.
   */
  rank(ranks: usize, at: i32, words: usize, stride: i32, count: i32): bool {
    for (; count > 0; count--, at += this.bits, words += stride) {
      let missing: i32;
      while ((missing = this.rankWord(ranks, at, words)) > 0) this.cacheSplits(words, missing);
      if (missing == NO_RANK) return false;
    }
    return true;
  }

  /** Returns `RANKED`, `NO_RANK`, or the number of a chunk whose split is not cached. @inline */
  private rankWord(ranks: usize, at: i32, word: usize): i32 {
    const head = this.head;
    const chunks = wholeChunks(head.cells);
    const last = word + 2 * chunks;
    let budget = head.budget - weighWords(word, wordsFor(head.cells));
    if (<u32>budget > <u32>this.spread) return NO_RANK;

    // Bits gather in `pending`, which starts with those before them in the byte at `to`.
    let to = ranks + (at >> 3);
    let held = <u64>(at & 7);
    let pending = (<u64>load<u8>(to)) & lowBits(at & 7);
    let top: u64 = 0;
    if (chunks) {
      const first = <u32>load<u16>(word);
      budget += popcnt(first);
      top =
        groupOf(CHUNK, popcnt(first)).first +
        indexOfChunk(first) -
        lightestChunk(budget, this.spread);
      for (let level = this.counts.level(1), each = word + 2; each < last; each += 2) {
        const chunk = <u32>load<u16>(each);
        const weight = <i32>popcnt(chunk);
        const split = entryIn(level, (budget += weight));
        if (split.budget != budget) return (<i32>(each - word)) >> 1;
        const shift = <u64>split.shift(weight);
        if (shift > <u64>MANTISSA_BITS) return NO_RANK;
        const rest = top >> shift;
        pending |= (top - (rest << shift)) << held;
        top = <u32>rest * groupOf(CHUNK, weight).count + indexOfChunk(chunk) + split.start(weight);
        store<u64>(to, pending);
        held += shift;
        to += <usize>(held >> 3);
        pending >>= held & 56;
        held &= 7;
        level += LEVEL_BYTES;
      }
    }

    const chunk = <u32>load<u16>(last);
    const weight = <i32>popcnt(chunk);
    const shift = <u64>head.shift(weight);
    if (shift > <u64>MANTISSA_BITS) return NO_RANK;
    const rest = top >> shift;
    pending |= (top - (rest << shift)) << held;
    held += shift;
    top =
      <u32>rest * groupOf(head.cells - CHUNK * chunks, weight).count +
      indexOfChunk(chunk) +
      head.start(weight);
    top = (((top << topBitsOf(head)) + head.total - 1) / head.total) & lowBits(topBitsOf(head));
    store<u64>(to, pending | (top << held));
    store<u8>(to, (top >> 1) >> (63 - held), 8);
    return RANKED;
  }

  /** Works out the splits that ranking a word needs, from chunk number `first` on. */
  private cacheSplits(word: usize, first: i32): void {
    let budget = this.head.budget;
    for (let chunk = wholeChunks(this.head.cells) - 1; chunk >= first; chunk--) {
      budget -= popcnt<i32>(load<u16>(word + 2 * chunk, 2));
      this.counts.inner(chunk, budget);
    }
  }
}

/** How many of a rank's bits, the top ones, stand for the first step of unranking. */
function topBitsOf(head: Split): i32 {
  return 31 - <i32>clz(head.total);
}

/** Returns where the queue's words ended. */
function emptyQueue(queue: usize): usize {
  const end = load<usize>(queue);
  store<usize>(queue, queue + QUEUE_HEAD);
  return end;
}

/**
 * Returns the chunk, of this weight, that `top` stands for. `word` gets the rest's rank.
 * @inline
 */
function takeChunk(
  split: Split,
  cells: i32,
  weight: i32,
  top: u32,
  next: u32,
  word: Unranking,
): u32 {
  const shift = split.shift(weight);
  const below = <u32>(load<u64>(next >> 3) >> (next & 7));
  word.next = next - shift;
  const group = groupOf(cells, weight);
  const inShare = top - split.start(weight);
  const rest = group.divide(inShare);
  word.top = <u32>(((((<u64>rest) << 32) | below) << shift) >> 32);
  return chunkAt(inShare - rest * group.count + group.first);
}

// The loops below stop at the first word whose split is not cached, and return it. With a call in
// the loop to work the split out, V8 would keep the loop's variables in memory.

/** Takes the last chunk of each word, which may be short, and moves the word by `distance`. */
function takeLastChunks(
  heads: usize,
  chunks: i32,
  each: usize,
  end: usize,
  distance: usize,
): usize {
  do {
    const queued = changetype<Unranking>(each);
    const cells = <i32>queued.top;
    const budget = <i32>queued.budget;
    const head = headEntryIn(heads, cells, budget);
    if (head.budget != budget || head.cells != cells) break;
    // Stretching over the whole count spreads the unused words evenly. Were they all at the end,
    // the last chunk's columns would be lighter than the others.
    const next = queued.next + head.exponent;
    const bits = <u32>(load<u64>(next >> 3) >> (next & 7));
    const top = <u32>((<u64>((bits << 1) << clz(head.total)) * head.total) >> 32);
    const weight = head.weightAt(i32x4.splat(top));
    const word = changetype<Unranking>(each + distance);
    word.word = queued.word;
    word.budget = <u16>(budget - weight);
    const chunk = <u64>takeChunk(head, cells - CHUNK * chunks, weight, top, next - 32, word);
    store<u64>(word.word + ((chunks >> 2) << 3), chunk << (CHUNK * chunks));
  } while ((each += UNRANKING_BYTES) < end);
  return each;
}

/**
 * Takes the chunk at byte `offset` of each word. It finds all their weights first: with two short
 * loops, the processor has more words under way at once than with one long one.
 */
function takeChunks(level: usize, offset: usize, each: usize, end: usize): usize {
  const weighed = weighChunks(level, each, end);
  if (each == weighed) return each;
  do {
    const word = changetype<Unranking>(each);
    const budget = <i32>word.budget;
    const weight = <i32>word.weight;
    word.budget = <u16>(budget - weight);
    const chunk = takeChunk(entryIn(level, budget), CHUNK, weight, word.top, word.next, word);
    store<u16>(word.word + offset, chunk);
  } while ((each += UNRANKING_BYTES) < weighed);
  return each;
}

/** Sets each word's `weight`. @inline */
function weighChunks(level: usize, each: usize, end: usize): usize {
  do {
    const word = changetype<Unranking>(each);
    const budget = <i32>word.budget;
    const split = entryIn(level, budget);
    if (split.budget != budget) break;
    word.weight = <u16>split.weightAt(v128.load32_splat(each));
  } while ((each += UNRANKING_BYTES) < end);
  return each;
}

/**
 * A word's first chunk needs no split: what is left of its rank counts along the list of chunks.
 */
function takeFirstChunks(spread: i32, each: usize, end: usize): void {
  do {
    const word = changetype<Unranking>(each);
    store<u16>(word.word, chunkAt(lightestChunk(word.budget, spread) + word.top));
  } while ((each += UNRANKING_BYTES) < end);
}

/** The place in the list of the first chunk that the limits allow. */
function lightestChunk(budget: i32, spread: i32): u32 {
  return groupOf(CHUNK, max(budget - spread, 0)).first;
}
