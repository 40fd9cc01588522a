import { packRows, unpackRows } from '../digits.js';
import { concatenate, PIECE_BYTES } from './format.js';

/** Gathers the rasters of P1 and P4 images, so that small ones are packed many at a time. */
export class Raster {
  readonly #held: Uint8Array;
  #length = 0;
  #holdsDigits = false;
  #packed: Uint8Array[] = [];

  constructor(readonly n: number) {
    this.#held = new Uint8Array(PIECE_BYTES + n);
  }

  /** Between images: says whether the next has a digit a cell, or packed rows. */
  expect(digits: boolean): void {
    if (digits !== this.#holdsDigits) this.#pack();
    this.#holdsDigits = digits;
  }

  addDigit(digit: number): void {
    this.#held[this.#length++] = digit;
  }

  addBytes(bytes: Uint8Array): void {
    this.#held.set(bytes, this.#length);
    this.#length += bytes.length;
  }

  /** The rows completed since the last call, which must come after each piece. */
  takeRows(): Uint8Array {
    this.#pack();
    return concatenate(this.#packed.splice(0));
  }

  #pack(): void {
    const { n } = this;
    const rowLength = this.#holdsDigits ? n : Math.ceil(n / 8);
    const rows = this.#held.subarray(0, this.#length - (this.#length % rowLength));
    if (this.#holdsDigits) this.#packed.push(packRows(rows, n));
    // PBM lets spare bits hold anything. The way through digits clears them.
    else this.#packed.push(n % 8 ? packRows(unpackRows(rows, n), n) : rows.slice());
    this.#held.copyWithin(0, rows.length, this.#length);
    this.#length -= rows.length;
  }
}
