// Moves a row's bits around its reserved cells, a vector at a time.
//
// It serves layouts in which a row reserves one run of cells, which may wrap around its end. The
// bits before the run stay where they are, and the rest move up by its length. A run that wraps
// counts as a run at the row's start, in a row that ends early.
//
//   bits   a b c d e            a b c d e
//   row    a b · · · c d e      · a b c d e · ·

import { allocate } from '../../bits/memory';
import { readBit, weighBits } from '../../bits/stream';
import { prefixMask, shiftedVector, shifterFor } from '../../bits/vectors';
import { ReservedCells } from '../reserved-cells';

@unmanaged
class Run {
  start: i32;
  length: i32;
  /** The row's cells that are not reserved. */
  freeCells: i32;
}

export class ReservedRuns {
  /** False if some row has more runs, as when squares wrap around before an odd last column. */
  fits: bool = true;
  private readonly runs: usize;
  private readonly rowBytes: usize;

  constructor(reserved: ReservedCells) {
    const mask = reserved.mask;
    this.runs = allocate(<i32>offsetof<Run>() * mask.height);
    this.rowBytes = mask.stride;
    for (let row = 0; row < mask.height; row++) {
      const run = this.runOf(row);
      const cells = mask.row(row);
      run.freeCells = mask.width - mask.rowWeight(row);
      while (run.start < mask.width && !readBit(cells, run.start)) run.start++;
      while (run.start + run.length < mask.width && readBit(cells, run.start + run.length))
        run.length++;
      if (weighBits(cells, 0, run.freeCells + run.length) != run.length) this.fits = false;
    }
  }

  private runOf(row: i32): Run {
    return changetype<Run>(this.runs + offsetof<Run>() * row);
  }

  freeCells(row: i32): i32 {
    return this.runOf(row).freeCells;
  }

  /**
   * Writes a row's cells from `bits`, with zeros in its run. It overwrites a word after the row.
   * @inline
   */
  scatter(row: i32, cells: usize, bits: usize): void {
    assert(this.fits);
    const run = this.runOf(row);
    const shifter = shifterFor(-run.length);
    const distance = -run.length >> 3;
    let at: usize = 0;
    do {
      const before = v128.and(v128.load(bits + at), maskBelow(run.start, at));
      const end = maskBelow(run.freeCells + run.length, at);
      const after = v128.andnot(end, maskBelow(run.start + run.length, at));
      // A long run would start the read far before the row, for bits that the mask drops anyway.
      const moved = shiftedVector(bits + max(<i32>at + distance, -16), shifter);
      v128.store(cells + at, v128.or(before, v128.and(moved, after)));
    } while ((at += 16) < this.rowBytes);
  }

  /**
   * The inverse of `scatter`. It writes zeros after the bits, for as long as a row and a word.
   * @inline
   */
  gather(row: i32, cells: usize, bits: usize): void {
    assert(this.fits);
    const run = this.runOf(row);
    const shifter = shifterFor(run.length);
    const distance = <usize>(run.length >> 3);
    let at: usize = 0;
    do {
      // As in `scatter`, the read stays near the row.
      const after = shiftedVector(cells + min(at + distance, this.rowBytes), shifter);
      const joined = v128.bitselect(v128.load(cells + at), after, maskBelow(run.start, at));
      v128.store(bits + at, v128.and(joined, maskBelow(run.freeCells, at)));
    } while ((at += 16) < this.rowBytes);
  }
}

/** The cells before `column`, in the vector at byte `at` of a row. @inline */
function maskBelow(column: i32, at: usize): v128 {
  return prefixMask(min(max(column - 8 * <i32>at, 0), 128));
}
