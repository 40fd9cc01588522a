// Finds thresholds where the readings are sparse. The values are put into bins of about equal
// count, and a valley is an edge between bins where they lie much further apart than they do
// somewhere on each side. That holds in any unit, and a long tail is no valley.

import { allocate, loadInt, storeInt } from '../bits/memory';
import { Cuts, MAX_CUTS, MAX_OFFERED } from './cuts';
import { Ranks } from './ranks';

/** A bin holds one value in so many, and at least so many. */
const BIN_SHARE = 256;
const LEAST_BIN = 8;
/** At most every second bin is smaller, where a common value follows it. */
const MAX_EDGES = 2 * (BIN_SHARE + 2);

/** More than any depth. It is added to those of the edges that the limits allow. */
const ALLOWED: f64 = 1000;

export class Valleys {
  /** The edges, with one at each end. An edge is the rank at which a bin starts. */
  edgeCount: i32 = 0;
  /** The usual count of a bin. Equal values always share one. */
  binSize: i32 = 0;
  private deepest: i32 = 0;
  /** The deepest valley, whatever the limits allow. */
  private deepestOfAll: i32 = 0;
  private readonly edges: usize = allocate(4 * MAX_EDGES);
  private readonly depths: StaticArray<f64> = new StaticArray<f64>(MAX_EDGES);

  constructor(private readonly ranks: Ranks) {}

  edge(index: i32): i32 {
    return loadInt(this.edges, index);
  }

  /** Fails if all values are equal. */
  survey(cuts: Cuts): bool {
    this.makeBins();
    this.measureDepths(cuts);
    this.deepest = this.takeDeepest();
    return this.deepest != 0;
  }

  likeliest(): f32 {
    return this.ranks.thresholdAt(this.sparsest(this.deepest, 1, Infinity));
  }

  private makeBins(): void {
    const ranks = this.ranks;
    const size = (this.binSize = max(LEAST_BIN, ranks.count / BIN_SHARE + 1));
    let count = 0;
    for (let start = 0; start < ranks.count;) {
      storeInt(this.edges, count++, start);
      const last = ranks.at(start + size - 1);
      const first = ranks.countBelow(last);
      const end = ranks.countUpTo(last);
      // A value that is common gets a bin of its own, and so does the highest.
      start = first > start && (end - first >= size || end == ranks.count) ? first : end;
    }
    storeInt(this.edges, count++, ranks.count);
    this.edgeCount = count;
  }

  /**
   * Offers the deepest valley several times over. Levels that are apart are best cut at a gap, and
   * where they overlap, a wider view finds the valley's floor.
   */
  offerTo(cuts: Cuts): void {
    const size = this.binSize;
    const deepest = this.deepest;
    cuts.offer(this.likeliest());
    this.offerWidestGap(cuts);
    this.offerSparsest(cuts, deepest, size >> 3, 1);
    this.offerSparsest(cuts, this.takeDeepest(), 1, 1);
    this.offerSparsest(cuts, deepest, 1, 3);
    this.offerSparsest(cuts, deepest, size >> 1, 1);
    this.offerSparsest(cuts, deepest, size, 1);
    this.offerSparsest(cuts, this.takeDeepest(), 1, 1);
    this.offerSparsest(cuts, deepest, 1, MAX_OFFERED / 2);
    this.offerDespiteLimits(cuts);
    this.offerBesidePiles(cuts);
    this.offerNearEnds(cuts);
  }

  /** Ones that are too rare to fill a bin make no valley between bins, however far off they lie. */
  private offerNearEnds(cuts: Cuts): void {
    const ranks = this.ranks;
    const low = this.sparsest(0, 1, Infinity);
    const high = this.sparsest(ranks.count, 1, Infinity);
    if (low) cuts.add(ranks.thresholdAt(low), false, MAX_CUTS);
    if (high) cuts.add(ranks.thresholdAt(high), true, MAX_CUTS);
  }

  /**
   * The share of ones that the limits allow is only a guide. It is judged by one page, which may be
   * tiny, and a scheme may leave most of a page empty.
   */
  private offerDespiteLimits(cuts: Cuts): void {
    const ranks = this.ranks;
    cuts.addBothWays(ranks.thresholdAt(this.sparsest(this.deepestOfAll, 1, Infinity)));
    const first = ranks.countUpTo(-Infinity);
    const last = ranks.countBelow(Infinity) - 1;
    const quarter = (last - first) >> 2;
    let best = 0;
    // A gap that is narrower than the middle half of the finite values is only a tail's.
    let widest = this.distance(first + quarter, last - quarter);
    for (let rank = first + 1; rank <= last; rank++) {
      if (this.distance(rank - 1, rank) <= widest) continue;
      best = rank;
      widest = this.distance(rank - 1, rank);
    }
    if (best) cuts.addBothWays(ranks.thresholdAt(best));
  }

