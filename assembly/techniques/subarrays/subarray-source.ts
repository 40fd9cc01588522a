// The source of subarray stuffing: the bits that a page's free cells take, in order.
//
// A plain source is the stream itself. A sparse source is the stream unranked into blocks with few
// ones. How many blocks a page will take is known only once it is full, and unranking costs as much
// as stuffing, so the blocks are made as the page comes to need them. A trial's stream is made in
// the same way. What has been made lies in a buffer that slides along the source, so that sixteen
// sources of the largest pages take little memory.

import { allocateBits, storeWord } from '../../bits/memory';
import { whiteningWord } from '../../bits/whitening';
import { divideUp } from '../../bits/words';
import { RankedWords } from '../ranking/ranked-words';

/** The most cells that are made at once. It is a whole number of blocks, and more than a row. */
const MAX_STEP = 1 << 15;
/** Unranking is quicker for several blocks at once, so a step is at least this share of a page. */
const STEPS_IN_PAGE = 16;

export class Source {
  /** Where the source's first bit is, or would be if the buffer reached back to it. */
  bits: usize = 0;
  /** How many bits the page has taken, or given back. */
  taken: i32 = 0;
  /** How many bits have been made. */
  private ready: i32 = 0;
  /** Where the stream is, or 0 for the stream of a trial. */
  private stream: usize = 0;
  private trialSeed: i32 = 0;
  /** Has the source's blocks selected. It is null for a plain source. */
  private ranking: RankedWords | null = null;
  private readonly buffer: usize;
  /** The ranks of a trial's next blocks. */
  private readonly trialRanks: usize;

  /** `capacity` is the most cells that a page can take, in whole blocks. */
  constructor(
    private readonly blockCells: i32,
    private readonly capacity: i32,
  ) {
    assert(blockCells % 64 == 0 && MAX_STEP % blockCells == 0 && capacity % blockCells == 0);
    this.buffer = allocateBits(min(capacity, 2 * MAX_STEP));
    this.trialRanks = allocateBits(min(capacity, MAX_STEP));
  }

  /** Starts on bits that are all in place, or that a page is to give back there. */
  openPlain(bits: usize): void {
    this.bits = bits;
    this.taken = 0;
    this.ready = i32.MAX_VALUE;
  }

  /** Starts on the blocks whose ranks are in `stream`, and makes about `expected` cells. */
  openSparse(stream: usize, ranking: RankedWords, expected: i32): void {
    this.openBuffer(stream, ranking);
    this.extend(expected);
  }

  /** Starts on the source, plain or sparse, whose stream is the whitening of `seed` alone. */
  openTrial(seed: i32, ranking: RankedWords | null): void {
    this.openBuffer(0, ranking);
    this.trialSeed = seed;
  }

  private openBuffer(stream: usize, ranking: RankedWords | null): void {
    this.bits = this.buffer;
    this.taken = 0;
    this.ready = 0;
    this.stream = stream;
    this.ranking = ranking;
  }

  /** Makes sure that the next `count` bits, at most a row's worth, may be read. @inline */
  require(count: i32): void {
    if (this.taken + count > this.ready) this.extend(max(count, this.capacity / STEPS_IN_PAGE));
  }

  private extend(wanted: i32): void {
    const blockCells = this.blockCells;
    const blocks = divideUp(min(min(wanted, MAX_STEP), this.capacity - this.ready), blockCells);
    const cells = blocks * blockCells;
    this.slideBuffer();
    const target = this.bits + (this.ready >> 3);
    const ranking = this.ranking;
    if (ranking) {
      let ranks = this.stream;
      let at = (this.ready / blockCells) * ranking.bits;
      if (!ranks) {
        ranks = this.trialRanks;
        this.writeTrial(ranks, at, blocks * ranking.bits);
        at &= 63;
      }
      ranking.unrank(ranks, at, target, blockCells >> 3, blocks);
    } else {
      this.writeTrial(target, this.ready, cells);
    }
    this.ready += cells;
  }

  /** Moves the words that are not yet taken to the start of the buffer. */
  private slideBuffer(): void {
    assert(this.ready - this.taken < MAX_STEP - 64);
    const spent = (this.taken >> 6) << 3;
    memory.copy(this.buffer, this.bits + spent, (this.ready >> 3) - spent);
    this.bits = this.buffer - spent;
  }

  /** Writes the words of the trial's stream that hold `count` bits from bit `at` on. */
  private writeTrial(to: usize, at: i32, count: i32): void {
    const first = at >> 6;
    for (let word = first; word << 6 < at + count; word++) {
      storeWord(to, word - first, whiteningWord(this.trialSeed, word));
    }
  }
}
