// The memory that bodies take: who owns a buffer, how it is reused, and how much may be held.
//
// Bodies are too large to leave to the garbage collector. They would force a full collection every
// few dozen requests, and an idle worker would keep them for good. So each body has one owner, who
// must free it or hand it on. A function that "takes over" an argument becomes its owner, whether
// it returns or throws.

import { freeBuffer } from '../../allocator.js';
import { refusal } from '../problems.js';

declare const owned: unique symbol;

/** Bytes whose `ArrayBuffer` nothing else uses, so that it may be overwritten, moved or freed. */
export type Owned = Uint8Array<ArrayBuffer> & { readonly [owned]: true };

/** States that the caller alone uses the buffer behind `bytes`, as with a codec's result. */
export function adopt(bytes: Uint8Array): Owned {
  return bytes as Owned;
}

/** The bytes are not cleared, so the caller must overwrite all that it passes on. */
export function allocate(length: number): Owned {
  return adopt(new Uint8Array(Buffer.allocUnsafeSlow(length).buffer));
}

export function copyOf(bytes: Uint8Array): Owned {
  return adopt(new Uint8Array(bytes));
}

/** A view of the first `length` bytes, which takes over the whole buffer. */
export function truncate(bytes: Owned, length: number): Owned {
  return length === bytes.length ? bytes : adopt(bytes.subarray(0, length));
}

/** Frees a buffer at once. One that has already moved to another thread is left alone. */
export function free({ buffer }: Owned): void {
  freeBuffer(buffer);
}

/** Takes over a chunk from Node's HTTP parser, which copies each into a buffer of its own. */
export function adoptChunk(chunk: Uint8Array): Owned {
  return chunk.length === chunk.buffer.byteLength ? adopt(chunk) : copyOf(chunk);
}

/** Frees a chunk from Node's HTTP parser. */
export function discardChunk(chunk: Uint8Array): void {
  if (chunk.length === chunk.buffer.byteLength) free(adopt(chunk));
}

/** The allocator reuses shorter buffers by itself. */
const MIN_CACHED_BYTES = 8 << 20;
/** Large buffers are made in multiples of this, so that bodies of nearly one size can share them. */
const STEP_BYTES = 1 << 20;
/** A cached buffer may be this much longer than its next body. The budget ignores the excess. */
const MAX_EXCESS = 1.125;
const IDLE_MS = 30_000;

/**
 * Large buffers that requests have finished with, kept for the next. The system allocator maps each
 * of them afresh, and touching new memory takes longer than coding its contents.
 */
export class BufferCache {
  /** Oldest first. */
  readonly #buffers: ArrayBuffer[] = [];
  readonly #timer = setTimeout(() => this.#trim(0), IDLE_MS).unref();
  #bytes = 0;

  constructor(private readonly maxBytes: number) {}

  /** Like `allocate`, so the bytes may be those of an earlier request. */
  take(length: number): Owned {
    if (length < MIN_CACHED_BYTES) return allocate(length);
    const index = this.#buffers.findLastIndex(({ byteLength }) => {
      return byteLength >= length && byteLength <= MAX_EXCESS * length;
    });
    if (index < 0) {
      return truncate(allocate(STEP_BYTES * Math.ceil(length / STEP_BYTES)), length);
    }
    return truncate(this.#remove(index), length);
  }

  /** Takes over `bytes`, to keep or to free. */
  give(bytes: Owned): void {
    const { buffer } = bytes;
    if (buffer.byteLength < MIN_CACHED_BYTES) return free(bytes);
    this.#buffers.push(buffer);
    this.#bytes += buffer.byteLength;
    this.#trim(this.maxBytes);
    this.#timer.refresh();
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#trim(0);
  }

  #trim(maxBytes: number): void {
    while (this.#bytes > maxBytes) free(this.#remove(0));
  }

  #remove(index: number): Owned {
    const [buffer] = this.#buffers.splice(index, 1) as [ArrayBuffer];
    this.#bytes -= buffer.byteLength;
    return adopt(new Uint8Array(buffer));
  }
}

/** What a request costs apart from its bodies. It also bounds how many can wait for a worker. */
const OVERHEAD_BYTES = 16 << 10;
const MAX_SMALL_CLAIM_BYTES = 256 << 10;
/** Small claims always have this much between them, however much the large ones hold. */
const SMALL_RESERVE_BYTES = 16 << 20;

const isSmall = (claim: number) => claim <= MAX_SMALL_CLAIM_BYTES;

/** The memory that requests and their responses may hold between them. */
export class Budget {
  #small = 0;
  #large = 0;

  constructor(private readonly limit: number) {}

  get used(): number {
    return this.#small + this.#large;
  }

  /** Replaces a request's claim of `held` bytes by one for bodies of `bytes`. Returns the new claim. */
  claim(held: number, bytes: number): number {
    const wanted = OVERHEAD_BYTES + bytes;
    if (wanted > held && !this.#hasRoom(held, wanted)) {
      throw refusal('overloaded', 'The service is full. Try again after Retry-After seconds.');
    }
    this.release(held);
    if (isSmall(wanted)) this.#small += wanted;
    else this.#large += wanted;
    return wanted;
  }

  release(held: number): void {
    if (isSmall(held)) this.#small -= held;
    else this.#large -= held;
  }

  #hasRoom(held: number, wanted: number): boolean {
    if (isSmall(wanted)) {
      const room = SMALL_RESERVE_BYTES + Math.max(0, this.limit - this.#large);
      return this.#small - held + wanted <= room;
    }
    // A lone large request passes whatever its size, since no retry would find more room.
    const isAlone = this.#large === (isSmall(held) ? 0 : held);
    return isAlone || this.used - held + wanted <= this.limit;
  }
}
