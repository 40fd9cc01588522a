// A cut is a threshold and a polarity. This is the list of cuts that the library tries in turn, and
// the range of cuts that the limits allow.

import { Constraint, ConstraintKind } from '../constraint';
import { Ranks } from './ranks';

/** Offers take only the first places, so that the last resorts fit after them. */
export const MAX_OFFERED = 16;
export const MAX_CUTS = 26;

/** How far wrong cells may move the share of ones past the limits. */
const TOLERANCE: f32 = 0.04;

/** An entry of the list that the library reads. */
@unmanaged
class Cut {
  threshold: f32;
  onesHigh: i32;
}

export class Cuts {
  count: i32 = 0;
  private list: usize = 0;
  private readonly leastShare: f32;
  private readonly mostShare: f32;
  /** The thresholds that give an allowed share of ones: from the first, and below the second. */
  private fromIfHigh: f32 = 0;
  private belowIfHigh: f32 = 0;
  private fromIfLow: f32 = 0;
  private belowIfLow: f32 = 0;

  constructor(constraint: Constraint) {
    const size = <f32>(constraint.m ? constraint.m * constraint.m : constraint.shape.columns);
    const isWeight = constraint.kind != ConstraintKind.Transitions;
    const least: f32 = isWeight ? <f32>constraint.limits.min / size : 0.25;
    const most: f32 = isWeight ? <f32>constraint.limits.max / size : 0.75;
    // No scheme writes pages that are much emptier than its limits ask.
    this.leastShare = max(least - TOLERANCE, min<f32>(most, 0.5) / 6);
    this.mostShare = most + TOLERANCE;
  }

  /** Starts an empty list, given the ranks of some data pages. */
  start(list: usize, written: Ranks): void {
    this.list = list;
    this.count = 0;
    const count = <f32>written.count;
    const fewest = <i32>(this.leastShare * count);
    const most = <i32>ceil(this.mostShare * count);
    this.fromIfHigh = written.at(written.count - most - 1);
    this.belowIfHigh = written.at(written.count - fewest);
    this.fromIfLow = written.at(fewest - 1);
    this.belowIfLow = written.at(most);
  }

  allows(threshold: f32, onesHigh: bool): bool {
    if (onesHigh) return threshold >= this.fromIfHigh && threshold < this.belowIfHigh;
    return threshold >= this.fromIfLow && threshold < this.belowIfLow;
  }

  allowsEither(threshold: f32): bool {
    return this.allows(threshold, true) || this.allows(threshold, false);
  }

  /** Adds a threshold in the polarity that the limits allow, or in both if they cannot tell. */
  offer(threshold: f32): void {
    const high = this.allows(threshold, true);
    const low = this.allows(threshold, false);
    if (high || !low) this.add(threshold, true);
    if (low || !high) this.add(threshold, false);
  }

  /** Adds a last resort, whatever the limits allow. */
  addBothWays(threshold: f32): void {
    this.add(threshold, true, MAX_CUTS);
    this.add(threshold, false, MAX_CUTS);
  }

  /** Does nothing if the list is full, or has the cut already. */
  add(threshold: f32, onesHigh: bool, places: i32 = MAX_OFFERED): void {
    for (let index = 0; index < this.count; index++) {
      const cut = this.at(index);
      if (cut.threshold == threshold && cut.onesHigh == <i32>onesHigh) return;
    }
    if (this.count >= places) return;
    const cut = this.at(this.count++);
    cut.threshold = threshold;
    cut.onesHigh = <i32>onesHigh;
  }

  private at(index: i32): Cut {
    return changetype<Cut>(this.list + offsetof<Cut>() * index);
  }
}
