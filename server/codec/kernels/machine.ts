// Runs a code on the kernels.
//
// Data passes through two fixed buffers in the instance's memory, one for payload and one for pages.
// The payload buffer holds groups, each the payload of one frame or sector: it starts on a byte, and
// runs through its pages without a break. A batch is as many groups as the buffers hold.

import { viewOf } from '../model/bytes.js';
import { asciiBytes } from '../model/characters.js';
import type { Code } from './code.js';
import { withInstance } from './instances.js';
import { type Kernels, setConstraint } from './module.js';
import { PageReports, PageStatus } from './reports.js';

/** Fast codes get a buffer of pages that stays in cache between the copy and the kernel. */
const CACHED_BUFFER_BYTES = 32 << 10;
/** Codes that work on many pages side by side get a larger one, up to this. */
const MAX_BUFFER_BYTES = 4 << 20;
/** Groups of up to this many bits share one instance. Frames are among them. */
const ORDINARY_GROUP_BITS = 1 << 18;

/** In place of a group's pages: all the payload in the buffer is one run of bits. */
export const UNGROUPED = 0;

/** A buffer of payload that the kernels can hash. */
export class Hasher {
  readonly payload: Uint8Array<ArrayBuffer>;
  /** The same buffer, for reading and writing numbers. */
  readonly numbers: DataView;
  /** Format (Framings): the hash of the code's name, which seeds every checksum. */
  protected readonly codeHash: bigint;

  constructor(
    protected readonly kernels: Kernels,
    readonly code: Code,
    protected readonly address: number,
    length: number,
  ) {
    this.payload = new Uint8Array(kernels.memory.buffer, address, length);
    this.numbers = new DataView(kernels.memory.buffer, address, length);
    this.payload.set(asciiBytes(code.name));
    this.codeHash = kernels.xxh64(address, code.name.length, 0n);
  }

  /** The number in `count` bits of the payload, 24 at most, from bit `first`. */
  field(first: number, count: number): number {
    let bits = 0;
    for (let at = 3; at >= 0; at--) bits = (bits << 8) | (this.payload[(first >> 3) + at] ?? 0);
    return (bits >>> (first & 7)) & ((1 << count) - 1);
  }

  /** The checksum of the header's fields at `start`, and of the data right after them. */
  frameChecksum(start: number, fieldBytes: number, dataBytes: number): number {
    return this.kernels.frameChecksum(this.address + start, fieldBytes, dataBytes, this.codeHash);
  }
}

/** The kernels, set up for one code. */
export class Machine extends Hasher {
  /** The reports on the pages that `decode` was last given. */
  readonly reports: PageReports;
  /** The most pages that `encode` and `decode` take. They are whole groups. */
  batchPages = 0;
  /** How many pages' payload `decode` last gave. */
  decodedPages = 0;
  /** Whether it corrected each group as one. A frame must then have just the pages that were decoded. */
  hasCorrectedWholeGroups = false;
  /** Once `encode` has failed: whether it was a parity page that could not be made. */
  failedAtParityPage = false;
  #groupPages = 0;
  /** The pages of one call into the kernels. A larger group takes several calls. */
  readonly #callPages: number;
  protected readonly pages: Uint8Array;
  /** The start of `pages` that was last encoded. The view is kept, since most calls are alike. */
  #written: Uint8Array;
  readonly #agreements: Uint8Array;

  /** With `parityPages` after each group, the buffer for pages takes a whole group, however large. */
  constructor(kernels: Kernels, code: Code, maxGroupPages: number, parityPages = 0) {
    const { payloadBits, pageBytes } = code;
    setConstraint(kernels, code.constraint, code.correct);
    if (parityPages) kernels.prepareParityPages(maxGroupPages, parityPages);
    kernels.selectScheme(code.scheme.kernel);
    const wanted = pagesInCall(code, kernels.prepareCode(payloadBits, code.sourceWeight));
    const callPages = parityPages ? Math.max(wanted, maxGroupPages) : wanted;
    const maxPages = Math.max(callPages, maxGroupPages);
    const payloadBytes = maxPages * Math.ceil(payloadBits / 8);
    const payloadAt = kernels.allocate(payloadBytes);
    const pagesAt = kernels.allocate(callPages * pageBytes);
    const agreementsAt = kernels.allocate(callPages);
    const reports = new PageReports(kernels, PageReports.allocate(kernels, maxPages), maxPages);

    super(kernels, code, payloadAt, payloadBytes);
    this.reports = reports;
    this.#callPages = callPages;
    this.pages = new Uint8Array(kernels.memory.buffer, pagesAt, callPages * pageBytes);
    this.#written = this.pages;
    this.#agreements = new Uint8Array(kernels.memory.buffer, agreementsAt, callPages);
  }

