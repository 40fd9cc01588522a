import { storeWord, wordsFor } from './memory';
import { read64, writeBits } from './stream';
import { shiftedVector, shifterFor } from './vectors';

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
  const shifter = shifterFor(firstBit);
  const bytes = (count >> 6) << 3;
  let source = payload + (firstBit >> 3);
  for (
    let target = to, mask = whitening;
    target < to + bytes;
    target += 32, mask += 32, source += 32
  ) {
    v128.store(target, v128.xor(shiftedVector(source, shifter), v128.load(mask)));
    v128.store(target, v128.xor(shiftedVector(source + 16, shifter), v128.load(mask, 16)), 16);
  }
  memory.copy(to + bytes, whitening + bytes, (wordsFor(total) << 3) - bytes);
  const last = read64(payload + bytes, firstBit) ^ load<u64>(whitening + bytes);
  writeBits(to + bytes, 0, last, count & 63);
}
