// Corrects the data pages of a unit from its bits. Each codeword goes to the quickest decoder that
// may mend it: none, then flipping, and then min-sum.

import { PageReport, PageStatus } from '../batch';
import { BLOCK_BITS, weighBlock } from './blocks';
import { flipBits } from './flipping';
import { MinSum } from './min-sum';
import { StuckLines } from './stuck-lines';
import { Unit } from './unit';

/** Flipping is tried only if fewer checks than this fail, in percent. */
const FLIP_PERCENT = 20;

/** The belief in a cell as it was read, in each try of min-sum. */
const FIRST_STRENGTH = 16;
const SECOND_STRENGTH = 8;
const THIRD_STRENGTH = 4;
/** The belief that stands for odds of e to 1 in the first try. */
const PER_NAT = 3;

/** What a decoder made of a codeword. */
export enum Outcome {
  Sound,
  /** A few checks still fail, and the data may well be right. */
  Close,
  Lost,
}

enum Search {
  NotYet,
  FoundNothing,
  Found,
}

export class Corrector {
  readonly minSum: MinSum;
  private readonly stuckLines: StuckLines;
  private parity: usize = 0;
  private search: Search = Search.NotYet;

  constructor(readonly unit: Unit) {
    this.minSum = new MinSum(unit);
    this.stuckLines = new StuckLines(unit);
  }

  /** Stops at the first codeword that is lost, and leaves that one as it was read. */
  correct(parity: usize, report: PageReport): void {
    const unit = this.unit;
    const codeword = unit.codeword;
    this.parity = parity;
    this.search = Search.NotYet;
    unit.readSlots(parity, unit.slots);
    startReport(report);
    for (unit.index = 0; unit.index < unit.codewords; unit.index++) {
      unit.load();
      codeword.check();
      if (codeword.hasSoundData()) continue;
      if (!this.settle(this.decode(), report)) return;
    }
  }

  /** Stores a decoder's work in the pages and the report. Returns whether it is worth going on. */
  settle(outcome: Outcome, report: PageReport): bool {
    if (outcome != Outcome.Sound) report.status = PageStatus.PastRepair;
    if (outcome == Outcome.Lost) return false;
    const changed = this.unit.storeData();
    report.correctedCells += changed;
    report.worstCodeword = max(report.worstCodeword, changed);
    return true;
  }

  /** Runs min-sum from the beliefs that it was given. */
  runMinSum(): Outcome {
    if (this.minSum.decode()) return Outcome.Sound;
    const codeword = this.unit.codeword;
    return 12 * codeword.failed < codeword.graph.checks ? Outcome.Close : Outcome.Lost;
  }

  private decode(): Outcome {
    const codeword = this.unit.codeword;
    const percentFailed = (100 * codeword.failed) / codeword.graph.checks;
    if (percentFailed < FLIP_PERCENT && flipBits(this.unit)) return Outcome.Sound;
    let outcome = Outcome.Lost;
    // Noise fails half of the checks, and the most errors that can be mended fail about a third.
    const isHopeful = percentFailed < 40 || this.search == Search.Found;
    if (isHopeful) outcome = this.decodeFrom(FIRST_STRENGTH, true);
    if (outcome != Outcome.Sound && this.findsStuckLines())
      outcome = this.decodeFrom(FIRST_STRENGTH, true);
    if (outcome == Outcome.Sound || !(isHopeful || this.search == Search.Found)) return outcome;
    // Weaker beliefs let the checks overrule a few wrong bits that back each other up.
    outcome = this.decodeFrom(SECOND_STRENGTH, false);
    return outcome == Outcome.Close ? this.decodeFrom(THIRD_STRENGTH, false) : outcome;
  }

  /** True at most once for a unit. */
  private findsStuckLines(): bool {
    if (this.search != Search.NotYet) return false;
    this.search = this.stuckLines.find(this.parity) ? Search.Found : Search.FoundNothing;
    return this.search == Search.Found;
  }

  /** Runs min-sum on the codeword as it was read. If `leans`, the rarer value is trusted less. */
  private decodeFrom(strength: i32, leans: bool): Outcome {
    const minSum = this.minSum;
    const codeword = this.unit.codeword;
    const graph = codeword.graph;
    this.unit.load();
    const lean = leans ? this.leanToZero() : 0;
    for (let block = 0; block < graph.blocks; block++) {
      const prior = block < graph.dataBlocks ? lean : 0;
      const inZero = i8x16.splat(<i8>(prior + strength));
      minSum.believe(block, codeword.block(block), inZero, i8x16.splat(<i8>(prior - strength)));
      if (this.search == Search.Found)
        minSum.overrule(block, this.stuckLines.inBlock(block), <i8>prior);
    }
    return this.runMinSum();
  }

  /** The belief in a data bit that has not been read, from the share of ones among the others. */
  private leanToZero(): i32 {
    const unit = this.unit;
    const blocks = unit.codeword.graph.dataBlocks;
    let ones = 1;
    let cells = 2;
    for (let block = 0; block < blocks; block++) {
      ones += weighBlock(unit.codeword.block(block));
      cells += unit.hasSpareBits ? weighBlock(unit.cellsOf(block)) : BLOCK_BITS;
    }
    const lean = <i32>nearest(<f32>PER_NAT * Mathf.log(<f32>(cells - ones) / <f32>ones));
    return max(-8, min(lean, 8));
  }
}

export function startReport(report: PageReport): void {
  report.status = PageStatus.Intact;
  report.correctedCells = report.worstCodeword = 0;
}
