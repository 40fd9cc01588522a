// Sequence replacement clears a sequence of forbidden windows for one redundant bit. From Nguyen,
// Cai, Kiah, Immink and Chee, section IV.
//
// While the sequence has a forbidden window, the window is cut out, and its record is put in front.
// A record is one bit shorter than a window, so this comes to an end. The sequence starts with a 0
// and every record with a 1. So the decoder knows when to stop, and ignores whatever is appended.
//
// `window-scan.ts` finds the windows, `records.ts` codes them, `tape.ts` makes the edits cheap, and
// `extension.ts` brings the sequence back to its length.

import { Grid } from '../../bits/grid';
import { readBit } from '../../bits/stream';
import { divideUp } from '../../bits/words';
import { Records } from './records';
import { Tape } from './tape';
import { NOT_FOUND, Windows } from './window-scan';

export const OVER_LIMIT = -1;

// Format (The replacement schemes): the caps on a page, for both directions. They may be raised,
// and never lowered.
const MAX_RECORDS_A_WINDOW = 32;
/** A sweep is one column record, or a run of row records whose positions never fall. */
const MAX_SWEEPS = 256;

export class Replacement {
  private readonly tape: Tape;
  private readonly records: Records;
  /** The page transposed, when columns are scanned too. */
  private readonly columns: Grid | null;
  private readonly maxRecords: i32;
  private recordsLeft: i32 = 0;
  private sweepsLeft: i32 = 0;
  /** The last record's position, or -1 if no row record can join its sweep. */
  private previous: i32 = 0;

  constructor(
    readonly windows: Windows,
    readonly cells: i32,
    readonly page: Grid,
    scanColumns: bool,
  ) {
    this.tape = new Tape(cells);
    this.records = new Records(windows, cells, scanColumns);
    this.columns = scanColumns ? new Grid(page.width, page.width) : null;
    // Each record shortens the sequence by a bit, and more than half of the rows must be left.
    const maxRecords = MAX_RECORDS_A_WINDOW * divideUp(cells, windows.length);
    this.maxRecords = min(maxRecords, (cells >> 1) - page.width);
  }

  /** Clears `sequence` of forbidden windows. Returns its new length, or `OVER_LIMIT`. */
  encode(sequence: usize): i32 {
    const tape = this.tape;
    const page = this.page;
    const columns = this.columns;
    this.begin(sequence);
    while (true) {
      // New records can make new windows, so only a sweep that finds none is the last.
      for (let length = 0; length != tape.length;) {
        length = tape.length;
        if (!this.sweepRows()) return OVER_LIMIT;
      }
      tape.save(sequence, tape.length);
      if (!columns) return tape.length;
      page.layOut(sequence, page.height);
      const position = this.windows.findForbiddenInColumns(page, columns, tape.length);
      if (position == NOT_FOUND) return tape.length;
      if (!this.replace(position, true)) return OVER_LIMIT;
    }
  }

  /**
   * Scanning needs the tape's gap ahead of it, and an edit must bring the gap back. So the scan
   * starts with a short span, and doubles it each time that it finds nothing.
   */
  private sweepRows(): bool {
    const tape = this.tape;
    const length = this.windows.length;
    for (let from = 0, span = 2 * length; from + length <= tape.length;) {
      const end = min(from + span, tape.length);
      tape.seek(end);
      const found = this.windows.findForbidden(tape.front, tape.start + from, tape.start + end);
      from = found == NOT_FOUND ? end - length + 1 : found - tape.start;
      span = found == NOT_FOUND ? 2 * span : 2 * length;
      if (found != NOT_FOUND && !this.replace(from, false)) return false;
    }
    return true;
  }

  private replace(position: i32, inColumn: bool): bool {
    const tape = this.tape;
    const records = this.records;
    const length = this.windows.length;
    records.position = position;
    records.inColumn = inColumn;
    if (!this.spend(position >= this.previous)) return false;
    if (inColumn) {
      // Each cell that is removed brings the next one a place nearer.
      for (let cell = 0; cell < length; cell++) {
        tape.remove(position + cell * (this.page.width - 1), records.window, cell, 1);
      }
    } else {
      tape.remove(position, records.window, 0, length);
    }
    records.write();
    tape.prepend(records.record, length - 1);
    return true;
  }

  /** Undoes the records at the start of `sequence`. False if they are not the encoder's. */
  decode(sequence: usize): bool {
    if (!readBit(sequence, 0)) return true;
    const tape = this.tape;
    const records = this.records;
    const length = this.windows.length;
    this.begin(sequence);
    while (tape.firstBit()) {
      tape.shift(records.record, length - 1);
      if (!records.read() || !this.spend(records.position <= this.previous)) return false;
      const position = records.position;
      const spacing = records.inColumn ? this.page.width : 1;
      if (position + (length - 1) * spacing >= this.cells) return false;
      if (records.inColumn) {
        for (let cell = 0; cell < length; cell++) {
          tape.insert(position + cell * spacing, records.window, cell, 1);
        }
      } else {
        tape.insert(position, records.window, 0, length);
      }
    }
    tape.save(sequence, this.cells);
    return true;
  }

  private begin(sequence: usize): void {
    this.tape.load(sequence, this.cells);
    this.recordsLeft = this.maxRecords;
    this.sweepsLeft = MAX_SWEEPS;
    this.previous = -1;
  }

  /** Counts the current record against the caps. `inOrder` if its position suits the sweep. */
  private spend(inOrder: bool): bool {
    const inColumn = this.records.inColumn;
    if (inColumn || this.previous < 0 || !inOrder) this.sweepsLeft--;
    this.previous = inColumn ? -1 : this.records.position;
    return --this.recordsLeft >= 0 && this.sweepsLeft >= 0;
  }
}
