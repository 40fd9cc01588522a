// Enumerative coding takes a word 16 cells at a time. These tables order the chunks of each weight
// by their value, so those that fit in fewer cells come first.

import { loadInt, storeInt } from '../bits/memory';
import { bitLength } from '../bits/words';

export const CHUNK = 16;

const BINOMIALS = memory.data(17 * 17 * 4, 4);
/** For each binomial: 2^scale over it, rounded up, and that scale. */
const RECIPROCALS = memory.data(17 * 17 * 8, 8);
const SCALES = memory.data(17 * 17);
/** Where each weight starts in `CHUNKS`. */
const STARTS = memory.data(17 * 4, 4);
const CHUNKS = memory.data(2 << CHUNK, 2);
const INDICES = memory.data(2 << CHUNK, 2);

/** Builds the tables, the first time that a code needs them. */
export function prepareChunks(): void {
  if (chunksOfWeight(0, 0)) return;
  for (let cells = 0; cells <= CHUNK; cells++) {
    for (let weight = 0, count = 1; weight <= cells; weight++) {
      setBinomial(17 * cells + weight, count);
      count = (count * (cells - weight)) / (weight + 1);
    }
  }
  // Filling each weight from its end leaves the cursors at the starts.
  for (let weight = 0, end = 0; weight <= CHUNK; weight++) {
    storeInt(STARTS, weight, (end += chunksOfWeight(CHUNK, weight)));
  }
  for (let chunk = (1 << CHUNK) - 1; chunk >= 0; chunk--) {
    const slot = loadInt(STARTS, popcnt(chunk)) - 1;
    storeInt(STARTS, popcnt(chunk), slot);
    store<u16>(CHUNKS + 2 * slot, chunk);
  }
  for (let slot = 0; slot < 1 << CHUNK; slot++) {
    const chunk = <i32>load<u16>(CHUNKS + 2 * slot);
    store<u16>(INDICES + 2 * chunk, slot - loadInt(STARTS, popcnt(chunk)));
  }
}

function setBinomial(index: i32, count: u32): void {
  const scale = 31 + bitLength(count - 1);
  storeInt(BINOMIALS, index, count);
  store<u64>(index << 3, (((<u64>1) << scale) + count - 1) / count, RECIPROCALS);
  store<u8>(index, scale, SCALES);
}

/** The binomial coefficient, for up to 16 cells. */
export function chunksOfWeight(cells: i32, weight: i32): u32 {
  return load<u32>((17 * cells + weight) << 2, BINOMIALS);
}

/** Divides a value below 2^31 by that coefficient, exactly, with a multiplication. */
export function divideByChunks(value: u32, cells: i32, weight: i32): u32 {
  const index = 17 * cells + weight;
  return <u32>((load<u64>(index << 3, RECIPROCALS) * value) >> load<u8>(index, SCALES));
}

export function firstChunkOfWeight(weight: i32): u32 {
  return load<u32>(weight << 2, STARTS);
}

export function chunkAt(slot: u32): u32 {
  return load<u16>(slot << 1, CHUNKS);
}

/** A chunk's place among those of its weight. */
export function indexOfChunk(chunk: u32): u32 {
  return load<u16>(chunk << 1, INDICES);
}
