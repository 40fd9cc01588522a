import { createCodec, type Options } from '../../server/codec/index.js';
import { instantiate, type Kernels, setConstraint } from '../../server/codec/kernels/module.js';
import { parseParameters } from '../../server/codec/model/parameters.js';
import { assertWithinLimits, shapeOf, unpackPages } from '../support/checker.js';
import { randomBytes } from '../support/payloads.js';
import { PlainBch } from './plain-bch.js';

const STATUSES = ['intact', 'not in code', 'past repair', 'erased'] as const;

/** What the kernels make of a page. Only an intact page has the last three. */
export interface Outcome {
  status: (typeof STATUSES)[number];
  correctedCells?: number;
  worstCodeword?: number;
  page?: Uint8Array;
}

/** Pages with parity, one at a time: written by the codec, damaged, and repaired by the kernels. */
export class Medium {
  readonly rows: number;
  readonly columns: number;
  readonly pageBytes: number;
  readonly correct: number;
  /** A one for each reserved cell. */
  readonly reserved: Uint8Array;
  readonly plain: PlainBch;
  readonly #kernels: Kernels = instantiate();
  readonly #from: number;
  readonly #to: number;
  readonly #report: number;

  constructor(readonly options: Options) {
    const { constraint, parity } = parseParameters(options);
    const { correct } = parity;
    const kernels = this.#kernels;
    ({ rows: this.rows, columns: this.columns } = shapeOf(options));
    this.pageBytes = this.rows * Math.ceil(this.columns / 8);
    this.correct = correct;
    if (!setConstraint(kernels, constraint, correct)) throw new Error('The parity does not fit');
    kernels.prepareRepair();
    this.#from = kernels.allocate(this.pageBytes);
    this.#to = kernels.allocate(this.pageBytes);
    this.#report = kernels.allocate(12);
    kernels.markParityCells(this.#to);
    this.reserved = this.cells(this.#pageAt(this.#to));
    this.plain = new PlainBch(options, correct, this.reserved);
  }

  #pageAt(at: number): Uint8Array {
    return new Uint8Array(this.#kernels.memory.buffer, at, this.pageBytes);
  }

  /** Pages of random bytes, which the plain checker has found to keep their limits. */
  async write(count: number, seed = 1): Promise<Uint8Array[]> {
    const { scheme } = await createCodec(this.options);
    const codec = await createCodec({ ...this.options, scheme, framing: 'bits' });
    const digits = randomBytes(count * codec.payloadBits, seed).map((byte) => 48 + (byte & 1));
    const pages = codec.encode(digits);
    assertWithinLimits(pages, this.options);
    return Array.from({ length: count }, (_, index) =>
      pages.slice(index * this.pageBytes, (index + 1) * this.pageBytes),
    );
  }

  /** A page with an element a cell, in reading order. */
  cells(page: Uint8Array): Uint8Array {
    return Buffer.concat(unpackPages(page, this.options)[0]);
  }

  /** A copy of a page with these cells flipped. */
  flip(page: Uint8Array, cells: Iterable<number>): Uint8Array {
    const flipped = page.slice();
    const rowBytes = this.pageBytes / this.rows;
    for (const cell of cells) {
      const [row, column] = [Math.floor(cell / this.columns), cell % this.columns];
      flipped[row * rowBytes + (column >> 3)] ^= 0x80 >> (column & 7);
    }
    return flipped;
  }

  repair(page: Uint8Array): Outcome {
    this.#pageAt(this.#from).set(page);
    this.#kernels.repairPages(this.#from, this.#to, 1, this.#report);
    const report = new Int32Array(this.#kernels.memory.buffer, this.#report, 3);
    const [status, correctedCells, worstCodeword] = [STATUSES[report[0]], report[1], report[2]];
    if (status !== 'intact') return { status };
    return { status, correctedCells, worstCodeword, page: this.#pageAt(this.#to).slice() };
  }

  /** Throws unless the page comes back with exactly these flips counted, given by codeword. */
  assertCorrects(page: Uint8Array, flips: number[][]): void {
    const { page: repaired, ...report } = this.repair(this.flip(page, flips.flat()));
    const counted =
      report.correctedCells === flips.flat().length &&
      report.worstCodeword === Math.max(...flips.map((own) => own.length));
    if (repaired && counted && Buffer.compare(repaired, page) === 0) return;
    throw new Error(`${JSON.stringify({ ...this.options, ...report })} for ${flips.join(' | ')}`);
  }
}
