// What a reading says of its cell, learnt from the unit itself. No curve is fitted: on real chips a
// shorted cell reads beyond the good ones, so a bell curve would trust the worst cells most.
// Instead the readings are put into bins, which are narrow beside the threshold and at both
// extremes, and each bin gets a belief of its own.

import { allocate } from '../bits/memory';
import { Ranks } from './ranks';

export const BINS = 64;
/** The bin of the cells that were not read. */
const UNREAD = BINS - 1;

/** The narrowest bin holds one value in so many, and at least so many. */
const NARROWEST = 512;
const LEAST_BIN = 32;

/** The belief that stands for odds of e to 1, and the strongest belief. */
const PER_NAT: f32 = 4;
const MAX_BELIEF: f32 = 28;
/** The least error rate of a bin, as a share of the noise in its estimate. */
const DOUBT: f32 = 0.3;

export class Odds {
  threshold: f32 = 0;
  onesHigh: bool = true;
  /** A value's bin is the number of edges below it. Unused edges are infinite. */
  private readonly edges: usize = allocate(4 * BINS);
  private edgeCount: i32 = 0;
  private firstHighBin: i32 = 0;
  /** For each bin: the natural logarithm of the odds that a data cell in it holds 0. */
  private readonly logOdds: StaticArray<f32> = new StaticArray<f32>(BINS);
  /** The same for a data cell of which nothing is known. */
  private prior: f32 = 0;
  /** For each bin: how many things were counted, and how many of them were hits. */
  private readonly counts: StaticArray<f32> = new StaticArray<f32>(BINS);
  private readonly hits: StaticArray<f32> = new StaticArray<f32>(BINS);

  makeBins(ranks: Ranks): void {
    const cut = ranks.countUpTo(this.threshold);
    this.edgeCount = 0;
    this.addEdges(ranks, 0, cut);
    this.addEdge(this.threshold);
    this.firstHighBin = this.edgeCount;
    this.addEdges(ranks, cut, ranks.count);
    while (this.edgeCount < BINS) this.addEdge(Infinity);
  }

  /** Bins that double in width from both ends of a run of ranks. */
  private addEdges(ranks: Ranks, first: i32, end: i32): void {
    const narrowest = max(LEAST_BIN, ranks.count / NARROWEST);
    let reach = narrowest;
    for (; 2 * reach < end - first; reach <<= 1) this.addEdge(ranks.at(first + reach - 1));
    while ((reach >>= 1) >= narrowest) this.addEdge(ranks.at(end - reach - 1));
  }

  private addEdge(value: f32): void {
    store<f32>(this.edges + 4 * this.edgeCount++, value);
  }

  /** @inline */
  binOf(value: f32): i32 {
    let edge = this.edges;
    edge += (<usize>(value > load<f32>(edge, 124))) << 7;
    edge += (<usize>(value > load<f32>(edge, 60))) << 6;
    edge += (<usize>(value > load<f32>(edge, 28))) << 5;
    edge += (<usize>(value > load<f32>(edge, 12))) << 4;
    edge += (<usize>(value > load<f32>(edge, 4))) << 3;
    edge += (<usize>(value > load<f32>(edge))) << 2;
    return isNaN(value) ? UNREAD : (<i32>(edge - this.edges)) >> 2;
  }

  /** The belief in a data cell, or in a slot, which holds 0 and 1 equally often. */
  belief(bin: i32, isSlot: bool, scale: f32): i32 {
    const belief = PER_NAT * (this.logOdds[bin] - (isSlot ? this.prior : 0));
    return <i32>nearest(scale * max(-MAX_BELIEF, min(belief, MAX_BELIEF)));
  }

  /** The chance of a 1, given a belief. */
  chanceOfOne(belief: i32): f32 {
    return <f32>1 / (Mathf.exp(<f32>belief / PER_NAT) + 1);
  }

  startCounting(): void {
    this.counts.fill(0);
    this.hits.fill(0);
  }

  /** @inline */
  count(bin: i32, hit: f32): void {
    unchecked((this.counts[bin] += 1));
    unchecked((this.hits[bin] += hit));
  }

  /**
   * Learns from a count of the data cells, in which a hit is the share of a cell's `checks` that
   * fail. A right cell fails a check with about the chance q that any check has, and a wrong one
   * with 1 − q. An error rate that is lost in the noise of the count is taken to be small, not 0.
   */
  learnFromChecks(q: f32, checks: i32): void {
    const contrast = max<f32>(<f32>1 - q * 2, 0.02);
    let zeros: f32 = 1;
    let ones: f32 = 1;
    for (let bin = 0; bin < UNREAD; bin++) {
      const count = this.counts[bin];
      const noise = sqrt((q * (<f32>1 - q)) / ((count + 1) * <f32>checks)) / contrast;
      const measured = (this.hits[bin] - q * count) / ((count + 1) * contrast);
      const wrong = min<f32>(max(measured, min<f32>(DOUBT * noise, 0.3)), 0.95);
      const trust = Mathf.log((<f32>1 - wrong) / wrong);
      const readsOne = bin >= this.firstHighBin == this.onesHigh;
      this.logOdds[bin] = readsOne ? -trust : trust;
      if (readsOne) ones += count;
      else zeros += count;
    }
    this.logOdds[UNREAD] = this.prior = Mathf.log(zeros / ones);
  }

  /** Learns from a count of the data cells, in which a hit is the chance that a cell holds 1. */
  learnFromCells(): void {
    for (let bin = 0; bin < BINS; bin++) {
      const ones = this.hits[bin];
      const count = this.counts[bin];
      if (count) this.logOdds[bin] = Mathf.log((max<f32>(count - ones, 0) + 0.5) / (ones + 0.5));
    }
  }
}
