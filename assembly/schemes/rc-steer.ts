// `rc-steer`: the densest code here for limits on rows and columns.
//
// `rc-fill` ignores a column until it is full, and then loses it. This scheme steers every cell by
// the room that its row and column have left, as `techniques/steering/` describes, so its pages
// are spread almost evenly over all valid pages. Seeds, trials and retries are those of `rc-fill`.

import { divideUp } from '../bits/words';
import { Constraint } from '../constraint';
import { Parity } from '../correction/parity';
import { LineLimits } from '../techniques/lines/line-limits';
import { GROUP_LANES, LANES } from '../techniques/steering/lane-rows';
import { Steering } from '../techniques/steering/steering';
import { FillCode } from './fill-code';
import { FAILED } from './seeded-code';

/** Larger pages would be slow to plan, and eight of them would take much memory. */
const MAX_CELLS = 1 << 22;
/** A batch of large pages is cut down to about this size. */
const MAX_BATCH_BYTES = 4 << 20;

export class RcSteer extends FillCode {
  private readonly limits: LineLimits;
  private steering!: Steering;

  constructor(constraint: Constraint, parity: Parity | null) {
    super(constraint, parity);
    this.limits = new LineLimits(constraint, parity ? parity.reserved : null);
    this.laneCount = LANES;
  }

  measure(): i32 {
    if (!this.limits.usable || this.constraint.shape.cells > MAX_CELLS) return 0;
    this.allocateBuffers();
    // Format (rc-steer): a page may absorb some of the zeros after its stream, and they carry
    // nothing.
    return min(this.measureByTrials(1), this.streamBits - this.leadBits);
  }

  protected build(): void {
    this.steering = new Steering(this.limits, this.reserved);
  }

  protected lanesInTimeOf(count: i32): i32 {
    return count > GROUP_LANES ? LANES : GROUP_LANES;
  }

  batchPages(): i32 {
    const rounds = divideUp(MAX_BATCH_BYTES, LANES * this.constraint.shape.pageBytes);
    return min(super.batchPages(), rounds * LANES);
  }

  /**
   * Format (rc-steer): the bits of a stream that count. A trial has no payload, and counts them
   * all.
   */
  private get usedBits(): i32 {
    return this.payloadBits ? this.leadBits + this.payloadBits : this.streamBits;
  }

  protected fill(count: i32): void {
    const steering = this.steering;
    for (let place = 0; place < count; place++) {
      steering.pages.setPage(place, this.lane(place).page);
      steering.numbers.load(place, this.lane(place).stream, this.usedBits);
    }
    steering.fill(count);
    for (let place = 0; place < count; place++) this.lane(place).absorbed = this.absorbedIn(place);
  }

  protected drain(count: i32): void {
    const steering = this.steering;
    for (let place = 0; place < count; place++)
      steering.pages.setPage(place, this.lane(place).page);
    steering.drain(count);
    for (let place = 0; place < count; place++) {
      const lane = this.lane(place);
      const absorbed = this.absorbedIn(place);
      const holdsStream =
        absorbed >= this.usedBits &&
        steering.numbers.store(place, steering.finalRange(place), lane.stream, this.usedBits);
      lane.absorbed = holdsStream ? absorbed : FAILED;
    }
  }

  private absorbedIn(place: i32): i32 {
    const range = this.steering.finalRange(place);
    return range ? this.steering.numbers.absorbed(place, range) : FAILED;
  }
}
