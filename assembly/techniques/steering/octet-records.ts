// What draining each octet of a row did, kept until `lane-numbers.ts` adds it to the long numbers.
// Four octets are first joined into one word, so that a number takes a quarter of the additions.

import { LANES } from './lane-rows';

/** The sums of this many octets fit one word, wherever in a byte they start. */
export const OCTETS_IN_WORD = 4;

export const RECORD_BYTES = 4 * LANES;
const SUMS_AT = 2 * LANES;

/** One octet, with 16 bits for each lane of each group. */
@unmanaged
export class OctetRecord {
  // By how much the views moved before the octet.
  scaleA!: v128;
  scaleB!: v128;
  // How far its cells moved the starts of the intervals up.
  sumA!: v128;
  sumB!: v128;
}

/**
 * Joins the four records from `first` on, in the four lanes from `lane` on. It writes each lane's
 * sum to its word of `sums`, and returns by how many bits their views moved.
 * @inline
 */
export function joinOctets(first: usize, lane: i32, sums: usize): v128 {
  const early = first + 2 * lane;
  const late = early + 2 * RECORD_BYTES;
  const earlySum = sumOfPair(early);
  const lateSum = sumOfPair(late);
  const lateScale = scaleOfPair(late);
  const low = i64x2.extmul_low_i32x4_u(earlySum, lateScale);
  const high = i64x2.extmul_high_i32x4_u(earlySum, lateScale);
  v128.store(sums + 8 * lane, i64x2.add(low, i64x2.extend_low_i32x4_u(lateSum)));
  v128.store(sums + 8 * lane, i64x2.add(high, i64x2.extend_high_i32x4_u(lateSum)), 16);

  // Scales are powers of 2, so the exponent of their product as a float counts the bits.
  const earlyScale = f32x4.convert_i32x4_s(scaleOfPair(early));
  const scale = f32x4.mul(earlyScale, f32x4.convert_i32x4_s(lateScale));
  return i32x4.sub(i32x4.shr_u(scale, 23), i32x4.splat(127));
}

// These two take a record and the next. Factors have at most 15 bits, so `dot` multiplies them.

/** @inline */
function sumOfPair(at: usize): v128 {
  const scaled = i32x4.dot_i16x8_s(v128.load16x4_u(at, SUMS_AT), v128.load16x4_u(at, RECORD_BYTES));
  return i32x4.add(scaled, v128.load16x4_u(at, RECORD_BYTES + SUMS_AT));
}

/** @inline */
function scaleOfPair(at: usize): v128 {
  return i32x4.dot_i16x8_s(v128.load16x4_u(at), v128.load16x4_u(at, RECORD_BYTES));
}
