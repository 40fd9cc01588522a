// Runs of bits at any offset. Inside the kernels, bit i of a buffer is bit i % 8 of byte i / 8,
// counting from the lowest, so that a little-endian word holds 64 consecutive cells.

import { loadWord, storeWord } from './memory';
import { prefixMask, shiftedVector, shifterFor, SWATH } from './vectors';
import { upperPrefixMask, upperShiftedVector } from './vectors';
import { lowBits, tailBits, weightOf } from './words';

/** The most bits that one unaligned load is sure to hold. */
const SHORT: i32 = 56;

/** Reads up to `SHORT` bits. */
export function readBits(bits: usize, at: i32, count: i32): u64 {
  assert(<u32>count <= <u32>SHORT);
  return (load<u64>(bits + (at >> 3)) >> (at & 7)) & lowBits(count);
}

/** Reads 64 bits with two loads a byte apart. Where those overlap, they hold the same bits. */
export function read64(bits: usize, at: i32): u64 {
  const byte = bits + (at >> 3);
  return (load<u64>(byte) >> (at & 7)) | (load<u64>(byte, 1) << (8 - (at & 7)));
}

export function readBit(bits: usize, at: i32): bool {
  return <bool>(((<u32>load<u8>(bits + (at >> 3))) >> (at & 7)) & 1);
}

/** Writes the lowest `count` bits of `value`, fewer than 64, and keeps those around them. */
export function writeBits(bits: usize, at: i32, value: u64, count: i32): void {
  const word = bits + ((at >> 6) << 3);
  assert(<u32>count < 64);
  const mask = lowBits(count);
  const field = value & mask;
  store<u64>(word, (load<u64>(word) & ~(mask << at)) | (field << at));
  store<u64>(word, (load<u64>(word, 8) & ~spill(mask, at)) | spill(field, at), 8);
}

/** What `word << shift` pushes out at the top. */
export function spill(word: u64, shift: i32): u64 {
  return (word >> 1) >> ~shift;
}

export function writeBit(bits: usize, at: i32, value: bool): void {
  const word = at >> 6;
  storeWord(bits, word, (loadWord(bits, word) & ~((<u64>1) << at)) | ((<u64>value) << at));
}

/** Ends a run with `word` from bit `at` on, and overwrites the rest of the next word. */
export function appendWord(bits: usize, at: i32, word: u64): void {
  const target = bits + ((at >> 6) << 3);
  store<u64>(target, (load<u64>(target) & lowBits(at)) | (word << at));
  store<u64>(target, spill(word, at), 8);
}

/** Ends a run with `count` more bits, and overwrites up to 32 bytes after them. @inline */
export function appendBits(to: usize, toBit: i32, from: usize, fromBit: i32, count: i32): void {
  assert(count >= 0);
  let target = to + (toBit >> 3);
  const kept = toBit & 7;
  const first = load<u8>(target) & ~(-1 << kept);
  const rest = fromBit + 8 - kept;
  const shifter = shifterFor(rest);
  store<u8>(target, first | (((<u32>load<u16>(from + (fromBit >> 3))) >> (fromBit & 7)) << kept));
  const distance = from + (rest >> 3) - target;
  const end = to + ((toBit + count - 1) >> 3);
  do {
    v128.store(target, shiftedVector(target + distance, shifter), 1);
    v128.store(target, upperShiftedVector(target + distance, shifter), 17);
  } while ((target += 32) < end);
}

/** `appendBits` for the swath at `words`, of which the run may keep fewer bits. @inline */
export function appendSwath(to: usize, toBit: i32, words: usize): void {
  const target = to + (toBit >> 3);
  const kept = toBit & 7;
  const shifter = shifterFor(-toBit);
  const rest = words + <usize>(kept == 0);
  store<u8>(target, (load<u8>(target) & ~(-1 << kept)) | (load<u8>(words) << kept));
  v128.store(target, shiftedVector(rest, shifter), 1);
  v128.store(target, upperShiftedVector(rest, shifter), 17);
}

/** Copies between runs that do not overlap, and keeps the bits around the target. */
export function copyBits(to: usize, toBit: i32, from: usize, fromBit: i32, count: i32): void {
  const tail = to + ((toBit + count) >> 3);
  const after = v128.load(tail);
  const further = v128.load(tail, 16);
  const furthest = load<u8>(tail, 32);
  const kept = -1 << ((toBit + count) & 7);
  appendBits(to, toBit, from, fromBit, count);
  const last = (load<u8>(tail) & ~kept) | (i8x16.extract_lane_u(after, 0) & kept);
  v128.store(tail, after);
  v128.store(tail, further, 16);
  store<u8>(tail, furthest, 32);
  store<u8>(tail, last);
}

