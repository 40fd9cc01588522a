import { generateWhitening } from '../bits/whitening';
import { Lane, SeededCode, FAILED } from './seeded-code';

// Format (Trials): the trials that fix the payload size.
const TRIALS = 16;
const MAX_FAILED = 48;

const ROUGH_MAX_FAILED = 3;

/** Trials differ by far fewer bits than this. So once one carries as many, all carry some. */
const SURELY_SERVED_BITS = 4096;

/** A code whose page absorbs a varying part of the stream, so that trials fix its payload size. */
export abstract class FillCode extends SeededCode {
  /**
   * The least that the trial pages absorb, less the seed. Once that is known to be below `wanted`,
   * it returns early with some number below `wanted`.
   */
  protected measureByTrials(wanted: i32): i32 {
    let bits = i32.MAX_VALUE;
    for (let tried = 0, counted = 0, failed = 0; counted < TRIALS;) {
      // The first trial goes alone, since it often settles the question.
      const count = tried ? min(this.laneCount, TRIALS - counted) : 1;
      for (let place = 0; place < count; place++) this.loadTrial(this.lane(place), ++tried);
      this.fill(count);
      for (let place = 0; place < count; place++) {
        const absorbed = this.lane(place).absorbed;
        if (absorbed == FAILED) {
          this.retries++;
          // A rough answer only guides a search, so it need not wait for every trial to fail.
          if (++failed > (this.roughly && !counted ? ROUGH_MAX_FAILED : MAX_FAILED)) return 0;
          continue;
        }
        bits = min(bits, absorbed - this.leadBits);
        if (bits < max(wanted, 1) || (this.roughly && bits > SURELY_SERVED_BITS)) return bits;
        counted++;
      }
    }
    return bits;
  }

  protected loadTrial(lane: Lane, seed: i32): void {
    generateWhitening(lane.stream, seed, this.streamBits);
  }
}
