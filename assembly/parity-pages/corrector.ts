// Corrects the data pages of a unit. Each codeword goes to the quickest decoder that may mend it:
// none, then flipping, and then min-sum.

import { PageReport, PageStatus } from '../batch';
import { flipBits } from './flipping';
import { MinSum, Outcome } from './min-sum';
import { Unit } from './unit';

/** Flipping is tried only if fewer checks than this fail, in percent. */
const FLIP_PERCENT = 20;

export abstract class Corrector {
  /** The unit's parity pages. */
  protected parity: usize = 0;

  constructor(
    protected readonly unit: Unit,
    protected readonly minSum: MinSum,
  ) {}

  /** Stops at the first codeword that is lost, and leaves that one as it was read. */
  correct(parity: usize, report: PageReport): void {
    const unit = this.unit;
    const codeword = unit.codeword;
    this.parity = parity;
    unit.readSlots(parity, unit.slots);
    report.status = PageStatus.Intact;
    report.correctedCells = report.worstCodeword = 0;
    for (unit.index = 0; unit.index < unit.codewords; unit.index++) {
      unit.load();
      codeword.check();
      if (codeword.hasSoundData(false)) continue;
      const percentFailed = (100 * codeword.failed) / codeword.graph.checks;
      const isMended = percentFailed < FLIP_PERCENT && flipBits(unit);
      const outcome = isMended ? Outcome.Sound : this.decode(percentFailed);
      if (outcome != Outcome.Sound) report.status = PageStatus.PastRepair;
      if (outcome == Outcome.Lost) return;
      const changed = unit.storeData();
      report.correctedCells += changed;
      report.worstCodeword = max(report.worstCodeword, changed);
    }
  }

  /** Runs min-sum on the unit's codeword, from whatever is known of its cells. */
  protected abstract decode(percentFailed: i32): Outcome;
}