/**
 * Copies a run to the start of `words`, with zeros after it to the end of a swath. Returns its
 * weight.
 * @inline
 */
export function takeBits(words: usize, from: usize, fromBit: i32, count: i32): i32 {
  const shifter = shifterFor(fromBit);
  let source = from + (fromBit >> 3);
  let weight = 0;
  for (; count > SWATH; count -= SWATH, words += 32, source += 32) {
    v128.store(words, shiftedVector(source, shifter));
    v128.store(words, upperShiftedVector(source, shifter), 16);
    weight += weighSwath(words);
  }
  return weight + takeSwath(words, source, shifter, prefixMask(count), upperPrefixMask(count));
}

/** `takeBits` for one swath, of which it keeps what the two masks have. @inline */
export function takeSwath(words: usize, from: usize, shifter: v128, low: v128, high: v128): i32 {
  v128.store(words, v128.and(shiftedVector(from, shifter), low));
  v128.store(words, v128.and(upperShiftedVector(from, shifter), high), 16);
  return weighSwath(words);
}

function weighSwath(words: usize): i32 {
  const low = popcnt(load<u64>(words)) + popcnt(load<u64>(words, 8));
  return <i32>(low + popcnt(load<u64>(words, 16)) + popcnt(load<u64>(words, 24)));
}

/** @inline */
export function weighBits(bits: usize, at: i32, count: i32): i32 {
  let weight = 0;
  for (; count > SHORT; count -= SHORT, at += SHORT) weight += weightOf(readBits(bits, at, SHORT));
  return weight + weightOf(readBits(bits, at, count));
}

/** @inline */
export function weighWords(words: usize, count: i32): i32 {
  if (count == 4) return weighSwath(words);
  let weight = 0;
  for (; count >= 4; count -= 4, words += 32) weight += weighSwath(words);
  if (count > 0) weight += weightOf(load<u64>(words));
  if (count > 1) weight += weightOf(load<u64>(words, 8));
  if (count > 2) weight += weightOf(load<u64>(words, 16));
  return weight;
}

/** The weight of the first `count` bits, at least one. */
export function weighPrefix(words: usize, count: i32): i32 {
  assert(count > 0);
  const last = (count - 1) >> 6;
  return weighWords(words, last) + weightOf(loadWord(words, last) & tailBits(count));
}

/** Complements the first `count` bits. @inline */
export function flipPrefix(words: usize, count: i32): void {
  for (; count > 128; count -= 128, words += 16) v128.store(words, v128.not(v128.load(words)));
  v128.store(words, v128.xor(v128.load(words), prefixMask(count)));
}

/**
 * Complements the bits between two positions, in either order, within a line of `cells` bits. It
 * goes over the whole line, which costs less than a branch that depends on the data.
 * @inline
 */
export function flipBetween(line: usize, cells: i32, a: i32, b: i32): void {
  for (; cells > SWATH; cells -= SWATH, line += 32) {
    flipInSwath(line, min(a, SWATH), min(b, SWATH));
    a = max(a - SWATH, 0);
    b = max(b - SWATH, 0);
  }
  flipInSwath(line, a, b);
}

function flipInSwath(words: usize, a: i32, b: i32): void {
  v128.store(words, v128.xor(v128.load(words), v128.xor(prefixMask(a), prefixMask(b))));
  const upper = v128.xor(upperPrefixMask(a), upperPrefixMask(b));
  v128.store(words, v128.xor(v128.load(words, 16), upper), 16);
}

/** `to = a ^ b` over `count` bits and up to 32 bytes past them. `to` may be `a`. */
export function xorBits(to: usize, a: usize, b: usize, count: i32): void {
  for (const end = to + ((count + 7) >> 3); to < end; to += 32, a += 32, b += 32) {
    v128.store(to, v128.xor(v128.load(a), v128.load(b)));
    v128.store(to, v128.xor(v128.load(a, 16), v128.load(b, 16)), 16);
  }
}

/** Exchanges the first `count` bits of two runs of words. @inline */
export function swapPrefixes(a: usize, b: usize, count: i32): void {
  for (; count > 128; count -= 128, a += 16, b += 16) {
    const kept = v128.load(a);
    v128.store(a, v128.load(b));
    v128.store(b, kept);
  }
  // The last vectors may overlap, so each is loaded anew.
  const difference = v128.and(v128.xor(v128.load(a), v128.load(b)), prefixMask(count));
  v128.store(a, v128.xor(v128.load(a), difference));
  v128.store(b, v128.xor(v128.load(b), difference));
}
