// The syndromes of a BCH codeword: S(j) is the value of its remainder at α^j, for j from 1 to 2t.
//
// A value is the sum of what each of the remainder's bits adds to it. For a block of 32 bytes, a
// table gives what each nibble adds to a group of sixteen odd syndromes, as two vectors. Each block
// counts α^(256j) times less than the one before it. In a binary code, S(2j) is the square of S(j).

import { allocate } from '../bits/memory';
import { divideUp } from '../bits/words';
import { allocateElements, elementAt, Field, setElement } from './field';

const BLOCK_BYTES = 32;
const GROUP_SIZE = 16;
const ROW_BYTES = 2 * GROUP_SIZE;
const NIBBLE_BYTES = 16 * ROW_BYTES;
const TABLE_BYTES = 2 * BLOCK_BYTES * NIBBLE_BYTES;

export class Syndromes {
  /** The logarithm of S(j), at index j. */
  readonly logs: usize;
  private readonly groups: i32;
  private readonly tables: usize;
  /** The odd syndromes, of the whole remainder and of one block. */
  private readonly values: usize;
  private readonly blockValues: usize;
  /** The logarithm of α^(256j), for each odd j. */
  private readonly blockLogs: usize;

  constructor(
    private readonly field: Field,
    private readonly correct: i32,
    private readonly parityBits: i32,
  ) {
    const groups = divideUp(correct, GROUP_SIZE);
    this.logs = allocateElements(2 * correct + 1);
    this.groups = groups;
    this.tables = allocate(groups * TABLE_BYTES);
    this.values = allocateElements(groups * GROUP_SIZE);
    this.blockValues = allocateElements(groups * GROUP_SIZE);
    this.blockLogs = allocateElements(correct);
    for (let index = 0; index < correct; index++) this.tabulate(index);
  }

  /** Tabulates what each nibble of the first block adds to S(2 · index + 1). */
  private tabulate(index: i32): void {
    const field = this.field;
    const j = 2 * index + 1;
    const lane = index % GROUP_SIZE;
    let rows = this.tables + (index / GROUP_SIZE) * TABLE_BYTES;
    let exponent = (j * (this.parityBits - 1)) % field.order;
    for (let nibble = 0; nibble < 2 * BLOCK_BYTES; nibble++, rows += NIBBLE_BYTES) {
      for (let bit = 1; bit < 16; bit <<= 1, exponent = field.logOfQuotient(exponent, j)) {
        for (let lower = 0; lower < bit; lower++) {
          const sum = elementAt(rows + lower * ROW_BYTES, lane) ^ field.power(exponent);
          setElement(rows + (bit + lower) * ROW_BYTES, lane, sum);
        }
      }
    }
    setElement(this.blockLogs, index, (8 * BLOCK_BYTES * j) % field.order);
  }

  /**
   * Sets `logs`. The remainder has its highest coefficient in bit 0, and zeros to a whole block.
   */
  find(remainder: usize): void {
    const field = this.field;
    const correct = this.correct;
    const values = this.values;
    let block = remainder + ((this.parityBits - 1) / (8 * BLOCK_BYTES)) * BLOCK_BYTES;
    this.evaluate(values, block);
    // This is Horner's rule, from the last block to the first.
    while ((block -= BLOCK_BYTES) >= remainder) {
      this.evaluate(this.blockValues, block);
      for (let index = 0; index < correct; index++) {
        const log = field.log(elementAt(values, index));
        const scaled = field.power(log + field.order - elementAt(this.blockLogs, index));
        setElement(values, index, scaled ^ elementAt(this.blockValues, index));
      }
    }
    const logs = this.logs;
    for (let index = 0; index < correct; index++) {
      setElement(logs, 2 * index + 1, field.log(elementAt(values, index)));
      const half = elementAt(logs, index + 1);
      setElement(logs, 2 * index + 2, half < field.order ? field.wrap(2 * half) : half);
    }
  }

  /** Writes the odd syndromes that a block would have as a remainder's first. */
  private evaluate(values: usize, block: usize): void {
    const end = values + this.groups * ROW_BYTES;
    let rows = this.tables;
    do {
      let front = i64x2.splat(0);
      let back = front;
      let at = block;
      do {
        const byte = <u32>load<u8>(at);
        const low = rows + (byte & 15) * ROW_BYTES;
        const high = rows + (byte >> 4) * ROW_BYTES;
        front = v128.xor(front, v128.xor(v128.load(low), v128.load(high, NIBBLE_BYTES)));
        back = v128.xor(back, v128.xor(v128.load(low, 16), v128.load(high, NIBBLE_BYTES + 16)));
        rows += 2 * NIBBLE_BYTES;
      } while (++at < block + BLOCK_BYTES);
      v128.store(values, front);
      v128.store(values, back, 16);
    } while ((values += ROW_BYTES) < end);
  }
}
