// Finds thresholds where the readings are sparse. The values are put into bins of about equal
// count, and a valley is an edge between bins where they lie much further apart than they do
// somewhere on each side. That holds in any unit, and a long tail is no valley.

import { allocate, loadInt, storeInt } from '../bits/memory';
import { Cuts } from './cuts';
import { Ranks } from './ranks';

const MAX_BINS = 256;
const LEAST_BIN = 8;

/** How many valleys are offered, and how many of the widest gaps in the deepest. */
const VALLEYS = 3;
const GAPS = 4;

export class Valleys {
  /** The edges, with one at each end. An edge is the rank at which a bin starts. */
  edgeCount: i32 = 0;
  /** The least count of a bin. Equal values share a bin, which can make it larger. */
  binSize: i32 = 0;
  private readonly edges: usize = allocate(4 * (MAX_BINS + 2));
  private readonly depths: StaticArray<f64> = new StaticArray<f64>(MAX_BINS + 2);

  constructor(private readonly ranks: Ranks) {}

  edge(index: i32): i32 {
    return loadInt(this.edges, index);
  }

  /** There are at least two bins unless all values are equal. */
  makeBins(): void {
    const ranks = this.ranks;
    const size = (this.binSize = max(LEAST_BIN, ranks.count / MAX_BINS + 1));
    let count = 0;
    for (let start = 0; start < ranks.count;) {
      storeInt(this.edges, count++, start);
      const last = ranks.at(start + size - 1);
      let end = ranks.countUpTo(last);
      if (!start && end == ranks.count) end = this.firstOf(last) || end;
      start = end;
    }
    storeInt(this.edges, count++, ranks.count);
    this.edgeCount = count;
  }

  private firstOf(value: f32): i32 {
    let rank = 0;
    while (this.ranks.at(rank) < value) rank++;
    return rank;
  }

  offerTo(cuts: Cuts): void {
    this.measureDepths(cuts);
    const deepest = this.takeDeepest();
    const size = this.binSize;
    this.offerSparsest(cuts, deepest, 1, 1);
    // Where the two levels overlap, a wider view finds the valley's floor better than a gap does.
    this.offerSparsest(cuts, deepest, size >> 3, 1);
    for (let valley = 1; valley < VALLEYS; valley++)
      this.offerSparsest(cuts, this.takeDeepest(), 1, 1);
    this.offerSparsest(cuts, deepest, 1, GAPS);
    this.offerSparsest(cuts, deepest, size >> 1, 1);
    this.offerSparsest(cuts, deepest, size, 1);
  }

  /** An edge's depth is its spacing over the least spacing on the side where that is larger. */
  private measureDepths(cuts: Cuts): void {
    const depths = this.depths;
    const last = this.edgeCount - 2;
    let least = this.spacingWithin(0);
    for (let index = 1; index <= last; index++) {
      depths[index] = least = min(least, this.spacingAt(index));
    }
    least = this.spacingWithin(last);
    for (let index = last; index >= 1; index--) {
      const spacing = this.spacingAt(index);
      least = min(least, spacing);
      const depth = Math.log(spacing / max(depths[index], least));
      const isAllowed = cuts.allowsEither(this.ranks.thresholdAt(this.edge(index)));
      depths[index] = isAllowed ? 1000 + depth : depth;
    }
  }

  /** The distance from one value to the next, between the middles of the bins beside an edge. */
  private spacingAt(index: i32): f64 {
    const low = (this.edge(index - 1) + this.edge(index)) >> 1;
    const high = (this.edge(index) + this.edge(index + 1)) >> 1;
    return this.distance(low, high) / <f64>(high - low);
  }

  /** A level that is clipped, or infinite, fills the bin at one end: nothing is denser. */
  private spacingWithin(bin: i32): f64 {
    const isLevel = this.edge(bin + 1) - this.edge(bin) > this.ranks.count >> 4;
    return isLevel ? 1e-60 : Infinity;
  }

  private distance(low: i32, high: i32): f64 {
    return min<f64>(<f64>this.ranks.at(high) - <f64>this.ranks.at(low), 1e60);
  }

  /** Returns the edge's rank, or 0 if none is left. Its neighbours belong to the same valley. */
  private takeDeepest(): i32 {
    const depths = this.depths;
    let best = 0;
    depths[0] = -1;
    for (let index = 1; index < this.edgeCount - 1; index++)
      if (depths[index] > depths[best]) best = index;
    if (!best) return 0;
    for (let index = best - 1; index <= best + 1; index++) {
      if (abs(this.edge(index) - this.edge(best)) <= this.binSize) depths[index] = -1;
    }
    return this.edge(best);
  }

  /** Offers the `count` thresholds near an edge around which `reach` values each way span most. */
  private offerSparsest(cuts: Cuts, edge: i32, reach: i32, count: i32): void {
    if (!edge || !reach) return;
    const ranks = this.ranks;
    const end = min(edge + this.binSize + 1, ranks.count);
    for (let before: f64 = Infinity; count; count--) {
      let best = 0;
      let widest: f64 = 0;
      for (let rank = max(1, edge - this.binSize); rank < end; rank++) {
        if (ranks.at(rank - 1) == ranks.at(rank)) continue;
        const span = this.distance(rank - reach, rank + reach - 1);
        if (span <= widest || span >= before) continue;
        best = rank;
        widest = span;
      }
      if (best) cuts.offer(ranks.thresholdAt(best));
      before = widest;
    }
  }
}
