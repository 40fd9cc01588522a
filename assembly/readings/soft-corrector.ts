// Corrects a unit from its readings: it learns the odds, runs min-sum, and learns them anew from
// what min-sum made of the cells.

import { PageReport } from '../batch';
import { allocate, loadInt } from '../bits/memory';
import { readBit } from '../bits/stream';
import { BLOCK_BITS, MAX_BLOCKS } from '../parity-pages/blocks';
import { leadOverNoise } from '../parity-pages/codeword';
import { Corrector } from '../parity-pages/corrector';
import { DEGREE } from '../parity-pages/edges';
import { countFailures } from '../parity-pages/flipping';
import { MinSum, Outcome } from '../parity-pages/min-sum';
import { ROTATION, Unit } from '../parity-pages/unit';
import { BINS, Odds } from './odds';
import { Ranks } from './ranks';
import { slice } from './slice';

// A bit's label is its reading's bin plus one of these.
const DATA_CELL = 0;
const SLOT = BINS;
/** A slot that the whitening inverts. */
const INVERTED_SLOT = 2 * BINS;
/** A spare bit or a made-up zero. */
const NO_CELL = 3 * BINS;

const MAX_TRIES = 4;
/** Checks that fail almost as noise does teach nothing. */
const LEAST_LEAD: f32 = 1.5;
/** The readings that are sorted to place the bins. */
const SAMPLE = 16384;

export class SoftCorrector extends Corrector {
  private values: usize = 0;
  private readonly odds: Odds = new Odds();
  /** Whether the odds have mended a codeword, at the same cut. */
  private areOddsProven: bool = false;
  /** A byte for each bit of the codeword. */
  private readonly labels: usize = allocate(BLOCK_BITS * MAX_BLOCKS);
  private readonly beliefOfLabel: usize = allocate(NO_CELL + 1);
  /** A float for each belief. */
  private readonly chancesOfOne: usize = allocate(4 * 256);
  /** The cell of each slot, once `listCells` has run. */
  private readonly slotCells: usize;
  private hasTables: bool = false;
  private readonly scratch: usize = allocate(BLOCK_BITS);

  constructor(
    unit: Unit,
    minSum: MinSum,
    private readonly ranks: Ranks,
  ) {
    super(unit, minSum);
    this.slotCells = allocate(4 * unit.page.slots);
  }

  /** Slices the unit, which is open, into its data pages and `parity`, and corrects it. */
  correctFrom(
    values: usize,
    threshold: f32,
    onesHigh: bool,
    parity: usize,
    report: PageReport,
  ): void {
    const unit = this.unit;
    const odds = this.odds;
    if (threshold != odds.threshold || onesHigh != odds.onesHigh) this.areOddsProven = false;
    odds.threshold = threshold;
    odds.onesHigh = onesHigh;
    this.values = values;
    slice(unit.shape, values, unit.dataPages, threshold, onesHigh, unit.data);
    slice(
      unit.shape,
      this.pageValues(unit.dataPages),
      unit.parityPages,
      threshold,
      onesHigh,
      parity,
    );
    this.correct(parity, report);
  }

  protected decode(failed: i32): Outcome {
    if (!this.hasTables) this.makeTables();
    if (this.areOddsProven) {
      this.label();
      if (this.run(1) == Outcome.Sound) return Outcome.Sound;
    }
    const unit = this.unit;
    if (leadOverNoise(failed, unit.codeword.graph.checks) < LEAST_LEAD) return Outcome.Lost;
    this.ranks.sort(this.values, unit.dataPages * unit.shape.cells, SAMPLE);
    this.odds.makeBins(this.ranks);
    this.label();
    this.learnFromChecks();
    let outcome = Outcome.Lost;
    for (let tries = 0; tries < MAX_TRIES && outcome != Outcome.Sound; tries++) {
      // Weaker beliefs let the checks overrule a few wrong bits that back each other up.
      outcome = this.run(outcome == Outcome.Close ? 0.5 : 1);
      this.learnFromCells(outcome == Outcome.Sound);
    }
    this.areOddsProven = outcome == Outcome.Sound;
    return outcome;
  }

  private makeTables(): void {
    this.unit.page.listCells(this.slotCells);
    for (let belief = -128; belief < 128; belief++) {
      store<f32>(this.chancesOfOne + 4 * (belief + 128), this.odds.chanceOfOne(belief));
    }
    this.hasTables = true;
  }

