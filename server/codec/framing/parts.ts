// Shares one large encode or decode among threads, with the bytes and the errors that one would give.
//
// The input is cut into parts of whole units. A part is plain data, and holds the position that its
// coder starts from. Each frame's header has the checksum of the frame before, so a part needs that
// checksum. When encoding, the calling thread works it out, which costs only a hash. When decoding,
// a part assumes that its first header is right. Results are then taken in order, and a part that
// assumed wrongly is run again from the true position, so it ends exactly as it would on one thread.

import { addCorrections, type Corrections, noCorrections } from '../kernels/reports.js';
import { type ByteSource, PieceReader, requireBytes } from '../model/bytes.js';
import { detailsOf, type ErrorCode, type ErrorDetails, EvengridError } from '../model/errors.js';
import type { Parameters } from '../model/parameters.js';
import type { Unit } from '../model/unit.js';
import { type Chunks, Output, type Position, type Reporting, reporting } from './coder.js';
import type { DecodeReport, Framing } from './framing.js';
import { openFraming } from './table.js';

type Direction = 'encode' | 'decode';

export interface Part {
  readonly parameters: Parameters;
  readonly direction: Direction;
  readonly position: Position;
  readonly last: boolean;
  /** It has a buffer to itself, which may be transferred. */
  readonly input: Uint8Array<ArrayBuffer>;
}

export interface PartResult {
  /** The part's input, in case it has to run again. Both buffers may be transferred. */
  readonly input: Uint8Array<ArrayBuffer>;
  readonly output: Uint8Array<ArrayBuffer>;
  /** How much of the input was coded. */
  readonly taken: number;
  readonly position: Position;
  readonly unit: Unit;
  /** The input that a unit takes. */
  readonly unitBytes: number;
  readonly retries: number;
  readonly corrections: Corrections;
  readonly refusal?: { code: ErrorCode; message: string; details: ErrorDetails };
}

export interface Sharing {
  /** About how large a part's input and its pages may be. A part has at least one unit. */
  partBytes: number;
  /** The most parts that are under way at once. */
  concurrency: number;
  /** Runs `runPart` on some thread. */
  run(part: Part): Promise<PartResult>;
  /** Is given the buffer of a part's input, once that cannot have to run again. */
  release?(buffer: ArrayBuffer): void;
}

interface PartsReport extends DecodeReport {
  pageCount: number;
  retries: number;
}

/** Codes one part, on any thread that has loaded the kernels. A refusal is part of the result. */
export function runPart({ parameters, direction, position, last, input }: Part): PartResult {
  const framing = openFraming(parameters);
  const { code } = framing.layout;
  const coder = coderOf(framing, direction, { ...position });
  const output = new Output();
  // A decoder learns the length batch by batch, and gathering those would cost another copy.
  if (direction === 'decode') {
    output.reserve(framing.maxPayloadBytes(Math.ceil(input.length / code.pageBytes)));
  }
  let taken = 0;
  let refusal: PartResult['refusal'];
  try {
    taken = coder.take(input, last, output);
  } catch (error) {
    if (!(error instanceof EvengridError)) throw error;
    refusal = { code: error.code, message: error.message, details: detailsOf(error) };
  }
  const { retries, corrections, unitBytes, layout } = coder;
  const result = { input, taken, unit: layout.unit, unitBytes, retries, corrections, refusal };
  return { ...result, position: coder.position, output: output.view() };
}

function coderOf(framing: Framing, direction: Direction, position?: Position) {
  return direction === 'encode' ? framing.encoder(position) : framing.decoder(position);
}

/** Yields the output in order. The calling thread plans the parameters, copies and hashes. */
export function codeInParts(
  parameters: Parameters,
  direction: Direction,
  input: Uint8Array | ByteSource,
  sharing: Sharing,
): Reporting<PartsReport> {
  const call = new SharedCall(parameters, direction, sharing);
  return reporting(call.run(input), () => ({ ...call.report }));
}

interface Pending {
  part: Part;
  result: Promise<PartResult>;
}

class SharedCall {
  readonly report: PartsReport;
  readonly #framing: Framing;
  /** Where the results that have been taken end. */
  #position: Position;
  #unit: Unit;
  #unitBytes: number;
  readonly #pending: Pending[] = [];

