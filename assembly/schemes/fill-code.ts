import { generateWhitening } from '../bits/whitening';
import { STUCK } from '../techniques/stuffing';
import { SeededCode } from './seeded-code';

// Format: the trials that fix the payload size.
const TRIALS = 16;
const MOST_TRIALS = 64;

/** A code whose page absorbs a varying part of the stream, and must absorb the whole payload. */
export abstract class FillCode extends SeededCode {
  /** Fills `page`. Returns how many bits of the stream it absorbed, or `STUCK`. */
  protected abstract fill(): i32;

  /** The inverse of `fill`. */
  protected abstract drain(): i32;

  /** The least that the trial pages absorb, less the seed. A try beats it about 16 times in 17. */
  protected measureByTrials(): i32 {
    let least = i32.MAX_VALUE;
    for (let seed = 1, counted = 0; counted < TRIALS && least > this.leadBits; seed++) {
      if (seed > MOST_TRIALS) return 0;
      this.loadTrial(seed);
      const absorbed = this.fill();
      if (absorbed == STUCK) continue;
      least = min(least, absorbed);
      counted++;
    }
    return least - this.leadBits;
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
