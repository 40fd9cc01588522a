// Bits to and from the ASCII digits 0 and 1. Each call may run a vector past its ends.

import { ALL, lowBits } from './words';

const ZERO: i8 = 48;
const ONE: i8 = 49;

/** Packs `count` digits into a stream of bits. */
export function packDigits(digits: usize, bytes: usize, count: i32): void {
  for (let at = 0; at < count; at += 16) {
    const ones = i8x16.eq(v128.load(digits + at), i8x16.splat(ONE));
    store<u16>(bytes + (at >> 3), i8x16.bitmask(ones));
  }
}

export function unpackDigits(bytes: usize, digits: usize, count: i32): void {
  spell(bytes, digits, count, 0x8040201008040201);
}

/** Packs rows of `width` digits as a raster has them: top bit first, and spare bits zero. */
export function packRows(digits: usize, bytes: usize, width: i32, rows: i32): void {
  const rowBytes = (width + 7) >> 3;
  const used = <u32>(width & 7 ? ~lowBits(-width & 7) : ALL);
  for (; rows; rows--, digits += width, bytes += rowBytes) {
    for (let at = 0; at < width; at += 16) {
      const ones = i8x16.eq(v128.load(digits + at), i8x16.splat(ONE));
      const mirrored = i8x16.shuffle(
        ones,
        ones,
        7,
        6,
        5,
        4,
        3,
        2,
        1,
        0,
        15,
        14,
        13,
        12,
        11,
        10,
        9,
        8,
      );
      store<u16>(bytes + (at >> 3), i8x16.bitmask(mirrored));
    }
    store<u8>(bytes + rowBytes - 1, (<u32>load<u8>(bytes + rowBytes - 1)) & used);
  }
}

export function unpackRows(bytes: usize, digits: usize, width: i32, rows: i32): void {
  for (; rows; rows--, digits += width, bytes += (width + 7) >> 3) {
    spell(bytes, digits, width, 0x0102040810204080);
  }
}

/** Byte i of `order` selects the bit that digit i of each eight shows. */
function spell(bytes: usize, digits: usize, count: i32, order: u64): void {
  const selectors = i64x2.splat(order);
  for (let at = 0; at < count; at += 16) {
    const pair = v128.load16_splat(bytes + (at >> 3));
    const spread = i8x16.shuffle(pair, pair, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1);
    const ones = i8x16.eq(v128.and(spread, selectors), selectors);
    v128.store(digits + at, i8x16.sub(i8x16.splat(ZERO), ones));
  }
}
