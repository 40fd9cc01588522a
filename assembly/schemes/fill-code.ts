import { generateWhitening } from '../bits/whitening';
import { STUCK } from '../techniques/stuffing';
import { SeededCode } from './seeded-code';

// Format: the trials that fix the payload size.
const TRIALS = 16;
const MOST_TRIALS = 64;

/** Where one trial carries this many bits, none carries nothing. */
const PLENTY = 4096;

/** A code whose page absorbs a varying part of the stream, and must absorb the whole payload. */
export abstract class FillCode extends SeededCode {
  /** Fills `page`. Returns how many bits of the stream it absorbed, or `STUCK`. */
  protected abstract fill(): i32;

  /** The inverse of `fill`. */
  protected abstract drain(): i32;

  /**
   * The least that the trial pages absorb, less the seed. A try beats it about 16 times in 17.
   * Returns early, with too much, once the result is known to be below `wanted`.
   */
  protected measureByTrials(wanted: i32): i32 {
    let bits = i32.MAX_VALUE;
    for (let seed = 1, counted = 0; counted < TRIALS && bits >= max(wanted, 1); seed++) {
      if (seed > MOST_TRIALS) return 0;
      this.loadTrial(seed);
      const absorbed = this.fill();
      if (absorbed == STUCK) continue;
      bits = min(bits, absorbed - this.leadBits);
      if (this.roughly && bits > PLENTY) break;
      counted++;
    }
    return bits;
  }

  protected loadTrial(seed: i32): void {
    generateWhitening(this.stream, seed, this.streamBits);
  }

  protected write(): bool {
    return this.fill() >= this.leadBits + this.payloadBits;
  }

  protected read(): bool {
    return this.drain() >= this.leadBits + this.payloadBits;
  }
}
