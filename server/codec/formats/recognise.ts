// Tells what an input is from its content. Any bytes can be packed pages, so each test asks for
// far more than pages would show by chance. Who acts on the result, and when, is decided in
// `verdict.ts` and `../input.ts`.

import { byteChunks, type ByteSource } from '../model/bytes.js';
import { decoderFor, encodingOf, isSpace } from '../model/characters.js';
import { cellsPerPage, type Shape } from '../model/shape.js';
import { foreignFileError } from './foreign.js';
import { PIECE_BYTES } from './format.js';
import { isNpy } from './npy-header.js';
import type { PageFormat } from './table.js';
import { isReading } from './text-numbers.js';

/** `prose` is text without a row of cells, and `foreign` a kind of file that cannot be read. */
export type Content = Exclude<PageFormat, 'bytes'> | 'prose' | 'foreign' | 'unknown';

export const STATE_BYTES =
  'If it is packed pages, state that with --format bytes, or with Content-Type: ' +
  'application/octet-stream.';

/** Enough for every signature, and to see that most binary input is not text. */
export const GLANCE_BYTES = 1024;
/** A title may hold a few control characters, such as a terminal's colour codes. */
const MAX_CONTROLS = 16;
/** Text with control characters must have rows of this many characters in all. */
const CONVINCING_LENGTH = 32;
const MIN_PROSE_LENGTH = 32;
/** So many lines of one number each are a column of cells. The smallest page has as many. */
const MIN_COLUMN_LENGTH = 4;

