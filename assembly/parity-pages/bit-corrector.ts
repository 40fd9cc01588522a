// Corrects a unit of which only the bits are known.

import { PageReport } from '../batch';
import { BLOCK_BITS, weighBlock } from './blocks';
import { Corrector } from './corrector';
import { MinSum, Outcome } from './min-sum';
import { StuckLines } from './stuck-lines';
import { Unit } from './unit';

/** In a row of 128, noise fails 64 checks, and the most errors that can be mended about 45. */
const HOPELESS_FROM = 52;

/** The belief in a cell as it was read, in each try of min-sum. */
const FIRST_STRENGTH = 16;
const SECOND_STRENGTH = 8;
const THIRD_STRENGTH = 4;
/** The belief that stands for odds of e to 1 in the first try. */
const PER_NAT = 3;

enum Search {
  NotYet,
  FoundNothing,
  Found,
}

export class BitCorrector extends Corrector {
  private readonly stuckLines: StuckLines;
  private search: Search = Search.NotYet;
  /** What the last try added to its beliefs in data bits. */
  private lean: i32 = 0;

  constructor(unit: Unit, minSum: MinSum) {
    super(unit, minSum);
    this.stuckLines = new StuckLines(unit);
  }

  correct(parity: usize, report: PageReport): void {
    this.search = Search.NotYet;
    super.correct(parity, report);
  }

  protected decode(failed: i32): Outcome {
    const isHopeful = failed < HOPELESS_FROM * this.unit.codeword.graph.rows;
    let outcome = Outcome.Lost;
    if (isHopeful || this.search == Search.Found) outcome = this.decodeFrom(FIRST_STRENGTH, true);
    if (outcome == Outcome.Sound) return outcome;
    if (this.findsStuckLines()) outcome = this.decodeFrom(FIRST_STRENGTH, true);
    // Weaker beliefs let the checks overrule a few wrong bits that back each other up. And to lean
    // is wrong where the medium only ever loses the rarer value.
    if (outcome == Outcome.Close || (outcome == Outcome.Lost && isHopeful && this.lean != 0)) {
      outcome = this.decodeFrom(SECOND_STRENGTH, false);
    }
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
    const lean = (this.lean = leans ? this.leanToZero() : 0);
    for (let block = 0; block < graph.blocks; block++) {
      const prior = block < graph.dataBlocks ? lean : 0;
      const inZero = i8x16.splat(<i8>(prior + strength));
      minSum.believe(block, codeword.block(block), inZero, i8x16.splat(<i8>(prior - strength)));
      if (this.search == Search.Found)
        minSum.overrule(block, this.stuckLines.inBlock(block), <i8>prior);
    }
    return minSum.decode();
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
