import { allocateBits } from '../bits/memory';
import { readBits } from '../bits/stream';
import { generateWhitening, whiteningWord } from '../bits/whitening';
import { fieldBits, lowBits } from '../bits/words';
import { randomWord } from '../host';
import { Code, Constraint } from './code';

/** These come from a fixed sequence, so that output is reproducible. */
const FIXED_SEEDS = 64;

/** A code that may fail on a stream, and then whitens the payload with another seed. */
export abstract class SeededCode extends Code {
  private otherWhitening: usize = 0;

  constructor(constraint: Constraint) {
    super(constraint);
    // Format: at least 4n² seeds, so that no payload is likely to defeat them all.
    this.leadBits = 2 * fieldBits(constraint.n) + 2;
  }

  prepare(payloadBits: i32): void {
    super.prepare(payloadBits);
    this.otherWhitening = allocateBits(this.streamBits);
  }

  protected firstSeed(): u32 {
    return this.seedFrom(whiteningWord(0, 0));
  }

  encode(payload: usize, firstBit: i32, count: i32): bool {
    if (super.encode(payload, firstBit, count)) return true;
    for (let index = 1; index < FIXED_SEEDS; index++) {
      if (this.retry(whiteningWord(0, index), payload, firstBit, count)) return true;
    }
    // No payload can be crafted against a random order. An odd stride visits every seed once.
    const stride = randomWord() | 1;
    for (let left = 1 << this.leadBits, word = randomWord(); left; left--, word += stride) {
      if (this.retry(word, payload, firstBit, count)) return true;
    }
    return false;
  }

  private retry(word: u64, payload: usize, firstBit: i32, count: i32): bool {
    const seed = this.seedFrom(word);
    this.retries++;
    this.fillStream(seed, this.whiteningFor(seed), payload, firstBit, count);
    return this.write();
  }

  protected whiteningOfStream(): usize {
    return this.whiteningFor(<u32>readBits(this.stream, 0, this.leadBits));
  }

  private whiteningFor(seed: u32): usize {
    if (seed == this.firstSeed()) return this.whitening;
    generateWhitening(this.otherWhitening, seed, this.streamBits);
    return this.otherWhitening;
  }

  private seedFrom(word: u64): u32 {
    return <u32>(word & lowBits(this.leadBits));
  }
}
