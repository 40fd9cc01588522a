import { CHUNK } from './chunks';

// A split fills two cache lines: four words and 17 shifts, then the starts that are searched.
const SHIFTS_AT: usize = 16;
const STARTS_AT: usize = 64;
export const SPLIT_BYTES: usize = 128;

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

  /** The shares of all lighter chunks. */
  start(weight: i32): u32 {
    return load<u32>(changetype<usize>(this) + (weight << 2), STARTS_AT - 4);
  }

  setStart(weight: i32, start: u32): void {
    store<u32>(changetype<usize>(this) + (weight << 2), start, STARTS_AT - 4);
  }

  /** How far the exponent falls once a chunk of this weight is taken. */
  shift(weight: i32): i32 {
    return load<u8>(changetype<usize>(this) + weight, SHIFTS_AT);
  }

  /** A chunk multiplies a count by under 4096^16, so the shift fits a byte. */
  setShift(weight: i32, shift: i32): void {
    assert(shift < 256);
    store<u8>(changetype<usize>(this) + weight, shift, SHIFTS_AT);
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
