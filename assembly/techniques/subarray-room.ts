import { ColumnWeights } from '../bits/columns';
import { Grid } from '../bits/grid';
import { allocate, loadInt, storeInt, storeWord } from '../bits/memory';
import { tailBits } from '../bits/words';

/**
 * Follows a page row by row, and tells how near its limits each subarray that ends in the next
 * row is. A cell not yet written counts as its reference: 0 under an upper limit alone, and under
 * both limits the cell m rows up, with a checkerboard above the page. So keeping the reference is
 * always allowed, and subarrays further down are no nearer a limit than these.
 */
export class SubarrayRoom {
  /**
   * By left column: 0 for a full subarray, and `bottom` for one that can lose no more. A row
   * changes a subarray by at most m, so all that are further from both limits share level m.
   * Scaled by 4, to serve as byte offsets.
   */
  readonly levels: usize;
  readonly bottom: i32;
  /** For each word of the row: whether a subarray that starts in it is near a limit. */
  readonly near: usize;
  readonly balanced: bool;
  private readonly range: i32;
  private readonly weights: ColumnWeights;
  /** The two rows of a checkerboard, then one of zeros. */
  private readonly patterns: Grid;

  constructor(
    readonly page: Grid,
    readonly m: i32,
    least: i32,
    readonly most: i32,
  ) {
    const n = page.width;
    const range = least > 0 ? most - least : i32.MAX_VALUE;
    const patterns = new Grid(3, n);
    this.balanced = least > 0;
    this.range = range;
    this.bottom = 4 * min(range, 2 * m);
    this.levels = allocate(4 * n);
    this.near = allocate(page.words);
    this.weights = new ColumnWeights(n);
    this.patterns = patterns;
    for (let left = 0; left < n; left++) storeInt(this.levels, left, this.absent());
    for (let word = 0; word < page.words; word++) {
      const used = tailBits(min(n - 64 * word, 64));
      storeWord(patterns.row(0), word, 0xaaaaaaaaaaaaaaaa & used);
      storeWord(patterns.row(1), word, 0x5555555555555555 & used);
    }
  }

  /** Format: above the page, cell (i, j) is the parity of i + j. */
  reference(row: i32): usize {
    if (!this.balanced) return this.patterns.row(2);
    return row >= this.m ? this.page.row(row - this.m) : this.patterns.row((row - this.m) & 1);
  }

  /** Works out `levels` and `near` for `row`, given the rows above it. */
  settle(row: i32): void {
    const weights = this.weights;
    const m = this.m;
    if (row) weights.addRow(this.page.row(row - 1));
    else weights.clear();
    if (!this.balanced) {
      if (row >= m) weights.subtractRow(this.page.row(row - m));
    } else if (row) {
      weights.subtractRow(this.reference(row - 1));
    } else {
      for (let above = 0; above < m; above++) weights.addRow(this.reference(above));
    }

    const levels = this.levels;
    const subarrays = this.page.width - m + 1;
    let room = this.most;
    for (let column = 0; column < m; column++) room -= weights.at(column);
    for (let left = 0, counts = weights.counts; left < subarrays; left++, counts += 2) {
      storeInt(levels, left, room);
      room += <i32>load<u16>(counts) - <i32>load<u16>(counts + 2 * m);
    }
    // The rest of the last vector repeats a real subarray, so as not to count as near by itself.
    v128.store(levels + 4 * subarrays, i32x4.splat(loadInt(levels, subarrays - 1)));
    this.compress(subarrays);
    v128.store(levels + 4 * subarrays, i32x4.splat(this.absent()));
  }

  /** The level of the last columns, where no subarray starts: too low to reach a limit from. */
  private absent(): i32 {
    return -4 * (this.m + 1);
  }

  private compress(subarrays: i32): void {
    const m = this.m;
    const zero = i32x4.splat(0);
    const middle = i32x4.splat(m);
    const lowerPart = i32x4.splat(max(m, this.range - m));
    // Damaged pages can be past either limit.
    const lowest = i32x4.splat(this.bottom >> 2);
    for (let first = 0; first < subarrays; first += 64) {
      let near = zero;
      const end = this.levels + 4 * min(first + 64, subarrays);
      for (let at = this.levels + 4 * first; at < end; at += 16) {
        const room = i32x4.max_s(v128.load(at), zero);
        const low = i32x4.max_s(i32x4.sub(room, lowerPart), zero);
        const level = i32x4.min_s(i32x4.add(i32x4.min_s(room, middle), low), lowest);
        near = v128.or(near, v128.xor(level, middle));
        v128.store(at, i32x4.shl(level, 2));
      }
      store<u8>(this.near + (first >> 6), v128.any_true(near) || this.range < 2 * m);
    }
  }
}
