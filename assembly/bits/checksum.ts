// XXH64, from Yann Collet's specification, and the checksum of frames and sectors built on it.

export const CHECKSUM_BYTES = 6;
export const CHECKSUM_MASK: u64 = (1 << (8 * CHECKSUM_BYTES)) - 1;

const PRIME_1: u64 = 0x9e3779b185ebca87;
const PRIME_2: u64 = 0xc2b2ae3d27d4eb4f;
const PRIME_3: u64 = 0x165667b19e3779f9;
const PRIME_4: u64 = 0x85ebca77c2b2ae63;
const PRIME_5: u64 = 0x27d4eb2f165667c5;

/**
 * Format (Framings): the low 48 bits of the hash of a label, seeded with the hash of its data.
 * @inline
 */
export function checksumWithLabel(
  label: usize,
  labelBytes: i32,
  data: usize,
  size: i32,
  seed: u64,
): u64 {
  return xxh64(label, labelBytes, xxh64(data, size, seed)) & CHECKSUM_MASK;
}

/** A frame's data follows its label. As an `f64`, the result costs the library no BigInt. */
export function frameChecksum(label: usize, labelBytes: i32, size: i32, seed: u64): f64 {
  return <f64>(<i64>checksumWithLabel(label, labelBytes, label + labelBytes, size, seed));
}

export function xxh64(bytes: usize, length: i32, seed: u64): u64 {
  const end = bytes + length;
  let hash = seed + PRIME_5;
  if (length >= 32) {
    let a = seed + PRIME_1 + PRIME_2;
    let b = seed + PRIME_2;
    let c = seed;
    let d = seed - PRIME_1;
    for (; bytes + 32 <= end; bytes += 32) {
      a = mix(a, load<u64>(bytes));
      b = mix(b, load<u64>(bytes, 8));
      c = mix(c, load<u64>(bytes, 16));
      d = mix(d, load<u64>(bytes, 24));
    }
    hash = rotl(a, 1) + rotl(b, 7) + rotl(c, 12) + rotl(d, 18);
    hash = merge(merge(merge(merge(hash, a), b), c), d);
  }
  hash += length;
  for (; bytes + 8 <= end; bytes += 8) {
    hash = rotl(hash ^ mix(0, load<u64>(bytes)), 27) * PRIME_1 + PRIME_4;
  }
  if (bytes + 4 <= end) {
    hash = rotl(hash ^ (<u64>load<u32>(bytes) * PRIME_1), 23) * PRIME_2 + PRIME_3;
    bytes += 4;
  }
  for (; bytes < end; bytes++) hash = rotl(hash ^ (<u64>load<u8>(bytes) * PRIME_5), 11) * PRIME_1;
  hash = (hash ^ (hash >> 33)) * PRIME_2;
  hash = (hash ^ (hash >> 29)) * PRIME_3;
  return hash ^ (hash >> 32);
}

function mix(lane: u64, input: u64): u64 {
  return rotl(lane + input * PRIME_2, 31) * PRIME_1;
}

function merge(hash: u64, lane: u64): u64 {
  return (hash ^ mix(0, lane)) * PRIME_1 + PRIME_4;
}