  constructor(
    private readonly parameters: Parameters,
    private readonly direction: Direction,
    private readonly sharing: Sharing,
  ) {
    const framing = openFraming(parameters);
    const { code } = framing.layout;
    const coder = coderOf(framing, direction);
    this.report = { scheme: code.scheme.id, pageCount: 0, retries: 0, ...noCorrections() };
    this.#framing = framing;
    this.#position = coder.position;
    [this.#unit, this.#unitBytes] = [coder.layout.unit, coder.unitBytes];
  }

  async *run(input: Uint8Array | ByteSource): Chunks {
    const reader = new PieceReader(this.#sourceOf(input));
    try {
      // The size of a frame depends on the scheme, so the first frame goes alone to find that.
      while (!this.#position.scheme) {
        const { bytes, last } = await reader.peekPiece(this.#unitBytes);
        const part = this.#partOf(new Uint8Array(bytes), last, this.#position);
        const result = await this.sharing.run(part);
        yield* this.#take(result);
        if (last) return;
        reader.skip(result.taken);
      }
      yield* this.#share(reader);
    } finally {
      await reader.close();
    }
  }

  #sourceOf(input: Uint8Array | ByteSource): ByteSource {
    const filter = this.direction === 'encode' ? this.#framing.filter : undefined;
    if (!ArrayBuffer.isView(input)) return filter?.stream(input) ?? input;
    const whole = requireBytes(input, 'input');
    if (filter) return filter.stream([whole]);
    // This may refuse the length at once, or note in `#position` that it is uneven.
    coderOf(this.#framing, this.direction, this.#position).preview?.(whole);
    return [whole];
  }

  async *#share(reader: PieceReader): Chunks {
    const { partBytes, concurrency } = this.sharing;
    const [unit, unitBytes] = [this.#unit, this.#unitBytes];
    const bytesPerUnit = Math.max(unitBytes, unit.pages * this.#framing.layout.code.pageBytes);
    const units = Math.max(1, Math.floor(partBytes / bytesPerUnit));
    let { page, previous } = this.#position;
    for (let last = false; !last; page += units * unit.pages) {
      let bytes: Uint8Array;
      try {
        ({ bytes, last } = await reader.peekPiece(units * unitBytes));
      } catch (error) {
        // One thread would have met a fault in the earlier parts first.
        while (this.#pending.length) yield* this.#takeNext();
        throw error;
      }
      const { scheme, messagePages, paddingByte } = this.#position;
      const guess = { page, scheme, previous, messagePages, paddingByte };
      // Unlike `slice`, the constructor does not clear the copy before it fills it.
      const part = this.#partOf(new Uint8Array(bytes), last, guess);
      const isChained = this.direction === 'encode' && !last;
      previous = isChained ? this.#framing.chain?.(previous ?? 0, bytes) : undefined;
      reader.skip(bytes.length);
      const result = this.sharing.run(part);
      // If an earlier part fails, nothing waits for this one.
      result.catch(() => undefined);
      this.#pending.push({ part, result });
      if (this.#pending.length >= concurrency) yield* this.#takeNext();
    }
    while (this.#pending.length) yield* this.#takeNext();
  }

  #partOf(input: Uint8Array<ArrayBuffer>, last: boolean, position: Position): Part {
    return { parameters: this.parameters, direction: this.direction, position, last, input };
  }

  async *#takeNext(): Chunks {
    const next = this.#pending.shift();
    if (!next) return;
    const { position: guess, last } = next.part;
    let result = await next.result;
    if (!this.#wasRight(guess, result)) {
      result = await this.sharing.run(this.#partOf(result.input, last, this.#position));
    }
    yield* this.#take(result);
  }

  /** Whether a part would have ended the same from the true position. */
  #wasRight(guess: Position, { position }: PartResult): boolean {
    const { previous, messagePages, paddingByte } = this.#position;
    if (guess.messagePages !== messagePages || guess.paddingByte !== paddingByte) return false;
    if (messagePages !== undefined) return true;
    return (guess.previous ?? position.assumedPrevious ?? previous) === previous;
  }

  *#take(result: PartResult): Generator<Uint8Array<ArrayBuffer>> {
    const { output, position, refusal } = result;
    const { report } = this;
    this.#position = position;
    [this.#unit, this.#unitBytes] = [result.unit, result.unitBytes];
    report.scheme = position.scheme ?? report.scheme;
    report.pageCount = position.page;
    report.retries += result.retries;
    addCorrections(report, result.corrections);
    this.sharing.release?.(result.input.buffer);
    if (output.length) yield output;
    if (refusal) throw new EvengridError(refusal.code, refusal.message, refusal.details);
  }
}
