// Adds checksums to a run of sectors, and checks them. A sector may be a single small page, so the
// library hands over many at once.
//
// The library passes the sectors' data end to end. The pages hold each sector as a group: its
// checksum, its data, and then zeros. Both forms start at the same address, and one is turned into
// the other in place.

import { CHECKSUM_BYTES, CHECKSUM_MASK, xxh64 } from './bits/checksum';
import { copyBits } from './bits/stream';

/** Format (Sectors): a sector's size in four bytes, and then its number in six. */
const LABEL_BYTES = 10;
const label = memory.data(16);

function checksumOf(data: usize, size: i32, sector: u64, codeHash: u64): u64 {
  return withLabel(xxh64(data, size, codeHash), size, sector);
}

/** The checksum of a sector whose data has this hash. */
function withLabel(content: u64, size: i32, sector: u64): u64 {
  store<u64>(label, (<u64>size) | (sector << 32));
  store<u16>(label, <u16>(sector >> 32), 8);
  return xxh64(label, LABEL_BYTES, content) & CHECKSUM_MASK;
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

/**
 * Which of `count` numbers from `firstSector` fits the checksum of the group that starts at
 * `firstBit`, or −1. The group is copied to `scratch`, so that it starts on a byte.
 */
export function findSector(
  payload: usize,
  firstBit: i32,
  scratch: usize,
  size: i32,
  firstSector: u64,
  count: i32,
  codeHash: u64,
): i32 {
  copyBits(scratch, 0, payload, firstBit, 8 * (CHECKSUM_BYTES + size));
  const stored = load<u64>(scratch) & CHECKSUM_MASK;
  const content = xxh64(scratch + CHECKSUM_BYTES, size, codeHash);
  for (let index = 0; index < count; index++) {
    if (withLabel(content, size, firstSector + index) == stored) return index;
  }
  return -1;
}
