import { storeWord, wordsFor } from './memory';
import { shiftedVector, writeBits, read64 } from './stream';

/** Format: word `index` of the whitening stream for `seed`, which is SplitMix64's output. */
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
 * `payload` from `firstBit` on. `firstBit` may reach back into the buffer's slack.
 */
export function whiten(
  to: usize,
  whitening: usize,
  total: i32,
  payload: usize,
  firstBit: i32,
  count: i32,
): void {
  const source = payload + (firstBit >> 3);
  const shift = firstBit & 7;
  const bytes = (<usize>(count >> 6)) << 3;
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(to + at, v128.xor(shiftedVector(source + at, shift), v128.load(whitening + at)));
  }
  memory.copy(to + bytes, whitening + bytes, <usize>(wordsFor(total) << 3) - bytes);
  const last = read64(source + bytes, shift) ^ load<u64>(whitening + bytes);
  writeBits(to + bytes, 0, last, count & 63);
}
