import { appendBits, flipBetween, readBits, takeBits, weighBits, writeBits } from '../bits/stream';
import { divideUp } from '../bits/words';

/**
 * Knuth balancing of one row, to a surplus (ones less zeros) within ±`tolerance`.
 *
 *   | data, with a prefix flipped | index | flag | the complement of both, if paired |
 *
 * The flag starts as 0, and the whole row is complemented if its surplus has the sign of the rows
 * before it. So their total stays within the tolerance too. Unpaired, the index and the flag come
 * out of the tolerance instead of being balanced.
 */
export class KnuthRows {
  /** The data bits of a row, or 0 if there is no room. */
  dataBits: i32 = 0;
  private indexBits: i32 = 0;
  /** The flipped prefix grows by this much: one more than the data's tolerance. */
  private step: i32 = 0;

  constructor(
    readonly width: i32,
    tolerance: i32,
    readonly paired: bool,
  ) {
    for (let indexBits = 0; !this.dataBits; indexBits++) {
      const dataBits = width - (paired ? 2 : 1) * (indexBits + 1);
      this.step = tolerance + 1 - (paired ? 0 : indexBits + 1);
      if (dataBits <= 0 || this.step <= 0) break;
      if (divideUp(dataBits, this.step) > 1 << indexBits) continue;
      this.dataBits = dataBits;
      this.indexBits = indexBits;
    }
  }

  /** Fills a row from bit `at` of `data`. Returns `total`, the surplus so far, with its own added. */
  encode(row: usize, data: usize, at: i32, total: i32): i32 {
    const step = this.step;
    const dataBits = this.dataBits;
    store<u64>(row + (((this.width - 1) >> 6) << 3), 0);
    let surplus = 2 * takeBits(row, data, at, dataBits) - dataBits;
    // Flipping everything would negate the surplus, and no step can jump over the tolerance.
    let index = 0;
    for (; <u32>(surplus + step - 1) >= <u32>(2 * step - 1); index++, at += step) {
      surplus += 2 * step - 4 * weighBits(data, at, step);
    }
    const tailBits = this.indexBits + 1;
    if (!this.paired) surplus += 2 * popcnt(index) - tailBits;
    const complement = -(<i32>(surplus * total > 0));
    flipBetween(row, dataBits, index * step, dataBits & complement);
    const tail = (index | (~index << tailBits)) ^ complement;
    writeBits(row, dataBits, tail, this.width - dataBits);
    return total + (surplus ^ complement) - complement;
  }

  /** Appends a row's data at bit `at`, and spoils the row. False if its index is out of range. */
  decode(row: usize, data: usize, at: i32): bool {
    const dataBits = this.dataBits;
    const tail = <i32>readBits(row, dataBits, this.indexBits + 1);
    const complement = -(tail >> this.indexBits);
    const flipped = ((tail ^ complement) & ~(-1 << this.indexBits)) * this.step;
    if (flipped >= dataBits) return false;
    flipBetween(row, dataBits, flipped, dataBits & complement);
    appendBits(data, at, row, 0, dataBits);
    return true;
  }
}
