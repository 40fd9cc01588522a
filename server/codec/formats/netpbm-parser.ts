import { bytesPerPage, cellsPerPage, isSquare, type Shape } from '../model/shape.js';
import { type EvengridError, quote } from '../model/errors.js';
import {
  asciiBytes,
  CARRIAGE_RETURN,
  decoderFor,
  encodingOf,
  hasUtf8Mark,
  isSpace,
  LINE_FEED,
  type PieceDecoder,
  ZERO,
} from '../model/characters.js';
import { badInput, type PageParser, READINGS_ADVICE } from './format.js';
import { BitRaster, GreyRaster } from './netpbm-raster.js';

const COMMENT = '#'.charCodeAt(0);
const MAX_NUMBER_LENGTH = 20;
const MAX_GREY = 65535;

/** The magic of a plain image, and of a raw one. */
const MAGICS = { PBM: ['P1', 'P4'], PGM: ['P2', 'P5'] };
type Kind = keyof typeof MAGICS;

/** The parts of an image, in order. Only PGM has a maximum. A plain image has cells, and a raw one bytes. */
type Part = 'magic' | 'width' | 'height' | 'maximum' | 'cells' | 'bytes';

/** Reads a sequence of images as netpbm does: PBM as packed rows, or PGM as readings. */
export class NetpbmParser implements PageParser {
  readonly #raster: BitRaster | GreyRaster;
  #started = false;
  #decodeUtf16: PieceDecoder | undefined;
  #part: Part = 'magic';
  #page = 0;
  #word = '';
  #plain = false;
  #width = 0;
  #maximum = 1;
  /** The cells or bytes that the image still lacks. */
  #missing = 0;
  #inComment = false;
  #afterReturn = false;
  #headerHasCrlf = false;

  constructor(
    readonly shape: Shape,
    readonly kind: Kind,
  ) {
    this.#raster = kind === 'PBM' ? new BitRaster(shape) : new GreyRaster();
  }

