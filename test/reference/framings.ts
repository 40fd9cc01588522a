// "Framings" in docs/format.md.
import xxhash from 'xxhash-wasm';
import { decodePage } from './code.js';
import type { Code } from './codes.js';
import {
  type Bits,
  bytesOf,
  Damaged,
  damagedIf,
  fieldOf,
  pageBytesOf,
  pagesOf,
  range,
  valueOf,
  weight,
} from './conventions.js';
import { nameOf } from './parameters.js';
import type { Corrections } from './parity.js';
import type { ParityPages } from './parity-pages.js';

const { h64, h64Raw } = await xxhash();

/** Stored bytes, which are repaired and decoded a page at a time, from the front. */
export class Input {
  readonly corrections: Corrections = { correctedCells: 0, worstCodeword: 0 };

  constructor(
    readonly code: Code,
    public rest: Uint8Array,
    readonly parityPages?: ParityPages,
  ) {}

  /** The whole pages that are left. */
  get pageCount(): number {
    return Math.floor(this.rest.length / pageBytesOf(this.code));
  }

  requireWholePages(): void {
    const partial = this.rest.length % pageBytesOf(this.code) > 0;
    damagedIf(partial, 'The bytes are not whole pages', 'partial');
  }

  /** The payload bits of the next pages. */
  take(pageCount: number): Bits {
    const { code, corrections } = this;
    if (pageCount > this.pageCount) {
      this.requireWholePages();
      throw new Damaged('missing', 'Pages are missing');
    }
    const bytes = this.rest.subarray(0, pageCount * pageBytesOf(code));
    this.rest = this.rest.subarray(bytes.length);
    return pagesOf(bytes, code).flatMap((stored) => {
      const repaired = code.codewords?.repair(stored);
      corrections.correctedCells += repaired?.correctedCells ?? 0;
      corrections.worstCodeword = Math.max(corrections.worstCodeword, repaired?.worstCodeword ?? 0);
      return decodePage(code, repaired?.page ?? stored).payload;
    });
  }

  /** Corrects the unit at the front, of d data and q parity pages, and lets `read` take all d. */
  takeUnit<Result>(d: number, q: number, read: (data: Input) => Result): Result {
    const { code, corrections, parityPages } = this;
    if (!parityPages) return read(this);
    const size = (d + q) * pageBytesOf(code);
    const corrected = parityPages.correct(this.rest.subarray(0, size), d);
    const data = new Input(code, corrected.data);
    const result = read(data);
    damagedIf(data.rest.length > 0, 'The unit has fewer data pages', 'length');
    this.rest = this.rest.subarray(size);
    corrections.correctedCells += corrected.correctedCells;
    corrections.worstCodeword = Math.max(corrections.worstCodeword, corrected.worstCodeword);
    return result;
  }
}

export function decodeBits(input: Input): Uint8Array {
  input.requireWholePages();
  return new TextEncoder().encode(input.take(input.pageCount).join(''));
}

export function decodeBlocks(input: Input): Uint8Array {
  input.requireWholePages();
  return Uint8Array.from(range(input.pageCount).flatMap(() => [...bytesOf(input.take(1))]));
}

export function hashesOf(code: Code, data: Uint8Array, label: Uint8Array) {
  const key = h64(nameOf(code.scheme, code), 0n);
  const content = h64Raw(data, key);
  return { key, content, checksum: Number(h64Raw(label, content) % 2n ** 48n) };
}

/** Returns the checksum at the start of `bits`, if it agrees. */
function check(code: Code, bits: Bits, data: Uint8Array, label: Uint8Array): number {
  const { checksum } = hashesOf(code, data, label);
  damagedIf(checksum !== valueOf(bits.slice(0, 48)), 'The checksum disagrees', 'checksum');
  return checksum;
}

/** The first result that is not damaged. Otherwise the first attempt's error is thrown. */
function firstIntact<Result>(attempts: (() => Result)[]): Result {
  const errors = [];
  for (const attempt of attempts) {
    try {
      return attempt();
    } catch (error) {
      if (!(error instanceof Damaged)) throw error;
      errors.push(error);
    }
  }
  throw errors[0] ?? new Damaged('missing', 'Pages are missing');
}

/** The next frame, through checks 1 and 2. */
function readFrame(input: Input) {
  const { code, parityPages } = input;
  if (!parityPages) return readDataPages(input, Math.ceil(131072 / code.k));
  const { D } = parityPages;
  const size = pageBytesOf(code);
  const stretch = Math.min(input.pageCount, D + parityPages.inFrame(D));
  const isBlank = (x: number) =>
    blankByteOf(input, input.rest.subarray(x * size, (x + 1) * size)) !== undefined;
  const fitting = (pages: number) =>
    range(D + 1).findLast((d) => d + parityPages.inFrame(d) <= pages) ?? 0;
  const likeliest = fitting(range(stretch).findLastIndex((x) => !isBlank(x)) + 1);
  const splits = [...new Set([likeliest, likeliest + 1, fitting(stretch)])];
  return firstIntact(
    splits
      .filter((d) => d > 0 && d <= fitting(stretch))
      .map(
        (d) => () => input.takeUnit(d, parityPages.inFrame(d), (data) => readDataPages(data, D)),
      ),
  );
}

