// Finds the cut at which the fewest checks of a unit's code fail.

import { Unit } from '../parity-pages/unit';
import { Cuts } from './cuts';
import { Ranks } from './ranks';
import { slice } from './slice';
import { Valleys } from './valleys';

/** A cut is believed if it fails so many standard deviations fewer checks than noise would. */
const SIGNIFICANT: f32 = 4;

export class CheckSearch {
  private values: usize = 0;
  private onesHigh: bool = true;
  private bestThreshold: f32 = 0;
  private fewestFailed: i32 = 0;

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
    const checks = <f32>(unit.codewords * unit.codeword.graph.checks);
    const believed = <i32>((checks - SIGNIFICANT * sqrt(checks)) / 2);
    const failedIfHigh = this.search(cuts, true);
    const ifHigh = this.bestThreshold;
    const failedIfLow = this.search(cuts, false);
    if (failedIfHigh < believed && failedIfHigh <= failedIfLow) cuts.add(ifHigh, true);
    if (failedIfLow < believed) cuts.add(this.bestThreshold, false);
    if (failedIfHigh < believed) cuts.add(ifHigh, true);
  }

  /** Tries every edge that the limits allow, and then ever smaller steps from the best. */
  private search(cuts: Cuts, onesHigh: bool): i32 {
    const ranks = this.ranks;
    const valleys = this.valleys;
    this.onesHigh = onesHigh;
    this.fewestFailed = i32.MAX_VALUE;
    for (let index = 1; index < valleys.edgeCount - 1; index++) {
      const edge = valleys.edge(index);
      if (cuts.allows(ranks.thresholdAt(edge), onesHigh)) this.tryNear(edge);
    }
    if (this.fewestFailed == i32.MAX_VALUE) return this.fewestFailed;
    for (let step = valleys.binSize; step; step = (2 * step) / 3) {
      const best = ranks.countUpTo(this.bestThreshold);
      this.tryNear(best - step);
      this.tryNear(best + step);
    }
    return this.fewestFailed;
  }

  /** Tries the threshold above the value of `rank` − 1. */
  private tryNear(rank: i32): void {
    const unit = this.unit;
    const low = this.ranks.countUpTo(this.ranks.at(rank - 1));
    if (low == this.ranks.count) return;
    const threshold = this.ranks.thresholdAt(low);
    const pages = unit.dataPages + unit.parityPages;
    slice(unit.shape, this.values, pages, threshold, this.onesHigh, this.pages);
    unit.readSlots(this.pages + unit.dataBytes, unit.slots);
    let failed = 0;
    for (unit.index = 0; unit.index < unit.codewords; unit.index++) {
      unit.load();
      unit.codeword.check();
      failed += unit.codeword.failed;
    }
    if (failed >= this.fewestFailed) return;
    this.fewestFailed = failed;
    this.bestThreshold = threshold;
  }
}
