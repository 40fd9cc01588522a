import { Grid } from '../bits/grid';
import { allocate, loadWord, storeWord } from '../bits/memory';
import { appendBits, read64 } from '../bits/stream';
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
  private at: i32 = 0;
  private readonly gathered: usize = allocate(8);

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
    if (this.room.balanced) return this.walk(source, true, true);
    return this.walk(source, true, false);
  }

  /** The inverse of `fill`. */
  drain(source: usize): i32 {
    if (this.room.balanced) return this.walk(source, false, true);
    return this.walk(source, false, false);
  }

  /**
   * The flags are constants at each call, so this compiles to four loops without their tests.
   * @inline
   */
  private walk(source: usize, filling: bool, balanced: bool): i32 {
    const page = this.page;
    const room = this.room;
    const n = page.width;
    const m = this.m;
    memory.fill(this.expiries, 0, this.expiryBytes);
    this.at = 0;
    for (let index = 0; index < n; index++) {
      room.settle(index);
      this.full = this.expiries + 4 * (n + m + 1);
      const row = page.row(index);
      const reference = room.reference(index);
      for (let word = 0, freeFrom = 0; word < page.words; word++) {
        const first = word << 6;
        const cells = min(n - first, 64);
        if (load<u8>(room.near + word)) freeFrom = first + 63 + m;
        const input = filling ? read64(source, this.at) : loadWord(row, word);
        const start = this.at;
        let output = input;
        if (first >= freeFrom) {
          this.at += cells;
        } else {
          const references = balanced ? loadWord(reference, word) : 0;
          const now = index * (n + m) + first;
          output = this.step(input, references, first, cells, now, filling);
        }
        if (filling) {
          storeWord(row, word, output & tailBits(cells));
        } else {
          store<u64>(this.gathered, output);
          appendBits(source, start, this.gathered, 64);
        }
      }
    }
    return this.at;
  }

  /**
   * One word, cell by cell: source bits to cells when `filling`, and cells to source bits if not.
   * @inline
   */
  private step(input: u64, references: u64, first: i32, cells: i32, now: i32, filling: bool): u64 {
    const m = this.m;
    const bottom = this.room.bottom;
    let level = this.room.levels + 4 * first;
    let full = this.full;
    let output: u64 = 0;
    let taken = 0;
    for (let cell = 0; cell < cells; cell++, now++, level += 4) {
      store<i32>(full + load<i32>(level), now + m);
      const reference = (<i32>(references >> cell)) & 1;
      const free = <i32>(load<i32>(full + (bottom & -reference)) <= now);
      const bit = (<i32>input) & 1;
      const change = filling ? (bit - reference) & -free : bit - reference;
      full += change << 2;
      output |= filling ? (<u64>(reference + change)) << cell : (<u64>(bit & free)) << taken;
      input >>= filling ? free : 1;
      taken += free;
    }
    this.full = full;
    this.at += taken;
    return output;
  }
}
