// How the bits of a unit's pages are dealt to its codewords.

import { allocate, allocateBits } from '../bits/memory';
import { prefixMask } from '../bits/vectors';
import { whiteningWord } from '../bits/whitening';
import { divideUp } from '../bits/words';
import { Shape } from '../constraint';
import {
  BLOCK_BITS,
  MAX_DATA_BLOCKS,
  MAX_PARITY_BLOCKS,
  MIN_PARITY_BLOCKS,
  rotate,
  storeTwice,
  weighBlock,
} from './blocks';
import { BLOCKS, Codeword } from './codeword';
import { Graphs } from './graph';
import { ParityPage } from './slots';

/**
 * Format (Parity pages): each parity block is stored rotated this much further than the one before.
 * The same bit of all parity blocks forms a chain in the code, which a stuck column must not
 * follow.
 */
export const ROTATION = 41;

export class Unit {
  data: usize = 0;
  dataPages: i32 = 0;
  dataBytes: i32 = 0;
  parityPages: i32 = 0;
  codewords: i32 = 0;
  /** The codeword that is being worked on, and its number. */
  readonly codeword: Codeword = new Codeword();
  index: i32 = 0;
  /** The slots of all parity pages, end to end. */
  readonly slots: usize;
  private readonly graphs: Graphs = new Graphs();
  /**
   * The bytes of a row and of a block more, with a one for each cell and a zero for each spare bit.
   */
  private readonly rowCells: usize;

  constructor(
    readonly shape: Shape,
    readonly page: ParityPage,
    readonly maxDataPages: i32,
    readonly maxParityPages: i32,
  ) {
    this.slots = allocateBits(maxParityPages * page.slots);
    const rowBytes = shape.rowBytes;
    const rowCells = allocate(rowBytes + 16);
    memory.fill(rowCells, 0xff, rowBytes + 16);
    for (let last = rowBytes - 1; last < rowBytes + 16; last += rowBytes) {
      store<u8>(rowCells + last, (<i32>0xff) << (-shape.columns & 7));
    }
    this.rowCells = rowCells;
  }

  /** Format (Parity pages): the number and the size of the codewords. Clears the spare bits. */
  open(data: usize, dataPages: i32, parityPages: i32): void {
    assert(dataPages > 0 && dataPages <= this.maxDataPages && parityPages <= this.maxParityPages);
    this.data = data;
    this.dataPages = dataPages;
    this.dataBytes = dataPages * this.shape.pageBytes;
    this.parityPages = parityPages;
    const blocks = divideUp(this.dataBytes, 16);
    const codewords = (this.codewords = divideUp(blocks, MAX_DATA_BLOCKS));
    const rows = min((parityPages * this.page.slots) / (BLOCK_BITS * codewords), MAX_PARITY_BLOCKS);
    // No code has so few rows, and drawing one might never end.
    if (rows < MIN_PARITY_BLOCKS) unreachable();
    this.codeword.graph = this.graphs.of(divideUp(blocks, codewords), rows);
    if (this.hasSpareBits) this.clearSpareBits();
  }

  get hasSpareBits(): bool {
    return (this.shape.columns & 7) != 0;
  }

  private clearSpareBits(): void {
    const rowBytes = this.shape.rowBytes;
    const cells = load<u8>(this.rowCells + rowBytes - 1);
    const end = this.data + this.dataBytes;
    for (let last = this.data + rowBytes - 1; last < end; last += rowBytes) {
      store<u8>(last, load<u8>(last) & cells);
    }
  }

  /** Copies the slots of the unit's parity pages to `slots`. */
  readSlots(pages: usize, slots: usize): void {
    for (let index = 0; index < this.parityPages; index++) {
      this.page.read(pages + index * this.shape.pageBytes, slots, index * this.page.slots);
    }
  }

  /** Where a block of the codeword lies in the data, or a parity block among the slots. @inline */
  offsetOf(block: i32): i32 {
    return 16 * (block * this.codewords + this.index);
  }

  /** The bits of a data block that are cells. The others are known to be 0. @inline */
  cellsOf(block: i32): v128 {
    const offset = this.offsetOf(block);
    const present = prefixMask(8 * max(0, min(this.dataBytes - offset, 16)));
    if (!this.hasSpareBits) return present;
    return v128.and(present, v128.load(this.rowCells + (offset % this.shape.rowBytes)));
  }

  /** A data block from `data`, or from another buffer of the same form. @inline */
  dataBlock(data: usize, block: i32): v128 {
    return v128.and(
      v128.load(data + min(this.offsetOf(block), this.dataBytes)),
      this.cellsOf(block),
    );
  }

  /** What a parity block's slots are XORed with, so that an erased unit is no codeword. @inline */
  whiteningOf(row: i32): v128 {
    const word = this.offsetOf(row) >> 3;
    return i64x2(whiteningWord(0, word), whiteningWord(0, word + 1));
  }

  /** Copies the codeword's data blocks from the pages. Only the last can be short or missing. */
  loadData(): void {
    const last = this.codeword.graph.dataBlocks - 1;
    const stride = 16 * this.codewords;
    let source = this.data + this.offsetOf(0);
    for (let to = BLOCKS, end = to + 32 * last; to < end; to += 32, source += stride) {
      storeTwice(to, v128.load(source));
    }
    this.codeword.setBlock(last, this.dataBlock(this.data, last));
  }

  /** A parity block of the codeword as it was read. @inline */
  parityBlock(row: i32): v128 {
    const stored = v128.xor(v128.load(this.slots + this.offsetOf(row)), this.whiteningOf(row));
    return rotate(stored, -ROTATION * row);
  }

  /** Copies the whole codeword as it was read, and checks it. */
  loadAndCheck(): void {
    this.load();
    this.codeword.check();
  }

  load(): void {
    this.loadData();
    const graph = this.codeword.graph;
    for (let row = 0; row < graph.rows; row++) {
      this.codeword.setBlock(graph.dataBlocks + row, this.parityBlock(row));
    }
  }

  /** Copies the codeword's data blocks back to the pages. Returns the cells that this changes. */
  storeData(): i32 {
    const last = this.codeword.graph.dataBlocks - 1;
    const stride = 16 * this.codewords;
    let target = this.data + this.offsetOf(0);
    let changed = 0;
    for (let from = BLOCKS, end = from + 32 * last; from < end; from += 32, target += stride) {
      changed += <i32>popcnt(load<u64>(from) ^ load<u64>(target));
      changed += <i32>popcnt(load<u64>(from, 8) ^ load<u64>(target, 8));
      v128.store(target, v128.load(from));
    }
    const flips = v128.xor(this.codeword.block(last), this.dataBlock(this.data, last));
    // The last block may be missing, and then has no flips and no place.
    target = min(target, this.data + this.dataBytes);
    v128.store(target, v128.xor(v128.load(target), flips));
    return changed + weighBlock(flips);
  }
}