  /** If the lowest or the highest value is commoner than the next, it may be a whole level. */
  private offerBesidePiles(cuts: Cuts): void {
    const ranks = this.ranks;
    const low = ranks.countUpTo(ranks.at(0));
    const high = ranks.countBelow(ranks.at(ranks.count - 1));
    if (low > ranks.countUpTo(ranks.at(low)) - low) cuts.addBothWays(ranks.thresholdAt(low));
    if (ranks.count - high > high - ranks.countBelow(ranks.at(high - 1))) {
      cuts.addBothWays(ranks.thresholdAt(high));
    }
  }

  /** An edge's depth is its spacing over the least spacing on the side where that is larger. */
  private measureDepths(cuts: Cuts): void {
    const depths = this.depths;
    const last = this.edgeCount - 2;
    for (let index = 1, least: f64 = Infinity; index <= last; index++) {
      depths[index] = least = min(least, this.spacingAt(index));
    }
    for (let index = last, least: f64 = Infinity, most: f64 = -1; index >= 1; index--) {
      const spacing = this.spacingAt(index);
      least = min(least, spacing);
      const depth = Math.log(spacing / max(depths[index], least));
      if (depth > most) this.deepestOfAll = this.edge(index);
      most = max(most, depth);
      const isAllowed = cuts.allowsEither(this.ranks.thresholdAt(this.edge(index)));
      depths[index] = isAllowed ? ALLOWED + depth : depth;
    }
  }

  /** The distance from one value to the next, between the middles of the bins beside an edge. */
  private spacingAt(index: i32): f64 {
    const low = (this.edge(index - 1) + this.edge(index)) >> 1;
    const high = (this.edge(index) + this.edge(index + 1)) >> 1;
    return this.distance(low, high) / <f64>(high - low);
  }

  /** It stays finite, also to an infinite value. @inline */
  private distance(low: i32, high: i32): f64 {
    return min<f64>(<f64>this.ranks.at(high) - <f64>this.ranks.at(low), 1e60);
  }

  /** Returns the edge's rank, or 0 if none is left. Its neighbours belong to the same valley. */
  private takeDeepest(): i32 {
    const depths = this.depths;
    let best = 0;
    depths[0] = -1;
    for (let index = 1; index < this.edgeCount - 1; index++) {
      if (depths[index] > depths[best]) best = index;
    }
    if (!best) return 0;
    for (let index = best - 1; index <= best + 1; index++) {
      if (abs(this.edge(index) - this.edge(best)) <= this.binSize) depths[index] = -1;
    }
    return this.edge(best);
  }

  /**
   * A level that is clipped to one value has nothing beyond it, so the gap beside it is no valley.
   */
  private offerWidestGap(cuts: Cuts): void {
    let best = 0;
    let widest: f64 = 0;
    for (let index = 1; index < this.edgeCount - 1; index++) {
      const edge = this.edge(index);
      const gap = this.distance(edge - 1, edge);
      if (gap <= widest || !cuts.allowsEither(this.ranks.thresholdAt(edge))) continue;
      best = edge;
      widest = gap;
    }
    if (best) cuts.offer(this.ranks.thresholdAt(best));
  }

  /**
   * Offers the `count` thresholds near an edge around which `reach` values each way lie sparsest.
   */
  private offerSparsest(cuts: Cuts, edge: i32, reach: i32, count: i32): void {
    if (!edge || !reach) return;
    for (let limit: f64 = Infinity; count; count--) {
      const rank = this.sparsest(edge, reach, limit);
      if (!rank) return;
      cuts.offer(this.ranks.thresholdAt(rank));
      limit = this.spacingAround(rank, reach);
    }
  }

  /** The rank near an edge with the largest spacing below `limit`, or 0 if there is none. */
  private sparsest(edge: i32, reach: i32, limit: f64): i32 {
    const ranks = this.ranks;
    const end = min(edge + this.binSize + 1, ranks.count);
    let best = 0;
    let largest: f64 = 0;
    for (let rank = max(1, edge - this.binSize); rank < end; rank++) {
      if (ranks.at(rank - 1) == ranks.at(rank)) continue;
      const spacing = this.spacingAround(rank, reach);
      if (spacing <= largest || spacing >= limit) continue;
      best = rank;
      largest = spacing;
    }
    return best;
  }

  /** The values that equal those at the ends count too, or an ADC's steps would all look alike. */
  private spacingAround(rank: i32, reach: i32): f64 {
    const ranks = this.ranks;
    const low = rank - reach;
    const high = rank + reach - 1;
    const first = ranks.at(low - 1) == ranks.at(low) ? ranks.countBelow(ranks.at(low)) : low;
    const end = ranks.at(high + 1) == ranks.at(high) ? ranks.countUpTo(ranks.at(high)) : high + 1;
    return this.distance(low, high) / <f64>(end - first);
  }
}
