// Masks and shifts of 128 bits. They come from tables, which is quicker than building them.

/** A swath is two vectors. Kernels go along a row by swaths, so 256 columns need no loop. */
export const SWATH = 256;

const PREFIX_MASKS = memory.data((SWATH + 1) * 32, 32);
for (let count = 1; count <= SWATH; count++) {
  const mask = PREFIX_MASKS + 32 * count;
  const bits: i32 = (2 << ((count - 1) & 7)) - 1;
  memory.copy(mask, mask - 32, 32);
  store<u8>(mask + ((count - 1) >> 3), bits);
}

const SHIFTERS = memory.data(8 * 16, 16);
for (let shift = 0, factor = 256; shift < 8; shift++, factor >>= 1) {
  v128.store(SHIFTERS + 16 * shift, i16x8.splat(<i16>factor));
}

/** The first vector of a swath whose lowest `count` bits are set. */
export function prefixMask(count: i32): v128 {
  assert(<u32>count <= <u32>SWATH);
  return v128.load(count << 5, PREFIX_MASKS);
}

/** Its second vector. */
export function upperPrefixMask(count: i32): v128 {
  assert(<u32>count <= <u32>SWATH);
  return v128.load(count << 5, PREFIX_MASKS + 16);
}

/** What `shiftedVector` needs to start at bit `at` mod 8 of a byte. */
export function shifterFor(at: i32): v128 {
  return v128.load((at & 7) << 4, SHIFTERS);
}

/**
 * The 128 bits from some bit s of a byte on. V8 spends four instructions on a vector shift by a
 * variable, so each 16-bit lane is multiplied by 2^(8 − s) instead:
 *
 *   bytes (i, i + 1) · 2^(8 − s) >> 8     the lane's low byte
 *   bytes (i + 1, i + 2) · 2^(8 − s)      its high byte, and some of the low one again
 */
export function shiftedVector(byte: usize, shifter: v128): v128 {
  return shiftLanes(v128.load(byte), v128.load(byte, 1), shifter);
}

/** The 128 bits that follow those. */
export function upperShiftedVector(byte: usize, shifter: v128): v128 {
  return shiftLanes(v128.load(byte, 16), v128.load(byte, 17), shifter);
}

/** `shiftedVector`, given the vectors at a byte and at the next. */
export function shiftLanes(bytes: v128, next: v128, shifter: v128): v128 {
  return v128.or(i16x8.shr_u(i16x8.mul(bytes, shifter), 8), i16x8.mul(next, shifter));
}

/** A bit for each of sixteen 16-bit lanes: whether it is negative. */
export function negativeLanes(low: v128, high: v128): u64 {
  return <u64>(<u32>i8x16.bitmask(i8x16.narrow_i16x8_s(low, high)));
}
