// Which reserved cell holds which parity bit of which codeword. It works for any reserved cells.
//
// A site is a cell that can hold a bit: any reserved cell, or the top left one of a 2×2 square.
// A site serves the codeword that its byte belongs to, its home, wherever it can, so that damage
// falls on the codewords as evenly as the interleave deals it. A codeword with more sites than
// parity bits gives up the surplus at even intervals, and those sites are dealt in turn to the
// codewords with too few. Any that are then left over stay zeros, and are part of a body.
//
// A codeword's sites are listed as runs of neighbours within a byte, which are copied at once.

import { Grid } from '../bits/grid';
import { allocate, loadInt, loadWord, storeInt, storeWord } from '../bits/memory';
import { readBits, writeBit, xorBits } from '../bits/stream';
import { weightOf } from '../bits/words';
import { ReservedCells } from '../techniques/reserved-cells';
import { Interleave } from './interleave';

/** The cells of a word that are in even columns. */
export const EVEN_COLUMNS: u64 = 0x5555555555555555;

/** A run is one integer: the index of its first cell among a grid's bits, above its length. */
const LENGTH_BITS = 4;

function firstCell(run: i32): i32 {
  return run >> LENGTH_BITS;
}

function lengthOf(run: i32): i32 {
  return run & ((1 << LENGTH_BITS) - 1);
}

/** The sites of one codeword. */
class Sites {
  /** The sites whose home it is. */
  atHome: i32 = 0;
  /** Gains the parity bits at each site at home. Each time it reaches `atHome`, a site is kept. */
  credit: i32 = 0;
  taken: i32 = 0;
  /** The end of its list of runs. */
  end: usize;

  constructor(readonly runs: usize) {
    this.end = runs;
  }

  take(cell: i32): void {
    const last = this.taken++ ? load<i32>(this.end - 4) : 0;
    if (cell & 7 && cell == firstCell(last) + lengthOf(last)) {
      store<i32>(this.end - 4, last + 1);
    } else {
      store<i32>(this.end, (cell << LENGTH_BITS) | 1);
      this.end += 4;
    }
  }
}

export class ParityCells {
  /** The cells that count as zeros in the bodies: all that are reserved but left-over sites. */
  readonly omitted: Grid;
  private readonly sites: usize;
  /** The sites that are not yet given to a codeword. */
  private readonly free: Grid;

  constructor(
    reserved: ReservedCells,
    private readonly interleave: Interleave,
    private readonly parityBits: i32,
  ) {
    const mask = reserved.mask;
    this.omitted = new Grid(mask.height, mask.width);
    this.free = new Grid(mask.height, mask.width);
    this.sites = allocate(4 * interleave.codewords);
    for (let codeword = 0; codeword < interleave.codewords; codeword++) {
      store<Sites>(this.sites + 4 * codeword, new Sites(allocate(4 * parityBits)));
    }
    for (let row = 0; row < mask.height; row += reserved.inSquares ? 2 : 1) {
      for (let word = 0; word < mask.words; word++) {
        const cells = loadWord(mask.row(row), word);
        storeWord(this.free.row(row), word, reserved.inSquares ? cells & EVEN_COLUMNS : cells);
      }
    }
    this.keepAtHome();
    this.dealSurplus();
    xorBits(this.omitted.cells, mask.cells, this.free.cells, 8 * mask.height * mask.stride);
  }

  private sitesOf(codeword: i32): Sites {
    return load<Sites>(this.sites + 4 * codeword);
  }

  private homeOf(cell: i32): i32 {
    const rowBits = 8 * this.free.stride;
    return this.interleave.codewordAt(cell / rowBits, cell % rowBits);
  }

  /** The first free site from `cell` on, in reading order, or −1. */
  private nextFree(cell: i32): i32 {
    const free = this.free;
    for (; cell < 64 * free.words * free.height; cell = (cell | 63) + 1) {
      const rest = loadWord(free.cells, cell >> 6) >> cell;
      if (rest) return cell + <i32>ctz(rest);
    }
    return -1;
  }

