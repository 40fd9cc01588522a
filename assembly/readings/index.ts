// Decoding from readings: a float for each cell, in any unit and either polarity. NaN is a cell
// that was not read. The library tries cuts in turn, and its checksums judge them.

import { reportAt } from '../batch';
import { allocate } from '../bits/memory';
import { Constraint, Shape } from '../constraint';
import { ParityPages } from '../parity-pages';
import { Unit } from '../parity-pages/unit';
import { CheckSearch } from './check-search';
import { Cuts } from './cuts';
import { Ranks } from './ranks';
import { SoftCorrector } from './soft-corrector';
import { Valleys } from './valleys';

// The most readings that are sorted. Without parity pages, one cell can decide where the gap is.
const SAMPLE_FOR_SHARE = 8192;
const SAMPLE_WITH_PARITY = 1 << 16;
const SAMPLE_WITHOUT_PARITY = 1 << 21;

export class Readings {
  private readonly shape: Shape;
  private readonly ranks: Ranks;
  private readonly valleys: Valleys;
  private readonly cuts: Cuts;
  // These are for parity pages.
  private unit: Unit = changetype<Unit>(0);
  private pages: usize = 0;
  private search: CheckSearch = changetype<CheckSearch>(0);
  private corrector: SoftCorrector = changetype<SoftCorrector>(0);

  constructor(constraint: Constraint, maxPages: i32, parityPages: ParityPages | null) {
    const shape = constraint.shape;
    const sample = parityPages ? SAMPLE_WITH_PARITY : SAMPLE_WITHOUT_PARITY;
    const ranks = new Ranks(<i32>min(<i64>maxPages * shape.cells, <i64>sample));
    this.shape = shape;
    this.ranks = ranks;
    this.valleys = new Valleys(ranks);
    this.cuts = new Cuts(constraint);
    if (parityPages) {
      this.unit = parityPages.unit;
      this.pages = allocate(maxPages * shape.pageBytes);
      this.search = new CheckSearch(this.unit, ranks, this.valleys, this.pages);
      this.corrector = new SoftCorrector(this.unit, parityPages.minSum, ranks);
    }
  }

  findCuts(values: usize, dataPages: i32, parityPages: i32, list: usize): i32 {
    const ranks = this.ranks;
    const cuts = this.cuts;
    const cells = this.shape.cells;
    // Without parity pages, every page but the first may be padding.
    ranks.sort(values, parityPages ? dataPages * cells : cells, SAMPLE_FOR_SHARE);
    cuts.start(list, ranks);
    ranks.sort(values, (dataPages + parityPages) * cells, ranks.capacity);
    if (!this.valleys.survey(cuts)) return 0;
    if (parityPages) this.search.offerTo(cuts, values, dataPages, parityPages);
    this.valleys.offerTo(cuts);
    return cuts.count;
  }

  decode(
    values: usize,
    dataPages: i32,
    parityPages: i32,
    threshold: f32,
    onesHigh: bool,
    data: usize,
    report: usize,
  ): void {
    this.unit.open(data, dataPages, parityPages);
    this.corrector.correctFrom(values, threshold, onesHigh, this.pages, reportAt(report, 0));
  }
}
