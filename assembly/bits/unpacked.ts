// Bits with a lane each: a word's as bytes of 0 or 1, and a byte's as running counts.

/** @inline */
export function unpackWord(word: u64, bytes: usize): void {
  const all = i64x2.splat(word);
  const twice = v128.shuffle<u8>(all, all, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7);
  unpackHalf(v128.shuffle<u16>(twice, twice, 0, 0, 1, 1, 2, 2, 3, 3), bytes);
  unpackHalf(v128.shuffle<u16>(twice, twice, 4, 4, 5, 5, 6, 6, 7, 7), bytes + 32);
}

/** The same for four bytes, each of which is given four times over. @inline */
function unpackHalf(copies: v128, bytes: usize): void {
  const bits = i64x2.splat(0x8040201008040201);
  const low = v128.and(v128.shuffle<u32>(copies, copies, 0, 0, 1, 1), bits);
  const high = v128.and(v128.shuffle<u32>(copies, copies, 2, 2, 3, 3), bits);
  v128.store(bytes, i8x16.min_u(low, i8x16.splat(1)));
  v128.store(bytes, i8x16.min_u(high, i8x16.splat(1)), 16);
}

/** The inverse of `unpackWord`. @inline */
export function packWord(bytes: usize): u64 {
  return (
    packQuarter(bytes, 0) | packQuarter(bytes, 16) | packQuarter(bytes, 32) | packQuarter(bytes, 48)
  );
}

/** @inline */
function packQuarter(bytes: usize, first: i32): u64 {
  return (<u64>i8x16.bitmask(i16x8.shl(v128.load(bytes + first), 7))) << first;
}

const RUNNING_ONES = memory.data(256 * 16, 16);
for (let byte = 0; byte < 256; byte++) {
  for (let bit = 0; bit < 8; bit++) {
    store<u16>(16 * byte + 2 * bit, popcnt(byte & ((2 << bit) - 1)), RUNNING_ONES);
  }
}

/** Eight 16-bit lanes: the number of a byte's ones up to each bit, that bit included. @inline */
export function runningOnes(byte: u32): v128 {
  return v128.load(byte << 4, RUNNING_ONES);
}
