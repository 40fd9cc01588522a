// Adds checksums to a run of sectors, and checks them. A sector may be a single small page, so the
// library hands over many at once.
//
// The library passes the sectors' data end to end. The pages hold each sector as a group: its
// checksum, its data, and then zeros. Both forms start at the same address, and one is turned into
// the other in place.

import { CHECKSUM_BYTES, CHECKSUM_MASK, checksumWithLabel } from './bits/checksum';

/** Format (Sectors): a sector's size in four bytes, and then its number in six. */
const LABEL_BYTES = 10;
const label = memory.data(16);

function checksumOf(data: usize, size: i32, sector: u64, codeHash: u64): u64 {
  store<u64>(label, (<u64>size) | (sector << 32));
  store<u16>(label, <u16>(sector >> 32), 8);
  return checksumWithLabel(label, LABEL_BYTES, data, size, codeHash);
}

/** Spreads the data of `count` sectors into groups. The last goes first, since they move up. */
export function sealSectors(
  payload: usize,
  count: i32,
  size: i32,
  groupBytes: i32,
  firstSector: u64,
  codeHash: u64,
): void {
  assert(size > 0 && CHECKSUM_BYTES + size <= groupBytes);
  const spare = groupBytes - CHECKSUM_BYTES - size;
  for (let index = count - 1; index >= 0; index--) {
    const group = payload + index * groupBytes;
    const data = group + CHECKSUM_BYTES;
    memory.copy(data, payload + index * size, size);
    if (spare) memory.fill(data + size, 0, spare);
    const checksum = checksumOf(data, size, firstSector + index, codeHash);
    store<u32>(group, <u32>checksum);
    store<u16>(group, <u16>(checksum >> 32), 4);
  }
}

/** The inverse of `sealSectors`. It writes a byte for each sector: 1 if its checksum agrees. */
export function openSectors(
  payload: usize,
  count: i32,
  size: i32,
  groupBytes: i32,
  firstSector: u64,
  codeHash: u64,
  agreements: usize,
): void {
  assert(size > 0 && CHECKSUM_BYTES + size <= groupBytes);
  for (let index = 0; index < count; index++) {
    const group = payload + index * groupBytes;
    const data = group + CHECKSUM_BYTES;
    const checksum = checksumOf(data, size, firstSector + index, codeHash);
    store<bool>(agreements + index, checksum == (load<u64>(group) & CHECKSUM_MASK));
    memory.copy(payload + index * size, data, size);
  }
}