/** The frame in the next data pages, where a full one has F. */
function readDataPages(input: Input, F: number) {
  const { k } = input.code;
  const pagesFor = (length: number) => Math.ceil((8 * (16 + length)) / k);
  const fullLength = Math.floor((F * k) / 8) - 16;
  const start = input.take(pagesFor(0));
  const number = (from: number, to: number) => valueOf(start.slice(8 * from, 8 * (to + 1)));

  const length = number(6, 8);
  damagedIf(length > fullLength, 'The length is more than a frame holds', 'length');
  const bytes = bytesOf(start.concat(input.take(pagesFor(length) - pagesFor(0))));
  const data = bytes.slice(16, 16 + length);
  return {
    checksum: check(input.code, start, data, bytes.slice(6, 16)),
    full: length === fullLength,
    version: number(9, 9) % 128,
    last: number(9, 9) >= 128,
    previous: number(10, 15),
    data,
  };
}

/** The byte to which a piece is blank, if it is. */
function blankByteOf({ code, parityPages }: Input, piece: Uint8Array): number | undefined {
  const rowBytes = Math.ceil(code.C / 8);
  const madeUp = (byte: number) => {
    const bytes = new Uint8Array(pageBytesOf(code)).fill(byte);
    bytes.set(piece);
    return pagesOf(bytes, code)[0];
  };
  const cells = Math.floor(piece.length / rowBytes) * code.C + 8 * (piece.length % rowBytes);
  const blank = 2 * weight(madeUp(0).flat()) > cells ? 0xff : 0;
  const cleared = blank & (0xff << (8 * rowBytes - code.C));
  const exact = piece.every(
    (byte, x) => byte === blank || (byte === cleared && (x + 1) % rowBytes === 0),
  );
  if (exact || code.codewords?.isErased(madeUp(blank), blank & 1)) return blank;
  return parityPages?.isBlank(madeUp(blank), cells, blank & 1) ? blank : undefined;
}

function isPadding(input: Input): boolean {
  const { code, rest } = input;
  const size = pageBytesOf(code);
  const bytes = range(Math.ceil(rest.length / size)).map((x) =>
    blankByteOf(input, rest.subarray(x * size, (x + 1) * size)),
  );
  return bytes.every((byte) => byte !== undefined && byte === bytes[0]);
}

export function decodeFrames(input: Input): Uint8Array {
  let data: number[] = [];
  for (let previous = 0; ;) {
    const frame = readFrame(input);
    damagedIf(frame.version !== 1, `The version is ${frame.version}`, 'version');
    damagedIf(frame.previous !== previous, 'The frame follows another', 'previous');
    const wellPlaced = frame.last ? isPadding(input) : frame.full && input.rest.length > 0;
    if (!wellPlaced) {
      input.requireWholePages();
      throw new Damaged('end', 'The message does not end at its last frame');
    }
    data = [...data, ...frame.data];
    if (frame.last) return Uint8Array.from(data);
    previous = frame.checksum;
  }
}

export const labelOf = (S: number, number: number): Uint8Array =>
  bytesOf([...fieldOf(S, 32), ...fieldOf(number, 48)]);

export function decodeSectors(input: Input, sector?: number, firstSector = 0): Uint8Array {
  const { k } = input.code;
  const S = sector ?? Math.floor((Math.ceil(56 / k) * k) / 8) - 6;
  const d = Math.ceil((8 * (6 + S)) / k);
  const q = input.parityPages?.inSector(d) ?? 0;
  const pageCount = d + q;
  const whole = input.rest.length % (pageCount * pageBytesOf(input.code)) === 0;
  damagedIf(!whole, 'The bytes are not whole sectors', 'partial');
  const sectors = range(input.pageCount / pageCount).flatMap((x) => {
    const bits = input.takeUnit(d, q, (pages) => pages.take(d));
    const data = bytesOf(bits).slice(6, 6 + S);
    check(input.code, bits, data, labelOf(S, firstSector + x));
    return [...data];
  });
  return Uint8Array.from(sectors);
}

/** The code under which the first frame's checksum agrees. */
export function recognise(codes: Code[], bytes: Uint8Array, parityPages?: ParityPages): Code {
  for (const code of codes) {
    try {
      readFrame(new Input(code, bytes, parityPages));
      return code;
    } catch (error) {
      if (!(error instanceof Damaged)) throw error;
    }
  }
  throw new Damaged('checksum', 'The first checksum agrees under no scheme');
}
