// The code works on blocks of 128 bits, one vector each. Bit z of a block is bit z mod 8 of its
// byte z / 8, counting from the lowest.

import { weightOf } from '../bits/words';

export const BLOCK_BITS = 128;

/** Format (Parity pages): the most blocks of each kind in a codeword. */
export const MAX_DATA_BLOCKS = 512;
export const MAX_PARITY_BLOCKS = 256;
export const MIN_PARITY_BLOCKS = 8;
export const MAX_BLOCKS = MAX_DATA_BLOCKS + MAX_PARITY_BLOCKS;

/** Bit z of the result is bit (z + `count`) mod 128 of the block. @inline */
export function rotate(block: v128, count: i32): v128 {
  const swapped = swapHalves(block);
  const near = count & 64 ? swapped : block;
  const far = count & 64 ? block : swapped;
  return v128.or(i64x2.shr_u(near, count), i64x2.shl(i64x2.shl(far, 1), ~count));
}

/** @inline */
export function rotateOnce(block: v128): v128 {
  return v128.or(i64x2.shr_u(block, 1), i64x2.shl(swapHalves(block), 63));
}

function swapHalves(block: v128): v128 {
  return v128.shuffle<u32>(block, block, 2, 3, 0, 1);
}

/** Stores a block twice in a row, so that one load rotates it by any number of bytes. @inline */
export function storeTwice(at: usize, block: v128): void {
  v128.store(at, block);
  v128.store(at, block, 16);
}

/** @inline */
export function weighBlock(block: v128): i32 {
  return weightOf(i64x2.extract_lane(block, 0)) + weightOf(i64x2.extract_lane(block, 1));
}
