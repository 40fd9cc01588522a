// Bit stuffing for subarrays: writes a source's bits into a page so that every m×m subarray keeps
// its limits, and reads them back.
//
// Each cell has a reference, a value that it can always take. Under an upper limit alone that is 0.
// Under two limits it is the cell m rows up, since a subarray keeps its weight as it moves down a
// row if the row that it gains equals the row that it loses. Cells not yet written count as their
// references, so the page is within its limits at every step, and a fill never fails.
//
// Cells are written in reading order. A subarray's room is how many ones it may still gain, and its
// surplus is how many it may lose. A cell is blocked if its reference is 0 and a subarray around it
// has no room, or if its reference is 1 and one has no surplus. A blocked cell takes its reference,
// and a free cell takes the source's next bit. The decoder sees the same cells before each cell, so
// it knows which were free. Only the subarrays that end in the current row need watching, since
// those that end further down are no nearer a limit.
//
// This is the two-dimensional bit stuffing that Aviran, Siegel and Wolf describe for limits on
// runs, in "Two-dimensional bit-stuffing schemes with multiple transformers". The references extend
// it to limits on weights. Reserved cells are never free, and `subarray-limits.ts` leaves room for
// them.
//
// This file codes one page, and `subarray-lanes.ts` codes many side by side. Here a cell costs the
// same for any m. Call the row's ones so far, less those of its references, its gain. A subarray
// runs out of room when the gain has risen by the room that it had at its left column. So at that
// column it is filed in a table under that gain, with the column at which it ends, and likewise for
// its surplus. One look-up under the current gain then tells whether a cell is blocked.

import { closeGaps, openGaps } from '../../bits/gaps';
import { Grid } from '../../bits/grid';
import { allocate, loadWord, storeWord } from '../../bits/memory';
import { appendWord, read64, weighWords } from '../../bits/stream';
import { packWord, unpackWord } from '../../bits/unpacked';
import { tailBits, weightOf } from '../../bits/words';
import { SubarrayLimits } from './subarray-limits';
import { LEVEL_SHIFT, SubarrayRoom, SURPLUS_AT } from './subarray-room';
import { Source } from './subarray-source';

// The current 64 cells, a byte each. Their addresses are fixed, so they take no registers.
const CELLS = memory.data(64, 16);
const REFERENCES = memory.data(64, 16);
const RESERVED = memory.data(64, 16);
const SOURCE = memory.data(64, 16);
const FREE = memory.data(64, 16);

export class SubarrayStuffing {
  private readonly room: SubarrayRoom;
  /**
   * By gain, two 32-bit columns: where the last subarray that has no room at that gain ends, and
   * the last that has no surplus. A column is given as the address of its level, which the loops
   * have at hand.
   */
  private readonly table: usize;
  private readonly tableBytes: i32;
  /** The entry for a gain of 0. */
  private readonly firstEntry: usize;
  /** The entry for the current gain, or 0 until the row needs the table. */
  private entry: usize = 0;
  /** How many of the last word's cells were free. */
  private freeCells: i32 = 0;

  constructor(readonly limits: SubarrayLimits) {
    const reach = (limits.shape.columns + limits.m + 1) << LEVEL_SHIFT;
    const below = limits.balanced ? reach : 0;
    const table = allocate(below + reach);
    this.room = new SubarrayRoom(limits);
    this.table = table;
    this.tableBytes = below + reach;
    this.firstEntry = table + below;
  }

  /** Fills a page from a source that has just been opened. Reserved cells become zeros. */
  fill(page: Grid, source: Source): void {
    // An earlier code may have left ones here, and a page without parity never overwrites them.
    unpackWord(0, RESERVED);
    for (let row = 0, wasBlocked = false; row < page.height; row++) {
      if (wasBlocked && this.staysBlocked(page, row)) {
        page.clearRows(row, 1);
        continue;
      }
      const before = source.taken;
      source.require(page.width);
      this.codeRow(page, row, source, true);
      wasBlocked = source.taken == before;
    }
  }

  /** The inverse of `fill`. The reserved cells are zeros, and the others may hold anything. */
  drain(page: Grid, source: Source): void {
    for (let row = 0; row < page.height; row++) this.codeRow(page, row, source, false);
  }

