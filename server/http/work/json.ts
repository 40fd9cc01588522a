// JSON bodies: one object, of which one field holds bytes in base64.
//
// As a string, a body would take up to twice its length, its parsed copy as much again, and both
// would stay until the next full collection. So the reader decodes a piece at a time, keeps only
// the start of each string and number, and writes the field's bytes over the text that it has read.
// The grammar is that of RFC 8259, and as in `JSON.parse`, the last of two equal names counts.

import { StringDecoder } from 'node:string_decoder';
import { encodingOf, quote } from '../../codec/internal.js';
import { refusal } from '../problems.js';
import { adopt, allocate, type Owned, truncate } from './memory.js';

/** A multiple of 3, so that base64 can be written piece by piece, and of 2, for UTF-16. */
const PIECE_BYTES = 48 << 10;
/** The most lists, objects and commas in a body. It bounds the reader's depth and its result. */
const MAX_PUNCTUATION = 32;
/** This is more than any name or message needs of a string, or a double of a number's digits. */
const KEPT_CHARACTERS = 800;
/** How far the scanner must see ahead: an escape such as `\u0041`, or a word such as `false`. */
const LONGEST_ESCAPE = 6;

const SPACES = /[ \t\r\n]*/y;
const ZEROS = /0*/y;
const DIGITS = /\d*/y;
const STRING_PIECE = /(?:[^"\\]+|\\u.{4}|\\[^u])*/sy;
const VALID_STRING_START = /^(?:[ !#-[\]-\uffff]+|\\u[\da-fA-F]{4}|\\["\\/bfnrt])*/;
const LITERALS = Object.entries({ true: true, false: false, null: null });

/**
 * Reads an object with base64 in `field`, and at most the `optional` fields beside it. The result's
 * `bytes` are the start of `body`, which is overwritten.
 */
export function readJson(body: Owned, field: string, optional: string[] = []) {
  const reader = new JsonReader(body, field);
  const fields = reader.document();
  if (!(fields instanceof Map)) throw reader.refuse('it is no object');
  const base64: unknown = fields.get(field);
  if (!(base64 instanceof Base64Reader)) {
    throw reader.refuse(`"${field}" is ${base64 === undefined ? 'missing' : 'not a string'}`);
  }
  for (const name of fields.keys() as Iterable<string>) {
    if (name === field || optional.includes(name)) continue;
    throw reader.refuse(`it also has ${quote(name)}. Parameters go in the query string`);
  }
  return { bytes: base64.finish(field), fields: fields as ReadonlyMap<string, unknown> };
}

/** `fields` is ASCII, and ends with an empty string, which stands for `bytes` in base64. */
export function writeJson(fields: object, bytes: Uint8Array): Owned {
  const text = JSON.stringify(fields);
  const json = bufferOf(allocate(text.length + base64Length(bytes.length)));
  const source = bufferOf(bytes);
  let at = json.write(text.slice(0, -2));
  for (let start = 0; start < source.length; start += PIECE_BYTES) {
    at += json.write(source.toString('base64', start, start + PIECE_BYTES), at, 'latin1');
  }
  json.write('"}', at);
  return adopt(json);
}

/** The length of what `writeJson` returns. */
export function jsonLength(fields: object, bytes: number): number {
  return JSON.stringify(fields).length + base64Length(bytes);
}

function base64Length(bytes: number): number {
  return 4 * Math.ceil(bytes / 3);
}

function bufferOf({ buffer, byteOffset, length }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, length);
}

/** A body's characters, in UTF-8 or UTF-16, of which it holds one piece at a time. */
class Scanner {
  readonly #bytes: Buffer;
  readonly #decoder: StringDecoder;
  readonly #isBigEndian: boolean;
  #bytesRead = 0;
  #text = '';
  #at = 0;
  /** The characters that came before `#text`. */
  #passed = 0;

  constructor(body: Owned) {
    const encoding = encodingOf(body);
    this.#bytes = bufferOf(body);
    this.#decoder = new StringDecoder(encoding === 'utf-8' ? 'utf8' : 'utf16le');
    this.#isBigEndian = encoding === 'utf-16be';
  }

  /** How many characters have been passed over. */
  get position(): number {
    return this.#passed + this.#at;
  }

  get atEnd(): boolean {
    this.#refill();
    return this.#at === this.#text.length;
  }

  /** Passes over `word`, if that comes next. */
  skip(word: string): boolean {
    this.#refill();
    const found = this.#text.startsWith(word, this.#at);
    if (found) this.#at += word.length;
    return found;
  }

  /** Passes over all that a sticky `pattern` matches, hands it on in pieces, and returns its length. */
  skipAll(pattern: RegExp, take?: (piece: string) => void): number {
    for (let length = 0; ;) {
      this.#refill();
      const start = (pattern.lastIndex = this.#at);
      pattern.test(this.#text);
      this.#at = pattern.lastIndex;
      if (this.#at === start) return length;
      take?.(this.#text.slice(start, this.#at));
      length += this.#at - start;
    }
  }

  /** Decodes the next piece, unless a whole escape or word is sure to be in view. */
  #refill(): void {
    while (this.#text.length - this.#at < LONGEST_ESCAPE && this.#bytesRead < this.#bytes.length) {
      const piece = this.#bytes.subarray(this.#bytesRead, (this.#bytesRead += PIECE_BYTES));
      if (this.#isBigEndian) piece.subarray(0, piece.length & ~1).swap16();
      this.#text = this.#text.slice(this.#at) + this.#decoder.write(piece);
      if (this.#bytesRead >= this.#bytes.length) this.#text += this.#decoder.end();
      this.#passed += this.#at;
      this.#at = 0;
    }
  }
}

/** Parses by recursive descent. An object becomes a `Map`, and the string of `field` its reader. */
class JsonReader {
  readonly #scanner: Scanner;
  #punctuation = 0;

  constructor(
    private readonly body: Owned,
    private readonly field: string,
  ) {
    this.#scanner = new Scanner(body);
  }

  document(): unknown {
    const isCut = encodingOf(this.body) !== 'utf-8' && this.body.length % 2 !== 0;
    if (isCut) throw this.#invalidAt(this.body.length >> 1);
    this.#scanner.skip('\ufeff');
    this.#scanner.skipAll(SPACES);
    if (this.#scanner.atEnd) throw this.refuse('it is empty');
    const value = this.#value(this.field);
    this.#scanner.skipAll(SPACES);
    this.#require(this.#scanner.atEnd);
    return value;
  }

  refuse(fault: string): Error {
    return refusal('invalid-body', `The body must be {"${this.field}": "<base64>"}, but ${fault}.`);
  }

  #value(base64Field?: string): unknown {
    if (this.#skip('"')) return this.#shortString();
    if (this.#skip('{')) return this.#object(base64Field);
    if (this.#skip('[')) return this.#items(']', () => this.#value());
    const literal = LITERALS.find(([word]) => this.#scanner.skip(word));
    return literal ? literal[1] : this.#number();
  }

  #object(base64Field: string | undefined): Map<string, unknown> {
    const entry = (): [string, unknown] => {
      this.#require(this.#skip('"'));
      const name = this.#shortString();
      this.#require(this.#skip(':'));
      if (name !== base64Field || !this.#skip('"')) return [name, this.#value()];
      const base64 = new Base64Reader(this.body);
      this.#string((piece) => base64.take(piece));
      return [name, base64];
    };
    return new Map(this.#items('}', entry));
  }

  #items<Item>(closing: string, read: () => Item): Item[] {
    const items: Item[] = [];
    if (this.#skip(closing)) return items;
    do {
      if (++this.#punctuation > MAX_PUNCTUATION) throw this.refuse('it holds lists or many fields');
      items.push(read());
    } while (this.#skip(','));
    this.#require(this.#skip(closing));
    return items;
  }

  /** Reads on from an opening quote, and hands on the string in pieces, without its escapes. */
  #string(take: (piece: string) => void): void {
    this.#scanner.skipAll(STRING_PIECE, (piece) => take(this.#unescape(piece)));
    this.#require(this.#scanner.skip('"'));
  }

  #unescape(piece: string): string {
    try {
      return JSON.parse(`"${piece}"`) as string;
    } catch {
      const valid = VALID_STRING_START.exec(piece)?.[0] ?? '';
      throw this.#invalidAt(this.#scanner.position - piece.length + valid.length);
    }
  }

  #shortString(): string {
    let text = '';
    this.#string((piece) => (text = extend(text, piece)));
    return text;
  }

  #number(): number {
    const scanner = this.#scanner;
    const sign = scanner.skip('-') ? '-' : '';
    const whole = this.#digits();
    this.#require(whole.zeros === 0 || whole.length === 1);
    const fraction = scanner.skip('.') ? this.#digits() : { zeros: 0, significant: '' };
    let exponent = 0;
    if (scanner.skip('e') || scanner.skip('E')) {
      const direction = scanner.skip('+') || !scanner.skip('-') ? 1 : -1;
      exponent = direction * Math.min(Number(this.#digits().significant), 2 ** 40);
    }
    // The number is written again with the point before its first significant digit.
    if (whole.zeros) return Number(`${sign}0.${fraction.significant}e${exponent - fraction.zeros}`);
    const digits = whole.significant + '0'.repeat(Math.min(fraction.zeros, KEPT_CHARACTERS));
    return Number(`${sign}0.${digits}${fraction.significant}e${exponent + whole.length}`);
  }

  /** Reads one digit or more. */
  #digits(): { length: number; zeros: number; significant: string } {
    let significant = '';
    const zeros = this.#scanner.skipAll(ZEROS);
    const rest = this.#scanner.skipAll(DIGITS, (run) => (significant = extend(significant, run)));
    this.#require(zeros + rest > 0);
    return { length: zeros + rest, zeros, significant };
  }

  #skip(mark: string): boolean {
    this.#scanner.skipAll(SPACES);
    return this.#scanner.skip(mark);
  }

  #require(holds: boolean): void {
    if (!holds) throw this.#invalidAt(this.#scanner.position);
  }

  #invalidAt(position: number): Error {
    return this.refuse(`it is not valid JSON at character ${position + 1}`);
  }
}

function extend(text: string, piece: string): string {
  return text + piece.slice(0, KEPT_CHARACTERS - text.length);
}

/**
 * Decodes base64 that arrives in pieces, and may be wrapped, unpadded or URL-safe. Node alone would
 * skip whatever it cannot read. A fault waits for `finish`, since a later field may replace this one.
 */
class Base64Reader {
  readonly #target: Buffer;
  #length = 0;
  #characters = 0;
  /** The digits past the last whole group of four. */
  #leftover = '';
  #pads = 0;
  #firstPad = 0;
  #fault: string | undefined;

  constructor(private readonly body: Owned) {
    this.#target = bufferOf(body);
  }

  take(piece: string): void {
    this.#fault ??= this.#decode(piece);
    this.#characters += piece.length;
  }

  finish(field: string): Owned {
    const fault = this.#fault ?? this.#faultOfEnding();
    if (fault) throw refusal('invalid-body', `"${field}" is not base64: ${fault}.`);
    this.#write(this.#leftover);
    return truncate(this.body, this.#length);
  }

  #decode(piece: string): string | undefined {
    const stray = /[^\w+/= \t\r\n-]/u.exec(piece);
    if (stray)
      return `it has ${quote(stray[0])} at character ${this.#characters + stray.index + 1}`;

    const padAt = this.#pads ? 0 : piece.indexOf('=');
    const digits = this.#leftover + withoutSpaces(padAt < 0 ? piece : piece.slice(0, padAt));
    const whole = digits.length & ~3;
    this.#write(digits.slice(0, whole));
    this.#leftover = digits.slice(whole);
    if (padAt < 0) return undefined;

    const padding = withoutSpaces(piece.slice(padAt));
    this.#firstPad ||= this.#characters + padAt + 1;
    this.#pads += padding.length;
    if (/[^=]/.test(padding)) return `it goes on after the "=" at character ${this.#firstPad}`;
    return undefined;
  }

  #faultOfEnding(): string | undefined {
    const count = this.#leftover.length;
    if (this.#pads && this.#pads !== (4 - count) % 4)
      return 'its padding does not match its length';
    // The bits of the last digit that no byte takes are zero, unless digits were lost.
    const endings = [undefined, '', 'AQgw', 'AEIMQUYcgkosw048'][count];
    if (endings?.includes(this.#leftover.slice(-1)) === false)
      return 'it ends in the middle of a byte';
    return undefined;
  }

  #write(digits: string): void {
    this.#length += this.#target.write(digits, this.#length, 'base64');
  }
}

function withoutSpaces(text: string): string {
  // Looking for each character is many times quicker than a pattern that finds none.
  const hasSpaces = [' ', '\t', '\r', '\n'].some((space) => text.includes(space));
  return hasSpaces ? text.replace(/\s+/g, '') : text;
}
