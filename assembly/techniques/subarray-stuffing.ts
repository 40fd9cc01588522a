import { Grid } from '../bits/grid';
import { allocate, loadWord, storeWord } from '../bits/memory';
import { appendWord, read64 } from '../bits/stream';
import { tailBits } from '../bits/words';
import { SubarrayRoom } from './subarray-room';

/**
 * Bit stuffing for subarrays: a cell takes a bit if differing from its reference keeps every
 * subarray within the limits, and otherwise keeps the reference. It never gets stuck.
 *
 * Along a row, each change moves the level of all the m subarrays around it alike. So each is
 * filed once, under its level plus the ones gained before it, and one look-up tells whether any
 * of them is at a limit.
 */
export class SubarrayStuffing {
  private readonly room: SubarrayRoom;
  /** By level plus ones gained: the time at which the latest such subarray is left behind. */
  private readonly expiries: usize;
  private readonly expiryBytes: i32;
  /** The entry of `expiries` that means "full", which moves with each one gained or lost. */
  private full: usize = 0;
  /** The time at the start of the row. It moves on by one a cell, and by m more a row. */
  private clock: i32 = 0;
  /** The source bits of the last word. */
  private taken: i32 = 0;

  constructor(
    readonly page: Grid,
    readonly m: i32,
    least: i32,
    most: i32,
  ) {
    const bytes = 4 * (2 * page.width + 3 * m + 2);
    this.room = new SubarrayRoom(page, m, least, most);
    this.expiryBytes = bytes;
    this.expiries = allocate(bytes);
  }

  /** Fills the page from `source`. Returns the number of bits that it took. */
  fill(source: usize): i32 {
    return this.walk(source, true);
  }

  /** The inverse of `fill`. */
  drain(source: usize): i32 {
    return this.walk(source, false);
  }

  private walk(source: usize, filling: bool): i32 {
    const page = this.page;
    const room = this.room;
    const n = page.width;
    const m = this.m;
    memory.fill(this.expiries, 0, this.expiryBytes);
    let at = 0;
    for (let index = 0; index < n; index++) {
      room.settle(index);
      this.full = this.expiries + 4 * (n + m + 1);
      const row = page.row(index);
      const reference = room.reference(index);
      for (let word = 0, freeFrom = 0; word < page.words; word++) {
        const first = word << 6;
        const cells = min(n - first, 64);
        if (load<u8>(room.near + word)) freeFrom = first + 63 + m;
        let bits = filling ? read64(source, at) : loadWord(row, word);
        this.taken = cells;
        if (first < freeFrom) {
          this.clock = index * (n + m);
          bits = this.codeWord(bits, loadWord(reference, word), first, cells, filling);
        }
        if (filling) storeWord(row, word, bits & tailBits(cells));
        else appendWord(source, at, bits);
        at += this.taken;
      }
    }
    return at;
  }

  /** Source bits to cells when `filling`, and cells to source bits if not. */
  private codeWord(bits: u64, references: u64, first: i32, cells: i32, filling: bool): u64 {
    // With constant flags, each of these compiles to a loop without their tests.
    if (this.room.balanced) {
      if (filling) return this.step(bits, references, first, cells, true);
      return this.step(bits, references, first, cells, false);
    }
    if (filling) return this.step(bits, 0, first, cells, true);
    return this.step(bits, 0, first, cells, false);
  }

  /** @inline */
  private step(bits: u64, references: u64, first: i32, cells: i32, filling: bool): u64 {
    const m = this.m;
    const bottom = this.room.bottom;
    let level = this.room.levels + 4 * first;
    const end = level + 4 * cells;
    let full = this.full;
    let output: u64 = 0;
    let taken: u64 = 0;
    for (let now = this.clock + first; level < end; level += 4, now++, references >>= 1) {
      store<i32>(full + load<i32>(level), now + m);
      const reference = (<i32>references) & 1;
      const free = load<i32>(full + (bottom & -reference)) <= now;
      const bit = (<i32>bits) & 1;
      const cell = filling ? select(bit, reference, free) : bit;
      full += (cell - reference) << 2;
      if (filling) output = (output >> 1) | ((<u64>cell) << 63);
      else output |= (<u64>(bit & (<i32>free))) << taken;
      bits = filling ? select(bits >> 1, bits, free) : bits >> 1;
      taken += <u64>free;
    }
    this.full = full;
    this.taken = <i32>taken;
    return filling ? output >> (64 - cells) : output;
  }
}