  private give(cell: i32, sites: Sites): void {
    sites.take(cell);
    writeBit(this.free.cells, cell, false);
  }

  /**
   * Format (The cells of a codeword): of its h sites at home, a codeword keeps the jth if ⌊j ·
   * parityBits / h⌋ grows.
   */
  private keepAtHome(): void {
    for (let cell = this.nextFree(0); cell >= 0; cell = this.nextFree(cell + 1)) {
      this.sitesOf(this.homeOf(cell)).atHome++;
    }
    for (let cell = this.nextFree(0); cell >= 0; cell = this.nextFree(cell + 1)) {
      const sites = this.sitesOf(this.homeOf(cell));
      sites.credit += this.parityBits;
      if (sites.credit < sites.atHome) continue;
      sites.credit -= sites.atHome;
      this.give(cell, sites);
    }
  }

  /**
   * Format (The cells of a codeword): in each round, every codeword that is still short takes the
   * next free site.
   */
  private dealSurplus(): void {
    for (let cell = -1, dealt = true; dealt;) {
      dealt = false;
      for (let codeword = 0; codeword < this.interleave.codewords; codeword++) {
        const sites = this.sitesOf(codeword);
        if (sites.taken == this.parityBits) continue;
        cell = this.nextFree(cell + 1);
        assert(cell >= 0);
        this.give(cell, sites);
        dealt = true;
      }
    }
  }

  /** Writes a codeword's parity into its sites, which are zeros. */
  write(page: Grid, codeword: i32, parity: usize): void {
    const sites = this.sitesOf(codeword);
    const cells = page.cells;
    const end = sites.end;
    let at = sites.runs;
    let bit = 0;
    do {
      const run = load<i32>(at);
      const bits = (load<u32>(parity + (bit >> 3)) >> (bit & 7)) & ~(-1 << lengthOf(run));
      const byte = cells + (firstCell(run) >> 3);
      store<u8>(byte, (<u32>load<u8>(byte)) | (bits << (firstCell(run) & 7)));
      bit += lengthOf(run);
    } while ((at += 4) < end);
  }

  /** The inverse of `write`. Up to four bytes after the parity become zeros. */
  read(parity: usize, page: Grid, codeword: i32): void {
    const sites = this.sitesOf(codeword);
    const cells = page.cells;
    const end = sites.end;
    let at = sites.runs;
    let pending: u32 = 0;
    let count = 0;
    do {
      const run = load<i32>(at);
      const byte = <u32>load<u8>(cells + (firstCell(run) >> 3));
      pending |= ((byte >> (firstCell(run) & 7)) & ~(-1 << lengthOf(run))) << count;
      store<u32>(parity, pending);
      count += lengthOf(run);
      parity += count >> 3;
      pending >>= count & 8;
      count &= 7;
    } while ((at += 4) < end);
  }

  /** The cell that holds a parity bit, as an index among a grid's bits. */
  cellOf(codeword: i32, bit: i32): i32 {
    assert(<u32>bit < <u32>this.parityBits);
    let at = this.sitesOf(codeword).runs;
    for (; bit >= lengthOf(load<i32>(at)); at += 4) bit -= lengthOf(load<i32>(at));
    return firstCell(load<i32>(at)) + bit;
  }

  /** Moves the count of each one in a dealt site from its home to the codeword that it serves. */
  recountDealt(weights: usize, page: Grid): void {
    for (let codeword = 0; codeword < this.interleave.codewords; codeword++) {
      const sites = this.sitesOf(codeword);
      for (let at = sites.runs; at < sites.end; at += 4) {
        const cell = firstCell(load<i32>(at));
        const home = this.homeOf(cell);
        const ones = weightOf(readBits(page.cells, cell, lengthOf(load<i32>(at))));
        storeInt(weights, home, loadInt(weights, home) - ones);
        storeInt(weights, codeword, loadInt(weights, codeword) + ones);
      }
    }
  }
}
