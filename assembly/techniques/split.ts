import { CHUNK } from './chunks';

/** What follows from one weight of a word's last chunk. */
@unmanaged
export class Share {
  /** The shares of all lighter chunks. */
  start: u32;
  /** 2^`shift` − 1. */
  mask: u32;
  /** The number of chunks of this weight. */
  choices: u16;
  /** Where they start in the table of chunks. */
  firstChunk: u16;
  /** The exponent of the count of the words that remain. */
  exponent: u16;
  /** How far that is below the split's exponent, up to 31. */
  shift: u16;
}

// A split is four words, then 17 shares, then the starts of all but the first once more, packed
// into one cache line for the search.
const SHARES_AT: usize = 16;
const STARTS_AT: usize = 320;
export const SPLIT_BYTES: usize = 384;

/**
 * How the words of some length and budget divide by the weight of their last chunk. Their count
 * is `total`·2^`exponent`, and each weight has a share of `total`.
 */
@unmanaged
export class Split {
  budget: i32;
  cells: i32;
  total: u32;
  exponent: i32;

  share(weight: i32): Share {
    return changetype<Share>(changetype<usize>(this) + (weight << 4) + SHARES_AT);
  }

  setStart(weight: i32, start: u32): void {
    this.share(weight).start = start;
    store<u32>(changetype<usize>(this) + 4 * weight, start, STARTS_AT - 4);
  }

  /** The weight whose share holds `rank`: the number of starts after the first that it reaches. */
  weightAt(rank: u32): i32 {
    const split = changetype<usize>(this);
    const ranks = i32x4.splat(rank);
    const light = i16x8.narrow_i32x4_s(
      i32x4.gt_s(v128.load(split, STARTS_AT), ranks),
      i32x4.gt_s(v128.load(split, STARTS_AT + 16), ranks),
    );
    const heavy = i16x8.narrow_i32x4_s(
      i32x4.gt_s(v128.load(split, STARTS_AT + 32), ranks),
      i32x4.gt_s(v128.load(split, STARTS_AT + 48), ranks),
    );
    return ctz(i8x16.bitmask(i8x16.narrow_i16x8_s(light, heavy)) | (1 << CHUNK));
  }
}
