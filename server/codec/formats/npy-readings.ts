// The elements of a numpy array as readings. A typed array converts them wherever one can.

import { allocateBytes } from '../model/bytes.js';
import { cellsPerPage } from '../model/shape.js';
import { badInput, BYTES_PER_READING, bytesOf, type PageParser } from './format.js';
import { valueOfHalf } from './npy-cells.js';
import type { Elements } from './npy-elements.js';
import type { CellType } from './npy-header.js';

type View = new (buffer: ArrayBufferLike, offset: number, length: number) => ArrayLike<number>;

const VIEWS: Partial<Record<string, View>> = {
  b1: Uint8Array,
  u1: Uint8Array,
  i1: Int8Array,
  u2: Uint16Array,
  i2: Int16Array,
  u4: Uint32Array,
  i4: Int32Array,
  f8: Float64Array,
};

/** The value of every float16, by its bits. */
let halves: Float32Array | undefined;

export class ReadingArray implements PageParser {
  readonly #held: Float32Array | undefined;

  constructor(readonly elements: Elements) {
    if (elements.header.type.size > 8) {
      throw badInput(
        "The npy array holds long doubles, which differ between machines. Save a.astype('float64').",
      );
    }
    const room = elements.roomForPages(BYTES_PER_READING * cellsPerPage(elements.shape));
    this.#held = room && new Float32Array(room.buffer);
  }

  take(piece: Uint8Array, last: boolean): Uint8Array {
    const { elements } = this;
    const first = elements.count;
    const values = floatsOf(elements.take(piece), elements.header.type);
    if (last) elements.finish();
    if (elements.header.fastest === 'column') return bytesOf(values);
    const held = this.#held;
    if (!held) return new Uint8Array(0);
    const { columns } = elements.shape;
    elements.forEachPlace(first, values.length, (index, row, column) => {
      held[row * columns + column] = values[index] as number;
    });
    return last ? bytesOf(held) : new Uint8Array(0);
  }
}

/** Whole elements as floats. Those that already are, and are aligned, are not copied. */
export function floatsOf(elements: Uint8Array, { kind, size, bigEndian }: CellType): Float32Array {
  let bytes = elements;
  if (bigEndian && size > 1) bytes = swapped(elements, size);
  else if (bytes.byteOffset % size) bytes = new Uint8Array(elements);
  const { buffer, byteOffset } = bytes;
  const count = bytes.length / size;
  if (kind === 'f' && size === 4) return new Float32Array(buffer, byteOffset, count);

  const values = allocateFloats(count);
  const View = VIEWS[kind + size];
  if (View) values.set(new View(buffer, byteOffset, count));
  else if (kind === 'f') readHalves(new Uint16Array(buffer, byteOffset, count), values);
  else readLongs(new Int32Array(buffer, byteOffset, 2 * count), kind === 'i', values);
  // Any byte but zero is true.
  for (let at = 0; kind === 'b' && at < count; at++) values[at] = Math.sign(values[at] as number);
  return values;
}

export function allocateFloats(count: number): Float32Array {
  return new Float32Array(allocateBytes(BYTES_PER_READING * count).buffer);
}

function readHalves(bits: Uint16Array, values: Float32Array): void {
  const table = (halves ??= Float32Array.from({ length: 1 << 16 }, (_, half) => valueOfHalf(half)));
  for (let at = 0; at < bits.length; at++) values[at] = table[bits[at] as number] as number;
}

/** Integers of 64 bits, by their halves, since making a BigInt of each is slow. */
function readLongs(words: Int32Array, signed: boolean, values: Float32Array): void {
  for (let at = 0; at < values.length; at++) {
    const low = words[2 * at] as number;
    const high = words[2 * at + 1] as number;
    // Nearly all readings are small, and those take no arithmetic in floats.
    if (high === 0 && low >= 0) values[at] = low;
    else values[at] = (signed ? high : high >>> 0) * 2 ** 32 + (low >>> 0);
  }
}

/** A copy with the bytes of each element reversed. */
function swapped(bytes: Uint8Array, size: number): Uint8Array {
  const copy = allocateBytes(bytes.length);
  const from = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (size === 2) {
    const to = new Uint16Array(copy.buffer);
    for (let at = 0; at < to.length; at++) to[at] = from.getUint16(2 * at);
  } else {
    // The two words of an element of eight bytes change places.
    const [to, other] = [new Int32Array(copy.buffer), size >> 3];
    for (let at = 0; at < to.length; at++) to[at ^ other] = from.getInt32(4 * at);
  }
  return copy;
}
