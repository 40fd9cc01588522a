// Two shuffles of eight vectors, from which transposition and column counting are built.

const SWAP_MASKS = memory.data<u8>([0x0f, 0x33, 0x55]);

/**
 * Transposes sixteen 8×8 blocks of bits, one in each byte lane.
 *
 *   bit j of byte l of vector i  →  bit i of byte l of vector j
 * @inline
 */
export function transposeBits(to: usize, toStride: usize, from: usize, fromStride: usize): void {
  let v0 = v128.load(from);
  let v1 = v128.load((from += fromStride));
  let v2 = v128.load((from += fromStride));
  let v3 = v128.load((from += fromStride));
  let v4 = v128.load((from += fromStride));
  let v5 = v128.load((from += fromStride));
  let v6 = v128.load((from += fromStride));
  let v7 = v128.load(from + fromStride);
  let moved: v128;

  // Each line exchanges the upper bits of its first vector with the lower bits of its second.
  const fours = v128.load8_splat(SWAP_MASKS, 0);
  v0 = raise(v0, (moved = differing(v0, v4, 4, fours)), 4);
  v4 = v128.xor(v4, moved);
  v1 = raise(v1, (moved = differing(v1, v5, 4, fours)), 4);
  v5 = v128.xor(v5, moved);
  v2 = raise(v2, (moved = differing(v2, v6, 4, fours)), 4);
  v6 = v128.xor(v6, moved);
  v3 = raise(v3, (moved = differing(v3, v7, 4, fours)), 4);
  v7 = v128.xor(v7, moved);

  transposeQuarter(to, toStride, v0, v1, v2, v3);
  transposeQuarter(to + 4 * toStride, toStride, v4, v5, v6, v7);
}

/** The same within the nibbles of four vectors. @inline */
function transposeQuarter(to: usize, stride: usize, v0: v128, v1: v128, v2: v128, v3: v128): void {
  const twos = v128.load8_splat(SWAP_MASKS, 1);
  const even = differing(v0, v2, 2, twos);
  const odd = differing(v1, v3, 2, twos);
  storePair(to, stride, raise(v0, even, 2), raise(v1, odd, 2));
  storePair(to + 2 * stride, stride, v128.xor(v2, even), v128.xor(v3, odd));
}

/** The same within the bit pairs of two vectors. */
function storePair(to: usize, stride: usize, v0: v128, v1: v128): void {
  const moved = differing(v0, v1, 1, v128.load8_splat(SWAP_MASKS, 2));
  v128.store(to, raise(v0, moved, 1));
  v128.store(to + stride, v128.xor(v1, moved));
}

function differing(upper: v128, lower: v128, shift: i32, mask: v128): v128 {
  return v128.and(v128.xor(i64x2.shr_u(upper, shift), lower), mask);
}

function raise(vector: v128, moved: v128, shift: i32): v128 {
  return v128.xor(vector, i64x2.shl(moved, shift));
}

/**
 * Gathers the byte lanes of eight consecutive vectors into sixteen words, `stride` bytes apart.
 *
 *   byte l of vector i  →  byte i of word l
 * @inline
 */
export function gatherLanes(to: usize, stride: usize, from: usize): void {
  const v0 = v128.load(from, 0);
  const v1 = v128.load(from, 16);
  const v2 = v128.load(from, 32);
  const v3 = v128.load(from, 48);
  const v4 = v128.load(from, 64);
  const v5 = v128.load(from, 80);
  const v6 = v128.load(from, 96);
  const v7 = v128.load(from, 112);
  gatherPairs(to, stride, low8(v0, v1), low8(v2, v3), low8(v4, v5), low8(v6, v7));
  to += 8 * stride;
  gatherPairs(to, stride, high8(v0, v1), high8(v2, v3), high8(v4, v5), high8(v6, v7));
}

/** @inline */
function gatherPairs(to: usize, stride: usize, a: v128, b: v128, c: v128, d: v128): void {
  gatherQuads(to, stride, low16(a, b), low16(c, d));
  gatherQuads(to + 4 * stride, stride, high16(a, b), high16(c, d));
}

function gatherQuads(to: usize, stride: usize, a: v128, b: v128): void {
  const low = v128.shuffle<u32>(a, b, 0, 4, 1, 5);
  const high = v128.shuffle<u32>(a, b, 2, 6, 3, 7);
  v128.store64_lane(to, low, 0);
  v128.store64_lane((to += stride), low, 1);
  v128.store64_lane((to += stride), high, 0);
  v128.store64_lane(to + stride, high, 1);
}

function low8(a: v128, b: v128): v128 {
  return v128.shuffle<u8>(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

function high8(a: v128, b: v128): v128 {
  return v128.shuffle<u8>(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

function low16(a: v128, b: v128): v128 {
  return v128.shuffle<u16>(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}

function high16(a: v128, b: v128): v128 {
  return v128.shuffle<u16>(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}
