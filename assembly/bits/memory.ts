// Memory for the kernels. Buffers are allocated once for a code and never freed; `resetHeap` drops
// them all.

/** Kernels work in whole vectors, so they may read and overwrite this far around any buffer. */
export const MARGIN: usize = 64;

const CACHE_LINE: usize = 64;

/** Memory from here up has never been handed out, so it is zero without being touched. */
let cleanFrom: usize = 0;

/** A zeroed buffer that starts on a cache line. */
export function allocate(bytes: i32): usize {
  const size = <usize>bytes + 2 * MARGIN + CACHE_LINE;
  const block = heap.alloc(size);
  if (block < cleanFrom) memory.fill(block, 0, min(size, cleanFrom - block));
  return (block + MARGIN + CACHE_LINE - 1) & ~(CACHE_LINE - 1);
}

export function allocateBits(bits: i32): usize {
  return allocate(wordsFor(bits) << 3);
}

export function resetHeap(): void {
  cleanFrom = max(cleanFrom, heap.alloc(0));
  heap.reset();
}

/** The 64-bit words that hold `bits` bits. */
export function wordsFor(bits: i32): i32 {
  return (bits + 63) >> 6;
}

export function loadWord(words: usize, index: i32): u64 {
  return load<u64>(words + (index << 3));
}

export function storeWord(words: usize, index: i32, value: u64): void {
  store<u64>(words + (index << 3), value);
}

export function loadInt(ints: usize, index: i32): i32 {
  return load<i32>(ints + (index << 2));
}

export function storeInt(ints: usize, index: i32, value: i32): void {
  store<i32>(ints + (index << 2), value);
}

/** Adds one to an integer, and returns it as it was. @inline */
export function increment(ints: usize, index: i32): i32 {
  const value = loadInt(ints, index);
  storeInt(ints, index, value + 1);
  return value;
}
