// One chunk's worth of enumerative coding. Only the top 30 bits of a rank are ever in hand. They
// pick the weight of the word's last chunk; the remainder of a division picks the chunk, and the
// quotient, with further bits shifted in, is the top of the rank of the rest.

import { chunkAt, indexOfChunk } from './chunks';
import { Share, Split } from './split';

/** A word on its way to or from its rank. */
@unmanaged
export class Ranking {
  top: u32;
  /** The most ones that the chunks not yet taken, or already put, may have. */
  budget: i32;
  /** The address of the rank's lowest bit, in bits from the start of memory. */
  rank: u32;
  word: usize;
}

export const RANKING_BYTES: usize = 16;

export function bitAddress(bits: usize, at: i32): u32 {
  return <u32>(bits << 3) + at;
}

/** Returns the last chunk, and leaves the top of the rank of the rest. @inline */
export function takeChunk(split: Split, ranking: Ranking): u32 {
  const top = ranking.top;
  const weight = split.weightAt(top);
  const share = split.share(weight);
  ranking.budget -= weight;
  const at = ranking.rank + <u32>share.exponent;
  const fresh = (<u32>(load<u64>(at >> 3) >> (at & 7))) & share.mask;
  const inShare = top - share.start;
  const rest = inShare / <u32>share.choices;
  ranking.top = rest * share.mask + rest + fresh;
  return chunkAt(inShare - rest * <u32>share.choices + <u32>share.firstChunk);
}

/** The inverse of `takeChunk`, given the chunk's share. The rank's bits start as zeros. @inline */
export function putChunk(share: Share, ranking: Ranking, chunk: u32): void {
  const top = ranking.top;
  setBits(ranking.rank + <u32>share.exponent, top & share.mask);
  ranking.top =
    (top >> (<u32>share.shift)) * <u32>share.choices + indexOfChunk(chunk) + share.start;
}

/** Writes by halves of words, so that the processor can forward each store to the next load. */
export function setBits(address: u32, bits: u32): void {
  const half = (address >> 5) << 2;
  const shifted = (<u64>bits) << (address & 31);
  store<u32>(half, load<u32>(half) | (<u32>shifted));
  store<u32>(half, load<u32>(half, 4) | (<u32>(shifted >> 32)), 4);
}
