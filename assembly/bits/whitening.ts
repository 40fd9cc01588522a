// Whitening XORs the payload with a fixed pseudo-random stream, so that real data codes like random
// data. The generator is SplitMix64, from Steele, Lea and Flood (2014).

import { storeWord, wordsFor } from './memory';
import { appendWord, read64, writeBits } from './stream';
import { shiftedVector, shifterFor, shiftLanes, upperShiftedVector } from './vectors';

/**
 * Format (The stream and its whitening): word `index` of the whitening stream for `seed`, which is
 * SplitMix64's output.
 */
export function whiteningWord(seed: u64, index: i32): u64 {
  let z = seed + <u64>(index + 1) * 0x9e3779b97f4a7c15;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

export function generateWhitening(to: usize, seed: u64, bits: i32): void {
  for (let index = 0, words = wordsFor(bits); index < words; index++) {
    storeWord(to, index, whiteningWord(seed, index));
  }
}

/**
 * Writes `total` bits of `whitening` to `to`, the first `count` of them XORed with the bits of
 * `payload` from `firstBit` on. `firstBit` may reach back into the buffer's margin.
 */
export function whiten(
  to: usize,
  whitening: usize,
  total: i32,
  payload: usize,
  firstBit: i32,
  count: i32,
): void {
  assert(count <= total);
  const shifter = shifterFor(firstBit);
  const bytes = (count >> 6) << 3;
  const source = payload + (firstBit >> 3);
  let at: usize = 0;
  do {
    const low = v128.xor(shiftedVector(source + at, shifter), v128.load(whitening + at));
    const high = v128.xor(upperShiftedVector(source + at, shifter), v128.load(whitening + at, 16));
    v128.store(to + at, low);
    v128.store(to + at, high, 16);
  } while ((at += 32) < <usize>bytes);
  memory.copy(to + bytes, whitening + bytes, (wordsFor(total) << 3) - bytes);
  const last = read64(payload + bytes, firstBit) ^ load<u64>(whitening + bytes);
  writeBits(to + bytes, 0, last, count & 63);
}

/**
 * The inverse of `whiten`, for `count` bits of `from` that start at bit `at`. It overwrites up to
 * 32 bytes after them in `payload`.
 */
export function unwhiten(
  payload: usize,
  firstBit: i32,
  from: usize,
  whitening: usize,
  at: i32,
  count: i32,
): void {
  appendWord(payload, firstBit, read64(from, at) ^ read64(whitening, at));
  const head = -firstBit & 7;
  const shifter = shifterFor(at + head);
  const end = payload + ((firstBit + count + 7) >> 3);
  let target = payload + ((firstBit + head) >> 3);
  from += (at + head) >> 3;
  whitening += (at + head) >> 3;
  do {
    v128.store(target, shiftedSum(from, whitening, shifter));
    v128.store(target, shiftedSum(from + 16, whitening + 16, shifter), 16);
    from += 32;
    whitening += 32;
  } while ((target += 32) < end);
}

function shiftedSum(a: usize, b: usize, shifter: v128): v128 {
  const next = v128.xor(v128.load(a, 1), v128.load(b, 1));
  return shiftLanes(v128.xor(v128.load(a), v128.load(b)), next, shifter);
}
