// The elements of a numpy array as digits. Zero and one each have one pattern of bytes in a type,
// but for the sign of a float's zero, so the bytes are compared and no number is made.

import { ZERO } from '../model/characters.js';
import type { CellType } from './npy-header.js';

const NOT_A_BIT = -1;

/** The two most significant bytes of 1.0, by the float's size. Its other bytes are zero. */
const FLOAT_ONES: Partial<Record<number, number>> = { 2: 0x3c00, 4: 0x3f80, 8: 0x3ff0 };
/** Those bytes in both kinds of long double. */
const LONG_DOUBLE_ONE = 0x3fff;
const WITHOUT_SIGN = 0x7fff;

/** Returns the bit that the element at `at` holds, or `NOT_A_BIT`. */
type BitReader = (bytes: Uint8Array, at: number) => number;

/** Writes the digit of each element. Returns their number, which is short if one is not a bit. */
export type DigitReader = (bytes: Uint8Array, digits: Uint8Array) => number;

/** A reader for the pieces of one array, each of whole elements. */
export function digitReaderFor({ kind, size, bigEndian }: CellType): DigitReader {
  const [lowest, step] = bigEndian ? [size - 1, -1] : [0, 1];
  const byteAt = (bytes: Uint8Array, at: number, rank: number) =>
    bytes[at + lowest + step * rank] as number;
  const pairAt = (bytes: Uint8Array, at: number, rank: number) =>
    byteAt(bytes, at, rank) + 256 * byteAt(bytes, at, rank + 1);
  const areZero = (bytes: Uint8Array, at: number, from: number, to: number) => {
    for (let rank = from; rank < to; rank++) if (byteAt(bytes, at, rank)) return false;
    return true;
  };

  // Any byte but zero is true. Arrays made from Pillow's images hold 255.
  const readBoolean: BitReader = (bytes, at) => (bytes[at] ? 1 : 0);
  const readInteger: BitReader = (bytes, at) => {
    const bit = byteAt(bytes, at, 0);
    return bit <= 1 && areZero(bytes, at, 1, size) ? bit : NOT_A_BIT;
  };
  const one = FLOAT_ONES[size] ?? LONG_DOUBLE_ONE;
  const readFloat: BitReader = (bytes, at) => {
    const top = pairAt(bytes, at, size - 2);
    if (!areZero(bytes, at, 0, size - 2)) return NOT_A_BIT;
    return top === one ? 1 : top & WITHOUT_SIGN ? NOT_A_BIT : 0;
  };
  // On x86 a long double has 10 bytes, which spell out its leading bit, and any padding after them.
  const readExtended: BitReader = (bytes, at) => {
    if (!areZero(bytes, at, 0, 7)) return NOT_A_BIT;
    const [leadingBit, exponent] = [byteAt(bytes, at, 7), pairAt(bytes, at, 8)];
    if (leadingBit === 0x80 && exponent === one) return 1;
    return leadingBit || exponent & WITHOUT_SIGN ? NOT_A_BIT : 0;
  };

  let read = kind === 'b' ? readBoolean : kind === 'f' ? readFloat : readInteger;
  if (size === 12) read = readExtended;
  return (bytes, digits) => {
    // The header does not say which kind 16 bytes are. A one of the x86 kind shows it.
    for (let at = 0; size === 16 && read !== readExtended && at < bytes.length; at += size) {
      if (readExtended(bytes, at) === 1) read = readExtended;
    }
    const count = bytes.length / size;
    for (let index = 0; index < count; index++) {
      const bit = read(bytes, index * size);
      if (bit === NOT_A_BIT) return index;
      digits[index] = ZERO + bit;
    }
    return count;
  };
}

/** The value of one element, for a message. That of a long double depends on the machine. */
export function valueOf({ kind, size, bigEndian }: CellType, element: Uint8Array) {
  const bytes = Uint8Array.from(element);
  const view = new DataView((bigEndian ? bytes : bytes.reverse()).buffer);
  if (kind !== 'f') {
    const value = bytes.reduce((sum, byte) => 256n * sum + BigInt(byte), 0n);
    return kind === 'i' ? BigInt.asIntN(8 * size, value) : value;
  }
  if (size > 8) return undefined;
  if (size > 2) return size === 4 ? view.getFloat32(0) : view.getFloat64(0);
  return valueOfHalf(view.getUint16(0));
}

/** The value of a float16 with these bits. */
export function valueOfHalf(half: number): number {
  const [sign, exponent, fraction] = [half >> 15 ? -1 : 1, (half >> 10) & 31, (half & 1023) / 1024];
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14);
}
