// The loop that every call shares.
//
// A coder does one call in one direction, such as decoding frames. It is synchronous, and takes its
// input in any number of pieces. `runWhole` gives it everything at once, `runStream` a batch at a
// time, and `parts.ts` starts several at different places. So all three give the same results.

import type { Machine } from '../kernels/machine.js';
import { type Corrections, noCorrections } from '../kernels/reports.js';
import type { Cut } from '../kernels/slicer.js';
import { allocateBytes, type ByteSource, PieceReader, viewOf } from '../model/bytes.js';
import type { SchemeId } from '../model/schemes.js';
import { workLimit } from './failures.js';
import type { Layout } from './layout.js';
import type { Reader } from './reader.js';

/** Where a coder stands. It is plain data, so a coder on another thread can go on from there. */
export interface Position {
  /** The pages that are behind it. */
  page: number;
  /** The scheme of the pages. A decoder of frames leaves it out until it has recognised one. */
  scheme?: SchemeId;
  /** The checksum of the frame before. A part that starts in the middle of a message lacks it. */
  previous?: number;
  /** Where `previous` was lacking: the value that the first frame's header gave for it. */
  assumedPrevious?: number;
  /** Once the last frame has been read: the pages of the message. */
  messagePages?: number;
  /** The byte that pads the message, once some padding has been read. */
  paddingByte?: number;
  /** The length of the whole input, if it is known to end within a page that is not padding. */
  unevenLength?: number;
}

export type Findings = Corrections & Partial<Cut>;

/** What every coder must know of its layout. */
export type Batches = Pick<Layout, 'unit' | 'batchUnits'>;

export abstract class Coder<Kind extends Batches = Layout> {
  readonly corrections: Corrections = noCorrections();
  /** How many seeds have failed. */
  retries = 0;
  /** Where a decoder notes the erased pages that it passes over, if it is given a list. */
  erased?: { firstPage: number; pages: Uint8Array }[];

  constructor(
    /** A decoder of frames replaces it if the pages are in another scheme. */
    public layout: Kind,
    readonly position: Position,
    /** What a coder of frames or sectors reads their pages with. */
    readonly reader?: Reader,
  ) {}

  /** The least input that is of use before the end: one unit's payload, or its pages. */
  abstract readonly unitBytes: number;

  /** The input that the kernels take at once. */
  get batchBytes(): number {
    return this.layout.batchUnits * this.unitBytes;
  }

  /** Sees the whole input first, where that is at hand, and may refuse its length. */
  preview?(input: Uint8Array): void;

  /**
   * Codes the whole units of `input`, or all of it if it is the `last`, and returns their length.
   * If it throws, `output` has only sound bytes from before the fault.
   */
  abstract take(input: Uint8Array, last: boolean, output: Output): number;

  /** Encodes the next `count` pages from the machine's payload, `bits` a page. */
  protected encodePages(machine: Machine, count: number, bits: number, output: Output): void {
    output.appendWith(count * machine.code.pageBytes, (pages) => {
      const done = machine.encode(pages, bits);
      this.retries += machine.takeRetries();
      if (done < count) throw workLimit(machine, this.position.page + done);
    });
  }
}

const NO_BYTES = new Uint8Array(0);
const ZEROS_CHUNK_BYTES = 1 << 20;

/** Collects what a coder makes. A result that was reserved in one piece is never copied. */
export class Output {
  /** A program that owns its process may put an allocator here that does not clear the bytes. */
  static allocate = allocateBytes;

  /** What precedes the buffer. A number stands for so many zeros. */
  #chunks: (Uint8Array<ArrayBuffer> | number)[] = [];
  #buffer = NO_BYTES;
  #used = 0;

