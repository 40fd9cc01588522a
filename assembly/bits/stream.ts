// Runs of bits at any offset. Inside the kernels, bit i of a buffer is bit i % 8 of byte i / 8,
// counting from the lowest, so that a little-endian word holds 64 consecutive cells.

import { loadWord, storeWord } from './memory';
import { ALL, lowBits, tailBits, weightOf } from './words';

/** The most bits that one unaligned load is sure to hold. */
export const SHORT: i32 = 56;

/** Reads up to `SHORT` bits. */
export function readBits(bits: usize, at: i32, count: i32): u64 {
  return (load<u64>(bits + (at >> 3)) >> (at & 7)) & lowBits(count);
}

export function read64(bits: usize, at: i32): u64 {
  return shiftedWord(bits + (at >> 3), at & 7);
}

/** The 64 bits from bit `shift` of a byte on. Where the two loads overlap, they agree. */
export function shiftedWord(byte: usize, shift: i32): u64 {
  return (load<u64>(byte) >> shift) | (load<u64>(byte, 1) << (8 - shift));
}

/** The same for 128 bits. */
export function shiftedVector(byte: usize, shift: i32): v128 {
  return v128.or(i64x2.shr_u(v128.load(byte), shift), i64x2.shl(v128.load(byte, 1), 8 - shift));
}

export function readBit(bits: usize, at: i32): bool {
  return <bool>((load<u8>(bits + (at >> 3)) >> ((<u8>at) & 7)) & 1);
}

/** Writes the lowest `count` bits of `value`, fewer than 64, and keeps those around them. */
export function writeBits(bits: usize, at: i32, value: u64, count: i32): void {
  const word = bits + ((at >> 6) << 3);
  const mask = lowBits(count);
  const field = value & mask;
  store<u64>(word, (load<u64>(word) & ~(mask << at)) | (field << at));
  store<u64>(word, (load<u64>(word, 8) & ~spill(mask, at)) | spill(field, at), 8);
}

/** What `word << shift` pushes out at the top. */
function spill(word: u64, shift: i32): u64 {
  return (word >> 1) >> ~shift;
}

export function writeBit(bits: usize, at: i32, value: bool): void {
  const word = at >> 6;
  storeWord(bits, word, (loadWord(bits, word) & ~((<u64>1) << at)) | ((<u64>value) << at));
}

/** Copies between runs that do not overlap, and keeps the bits around the target. */
export function copyBits(to: usize, toBit: i32, from: usize, fromBit: i32, count: i32): void {
  const head = min(-toBit & 63, count);
  writeBits(to, toBit, read64(from, fromBit), head);
  const shift = (fromBit + head) & 7;
  let source = from + ((fromBit + head) >> 3);
  let target = to + ((toBit + head) >> 3);
  let left = count - head;
  for (; left >= 128; left -= 128, source += 16, target += 16) {
    v128.store(target, shiftedVector(source, shift));
  }
  if (left >= 64) {
    store<u64>(target, shiftedWord(source, shift));
    source += 8;
    target += 8;
  }
  if (left & 63) writeBits(target, 0, shiftedWord(source, shift), left & 63);
}

/** Copies a run into whole words, with zeros after it in the last. Returns its weight. @inline */
export function takeBits(words: usize, from: usize, fromBit: i32, count: i32): i32 {
  const shift = fromBit & 7;
  let source = from + (fromBit >> 3);
  let weight = 0;
  for (; count > 64; count -= 64, source += 8, words += 8) {
    const word = shiftedWord(source, shift);
    store<u64>(words, word);
    weight += weightOf(word);
  }
  const last = count ? shiftedWord(source, shift) & tailBits(count) : 0;
  store<u64>(words, last);
  return weight + weightOf(last);
}

/**
 * Copies whole words to the end of a run, and may overwrite two words past `count` bits.
 * Returns the weight of the words.
 * @inline
 */
export function appendBits(to: usize, toBit: i32, words: usize, count: i32): i32 {
  let target = to + ((toBit >> 6) << 3);
  let carry = load<u64>(target) & lowBits(toBit);
  let weight = 0;
  for (; count > 0; count -= 64, words += 8, target += 8) {
    const word = load<u64>(words);
    store<u64>(target, carry | (word << toBit));
    carry = spill(word, toBit);
    weight += weightOf(word);
  }
  store<u64>(target, carry);
  return weight;
}

/** @inline */
export function weighBits(bits: usize, at: i32, count: i32): i32 {
  let weight = 0;
  for (; count > SHORT; count -= SHORT, at += SHORT) weight += weightOf(readBits(bits, at, SHORT));
  return weight + weightOf(readBits(bits, at, count));
}

/** @inline */
export function weighWords(words: usize, count: i32): i32 {
  let weight = 0;
  for (const end = words + (count << 3); words < end; words += 8) {
    weight += weightOf(load<u64>(words));
  }
  return weight;
}

/** Complements the first `count` bits. @inline */
export function flipPrefix(words: usize, count: i32): void {
  for (; count >= 64; count -= 64, words += 8) store<u64>(words, load<u64>(words) ^ ALL);
  store<u64>(words, load<u64>(words) ^ lowBits(count));
}

/** `to = a ^ b` over `count` bits and up to a vector past them. `to` may be `a`. */
export function xorBits(to: usize, a: usize, b: usize, count: i32): void {
  for (let at: usize = 0, end = (<usize>(count + 7)) >> 3; at < end; at += 16) {
    v128.store(to + at, v128.xor(v128.load(a + at), v128.load(b + at)));
  }
}

/** Exchanges the first `count` bits of two runs of words. @inline */
export function swapPrefixes(a: usize, b: usize, count: i32): void {
  for (; count >= 128; count -= 128, a += 16, b += 16) {
    const kept = v128.load(a);
    v128.store(a, v128.load(b));
    v128.store(b, kept);
  }
  swapMasked(a, b, count >= 64 ? ALL : lowBits(count));
  swapMasked(a + 8, b + 8, lowBits(max(count - 64, 0)));
}

function swapMasked(a: usize, b: usize, mask: u64): void {
  const difference = (load<u64>(a) ^ load<u64>(b)) & mask;
  store<u64>(a, load<u64>(a) ^ difference);
  store<u64>(b, load<u64>(b) ^ difference);
}
