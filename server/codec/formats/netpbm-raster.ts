import { packRows, unpackRows } from '../kernels/digits.js';
import { ZERO } from '../model/characters.js';
import { bytesPerRow, type Shape } from '../model/shape.js';
import { bytesOf, PIECE_BYTES } from './format.js';

/** The rows of one kind of image, one after another, as they stand in the file. */
class RowBuffer {
  readonly #bytes: Uint8Array;
  #length = 0;

  constructor(readonly rowLength: number) {
    this.#bytes = new Uint8Array(PIECE_BYTES + rowLength);
  }

  get rowCount(): number {
    return Math.floor(this.#length / this.rowLength);
  }

  add(byte: number): void {
    this.#bytes[this.#length++] = byte;
  }

  addAll(bytes: Uint8Array): void {
    this.#bytes.set(bytes, this.#length);
    this.#length += bytes.length;
  }

  takeRows(): Uint8Array {
    const rows = this.#bytes.slice(0, this.rowCount * this.rowLength);
    this.#bytes.copyWithin(0, rows.length, this.#length);
    this.#length -= rows.length;
    return rows;
  }
}

/** Gathers the rasters of a piece, so that the kernels run once for it and not once an image. */
export class BitRaster {
  readonly plain: RowBuffer;
  readonly raw: RowBuffer;
  /** For each plain image, how many rows of either kind precede it. */
  readonly #plainStarts: { plain: number; raw: number }[] = [];

  constructor(readonly shape: Shape) {
    this.plain = new RowBuffer(shape.columns);
    this.raw = new RowBuffer(bytesPerRow(shape));
  }

  startImage(plain: boolean): void {
    if (plain) this.#plainStarts.push({ plain: this.plain.rowCount, raw: this.raw.rowCount });
  }

  addPlain(bit: number): void {
    this.plain.add(ZERO + bit);
  }

  addRaw(bytes: Uint8Array): void {
    this.raw.addAll(bytes);
  }

  /** The rows completed since the last call, packed and in the order of the file. */
  take(): Uint8Array {
    const { columns } = this.shape;
    const { rowLength } = this.raw;
    // The end counts as one more start, to bring out what follows the last.
    this.startImage(true);
    const plain = packRows(this.plain.takeRows(), columns);
    // PBM lets spare bits hold anything. The way through digits clears them.
    const raw =
      columns % 8
        ? packRows(unpackRows(this.raw.takeRows(), columns), columns)
        : this.raw.takeRows();
    const rows = new Uint8Array(plain.length + raw.length);
    let [fromPlain, fromRaw] = [0, 0];
    for (const start of this.#plainStarts.splice(0)) {
      const [toPlain, toRaw] = [start.plain * rowLength, start.raw * rowLength];
      rows.set(plain.subarray(fromPlain, toPlain), fromPlain + fromRaw);
      rows.set(raw.subarray(fromRaw, toRaw), toPlain + fromRaw);
      [fromPlain, fromRaw] = [toPlain, toRaw];
    }
    return rows;
  }
}

/** Gathers the grey levels of a piece, as readings. */
export class GreyRaster {
  readonly #values = new Float32Array(PIECE_BYTES + 1);
  #length = 0;
  #bytesPerGrey = 1;
  /** The first of a level's two bytes, which is the more significant, or -1. */
  #high = -1;

  startImage(_plain: boolean, bytesPerGrey: number): void {
    this.#bytesPerGrey = bytesPerGrey;
  }

  addPlain(grey: number): void {
    this.#values[this.#length++] = grey;
  }

  addRaw(bytes: Uint8Array): void {
    const values = this.#values;
    if (this.#bytesPerGrey === 1) {
      values.set(bytes, this.#length);
      this.#length += bytes.length;
      return;
    }
    let [at, length] = [0, this.#length];
    if (this.#high >= 0) values[length++] = 256 * this.#high + (bytes[at++] as number);
    for (; at + 1 < bytes.length; at += 2) {
      values[length++] = 256 * (bytes[at] as number) + (bytes[at + 1] as number);
    }
    this.#high = bytes[at] ?? -1;
    this.#length = length;
  }

  take(): Uint8Array {
    const values = this.#values.slice(0, this.#length);
    this.#length = 0;
    return bytesOf(values);
  }
}
