// "Parity pages" in docs/format.md: the codewords of a unit, and how many pages they take.
import { checksOf, settle } from './checks.js';
import { whitening } from './code.js';
import { type Page, pageBytesOf, pagesOf, range } from './conventions.js';
import { flipsFor, type Parameters, ratioOf } from './parameters.js';
import type { Corrections } from './parity.js';
import { type Slot, slotsOf } from './slots.js';

/** The belief in a bit that is known to be 0. One that was read starts at 1 or −1. */
const KNOWN = 1e9;

export function ratingOf(nb: number, b: number): number {
  const [N, bound] = [128 * (nb + b), (128 * b) ** 4];
  let t = Math.ceil(Math.cbrt(bound / (216 * N))) + 1;
  while (BigInt(216 * N) * BigInt(t ** 3) > BigInt(128 * b) ** 4n) t--;
  return t;
}

const known = new Map<string, number>();

function remember(key: string, find: () => number): number {
  const value = known.get(key) ?? find();
  known.set(key, value);
  return value;
}

/** flips(N) is slow, and never falls as N grows. So its last value rules out many b at once. */
function neededBlocks(nb: number, ber: number | string): number {
  for (let b = 8, flips = 0; b < 256; b++) {
    const spare = ratingOf(nb, b) - Math.ceil(b / 2);
    if (4 * b * (b - 1) < nb || spare < flips) continue;
    flips = remember(`flips ${nb + b} ${ber}`, () => flipsFor(ber, 128 * (nb + b)));
    if (spare >= flips) return b;
  }
  return 256;
}

export class ParityPages {
  readonly slots: Slot[];
  readonly #inFrame = [0];

  constructor(
    private readonly parameters: Parameters,
    private readonly ber: number | string,
  ) {
    this.slots = slotsOf(parameters);
  }

  /** K, nb and mb, for d data pages and q parity pages. */
  codewordsOf(d: number, q: number) {
    const B = Math.ceil((d * pageBytesOf(this.parameters)) / 16);
    const K = Math.ceil(B / 512);
    const mb = Math.min(256, Math.floor((q * this.slots.length) / (128 * K)));
    return { K, nb: Math.ceil(B / K), mb };
  }

  inSector(d: number): number {
    const { K, nb } = this.codewordsOf(d, 0);
    const needed = remember(`needed ${nb} ${this.ber}`, () => neededBlocks(nb, this.ber));
    return Math.ceil((128 * K * needed) / this.slots.length);
  }

  inFrame(d: number): number {
    const counts = this.#inFrame;
    for (let x = counts.length; x <= d; x++) counts.push(Math.max(counts[x - 1], this.inSector(x)));
    return counts[d];
  }

  get D(): number {
    const G = pageBytesOf(this.parameters);
    const most = Math.ceil(2 ** 24 / G) - 1;
    let D = Math.max(16, Math.ceil(32768 / G));
    while (D < most && this.inFrame(D + 1) === this.inFrame(D)) D++;
    return Math.min(D, most);
  }

  /** Whether a piece of N cells, made up to `page` with `bit`, is blank to that bit. */
  isBlank(page: Page, N: number, bit: number): boolean {
    const { C, m, min, max, kind } = this.parameters;
    const e = page.flat().filter((cell) => cell !== bit).length;
    const L = m ? m * m : C;
    const c = kind === 'transitions' ? L : Math.min(max, L - min);
    const [a, b] = ratioOf(this.ber);
    const isFew = BigInt(e - 16) * b <= 2n * BigInt(N) * a || (4 * e < N && 2 * e * L < c * N);
    return (
      isFew && 4 * this.slots.filter(([i, j]) => page[i][j] !== bit).length < this.slots.length
    );
  }

  /** What the slots of some parity pages hold, without their whitening. */
  parityBits(pages: Uint8Array): number[] {
    const stored = pagesOf(pages, this.parameters).flatMap((page) =>
      this.slots.map(([i, j]) => page[i][j]),
    );
    return whitening(0, stored.length).map((bit, x) => bit ^ stored[x]);
  }

  /** The data pages of a unit that has d of them, corrected as far as the checks allow. */
  correct(unit: Uint8Array, d: number): Corrections & { data: Uint8Array; isSettled: boolean } {
    const { C } = this.parameters;
    const [G, rowBytes] = [pageBytesOf(this.parameters), Math.ceil(C / 8)];
    const data = Uint8Array.from(unit.subarray(0, d * G));
    const parity = this.parityBits(unit.subarray(d * G));
    const { K, nb, mb } = this.codewordsOf(d, unit.length / G - d);
    const checks = checksOf(nb, mb);
    const result = { data, isSettled: true, correctedCells: 0, worstCodeword: 0 };

    for (const c of range(K)) {
      const beliefs = new Float64Array(128 * (nb + mb)).fill(KNOWN);
      const cells = range(128 * nb).flatMap((bit) => {
        const byte = 16 * (Math.floor(bit / 128) * K + c) + Math.floor((bit % 128) / 8);
        const isCell = byte < data.length && 8 * (byte % rowBytes) + 7 - (bit % 8) < C;
        return isCell ? [{ bit, byte, mask: 1 << (bit % 8) }] : [];
      });
      for (const { bit, byte, mask } of cells) beliefs[bit] = data[byte] & mask ? -1 : 1;
      for (const i of range(mb)) {
        for (const z of range(128)) {
          beliefs[128 * (nb + i) + ((z + 41 * i) % 128)] = parity[128 * (i * K + c) + z] ? -1 : 1;
        }
      }
      if (!settle(checks, beliefs)) result.isSettled = false;
      const wrong = cells.filter(
        ({ bit, byte, mask }) => beliefs[bit] < 0 !== !!(data[byte] & mask),
      );
      for (const { byte, mask } of wrong) data[byte] ^= mask;
      result.correctedCells += wrong.length;
      result.worstCodeword = Math.max(result.worstCodeword, wrong.length);
    }
    return result;
  }
}
