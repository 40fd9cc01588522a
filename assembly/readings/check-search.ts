// Finds the cut at which the fewest checks of a unit's code fail.

import { leadOverNoise } from '../parity-pages/codeword';
import { Unit } from '../parity-pages/unit';
import { Cuts } from './cuts';
import { Ranks } from './ranks';
import { slice } from './slice';
import { Valleys } from './valleys';

// In standard deviations from noise: the lead at which a cut is believed, and at which it is so
// near the best that the other edges need no try.
const BELIEVED: f32 = 4;
const NEAR: f32 = 10;
const MAX_MOVES = 32;

export class CheckSearch {
  private values: usize = 0;
  private onesHigh: bool = true;
  private bestThreshold: f32 = 0;
  private fewestFailed: i32 = 0;
  private checks: i32 = 0;

  /** `pages` has room for a unit. */
  constructor(
    private readonly unit: Unit,
    private readonly ranks: Ranks,
    private readonly valleys: Valleys,
    private readonly pages: usize,
  ) {}

  /** Inverting a unit changes few checks or none, so each polarity offers its best threshold. */
  offerTo(cuts: Cuts, values: usize, dataPages: i32, parityPages: i32): void {
    const unit = this.unit;
    this.values = values;
    unit.open(this.pages, dataPages, parityPages);
    this.checks = unit.codewords * unit.codeword.graph.checks;
    const valley = this.valleys.likeliest();
    const isNear = this.leadAt(valley, true) > NEAR || this.leadAt(valley, false) > NEAR;
    const leadIfHigh = this.search(cuts, valley, true, !isNear);
    const ifHigh = this.bestThreshold;
    const leadIfLow = this.search(cuts, valley, false, !isNear);
    if (leadIfHigh > BELIEVED && leadIfHigh >= leadIfLow) cuts.add(ifHigh, true);
    if (leadIfLow > BELIEVED) cuts.add(this.bestThreshold, false);
    if (leadIfHigh > BELIEVED) cuts.add(ifHigh, true);
  }

  private get lead(): f32 {
    return leadOverNoise(this.fewestFailed, this.checks);
  }

  /** Starts a search at one cut. */
  private leadAt(threshold: f32, onesHigh: bool): f32 {
    this.onesHigh = onesHigh;
    this.fewestFailed = this.checks + 1;
    this.improvesAt(threshold);
    return this.lead;
  }

  /** If it `scans`, it tries every edge that the limits allow. Then it takes ever smaller steps. */
  private search(cuts: Cuts, start: f32, onesHigh: bool, scans: bool): f32 {
    const valleys = this.valleys;
    this.leadAt(start, onesHigh);
    for (let index = 1; scans && index < valleys.edgeCount - 1; index++) {
      const threshold = this.ranks.thresholdAt(valleys.edge(index));
      if (cuts.allows(threshold, onesHigh)) this.improvesAt(threshold);
    }
    if (cuts.allowsEither(this.bestThreshold) && !cuts.allows(this.bestThreshold, onesHigh))
      return 0;
    let step = 2 * valleys.binSize;
    for (let moves = 0; step && moves < MAX_MOVES && this.needsSteps; moves++) {
      if (!this.improvesBy(-step) && !this.improvesBy(step)) step >>= 1;
    }
    return this.lead;
  }

  /** Steps are of no use on noise, or when flipping will make short work of what is left. */
  private get needsSteps(): bool {
    return this.lead > BELIEVED / 2 && 32 * this.fewestFailed > this.checks;
  }

  /** Moves the threshold past at least so many of the sorted values. */
  private improvesBy(step: i32): bool {
    const ranks = this.ranks;
    const from = ranks.countUpTo(this.bestThreshold);
    const rank =
      step < 0
        ? ranks.countBelow(ranks.at(from + step))
        : ranks.countUpTo(ranks.at(from + step - 1));
    return rank > 0 && rank < ranks.count && this.improvesAt(ranks.thresholdAt(rank));
  }

  private improvesAt(threshold: f32): bool {
    const unit = this.unit;
    const pages = unit.dataPages + unit.parityPages;
    slice(unit.shape, this.values, pages, threshold, this.onesHigh, this.pages);
    unit.readSlots(this.pages + unit.dataBytes, unit.slots);
    let failed = 0;
    for (unit.index = 0; unit.index < unit.codewords; unit.index++) {
      unit.loadAndCheck();
      failed += unit.codeword.failed;
    }
    if (failed >= this.fewestFailed) return false;
    this.fewestFailed = failed;
    this.bestThreshold = threshold;
    return true;
  }
}