  private pageValues(page: i32): usize {
    return this.values + ((<usize>(page * this.unit.shape.cells)) << 2);
  }

  private label(): void {
    const graph = this.unit.codeword.graph;
    for (let block = 0; block < graph.dataBlocks; block++) this.labelDataBlock(block);
    for (let row = 0; row < graph.rows; row++) this.labelParityBlock(row);
  }

  private labelDataBlock(block: i32): void {
    const unit = this.unit;
    const odds = this.odds;
    const columns = unit.shape.columns;
    const rowBytes = unit.shape.rowBytes;
    let labels = this.labels + BLOCK_BITS * block;
    for (let byte = unit.offsetOf(block), end = byte + 16; byte < end; byte++, labels += 8) {
      const row = byte / rowBytes;
      const column = 8 * (byte - row * rowBytes);
      const values = this.values + ((<usize>(row * columns + column)) << 2);
      const cells = byte < unit.dataBytes ? min(columns - column, 8) : 0;
      store<u64>(labels, <u64>NO_CELL * 0x0101010101010101);
      for (let cell = 0; cell < cells; cell++) {
        store<u8>(labels + 7 - cell, DATA_CELL + odds.binOf(load<f32>(values + 4 * cell)));
      }
    }
  }

  private labelParityBlock(row: i32): void {
    const unit = this.unit;
    const slots = unit.page.slots;
    const labels = this.labels + BLOCK_BITS * (unit.codeword.graph.dataBlocks + row);
    const first = 8 * unit.offsetOf(row);
    v128.store(this.scratch, unit.whiteningOf(row));
    for (let bit = 0; bit < BLOCK_BITS; bit++) {
      const page = (first + bit) / slots;
      const cell = loadInt(this.slotCells, first + bit - page * slots);
      const bin = this.odds.binOf(load<f32>(this.pageValues(unit.dataPages + page) + 4 * cell));
      const kind = readBit(this.scratch, bit) ? INVERTED_SLOT : SLOT;
      store<u8>(labels + ((bit + ROTATION * row) & 127), kind + bin);
    }
  }

  /** Runs min-sum from the odds as they are, with every belief multiplied by `scale`. */
  private run(scale: f32): Outcome {
    const table = this.beliefOfLabel;
    for (let bin = 0; bin < BINS; bin++) {
      store<i8>(table + DATA_CELL + bin, this.odds.belief(bin, false, scale));
      store<i8>(table + SLOT + bin, this.odds.belief(bin, true, scale));
      store<i8>(table + INVERTED_SLOT + bin, -this.odds.belief(bin, true, scale));
    }
    for (let block = 0, label = this.labels; block < this.unit.codeword.graph.blocks; block++) {
      for (let at = this.minSum.beliefsOf(block), end = at + BLOCK_BITS; at < end; at++) {
        store<i8>(at, load<i8>(table + load<u8>(label++)));
      }
    }
    return this.minSum.decode();
  }

  private learnFromChecks(): void {
    const codeword = this.unit.codeword;
    const graph = codeword.graph;
    const odds = this.odds;
    this.unit.loadAndCheck();
    odds.startCounting();
    for (let block = 0, labels = this.labels; block < graph.dataBlocks; block++) {
      countFailures(codeword, block, this.scratch);
      for (let bit = 0; bit < BLOCK_BITS; bit++) {
        const label = <i32>load<u8>(labels++);
        if (label != NO_CELL) odds.count(label, <f32>load<u8>(this.scratch + bit) / <f32>DEGREE);
      }
    }
    odds.learnFromChecks(<f32>codeword.failed / <f32>graph.checks, DEGREE);
  }

  /** Counts the codeword's bits if they are sound, and otherwise min-sum's beliefs in them. */
  private learnFromCells(isSound: bool): void {
    const codeword = this.unit.codeword;
    const odds = this.odds;
    odds.startCounting();
    for (let block = 0, labels = this.labels; block < codeword.graph.dataBlocks; block++) {
      v128.store(this.scratch, codeword.block(block));
      for (let bit = 0; bit < BLOCK_BITS; bit++) {
        const label = <i32>load<u8>(labels++);
        if (label == NO_CELL) continue;
        const chance = load<f32>(this.chancesOfOne + 4 * (this.minSum.beliefIn(block, bit) + 128));
        odds.count(label, isSound ? <f32>readBit(this.scratch, bit) : chance);
      }
    }
    odds.learnFromCells();
  }
}
