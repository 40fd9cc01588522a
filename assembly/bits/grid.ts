import { allocate, wordsFor } from './memory';
import { appendBits, takeBits, weighWords } from './stream';

/** Transposition writes whole tiles of this many rows. */
const TILE_ROWS = 128;

/** Packed rows, each a whole number of words. The spare bits at the end of a row are zero. */
export class Grid {
  readonly words: i32;
  /** Bytes from one row to the next. */
  readonly stride: i32;
  readonly cells: usize;

  constructor(
    readonly height: i32,
    readonly width: i32,
  ) {
    this.words = wordsFor(width);
    this.stride = wordsFor(width) << 3;
    this.cells = allocate(((height + TILE_ROWS - 1) & -TILE_ROWS) * (wordsFor(width) << 3));
  }

  row(index: i32): usize {
    return this.cells + index * this.stride;
  }

  clearRows(first: i32, count: i32): void {
    assert(first >= 0 && first + count <= this.height);
    memory.fill(this.row(first), 0, count * this.stride);
  }

  copyRow(to: i32, from: i32): void {
    memory.copy(this.row(to), this.row(from), this.stride);
  }

  /** Copies the rows to where they are `stride` bytes apart. */
  copyTo(to: usize, stride: usize): void {
    copyRows(to, stride, this.cells, this.stride, this.height, this.stride);
  }

  /** The inverse of `copyTo`. */
  copyFrom(from: usize, stride: usize): void {
    copyRows(this.cells, this.stride, from, stride, this.height, this.stride);
  }

  /** @inline */
  rowWeight(index: i32): i32 {
    return weighWords(this.row(index), this.words);
  }

  /** Whether each of the first `count` rows has a weight from `minWeight` to `maxWeight`. */
  rowsWithin(count: i32, minWeight: i32, maxWeight: i32): bool {
    const words = this.words;
    for (let row = this.cells, end = this.row(count); row < end; row += words << 3) {
      if (<u32>(weighWords(row, words) - minWeight) > <u32>(maxWeight - minWeight)) return false;
    }
    return true;
  }

  /** Copies the first `count` rows from a sequence, in reading order. */
  layOut(sequence: usize, count: i32): void {
    assert(count <= this.height);
    const width = this.width;
    if (width == this.stride << 3) {
      memory.copy(this.cells, sequence, count * this.stride);
      return;
    }
    for (let index = 0; index < count; index++) {
      takeBits(this.row(index), sequence, index * width, width);
    }
  }

  /** The inverse of `layOut`. */
  readOut(sequence: usize, count: i32): void {
    assert(count > 0 && count <= this.height);
    const width = this.width;
    if (width == this.stride << 3) {
      memory.copy(sequence, this.cells, count * this.stride);
      return;
    }
    const stride = this.stride;
    const end = this.row(count);
    let row = this.cells;
    let at = 0;
    do {
      appendBits(sequence, at, row, 0, width);
      at += width;
    } while ((row += stride) < end);
  }
}

/** The rows are short, so a loop over their words is quicker than `memory.copy`. */
function copyRows(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  rows: i32,
  bytes: usize,
): void {
  const end = to + rows * toStride;
  if (bytes == 8) {
    do {
      store<u64>(to, load<u64>(from));
      from += fromStride;
    } while ((to += toStride) < end);
    return;
  }
  do {
    let at: usize = 0;
    do store<u64>(to + at, load<u64>(from + at));
    while ((at += 8) < bytes);
    from += fromStride;
  } while ((to += toStride) < end);
}
