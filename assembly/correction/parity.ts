// Error correction inside a page: shortened binary BCH codes, whose parity lives in reserved cells.
//
// The constructor chooses the code and reserves its cells, which is all that planning needs. After
// `prepare`, `protect` writes the parity into a filled page, and `repair` restores a page.
//
// Every cell belongs to one codeword. A codeword's body is its share of the page's bytes, with
// zeros for the parity cells (`interleave.ts`). Its parity is the remainder of that body by the
// generator (`generator.ts`, `divider.ts`), plus a fixed pattern, and goes into its share of the
// reserved cells (`parity-cells.ts`). A page is clean if the same sum gives the parity that it
// holds. Otherwise the difference says which cells flipped (`locator.ts`).
//
// Where bits are stored as 2×2 squares, the code covers the top left cell of each. The other three
// follow from that one, and a flip among them counts against its codeword like any other.

import { PageReport, PageStatus } from '../batch';
import { Grid } from '../bits/grid';
import { allocate, loadInt, storeInt, wordsFor } from '../bits/memory';
import { readBit, weighWords, writeBit, writeBits, xorBits } from '../bits/stream';
import { generateWhitening } from '../bits/whitening';
import { Constraint, ConstraintKind, Shape } from '../constraint';
import { ReservedCells } from '../techniques/reserved-cells';
import { Verifier } from '../verifier';
import { Divider } from './divider';
import { Erasure } from './erasure';
import { Field } from './field';
import { buildGenerator, fieldBitsFor, generatorDegree } from './generator';
import { Interleave, bodyBytes } from './interleave';
import { reserveInLines } from './line-layout';
import { ErrorLocator, TOO_MANY } from './locator';
import { EVEN_COLUMNS, ParityCells } from './parity-cells';
import { reserveInSubarrays } from './subarray-layout';

/**
 * Format (The cells of a codeword): the pattern is this seed's whitening. Without it, a page of
 * zeros would be clean.
 */
const PATTERN_SEED = 0;

export class Parity {
  /** Has no cells if the parity does not fit the page. */
  readonly reserved: ReservedCells;
  /** Set where no checksum follows. A miscorrected page nearly always breaks its limits. */
  checksLimits: bool = false;
  private readonly shape: Shape;
  /** These three are the sizes of each codeword. */
  private readonly bodyBits: i32;
  private readonly fieldBits: i32;
  private readonly parityBits: i32;

  private interleave: Interleave = changetype<Interleave>(0);
  private cells: ParityCells = changetype<ParityCells>(0);
  private erasure: Erasure = changetype<Erasure>(0);
  private divider: Divider = changetype<Divider>(0);
  private locator: ErrorLocator = changetype<ErrorLocator>(0);
  private verifier: Verifier = changetype<Verifier>(0);
  private pattern: usize = 0;
  private remainders: usize = 0;
  /** The parity that a page holds for one codeword. */
  private stored: usize = 0;
  /** For each codeword, the cells corrected in it. */
  private flips: usize = 0;

  constructor(
    private readonly constraint: Constraint,
    private readonly correct: i32,
    private readonly codewords: i32,
  ) {
    assert(correct > 0 && codewords > 0);
    const bodyBits = 8 * bodyBytes(constraint.shape, codewords);
    const fieldBits = fieldBitsFor(bodyBits, correct);
    const parityBits = generatorDegree(fieldBits, correct);
    this.shape = constraint.shape;
    this.bodyBits = bodyBits;
    this.fieldBits = fieldBits;
    this.parityBits = parityBits;
    this.reserved =
      constraint.kind == ConstraintKind.Subarrays
        ? reserveInSubarrays(constraint, codewords * parityBits)
        : reserveInLines(constraint, codewords * parityBits);
  }

  /** Builds the tables that `protect` and `repair` need. Measuring a code does without them. */
  prepare(): void {
    const parityBits = this.parityBits;
    assert(this.reserved.count >= this.codewords * parityBits * (this.reserved.inSquares ? 4 : 1));
    const field = new Field(this.fieldBits);
    this.dealCells();
    this.verifier = new Verifier(this.constraint);
    this.divider = new Divider(buildGenerator(field, this.correct), parityBits);
    this.locator = new ErrorLocator(field, this.correct, parityBits);
    this.remainders = allocate(this.codewords * this.divider.stride);
    this.stored = allocate(this.divider.stride);
    this.flips = allocate(4 * this.codewords);
    this.pattern = allocate(this.divider.stride);
    generateWhitening(this.pattern, PATTERN_SEED, parityBits);
    writeBits(this.pattern, parityBits, 0, -parityBits & 63);
  }

  private dealCells(): void {
    this.interleave = new Interleave(this.shape, this.codewords);
    this.cells = new ParityCells(this.reserved, this.interleave, this.parityBits);
    this.erasure = new Erasure(this.interleave, this.cells);
  }

  /** The most cells that count towards one codeword. It needs no `prepare`. */
  longestCodeword(): i32 {
    this.dealCells();
    let longest = 0;
    for (let codeword = 0; codeword < this.codewords; codeword++) {
      longest = max(longest, loadInt(this.erasure.sizes, codeword));
    }
    return longest;
  }

