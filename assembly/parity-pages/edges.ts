// Draws the edges of the code, which is a quasi-cyclic repeat-accumulate code. It has a row of 128
// checks for each parity block. An edge joins a block to a row: it puts the block's bit
// (z + shift) mod 128 into the row's check z.

import { allocate, loadInt, storeInt } from '../bits/memory';
import { readBit, writeBit } from '../bits/stream';
import { whiteningWord } from '../bits/whitening';
import { BLOCK_BITS, MAX_DATA_BLOCKS, MAX_PARITY_BLOCKS, MIN_PARITY_BLOCKS } from './blocks';

/** Format (Parity pages): the edges of a data block. */
export const DEGREE = 5;
/** Format (Parity pages): how often a block draws its shifts before it accepts a 4-cycle. */
const TRIES = 16;

export const MAX_EDGES = DEGREE * MAX_DATA_BLOCKS + 2 * MAX_PARITY_BLOCKS + 1;

export function blockOf(edge: i32): i32 {
  return edge >> 15;
}

export function rowOf(edge: i32): i32 {
  return (edge >> 7) & 255;
}

export function shiftOf(edge: i32): i32 {
  return edge & 127;
}

function edgeOf(block: i32, row: i32, shift: i32): i32 {
  return (block << 15) | (row << 7) | shift;
}

function pairsOf(rows: i32): i32 {
  return (rows * (rows - 1)) >> 1;
}

/** The edges of one size of code, block by block. The data blocks come first. */
export class Edges {
  count: i32 = 0;
  private readonly list: usize = allocate(4 * MAX_EDGES);
  /** For each pair of rows, a bit for each difference of shifts that a block has between them. */
  private readonly differences: usize = allocate(16 * pairsOf(MAX_PARITY_BLOCKS));
  /** The rows that have the fewest data edges so far. */
  private readonly pool: usize = allocate(4 * MAX_PARITY_BLOCKS);
  private pooled: i32 = 0;
  private draws: i32 = 0;

  at(index: i32): i32 {
    return loadInt(this.list, index);
  }

  /** Format (Parity pages): the construction of the code. */
  draw(dataBlocks: i32, rows: i32): void {
    assert(dataBlocks <= MAX_DATA_BLOCKS && rows >= MIN_PARITY_BLOCKS && rows <= MAX_PARITY_BLOCKS);
    memory.fill(this.differences, 0, 16 * pairsOf(rows));
    this.pooled = this.draws = 0;
    this.count = DEGREE * dataBlocks;
    this.addParityEdges(dataBlocks, rows);
    for (let block = 0, first = 0; block < dataBlocks; block++, first += DEGREE) {
      for (let index = first; index < first + DEGREE; index++) {
        storeInt(this.list, index, edgeOf(block, this.drawRow(first, index, rows), 0));
      }
      let tries = 1;
      while (!this.drawShifts(first, tries == TRIES)) tries++;
      this.noteDifferences(first, DEGREE);
    }
  }

  private addParityEdges(firstBlock: i32, rows: i32): void {
    this.add(edgeOf(firstBlock, 0, 1));
    this.add(edgeOf(firstBlock, rows >> 1, 0));
    this.add(edgeOf(firstBlock, rows - 1, 1));
    this.noteDifferences(this.count - 3, 3);
    for (let row = 1; row < rows; row++) {
      this.add(edgeOf(firstBlock + row, row - 1, 0));
      this.add(edgeOf(firstBlock + row, row, 0));
    }
  }

  private add(edge: i32): void {
    storeInt(this.list, this.count++, edge);
  }

  private drawBelow(limit: i32): i32 {
    return <i32>(<u32>whiteningWord(0, this.draws++) % <u32>limit);
  }

  /** Takes a row from the pool that none of the edges from `first` to before `end` has. */
  private drawRow(first: i32, end: i32, rows: i32): i32 {
    const pool = this.pool;
    if (!this.pooled)
      for (; this.pooled < rows; this.pooled++) storeInt(pool, this.pooled, this.pooled);
    let place = this.drawBelow(this.pooled);
    while (this.hasRow(first, end, loadInt(pool, place))) place = (place + 1) % this.pooled;
    const row = loadInt(pool, place);
    storeInt(pool, place, loadInt(pool, --this.pooled));
    return row;
  }

  private hasRow(first: i32, end: i32, row: i32): bool {
    for (let index = first; index < end; index++) if (rowOf(this.at(index)) == row) return true;
    return false;
  }

  /** Gives a block its shifts. Fails if one edge has no free shift, unless it is the last try. */
  private drawShifts(first: i32, isLastTry: bool): bool {
    for (let index = first; index < first + DEGREE; index++) {
      const unshifted = this.at(index) & -BLOCK_BITS;
      const start = this.drawBelow(BLOCK_BITS);
      let step = 0;
      while (step < BLOCK_BITS && !this.isFree(first, index, unshifted | shiftOf(start + step)))
        step++;
      if (step == BLOCK_BITS && !isLastTry) return false;
      storeInt(this.list, index, unshifted | shiftOf(start + step));
    }
    return true;
  }

  /**
   * Two blocks with the same difference of shifts between the same rows would share two checks,
   * which is a 4-cycle. Equal shifts would close a short cycle through the parity blocks.
   * @inline
   */
  private isFree(first: i32, end: i32, edge: i32): bool {
    for (let index = first; index < end; index++) {
      const other = this.at(index);
      if (shiftOf(edge) == shiftOf(other)) return false;
      if (readBit(this.differences, differenceBit(edge, other))) return false;
    }
    return true;
  }

  private noteDifferences(first: i32, count: i32): void {
    for (let later = first + 1; later < first + count; later++) {
      for (let earlier = first; earlier < later; earlier++) {
        writeBit(this.differences, differenceBit(this.at(later), this.at(earlier)), true);
      }
    }
  }
}

/** The bit of `differences` for two edges of one block. @inline */
function differenceBit(a: i32, b: i32): i32 {
  const high = max(a, b);
  const low = min(a, b);
  return (pairsOf(rowOf(high)) + rowOf(low)) * BLOCK_BITS + shiftOf(high - low);
}