  /**
   * Whether a row has no free cell, given that the row before had none. Limits that allow next to
   * nothing leave most rows so, and this makes them quick to measure.
   */
  private staysBlocked(page: Grid, row: i32): bool {
    if (this.limits.balanced || this.limits.reserved) return false;
    return !weighWords(this.room.leavingRow(page, row), page.words);
  }

  /** @inline */
  private codeRow(page: Grid, row: i32, source: Source, filling: bool): void {
    const room = this.room;
    const cells = page.row(row);
    const references = room.references(page, row);
    const reserved = this.limits.reservedRow(row);
    let at = source.taken;
    room.advanceTo(page, row);
    this.entry = 0;
    // From the column `farFrom` on, no subarray seen so far can reach a limit.
    for (let word = 0, farFrom = 0; word < page.words; word++) {
      const first = word << 6;
      const count = min(page.width - first, 64);
      const gaps = loadWord(reserved, word) & tailBits(count);
      if (load<u8>(room.near + word)) farFrom = first + 63 + this.limits.m;
      let bits = filling ? read64(source.bits, at) : loadWord(cells, word);
      if (first < farFrom) {
        bits = filling
          ? this.fillWord(bits, loadWord(references, word), gaps, first, count)
          : this.drainWord(bits, loadWord(references, word), gaps, first, count);
      } else {
        this.freeCells = count - weightOf(gaps);
        if (gaps) bits = filling ? openGaps(bits, gaps) : closeGaps(bits, gaps);
      }
      if (filling) storeWord(cells, word, bits & tailBits(count));
      else appendWord(source.bits, at, bits);
      at += this.freeCells;
    }
    source.taken = at;
  }

  /** Returns `count` cells from column `first` on, given the source's next bits. */
  private fillWord(bits: u64, references: u64, reserved: u64, first: i32, count: i32): u64 {
    if (!this.entry) this.clearTable();
    if (this.isShadowed(first, count)) {
      this.freeCells = 0;
      return 0;
    }
    if (this.limits.reserved) unpackWord(reserved, RESERVED);
    if (!this.limits.balanced) return this.fillBounded(bits, first, count);
    unpackWord(references, REFERENCES);
    // A branch pays where nearly all cells are free, or nearly all are blocked as in the last word.
    const predictable = this.limits.spread(0) > this.limits.m || this.freeCells < count >> 3;
    if (predictable) this.fillWithBranch(bits, first, count);
    else this.fillWithoutBranch(bits, first, count);
    return packWord(CELLS);
  }

  /** The inverse of `fillWord`. */
  private drainWord(cells: u64, references: u64, reserved: u64, first: i32, count: i32): u64 {
    if (!this.entry) this.clearTable();
    if (!cells && this.isShadowed(first, count)) {
      this.freeCells = 0;
      return 0;
    }
    unpackWord(cells, CELLS);
    if (this.limits.balanced) {
      unpackWord(references, REFERENCES);
      this.findFreeBalanced(first, count);
    } else {
      this.findFreeBounded(first, count);
    }
    const gaps = (~packWord(FREE) | reserved) & tailBits(count);
    this.freeCells = count - weightOf(gaps);
    return closeGaps(cells, gaps);
  }

  private clearTable(): void {
    memory.fill(this.table, 0, this.tableBytes);
    this.entry = this.firstEntry;
  }

  /** Whether one full subarray blocks a whole word, in which no subarray needs filing. */
  private isShadowed(first: i32, count: i32): bool {
    if (this.limits.balanced || load<u8>(this.room.near + (first >> 6))) return false;
    return load<usize>(this.entry) >= this.levelsAt(first + count);
  }

  private levelsAt(column: i32): usize {
    return this.room.levels + 2 * column;
  }

