// Divides bodies by the generator. This is most of the work of encoding, and of reading a clean
// page.
//
// It is the table method of a CRC, eight bytes a step, with a remainder that spans many vectors.
// As in a reflected CRC, bit 0 is the highest coefficient, both in a body and in a remainder.
// A step adds eight body bytes to the remainder's first eight, drops those, and adds what each
// of them leaves modulo the generator, which is a row in one of eight tables.
//
// A step needs the result of the step before it, so several bodies take turns.
//
// Source: Kounavis and Berry, "A systematic approach to building high performance software-based
// CRC generators", 2005.

import { allocate, allocateBits, loadWord, storeWord, wordsFor } from '../bits/memory';
import { readBit, writeBit, xorBits } from '../bits/stream';
import { divideUp } from '../bits/words';

/** A body is a whole number of steps. Zeros at its start do not change its remainder. */
const STEP_BYTES = 8;
const SIDE_BY_SIDE = 4;

/** A remainder is a whole number of slices, which are two vectors each. */
const SLICE_BYTES = 32;

export class Divider {
  /** The distance between remainders. Each ends in a vector of zeros, which a step shifts in. */
  readonly stride: i32;
  private readonly rowBytes: i32;
  private readonly tables: usize;

  constructor(generator: usize, degree: i32) {
    const rowBytes = SLICE_BYTES * divideUp(degree, 8 * SLICE_BYTES);
    this.rowBytes = rowBytes;
    this.stride = rowBytes + 16;
    this.tables = allocate(STEP_BYTES * 256 * rowBytes);
    this.tabulateSingleBits(generator, degree);
    for (let table = 0; table < STEP_BYTES; table++) this.tabulateSums(table);
  }

  private row(table: i32, byte: i32): usize {
    return this.tables + (256 * table + byte) * this.rowBytes;
  }

  /** A step's last bit leaves x^degree, and each bit before it leaves x times as much. */
  private tabulateSingleBits(generator: usize, degree: i32): void {
    const lowTerms = allocateBits(degree);
    const power = allocate(this.stride);
    for (let bit = 0; bit < degree; bit++) {
      writeBit(lowTerms, bit, readBit(generator, degree - 1 - bit));
    }
    storeWord(power, 0, 1);
    for (let bit = 8 * STEP_BYTES - 1; bit >= 0; bit--) {
      const overflow = -(loadWord(power, 0) & 1);
      for (let word = 0; word < wordsFor(degree); word++) {
        const shifted = (loadWord(power, word) >> 1) | (loadWord(power, word + 1) << 63);
        storeWord(power, word, shifted ^ (loadWord(lowTerms, word) & overflow));
      }
      memory.copy(this.row(bit >> 3, 1 << (bit & 7)), power, this.rowBytes);
    }
  }

  private tabulateSums(table: i32): void {
    for (let byte = 3; byte < 256; byte++) {
      const lowest = this.row(table, byte & -byte);
      xorBits(this.row(table, byte), lowest, this.row(table, byte & (byte - 1)), 8 * this.rowBytes);
    }
  }

  /**
   * Writes body · x^degree mod the generator for `count` bodies, which lie `spacing` apart.
   */
  divide(remainders: usize, bodies: usize, bytes: i32, spacing: i32, count: i32): void {
    assert(bytes > 0 && bytes % STEP_BYTES == 0);
    memory.fill(remainders, 0, count * this.stride);
    for (let first = 0; first < count; first += SIDE_BY_SIDE) {
      const start = remainders + first * this.stride;
      const end = remainders + min(first + SIDE_BY_SIDE, count) * this.stride;
      const body = bodies + first * spacing;
      if (this.rowBytes == SLICE_BYTES) this.divideNarrow(start, end, body, bytes, spacing);
      else this.divideWide(start, end, body, bytes, spacing);
    }
  }

  private divideWide(start: usize, end: usize, bodies: usize, bytes: i32, spacing: i32): void {
    const tables = this.tables;
    const rowBytes = this.rowBytes;
    const last = bodies + bytes;
    do {
      let body = bodies;
      let remainder = start;
      do {
        step(remainder, load<u64>(body), tables, rowBytes, true);
        body += spacing;
      } while ((remainder += rowBytes + 16) < end);
    } while ((bodies += STEP_BYTES) < last);
  }

  /** The same for one slice. With that constant, a step has no loop and no multiplication. */
  private divideNarrow(start: usize, end: usize, bodies: usize, bytes: i32, spacing: i32): void {
    const tables = this.tables;
    const last = bodies + bytes;
    do {
      let body = bodies;
      let remainder = start;
      do {
        step(remainder, load<u64>(body), tables, SLICE_BYTES, false);
        body += spacing;
      } while ((remainder += SLICE_BYTES + 16) < end);
    } while ((bodies += STEP_BYTES) < last);
  }
}

/** `wide` is a constant at each call, so that the compiler can drop the loop. @inline */
function step(remainder: usize, body: u64, tables: usize, rowBytes: i32, wide: bool): void {
  const word = load<u64>(remainder) ^ body;
  let a = rowFor(word, 0, tables, rowBytes);
  let b = rowFor(word, 1, tables, rowBytes);
  let c = rowFor(word, 2, tables, rowBytes);
  let d = rowFor(word, 3, tables, rowBytes);
  let e = rowFor(word, 4, tables, rowBytes);
  let f = rowFor(word, 5, tables, rowBytes);
  let g = rowFor(word, 6, tables, rowBytes);
  let h = rowFor(word, 7, tables, rowBytes);
  let left = rowBytes;
  do {
    const second = v128.load(remainder, 16);
    const front = v128.shuffle<u64>(v128.load(remainder), second, 1, 2);
    const back = v128.shuffle<u64>(second, v128.load(remainder, 32), 1, 2);
    v128.store(remainder, v128.xor(v128.xor(front, sum(a, b, c, d)), sum(e, f, g, h)));
    v128.store(remainder, v128.xor(v128.xor(back, nextSum(a, b, c, d)), nextSum(e, f, g, h)), 16);
    remainder += SLICE_BYTES;
    a += SLICE_BYTES;
    b += SLICE_BYTES;
    c += SLICE_BYTES;
    d += SLICE_BYTES;
    e += SLICE_BYTES;
    f += SLICE_BYTES;
    g += SLICE_BYTES;
    h += SLICE_BYTES;
  } while (wide && (left -= SLICE_BYTES));
}

/** @inline */
function rowFor(word: u64, table: i32, tables: usize, rowBytes: i32): usize {
  return tables + (((<u32>(word >> (8 * table))) & 255) + 256 * table) * rowBytes;
}

/** The sum of the first vectors at four addresses. @inline */
function sum(a: usize, b: usize, c: usize, d: usize): v128 {
  return v128.xor(v128.xor(v128.load(a), v128.load(b)), v128.xor(v128.load(c), v128.load(d)));
}

/** The same for their second vectors. @inline */
function nextSum(a: usize, b: usize, c: usize, d: usize): v128 {
  const first = v128.xor(v128.load(a, 16), v128.load(b, 16));
  return v128.xor(first, v128.xor(v128.load(c, 16), v128.load(d, 16)));
}
