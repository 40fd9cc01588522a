// The framing whose payload is text: one `0` or `1` for each payload bit of each page.

import { type ByteSource, PieceReader } from '../model/bytes.js';
import { packDigits, unpackDigits } from '../kernels/digits.js';
import { EvengridError, quote } from '../model/errors.js';
import { asciiBytes, decoderFor, type PieceDecoder } from '../model/characters.js';
import type { Framing } from './framing.js';
import type { Choice } from './layout.js';
import { type Alphabet, unframed } from './unframed.js';

const PIECE_BYTES = 64 << 10;

/** Keeps the digits of a text that arrives in pieces. */
class DigitFilter {
  #decode: PieceDecoder | undefined;
  #digits = 0;

  take(bytes: Uint8Array, last: boolean): Uint8Array {
    this.#decode ??= decoderFor(bytes);
    const text = this.#decode(bytes, last).replace(/\s+/g, '');
    const stray = /[^01]/u.exec(text);
    if (stray) {
      throw new EvengridError(
        'invalid-body',
        `Under framing=bits the payload is 0s, 1s and white space, but ${quote(stray[0])} ` +
          `stands after ${this.#digits + stray.index} bits.`,
      );
    }
    this.#digits += text.length;
    return asciiBytes(text);
  }
}

function filterWhole(payload: Uint8Array): Uint8Array {
  const filter = new DigitFilter();
  const digits = new Uint8Array(payload.length);
  let length = 0;
  for (let start = 0; start < payload.length; start += PIECE_BYTES) {
    const end = start + PIECE_BYTES;
    const piece = filter.take(payload.subarray(start, end), end >= payload.length);
    digits.set(piece, length);
    length += piece.length;
  }
  return digits.subarray(0, length);
}

async function* filterStream(source: ByteSource): AsyncGenerator<Uint8Array> {
  const filter = new DigitFilter();
  for await (const { bytes, last } of new PieceReader(source).pieces(PIECE_BYTES)) {
    yield filter.take(bytes, last);
  }
}

const DIGITS: Alphabet = {
  symbols: 'bits',
  bitsPerSymbol: 1,
  filter: { whole: filterWhole, stream: filterStream },
  toBits: packDigits,
  fromBits: unpackDigits,
};

export function bits(choice: Choice): Framing {
  return unframed(choice, DIGITS);
}