  /** Fills `CELLS` under two limits. */
  private fillWithoutBranch(bits: u64, first: i32, count: i32): void {
    const span = 2 * this.limits.m;
    let column = this.levelsAt(first);
    let entry = this.entry;
    let taken = 0;
    let index = 0;
    do {
      const reference = <i32>load<u8>(index, REFERENCES);
      const step = (((<i32>bits) & 1) - reference) << LEVEL_SHIFT;
      // Reading back what was just filed is slow, so this column's subarray is tested directly.
      const level = <i32>load<u16>(column + (SURPLUS_AT & -reference));
      const tested = testedAs(column, index) | ((level - 1) >> 31);
      const free = <i32>isFree(tested, entry, reference);
      file(column, entry, span, true);
      const change = select(step, 0, free);
      store<u8>(index, reference + (change >> LEVEL_SHIFT), CELLS);
      entry += change;
      bits >>= free;
      taken += free;
      column += 2;
    } while (++index < count);
    this.entry = entry;
    this.freeCells = taken;
  }

  /** The same with a branch, which lets each cell start before the last one is known. */
  private fillWithBranch(bits: u64, first: i32, count: i32): void {
    unpackWord(bits, SOURCE);
    const span = 2 * this.limits.m;
    let column = this.levelsAt(first);
    let entry = this.entry;
    let taken = 0;
    let index = 0;
    do {
      const reference = <i32>load<u8>(index, REFERENCES);
      let cell = reference;
      file(column, entry, span, true);
      if (isFree(testedAs(column, index), entry, reference)) {
        cell = <i32>load<u8>(taken++, SOURCE);
        entry += (cell - reference) << LEVEL_SHIFT;
      }
      store<u8>(index, cell, CELLS);
      column += 2;
    } while (++index < count);
    this.entry = entry;
    this.freeCells = taken;
  }

  /**
   * The same under an upper limit alone. The gain can only stay or rise by one, so both entries
   * are loaded before the cell is known.
   */
  private fillBounded(bits: u64, first: i32, count: i32): u64 {
    const span = 2 * this.limits.m;
    let column = this.levelsAt(first);
    let entry = this.entry;
    let blockedUntil = load<i32>(entry);
    let cells: u64 = 0;
    let index = 0;
    let taken = 0;
    do {
      const room = <i32>load<u16>(column);
      const end = <i32>column + span;
      const afterOne = select(load<i32>(entry, 1 << LEVEL_SHIFT), end, room - (1 << LEVEL_SHIFT));
      store<i32>(entry + room, end);
      blockedUntil = select(blockedUntil, end, room);
      const free = <i32>(<i32>testedAs(column, index) >= blockedUntil);
      const cell = (<i32>bits) & free;
      blockedUntil = select(afterOne, blockedUntil, cell);
      entry += cell << LEVEL_SHIFT;
      cells = rotr(cells | (<u32>cell), 1);
      bits >>= free;
      taken += free;
      column += 2;
    } while (++index < count);
    this.entry = entry;
    this.freeCells = taken;
    return cells >> -count;
  }

  // Each of these two is a copy of `findFree` without the steps that it does not need.

  private findFreeBounded(first: i32, count: i32): void {
    this.findFree(first, count, false);
  }

  private findFreeBalanced(first: i32, count: i32): void {
    this.findFree(first, count, true);
  }

  /** @inline */
  private findFree(first: i32, count: i32, balanced: bool): void {
    const span = 2 * this.limits.m;
    let column = this.levelsAt(first);
    let entry = this.entry;
    let index = 0;
    do {
      const reference = balanced ? <i32>load<u8>(index, REFERENCES) : 0;
      file(column, entry, span, balanced);
      store<u8>(index, isFree(column, entry, reference), FREE);
      entry += (<i32>load<u8>(index, CELLS) - reference) << LEVEL_SHIFT;
      column += 2;
    } while (++index < count);
    this.entry = entry;
  }
}

/** Files the subarray that starts at `column` under the gains at which it is at a limit. @inline */
function file(column: usize, entry: usize, span: i32, balanced: bool): void {
  store<u32>(entry + load<u16>(column), column + span);
  if (balanced) store<u32>(entry - load<u16>(column, SURPLUS_AT), column + span, 4);
}

/** Whether the subarrays that would keep a cell at its reference have all ended. @inline */
function isFree(column: usize, entry: usize, reference: i32): bool {
  return <i32>column >= load<i32>(entry + (reference << 2));
}

/**
 * The column, or −1 for a reserved cell, which then lies before every end and is blocked.
 * @inline
 */
function testedAs(column: usize, index: i32): usize {
  return column | -(<usize>load<u8>(index, RESERVED));
}