  /** Makes room for the next `length` bytes. A new buffer has at least `minLength`. */
  reserve(length: number, minLength = 0): void {
    if (this.#used + length <= this.#buffer.length) return;
    this.#closeBuffer();
    this.#buffer = Output.allocate(Math.max(length, minLength));
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.#buffer.set(bytes, this.#used);
    this.#used += bytes.length;
  }

  /** Has `write` set the next `length` bytes. They count only if it returns. */
  appendWith(length: number, write: (bytes: Uint8Array) => void): void {
    this.reserve(length);
    const isAll = length === this.#buffer.length;
    write(isAll ? this.#buffer : this.#buffer.subarray(this.#used, this.#used + length));
    this.#used += length;
  }

  /** Zeros that were not reserved take no memory until they are handed over. */
  appendZeros(length: number): void {
    if (this.#used + length <= this.#buffer.length) {
      this.#buffer.fill(0, this.#used, (this.#used += length));
    } else {
      this.#closeBuffer();
      this.#chunks.push(length);
    }
  }

  /** Hands over all that it has, in chunks. */
  *drain(): Generator<Uint8Array<ArrayBuffer>> {
    this.#closeBuffer();
    for (const chunk of this.#chunks.splice(0)) {
      if (typeof chunk !== 'number') yield chunk;
      else {
        for (let left = chunk; left > 0; left -= ZEROS_CHUNK_BYTES) {
          yield new Uint8Array(Math.min(left, ZEROS_CHUNK_BYTES));
        }
      }
    }
  }

  /** All that it has, at the start of a buffer of its own that may be longer. */
  view(): Uint8Array<ArrayBuffer> {
    const isInOnePiece = this.#used > 0 && this.#chunks.length === 0;
    return isInOnePiece ? this.#buffer.subarray(0, this.#used) : this.join();
  }

  /** All that it has, in an array that fills its own buffer. */
  join(): Uint8Array<ArrayBuffer> {
    const isFull = this.#used > 0 && this.#used === this.#buffer.length;
    if (isFull && this.#chunks.length === 0) return this.#buffer;
    this.#closeBuffer();
    const lengthOf = (chunk: Uint8Array | number) =>
      typeof chunk === 'number' ? chunk : chunk.length;
    const whole = allocateBytes(
      this.#chunks.reduce<number>((sum, each) => sum + lengthOf(each), 0),
    );
    let at = 0;
    for (const chunk of this.#chunks) {
      if (typeof chunk !== 'number') whole.set(chunk, at);
      at += lengthOf(chunk);
    }
    return whole;
  }

  #closeBuffer(): void {
    if (this.#used) this.#chunks.push(this.#buffer.subarray(0, this.#used));
    this.#buffer = NO_BYTES;
    this.#used = 0;
  }
}

/** What was corrected and, for readings, the cut that was found for the first unit. */
export function findingsOf({ corrections, reader }: Coder<Batches>): Findings {
  const { correctedCells, worstCodeword } = corrections;
  return { correctedCells, worstCodeword, ...reader?.firstCut };
}

/** The findings, with the scheme that the pages are in. */
export function reportOf(coder: Coder) {
  return { scheme: coder.position.scheme ?? coder.layout.code.scheme.id, ...findingsOf(coder) };
}

export function runWhole(coder: Coder<Batches>, input: Uint8Array): Uint8Array<ArrayBuffer> {
  const output = new Output();
  coder.preview?.(input);
  coder.take(input, true, output);
  return output.join();
}

export type Chunks = AsyncGenerator<Uint8Array<ArrayBuffer>>;

/** Holds one batch of input and one of output at a time, however the source is cut. */
export async function* runStream(coder: Coder<Batches>, source: ByteSource): Chunks {
  const reader = new PieceReader(source);
  const output = new Output();
  try {
    for (;;) {
      const { bytes, last } = await reader.peekPiece(coder.batchBytes);
      try {
        reader.skip(coder.take(bytes, last, output));
      } catch (error) {
        yield* output.drain();
        throw error;
      }
      yield* output.drain();
      if (last) return;
    }
  } finally {
    await reader.close();
  }
}

/** A stream with a report on what it has done so far. The report is final once the stream ends. */
export type Reporting<Report> = Chunks & { readonly report: Report };

export function reporting<Report>(chunks: Chunks, report: () => Report): Reporting<Report> {
  return Object.defineProperty(chunks, 'report', { get: report }) as Reporting<Report>;
}

/** A coder whose units all have one size, and each give output of one size. */
export abstract class UnitCoder<Kind extends Batches = Layout> extends Coder<Kind> {
  /** The output of one unit. */
  protected abstract readonly outputBytes: number;

  /** Refuses an input of this length, counted from the start of the call. */
  protected abstract checkLength(length: number): void;

  /** Codes `count` units, which fit a batch. `position` is that of the first. No input follows if `isFinal`. */
  protected abstract convert(
    input: Uint8Array,
    count: number,
    output: Output,
    isFinal: boolean,
  ): void;

  override preview(input: Uint8Array): void {
    this.checkLength(input.length);
  }

  take(input: Uint8Array, last: boolean, output: Output): number {
    const { position, unitBytes, batchBytes } = this;
    const { pages } = this.layout.unit;
    const before = (position.page / pages) * unitBytes;
    const whole = input.length - (input.length % unitBytes);
    output.reserve((whole / unitBytes) * this.outputBytes);
    for (let start = 0; start < whole; start += batchBytes) {
      const end = Math.min(start + batchBytes, whole);
      const count = (end - start) / unitBytes;
      this.checkLength(before + end);
      this.convert(viewOf(input, start, end), count, output, last && end === input.length);
      position.page += count * pages;
    }
    if (last) this.checkLength(before + input.length);
    return last ? input.length : whole;
  }
}