  take(piece: Uint8Array, last: boolean): Uint8Array {
    const bytes = this.#withoutEncoding(piece, last);
    for (let at = 0; at < bytes.length;) {
      if (this.#part === 'bytes') at += this.#readBytes(bytes.subarray(at, at + this.#missing));
      else this.#readCharacter(bytes[at++] as number);
    }
    if (last && this.#part === 'cells' && this.#word) this.#endWord();
    if (last && (this.#part !== 'magic' || this.#word)) throw this.#cutShort();
    return this.#raster.take();
  }

  /** A plain image is text, so an editor or a shell may have given it a byte-order mark or UTF-16. */
  #withoutEncoding(piece: Uint8Array, last: boolean): Uint8Array {
    const isFirst = !this.#started;
    this.#started = true;
    if (isFirst && encodingOf(piece) !== 'utf-8') this.#decodeUtf16 = decoderFor(piece);
    if (this.#decodeUtf16) return asciiBytes(this.#decodeUtf16(piece, last));
    return isFirst && hasUtf8Mark(piece) ? piece.subarray(3) : piece;
  }

  #readBytes(bytes: Uint8Array): number {
    // One character ends a header, or two where the header's other lines end in CRLF.
    const endsHeader = this.#headerHasCrlf && this.#afterReturn && bytes[0] === LINE_FEED;
    this.#afterReturn = false;
    if (endsHeader) return 1;
    this.#raster.addRaw(bytes);
    this.#advance(bytes.length);
    return bytes.length;
  }

  #readCharacter(byte: number): void {
    if (this.#afterReturn && byte === LINE_FEED) this.#headerHasCrlf = true;
    this.#afterReturn = byte === CARRIAGE_RETURN;
    if (byte === LINE_FEED || byte === CARRIAGE_RETURN) this.#inComment = false;
    else if (byte === COMMENT) this.#inComment = true;
    if (this.#inComment) return;

    if (isSpace(byte)) {
      if (this.#word) this.#endWord();
    } else if (this.#part === 'cells' && this.kind === 'PBM') {
      this.#readBit(byte);
    } else {
      this.#word += String.fromCharCode(byte);
      if (this.#word.length === (this.#part === 'magic' ? 2 : MAX_NUMBER_LENGTH)) this.#endWord();
    }
  }

  #readBit(byte: number): void {
    if (byte !== ZERO && byte !== ZERO + 1) throw this.#stray(String.fromCharCode(byte), '0 or 1');
    this.#raster.addPlain(byte - ZERO);
    this.#advance(1);
  }

  #readGrey(word: string): void {
    if (!isNumber(word) || Number(word) > this.#maximum) {
      throw this.#stray(word, `a whole number up to ${this.#maximum}`);
    }
    this.#raster.addPlain(Number(word));
    this.#advance(1);
  }

  #stray(found: string, expected: string): EvengridError {
    if (found.startsWith('P')) return this.#cutShort();
    const { columns } = this.shape;
    const cell = cellsPerPage(this.shape) - this.#missing;
    const place = `row ${Math.floor(cell / columns)}, column ${cell % columns}`;
    return this.#refuse(`has ${quote(found)} at ${place}, where a cell must be ${expected}`);
  }

  #advance(count: number): void {
    this.#missing -= count;
    if (this.#missing > 0) return;
    this.#part = 'magic';
    this.#page++;
  }

  #endWord(): void {
    const word = this.#word;
    this.#word = '';
    if (this.#part === 'magic') return this.#readMagic(word);
    if (this.#part === 'cells') return this.#readGrey(word);
    const number = Number(word);
    if (!isNumber(word) || (this.#part === 'maximum' && (number < 1 || number > MAX_GREY))) {
      throw this.#refuse(
        `has ${quote(word)} in its ${this.kind} header, where the ${this.#part} belongs`,
      );
    }
    if (this.#part === 'width') {
      this.#width = number;
      this.#part = 'height';
    } else if (this.#part === 'height') {
      this.#readHeight(number);
    } else {
      this.#maximum = number;
      this.#startRaster();
    }
  }

  #readMagic(word: string): void {
    if (!MAGICS[this.kind].includes(word)) throw this.#wrongMagic(word);
    this.#plain = word === MAGICS[this.kind][0];
    if (!this.#plain && this.#decodeUtf16) {
      throw this.#refuse('is a binary image that was saved as UTF-16 text. Copy the file as bytes');
    }
    this.#headerHasCrlf = false;
    this.#part = 'width';
  }

  #readHeight(height: number): void {
    const { shape } = this;
    if (this.#width !== shape.columns || height !== shape.rows) {
      throw this.#refuse(wrongSize(this.#width, height, shape));
    }
    if (this.kind === 'PGM') this.#part = 'maximum';
    else this.#startRaster();
  }

  #startRaster(): void {
    const cells = cellsPerPage(this.shape);
    const bytesPerGrey = this.#maximum > 255 ? 2 : 1;
    const bytes = this.kind === 'PBM' ? bytesPerPage(this.shape) : cells * bytesPerGrey;
    this.#raster.startImage(this.#plain, bytesPerGrey);
    this.#part = this.#plain ? 'cells' : 'bytes';
    this.#missing = this.#plain ? cells : bytes;
  }

  #cutShort(): EvengridError {
    const part = this.#part;
    if (part === 'magic' && this.#word !== 'P') return this.#wrongMagic(this.#word);
    if (part === 'cells' || part === 'bytes') {
      return this.#refuse(`is cut short: its image lacks ${this.#missing} of its ${part}`);
    }
    return this.#refuse(`ends within its ${this.kind} header`);
  }

  #wrongMagic(magic: string): EvengridError {
    const { kind } = this;
    const page = this.#page;
    if (kind === 'PBM' && /^P[23567]$/.test(magic)) {
      const advice = page === 0 && MAGICS.PGM.includes(magic) ? ` ${READINGS_ADVICE}` : '';
      return badInput(
        `Page ${page} is a grey or colour image (${magic}). Convert it to PBM, which has one bit a cell.${advice}`,
      );
    }
    const cure =
      page && !/^P\d/.test(magic)
        ? `Page ${page - 1} may be longer than its header says`
        : 'Check the format';
    return this.#refuse(
      `starts with ${quote(magic)}, but a ${kind} image starts with ${MAGICS[kind].join(' or ')}. ${cure}`,
    );
  }

  #refuse(fault: string): EvengridError {
    return badInput(`Page ${this.#page} ${fault}.`);
  }
}

function wrongSize(width: number, height: number, shape: Shape): string {
  const { rows, columns } = shape;
  if (isSquare(shape)) return `is a ${width}×${height} image, but n=${rows} needs ${rows}×${rows}`;
  const cure = width === rows && height === columns ? '. Exchange rows and columns' : '';
  return `is an image of ${height} rows and ${width} columns, not of ${rows} and ${columns}${cure}`;
}

function isNumber(word: string): boolean {
  return word.length < MAX_NUMBER_LENGTH && /^\d+$/.test(word);
}
