// Units of data pages and parity pages in the checked kernels, for the tests of both.

import { checkedBinary, loadChecked } from '../support/checked.js';
import { limitsOf, packPage, type Rules, shapeOf, unpackPages } from '../support/checker.js';
import { randomBytes } from '../support/payloads.js';

const build = await loadChecked(await checkedBinary());

export interface Cut {
  threshold: number;
  onesHigh: boolean;
}

export interface Corrected {
  intact: boolean;
  correctedCells: number;
  worstCodeword: number;
  data: Uint8Array;
}

/** Numbers between 0 and 1. */
export function randomNumbers(count: number, seed: number): Float64Array {
  const words = new Uint32Array(randomBytes(4 * count, seed).buffer);
  return Float64Array.from(words, (word) => (word + 0.5) / 2 ** 32);
}

/** Pages are given and returned as their cells in reading order, one an element. */
export class Units {
  readonly rows: number;
  readonly columns: number;
  readonly pageCells: number;
  readonly slots: number;
  private readonly pageBytes: number;
  private readonly exports: WebAssembly.Exports;
  private readonly report: number;

  constructor(
    readonly rules: Rules,
    maxDataPages: number,
    maxParityPages: number,
  ) {
    const imports = { ...build.imports(), host: { randomWord: () => 0 } };
    this.exports = new WebAssembly.Instance(build.module, imports).exports;
    ({ rows: this.rows, columns: this.columns } = shapeOf(rules));
    this.pageCells = this.rows * this.columns;
    this.pageBytes = this.rows * Math.ceil(this.columns / 8);
    const kind = rules.m ? 1 : rules.transitions === undefined ? 0 : 2;
    const limits = [limitsOf(rules), limitsOf(rules, 'column')].flatMap(({ min, max }) => [
      min,
      max,
    ]);
    this.call('setConstraint', kind, this.rows, this.columns, Number(rules.m ?? 0), ...limits);
    this.slots = this.call('slotsPerPage');
    if (maxParityPages) this.call('prepareParityPages', maxDataPages, maxParityPages);
    this.call('prepareReadings', maxDataPages + maxParityPages);
    this.report = this.call('allocate', 12);
  }

  call(name: string, ...args: (number | boolean)[]): number {
    return (this.exports[name] as (...args: unknown[]) => number)(...args);
  }

  private get buffer(): ArrayBuffer {
    return (this.exports.memory as WebAssembly.Memory).buffer;
  }

  /** Each input gets a buffer of its own size, so that the checked build sees a stray access. */
  put(input: Uint8Array | Float32Array): number {
    const at = this.call('allocate', input.byteLength);
    new Uint8Array(this.buffer).set(
      new Uint8Array(input.buffer, input.byteOffset, input.byteLength),
      at,
    );
    return at;
  }

  private room(pages: number): number {
    return this.call('allocate', pages * this.pageBytes);
  }

  private take(at: number, pages: number): Uint8Array {
    return new Uint8Array(this.buffer, at, pages * this.pageBytes).slice();
  }

  pack(cells: Uint8Array): Uint8Array {
    const rows = Array.from({ length: cells.length / this.columns }, (_, row) =>
      cells.subarray(row * this.columns, (row + 1) * this.columns),
    );
    return packPage(rows);
  }

  unpack(pages: Uint8Array): Uint8Array {
    return new Uint8Array(Buffer.concat(unpackPages(pages, this.rules).flat()));
  }

  /** The code takes any cells, so these need not keep the limits. */
  randomData(pages: number, shareOfOnes: number, seed: number): Uint8Array {
    return randomBytes(pages * this.pageCells, seed).map((byte) => +(byte < 256 * shareOfOnes));
  }

  /** The stored parity pages, or nothing if they were refused. */
  parityOf(data: Uint8Array, parityPages: number): Uint8Array | undefined {
    const parity = this.room(parityPages);
    const dataPages = data.length / this.pageCells;
    const written = this.call(
      'writeParityPages',
      this.put(this.pack(data)),
      dataPages,
      parity,
      parityPages,
    );
    return written ? this.take(parity, parityPages) : undefined;
  }

  write(data: Uint8Array, parityPages: number): Uint8Array {
    const parity = this.parityOf(data, parityPages);
    if (!parity) throw new Error('The parity pages were refused.');
    return new Uint8Array(Buffer.concat([data, this.unpack(parity)]));
  }

  /** `spareBits` is ORed into the last byte of each row. */
  correct(unit: Uint8Array, parityPages: number, spareBits = 0): Corrected {
    const dataPages = unit.length / this.pageCells - parityPages;
    const rowBytes = this.pageBytes / this.rows;
    const stored = this.pack(unit).map((byte, at) =>
      (at + 1) % rowBytes ? byte : byte | spareBits,
    );
    const data = this.put(stored.subarray(0, dataPages * this.pageBytes));
    const parity = this.put(stored.subarray(dataPages * this.pageBytes));
    this.call('correctUnit', data, dataPages, parity, parityPages, this.report);
    return this.corrected(data, dataPages);
  }

  slice(values: Float32Array, { threshold, onesHigh }: Cut): Uint8Array {
    const pages = values.length / this.pageCells;
    const rasters = this.room(pages);
    this.call('sliceReadings', this.put(values), pages, threshold, onesHigh, rasters);
    return this.take(rasters, pages);
  }

  findCuts(values: Float32Array, parityPages: number): Cut[] {
    const list = this.call('allocate', 24 * 8);
    const dataPages = values.length / this.pageCells - parityPages;
    const count = this.call('findCuts', this.put(values), dataPages, parityPages, list);
    const view = new DataView(this.buffer, list);
    return Array.from({ length: count }, (_, index) => ({
      threshold: view.getFloat32(8 * index, true),
      onesHigh: view.getInt32(8 * index + 4, true) === 1,
    }));
  }

  decodeReadings(
    values: Float32Array,
    parityPages: number,
    { threshold, onesHigh }: Cut,
  ): Corrected {
    const dataPages = values.length / this.pageCells - parityPages;
    const data = this.room(dataPages);
    this.call(
      'decodeReadings',
      this.put(values),
      dataPages,
      parityPages,
      threshold,
      onesHigh,
      data,
      this.report,
    );
    return this.corrected(data, dataPages);
  }

  private corrected(data: number, pages: number): Corrected {
    const [status, correctedCells, worstCodeword] = new Int32Array(this.buffer, this.report, 3);
    return {
      intact: status === 0,
      correctedCells,
      worstCodeword,
      data: this.unpack(this.take(data, pages)),
    };
  }
}

/** How many of the cells in `a` differ from those at the start of `b`. */
export function differences(a: Uint8Array, b: Uint8Array): number {
  return a.reduce((count, cell, index) => count + (cell ^ b[index]), 0);
}
