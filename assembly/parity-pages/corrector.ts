// Corrects the data pages of a unit. Each codeword goes to the quickest decoder that may mend it:
// none, then flipping, and then min-sum.

import { PageReport, PageStatus } from '../batch';
import { weighBlock } from './blocks';
import { flipBits } from './flipping';
import { MinSum, Outcome } from './min-sum';
import { Unit } from './unit';

/** Flipping is tried only if fewer checks than this fail in a row of 128. */
const FLIP_BELOW = 25;

export abstract class Corrector {
  /** Set to give up where min-sum would be needed, which bounds the time far more tightly. */
  skipsMinSum: bool = false;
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
      unit.loadAndCheck();
      if (codeword.hasSoundData(false)) continue;
      const outcome = this.mend();
      if (outcome != Outcome.Sound) report.status = PageStatus.PastRepair;
      if (outcome == Outcome.Lost) return;
      const changed = unit.storeData();
      report.correctedCells += changed;
      report.worstCodeword = max(report.worstCodeword, changed);
    }
  }

  private mend(): Outcome {
    const codeword = this.unit.codeword;
    const failed = codeword.failed;
    if (failed < FLIP_BELOW * codeword.graph.rows && flipBits(this.unit)) return Outcome.Sound;
    if (this.skipsMinSum) return Outcome.Lost;
    const outcome = this.decode(failed);
    return this.isMadeUp() ? Outcome.Lost : outcome;
  }

  /** From beliefs that say nothing, min-sum settles on zeros. Those miss half of the slots. */
  private isMadeUp(): bool {
    const unit = this.unit;
    const graph = unit.codeword.graph;
    let missed = 0;
    for (let row = 0; row < graph.rows; row++) {
      const decoded = unit.codeword.block(graph.dataBlocks + row);
      missed += weighBlock(v128.xor(decoded, unit.parityBlock(row)));
    }
    return 5 * missed > 2 * graph.checks;
  }

  /** Runs min-sum on the unit's codeword, which failed so many checks as it was read. */
  protected abstract decode(failed: i32): Outcome;
}
