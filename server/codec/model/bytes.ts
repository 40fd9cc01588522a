// Bytes as callers hand them over: whole, or as a stream of chunks of any size.

import { EvengridError } from './errors.js';

/** Chunks of bytes from anywhere: a Node stream, a web `ReadableStream`, an array. */
export type ByteSource = Source<Uint8Array>;

export type Source<Chunk> = AsyncIterable<Chunk> | Iterable<Chunk>;

/** A `ReadableStream` as Safari has it, with no async iterator. */
interface WebStream<Chunk> {
  getReader(): {
    read(): Promise<{ done: false; value: Chunk } | { done: true }>;
    cancel(): Promise<void>;
    releaseLock(): void;
  };
}

/** Refuses strings, arrays and wider typed arrays, which would be coerced to wrong bytes. */
export function requireBytes(value: Uint8Array, name: string): Uint8Array {
  if (ArrayBuffer.isView(value) && value[Symbol.toStringTag] === 'Uint8Array') return value;
  const isBuffer = typeOf(value).endsWith('ArrayBuffer');
  throw new EvengridError(
    'invalid-body',
    `The ${name} must be a Uint8Array or a Buffer, not ${typeOf(value)}.` +
      (isBuffer ? ' Wrap it as new Uint8Array(buffer), which copies nothing.' : ''),
  );
}

/** The chunks of any source. Like a stream's own iterator, it cancels a stream that is left early. */
export async function* chunksOf<Chunk>(
  source: Source<Chunk> | WebStream<Chunk>,
): AsyncGenerator<Chunk, void> {
  const isObject = typeof source === 'object' && source !== null && !ArrayBuffer.isView(source);
  if (isObject && (Symbol.asyncIterator in source || Symbol.iterator in source)) {
    yield* source;
    return;
  }
  if (!isObject || typeof source.getReader !== 'function') {
    throw new EvengridError(
      'invalid-body',
      `A source must be a stream or a list of Uint8Array chunks, not ${typeOf(source)}.`,
    );
  }
  const reader = source.getReader();
  try {
    for (let next; !(next = await reader.read()).done;) yield next.value;
  } finally {
    // A stream that has failed rejects this too, with the error that is already on its way.
    await reader.cancel().catch(() => undefined);
    reader.releaseLock();
  }
}

/** The chunks of a source, each checked to be bytes. */
export async function* byteChunks(source: ByteSource): AsyncGenerator<Uint8Array, void> {
  for await (const chunk of chunksOf(source)) yield requireBytes(chunk, 'chunk of a stream');
}

/** Such as `Null` or `ArrayBuffer`. Unlike `instanceof`, it knows values from another realm. */
export function typeOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

/** `subarray`, but with no new view of the whole. Short calls would spend a tenth of their time on those. */
export function viewOf(bytes: Uint8Array, start: number, end: number): Uint8Array {
  return start === 0 && end >= bytes.length ? bytes : bytes.subarray(start, end);
}

export function allocateBytes(length: number): Uint8Array<ArrayBuffer> {
  try {
    return new Uint8Array(length);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    const cure = 'Use encodeStream and decodeStream.';
    throw new EvengridError('too-large', `A result of ${length} bytes is too large. ${cure}`);
  }
}

/** The parts as one array. If only one of them has any bytes, that part itself is the result. */
export function joined(parts: Uint8Array[]): Uint8Array {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const only = parts.find((part) => part.length === length);
  if (only) return only;
  const whole = allocateBytes(length);
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** Piece `index` of those of `size` bytes, such as a page. The last may be short. */
export function pieceAt(bytes: Uint8Array, index: number, size: number): Uint8Array {
  return bytes.subarray(index * size, (index + 1) * size);
}

const NO_BYTES = new Uint8Array(0);

/**
 * Reads a source in pieces of the caller's choosing. A piece that lies within one chunk is a view
 * of it. Any other is gathered in a buffer, which is never larger than the largest piece.
 */
export class PieceReader {
  readonly #chunks: AsyncGenerator<Uint8Array>;
  #chunk: Uint8Array = NO_BYTES;
  /** How much of the chunk has been skipped or gathered. */
  #offset = 0;
  #buffer = NO_BYTES;
  /** How many bytes in the buffer come before the rest of the chunk. */
  #gathered = 0;

  constructor(source: ByteSource) {
    this.#chunks = byteChunks(source);
  }

  /** The next `size` bytes, or all that are left. The view holds until the next call. */
  async peek(size: number): Promise<Uint8Array> {
    while (this.#gathered < size) {
      if (this.#offset === this.#chunk.length && !(await this.#nextChunk())) break;
      const bytes = this.#chunk.subarray(this.#offset, this.#offset + size - this.#gathered);
      if (bytes.length === size) return bytes;
      this.#gather(bytes, size);
    }
    return this.#buffer.subarray(0, Math.min(size, this.#gathered));
  }

  /** Passes over bytes that `peek` has just returned. */
  skip(length: number): void {
    const rest = this.#gathered - length;
    if (rest <= this.#offset) {
      // The rest is still in the chunk, so the next piece may need no copy.
      this.#offset -= rest;
      this.#gathered = 0;
    } else {
      this.#buffer.copyWithin(0, length, this.#gathered);
      this.#gathered = rest;
    }
  }

  /** The next `size` bytes at most, and whether the source ends with them. */
  async peekPiece(size: number): Promise<{ bytes: Uint8Array; last: boolean }> {
    const ahead = await this.peek(size + 1);
    return { bytes: ahead.subarray(0, size), last: ahead.length <= size };
  }

  /** Pieces of `size` bytes, then a last one of at most that. An empty source has one, empty. */
  async *pieces(size: number): AsyncGenerator<{ bytes: Uint8Array; last: boolean }> {
    try {
      for (;;) {
        const piece = await this.peekPiece(size);
        yield piece;
        if (piece.last) return;
        this.skip(size);
      }
    } finally {
      await this.close();
    }
  }

  async close(): Promise<void> {
    await this.#chunks.return(undefined);
  }

  async #nextChunk(): Promise<boolean> {
    const next = await this.#chunks.next();
    const { buffer, byteOffset, length } = next.done ? NO_BYTES : next.value;
    // A plain view, since `slice` makes no copy of a Node Buffer.
    this.#chunk = length ? new Uint8Array(buffer, byteOffset, length) : NO_BYTES;
    this.#offset = 0;
    return !next.done;
  }

  #gather(bytes: Uint8Array, pieceSize: number): void {
    const needed = this.#gathered + bytes.length;
    if (needed > this.#buffer.length) {
      const larger = allocateBytes(Math.min(2 * needed, pieceSize));
      larger.set(this.#buffer.subarray(0, this.#gathered));
      this.#buffer = larger;
    }
    this.#buffer.set(bytes, this.#gathered);
    this.#gathered = needed;
    this.#offset += bytes.length;
  }
}