  setGroupPages(pages: number): void {
    this.#groupPages = pages === UNGROUPED ? this.#callPages : pages;
    const groups = Math.max(1, Math.floor(this.#callPages / this.#groupPages));
    this.batchPages = groups * this.#groupPages;
  }

  /** The distance from one group to the next in the payload buffer. */
  get groupBytes(): number {
    return Math.ceil((this.#groupPages * this.code.payloadBits) / 8);
  }

  protected setPayload(bits: number): void {
    this.kernels.setPayload(this.address, bits, this.#groupPages, this.groupBytes);
  }

  /** Writes `pages` from the payload buffer, `bits` a page. Returns how many precede a failure. */
  encode(pages: Uint8Array, bits: number): number {
    const { pageBytes } = this.code;
    const total = pages.length / pageBytes;
    this.setPayload(bits);
    for (let first = 0; first < total; first += this.#callPages) {
      const count = Math.min(this.#callPages, total - first);
      const done = this.kernels.encodePages(first, count, this.pages.byteOffset);
      if (done < count) return first + done;
      if (this.#written.length !== count * pageBytes) {
        this.#written = this.pages.subarray(0, count * pageBytes);
      }
      pages.set(this.#written, first * pageBytes);
    }
    return total;
  }

  /**
   * Puts the payload of `pages` in the buffer, `bits` a page. It goes past damage, and reports it.
   * With `checksLimits`, a page that breaks its limits once it is corrected is past repair.
   */
  decode(pages: Uint8Array, bits: number, checksLimits = false): void {
    const { pageBytes } = this.code;
    const total = (this.decodedPages = pages.length / pageBytes);
    this.setPayload(bits);
    for (let first = 0; first < total; first += this.#callPages) {
      const count = Math.min(this.#callPages, total - first);
      this.pages.set(viewOf(pages, first * pageBytes, (first + count) * pageBytes));
      this.decodeLoaded(first, count, checksLimits);
    }
  }

  /** Decodes the pages at the start of `pages`, as those of the payload from `first` on. */
  protected decodeLoaded(first: number, count: number, checksLimits = false): void {
    const reportsAt = this.reports.addressOf(first);
    this.kernels.decodePages(first, count, this.pages.byteOffset, reportsAt, checksLimits);
  }

  /** Up to `max` pages that are past repair, among the first `count` of a group, counted from there. */
  pastRepair(group: number, count: number, max: number): number[] {
    const found: number[] = [];
    for (let page = 0; page < count && found.length < max; page++) {
      const status = this.reports.statusOf(group * this.#groupPages + page);
      if (status === PageStatus.PastRepair) found.push(page);
    }
    return found;
  }

  /** The number of seeds that failed since the last call. */
  takeRetries(): number {
    return this.kernels.takeRetries();
  }

  /** Turns `count` sectors of `size` bytes, end to end in the payload buffer, into groups. */
  sealSectors(count: number, size: number, firstSector: number): void {
    const { kernels, address, groupBytes, codeHash } = this;
    kernels.sealSectors(address, count, size, groupBytes, BigInt(firstSector), codeHash);
  }

  /** The inverse of `sealSectors`. Returns a byte for each sector: 1 if its checksum agrees. */
  openSectors(count: number, size: number, firstSector: number): Uint8Array {
    const { kernels, address, groupBytes, codeHash } = this;
    const [first, agreements] = [BigInt(firstSector), this.#agreements];
    kernels.openSectors(address, count, size, groupBytes, first, codeHash, agreements.byteOffset);
    return agreements;
  }

  /**
   * Which of `count` numbers from `firstSector` fits the sector at bit `first` of the payload, or −1.
   * The sector is copied to byte `scratch`.
   */
  findSector(first: number, scratch: number, size: number, firstSector: number, count: number) {
    const { kernels, address, codeHash } = this;
    const [copyAt, number] = [address + scratch, BigInt(firstSector)];
    return kernels.findSector(address, first, copyAt, size, number, count, codeHash);
  }
}

/**
 * A code that works on pages side by side has idle SIMD lanes at the end of each call. Calls of
 * twice the pages that it asks for halve that waste, so it gets those where they fit in 2 MiB.
 */
function pagesInCall({ pageBytes }: Code, fullSpeedPages: number): number {
  const needed = fullSpeedPages > 1 ? fullSpeedPages * pageBytes : 0;
  const wanted = Math.max(needed, Math.min(2 * needed, MAX_BUFFER_BYTES / 2), CACHED_BUFFER_BYTES);
  return Math.max(1, Math.floor(Math.min(wanted, MAX_BUFFER_BYTES) / pageBytes));
}

/**
 * Runs `work` on the code's machine, set for groups of `groupPages` pages. The machine is shared, so
 * what is in its buffers lasts only until the next call of the kernels.
 */
export function withMachine<Result>(
  code: Code,
  groupPages: number,
  work: (machine: Machine) => Result,
): Result {
  const ordinaryPages = Math.ceil(ORDINARY_GROUP_BITS / code.payloadBits);
  const isOrdinary = groupPages <= ordinaryPages;
  const maxGroupPages = isOrdinary ? ordinaryPages : 2 ** Math.ceil(Math.log2(groupPages));
  const setup = {
    key: isOrdinary ? code.name : `${code.name} in groups of ${maxGroupPages}`,
    prepare: (kernels: Kernels) => new Machine(kernels, code, maxGroupPages),
  };
  return withInstance(setup, (machine) => {
    machine.setGroupPages(groupPages);
    return work(machine);
  });
}

/** Runs `work` on a buffer of `length` bytes, without the tables that a machine would build. */
export function withHasher<Result>(
  code: Code,
  length: number,
  work: (hasher: Hasher) => Result,
): Result {
  const prepare = (kernels: Kernels) => new Hasher(kernels, code, kernels.allocate(length), length);
  return withInstance({ key: `hash ${length} ${code.name}`, prepare }, work);
}