  /**
   * Writes the parity into the reserved cells, which are zeros. Returns false if the page is then
   * so near to an erased one that it must not be stored.
   */
  protect(page: Grid): bool {
    this.divide(page);
    for (let codeword = 0; codeword < this.codewords; codeword++) {
      xorBits(this.stored, this.remainder(codeword), this.pattern, this.parityBits);
      this.cells.write(page, codeword, this.stored);
    }
    if (this.reserved.inSquares) this.completeSquares(page, false);
    return !this.erasure.isWithin(page, 2 * this.correct);
  }

  /**
   * Restores every cell of a page as it was written, and reports on it. A refused page is spoilt.
   */
  repair(page: Grid, report: PageReport): void {
    report.correctedCells = 0;
    report.worstCodeword = 0;
    if (this.erasure.isWithin(page, this.correct)) report.status = PageStatus.Erased;
    else if (!this.correctPage(page)) report.status = PageStatus.PastRepair;
    else report.status = PageStatus.Intact;
    if (report.status != PageStatus.Intact) return;
    for (let codeword = 0; codeword < this.codewords; codeword++) {
      report.correctedCells += loadInt(this.flips, codeword);
      report.worstCodeword = max(report.worstCodeword, loadInt(this.flips, codeword));
    }
    if (this.checksLimits && report.correctedCells && !this.verifier.accepts(page)) {
      report.status = PageStatus.PastRepair;
    }
  }

  private divide(page: Grid): void {
    const interleave = this.interleave;
    const bodies = interleave.gather(page, this.cells.omitted);
    const bytes = interleave.paddedBytes;
    this.divider.divide(this.remainders, bodies, bytes, interleave.spacing, this.codewords);
  }

  private remainder(codeword: i32): usize {
    return this.remainders + codeword * this.divider.stride;
  }

  /** Stops at the first codeword that is past repair, so that garbage costs less. */
  private correctPage(page: Grid): bool {
    this.divide(page);
    for (let codeword = 0; codeword < this.codewords; codeword++) {
      if (!this.correctCodeword(page, codeword)) return false;
    }
    if (!this.reserved.inSquares) return true;
    this.completeSquares(page, true);
    for (let codeword = 0; codeword < this.codewords; codeword++) {
      if (loadInt(this.flips, codeword) > this.correct) return false;
    }
    return true;
  }

  private correctCodeword(page: Grid, codeword: i32): bool {
    const bits = this.parityBits;
    const difference = this.remainder(codeword);
    this.cells.read(this.stored, page, codeword);
    xorBits(difference, difference, this.pattern, bits);
    xorBits(difference, difference, this.stored, bits);
    const flips = weighWords(difference, wordsFor(bits)) ? this.locator.locate(difference) : 0;
    if (flips == TOO_MANY) return false;
    for (let index = 0; index < flips; index++) {
      const cell = this.cellOf(page, codeword, this.locator.flippedDegree(index));
      if (cell < 0) return false;
      writeBit(page.cells, cell, !readBit(page.cells, cell));
    }
    storeInt(this.flips, codeword, flips);
    return true;
  }

  /**
   * The cell that holds a codeword's coefficient of x^degree, as an index among the page's bits.
   * Returns −1 for a coefficient that is always zero: a flip there means too many flips elsewhere.
   */
  private cellOf(page: Grid, codeword: i32, degree: i32): i32 {
    const bit = this.bodyBits + this.parityBits - 1 - degree;
    if (bit < 0) return -1;
    if (bit >= this.bodyBits) return this.cells.cellOf(codeword, bit - this.bodyBits);
    const row = this.interleave.rowOf(codeword, bit);
    const column = this.interleave.columnOf(bit);
    if (row >= page.height || column >= page.width) return -1;
    return readBit(this.cells.omitted.row(row), column) ? -1 : 8 * row * page.stride + column;
  }

  /** Format (Reserved cells): makes each square 10/01 or 01/10, as its top left cell says. */
  private completeSquares(page: Grid, counting: bool): void {
    const mask = this.reserved.mask;
    for (let row = 0; row + 1 < page.height; row += 2) {
      for (let at = 0; at < page.stride; at += 8) {
        const squares = load<u64>(mask.row(row) + at);
        if (!squares) continue;
        const top = load<u64>(page.row(row) + at);
        const bottom = load<u64>(page.row(row + 1) + at);
        const corners = top & EVEN_COLUMNS;
        const right = corners | ((corners ^ EVEN_COLUMNS) << 1);
        const topFlips = (top ^ right) & squares;
        const bottomFlips = (bottom ^ ~right) & squares;
        store<u64>(page.row(row) + at, top ^ topFlips);
        store<u64>(page.row(row + 1) + at, bottom ^ bottomFlips);
        if (!counting) continue;
        this.countFlips(row, 8 * at, topFlips);
        this.countFlips(row + 1, 8 * at, bottomFlips);
      }
    }
  }

  /** Counts the cells that are set in a word, whose first cell is at `column`. @inline */
  private countFlips(row: i32, column: i32, cells: u64): void {
    for (; cells; cells &= cells - 1) {
      const codeword = this.interleave.codewordAt(row, column + <i32>ctz(cells));
      storeInt(this.flips, codeword, loadInt(this.flips, codeword) + 1);
    }
  }
}