const PBM_HEADER = /^(?:\s|#.*[\r\n])*P[14](?:(?:\s|#.*[\r\n])+\d+){2}/;

const PGM_HEADER = /^(?:\s|#.*[\r\n])*P[25](?:(?:\s|#.*[\r\n])+\d+){3}/;

/** Only readings can be in this form, so to `recognise` it is foreign. */
export function isPgm(head: Uint8Array): boolean {
  return PGM_HEADER.test(decoderFor(head)(head.subarray(0, PIECE_BYTES), false));
}

/** What the input that starts with `head` looks like. Only its first piece counts. */
export function recognise(head: Uint8Array): Content {
  if (isNpy(head)) return 'npy';
  if (foreignFileError(head)) return 'foreign';
  const piece = head.subarray(0, PIECE_BYTES);
  const { length, controls } = textualStart(piece);
  const text = decoderFor(piece)(piece.subarray(0, length), false);
  if (PBM_HEADER.test(text)) return 'pbm';
  const row = findRow(text, controls ? CONVINCING_LENGTH : 1);
  if (row) return row.includes(',') ? 'csv' : row.includes('\t') ? 'tsv' : 'text';
  const isProse =
    !controls &&
    text.length >= MIN_PROSE_LENGTH &&
    /\p{L}{2}.*[\r\n]/u.test(text.slice(0, GLANCE_BYTES));
  return isProse && !text.includes('\uFFFD') ? 'prose' : 'unknown';
}

/** How far `bytes` can be text, and the number of control characters up to there. */
function textualStart(bytes: Uint8Array): { length: number; controls: number } {
  const encoding = encodingOf(bytes);
  const [step, low] = encoding === 'utf-8' ? [1, 0] : [2, encoding === 'utf-16le' ? 0 : 1];
  // UTF-16 without a byte-order mark is only a guess, which holds as long as the text is ASCII.
  const guessed = step === 2 && bytes[1 - low] === 0;
  let [length, controls] = [0, 0];
  for (; length + step <= bytes.length && controls <= MAX_CONTROLS; length += step) {
    const code = bytes[length + low] as number;
    const isWide = step === 2 && bytes[length + 1 - low] !== 0;
    if (isWide ? guessed : code < 0x20 && !isSpace(code)) controls++;
  }
  return { length, controls };
}

/** A line of mostly numbers, a run of bits or a column's cell, if such lines come to `minLength` characters. */
function findRow(text: string, minLength: number): string | undefined {
  // One byte over and over, even that of "0", is a test pattern of packed pages.
  if (/^(.)\1*$/s.test(text)) return undefined;
  let [length, loneNumbers] = [0, 0];
  for (const [line] of text.matchAll(/[^\r\n]+/g)) {
    if (line.includes('\uFFFD')) continue;
    const words = line.split(/[\s,;|"'[\]]+/).filter(Boolean);
    const numbers = words.filter(isReading).length;
    const isRun = /^[01]{2,}$/.test(words[0] ?? '');
    // A number may have its address or its unit beside it.
    const isColumn = numbers === 1 && words.length <= 2 && ++loneNumbers >= MIN_COLUMN_LENGTH;
    if (!numbers) loneNumbers = 0;
    if (isRun || isColumn || (numbers > 1 && 2 * numbers > words.length)) length += line.length;
    if (length >= minLength) return line;
  }
  return undefined;
}

/** A stream whose start can be looked at before it is read. */
export class Lookahead implements AsyncIterable<Uint8Array> {
  readonly #chunks: AsyncGenerator<Uint8Array, void>;
  #held: Uint8Array[] = [];
  #length = 0;

  constructor(source: ByteSource) {
    this.#chunks = byteChunks(source);
  }

  /** Enough of the start for `recognise`. It does not wait for more of what is plainly binary. */
  async head(): Promise<Uint8Array> {
    const glance = await this.peek(GLANCE_BYTES);
    return textualStart(glance).controls > MAX_CONTROLS ? glance : this.peek(PIECE_BYTES);
  }

  /** A copy of the first `size` bytes, or of all that there are. */
  async peek(size: number): Promise<Uint8Array> {
    while (this.#length < size) {
      // A source may fill the same buffer again, so its last chunk is copied before it goes on.
      const previous = this.#held.pop();
      if (previous) this.#held.push(new Uint8Array(previous));
      const { done, value } = await this.#chunks.next();
      if (done) break;
      this.#held.push(value);
      this.#length += value.length;
    }
    const start = new Uint8Array(Math.min(size, this.#length));
    let at = 0;
    for (const chunk of this.#held) {
      if (at < start.length) start.set(chunk.subarray(0, start.length - at), at);
      at += chunk.length;
    }
    return start;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array, void> {
    try {
      yield* this.#held.splice(0);
      yield* this.#chunks;
    } finally {
      await this.close();
    }
  }

  async close(): Promise<void> {
    await this.#chunks.return();
  }
}

/** A one as `ndarray.tofile` writes it. Wider integers are such bytes too, among more zeros. */
const UNPACKED_ONES = [
  { name: 'one byte a cell', type: "'u1'", one: '\x01' },
  { name: 'one float32 a cell', type: "'<f4'", one: '\0\0\x80\x3f' },
  { name: 'one float64 a cell', type: "'<f8'", one: '\0\0\0\0\0\0\xf0\x3f' },
];

/** Watches bytes go by for the look of an array that was dumped without being packed. */
export class UnpackedCells {
  #candidates = UNPACKED_ONES;
  #length = 0;
  #hasOne = false;

  constructor(readonly shape: Shape) {}

  add(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length && this.#candidates.length; at++) {
      if (bytes[at] !== 0) this.#addNonZero(bytes[at] as number, this.#length + at);
    }
    this.#length += bytes.length;
  }

  #addNonZero(byte: number, offset: number): void {
    this.#hasOne = true;
    const fits = ({ one }: { one: string }) => one.charCodeAt(offset % one.length) === byte;
    if (!this.#candidates.every(fits)) this.#candidates = this.#candidates.filter(fits);
  }

  /** Says so, if the bytes so far have that look and, when they are `complete`, a length to match. */
  describe(complete: boolean): string | undefined {
    const [cells] = this.#candidates;
    if (!cells || !this.#hasOne) return undefined;
    if (complete && this.#length % (cells.one.length * cellsPerPage(this.shape))) return undefined;
    const array = `numpy.fromfile('in.bin', ${cells.type}).reshape(-1, ${this.shape.columns})`;
    return (
      `The input looks like ${cells.name}, but pages are packed eight cells to a byte. Pack it: ` +
      `\`python3 -c "import numpy; numpy.packbits(${array} > 0, axis=1).tofile('out')"\`, with ` +
      `the type that it was written in.`
    );
  }
}
