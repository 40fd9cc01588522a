// How many parity pages follow a unit's data pages, and how many data pages a full frame then has.
// Format (Parity pages): all of it. `assembly/parity-pages/` derives the same codewords from the
// two counts.

import { withstands } from './correction.js';
import { type Fraction, toNumber } from './fraction.js';

const BLOCK_BITS = 128;
const MAX_DATA_BLOCKS = 512;
const [MIN_PARITY_BLOCKS, MAX_PARITY_BLOCKS] = [8, 256];
const [MIN_FRAME_PAGES, MIN_FRAME_BYTES] = [16, 32 << 10];
/** The data pages of a frame stay under this many bytes, since its length field has 24 bits. */
export const MAX_UNIT_BYTES = 1 << 24;

/** The flips that a codeword of so many blocks is rated for: the largest t with 216·t³·N ≤ P⁴. */
function rating(dataBlocks: number, parityBlocks: number): number {
  // Both sides are divided by 128, which keeps them exact.
  const [factor, bound] = [216 * (dataBlocks + parityBlocks), BLOCK_BITS ** 3 * parityBlocks ** 4];
  const flips = Math.round(Math.cbrt(bound / factor));
  return factor * flips ** 3 <= bound ? flips : flips - 1;
}

/** The counts for one size of page, one number of slots and one error rate. */
export class PageCounts {
  /** The least parity blocks of a codeword, by its data blocks. */
  readonly #needed = new Map<number, number>();
  /** The parity pages of a frame, by its data pages, as far as they have been asked for. */
  readonly #inFrame = [0];
  #framePages: number | undefined;

  constructor(
    private readonly pageBytes: number,
    /** The cells of a parity page that hold parity. */
    readonly slots: number,
    private readonly ber: Fraction,
  ) {}

  /** The parity pages of a sector. */
  inSector(dataPages: number): number {
    const { codewords, dataBlocks } = this.#codewordsOf(dataPages);
    return Math.ceil((codewords * this.#neededBlocks(dataBlocks) * BLOCK_BITS) / this.slots);
  }

  /** A frame never has fewer than a shorter one, so its number of pages tells how they divide. */
  inFrame(dataPages: number): number {
    const counts = this.#inFrame;
    while (counts.length <= dataPages) {
      counts.push(Math.max(counts.at(-1) ?? 0, this.inSector(counts.length)));
    }
    return counts[dataPages] ?? 0;
  }

  /** The data pages of a full frame: as many as its last parity page has room for. */
  get framePages(): number {
    if (this.#framePages) return this.#framePages;
    const max = Math.ceil(MAX_UNIT_BYTES / this.pageBytes) - 1;
    let pages = Math.min(
      max,
      Math.max(MIN_FRAME_PAGES, Math.ceil(MIN_FRAME_BYTES / this.pageBytes)),
    );
    while (pages < max && this.inFrame(pages + 1) === this.inFrame(pages)) pages++;
    return (this.#framePages = pages);
  }

  ratedFlips(dataPages: number, parityPages: number): number {
    const { codewords, dataBlocks } = this.#codewordsOf(dataPages);
    const blocks = Math.floor((parityPages * this.slots) / (BLOCK_BITS * codewords));
    return rating(dataBlocks, Math.min(blocks, MAX_PARITY_BLOCKS));
  }

  #codewordsOf(dataPages: number) {
    const blocks = Math.ceil((8 * dataPages * this.pageBytes) / BLOCK_BITS);
    const codewords = Math.ceil(blocks / MAX_DATA_BLOCKS);
    return { codewords, dataBlocks: Math.ceil(blocks / codewords) };
  }

  #neededBlocks(dataBlocks: number): number {
    const known = this.#needed.get(dataBlocks);
    if (known) return known;
    const rate = toNumber(this.ber);
    const suffice = (blocks: number) => {
      const cells = BLOCK_BITS * (dataBlocks + blocks);
      // Half a flip a block is set aside for slots that the limits override.
      const flips = rating(dataBlocks, blocks) - Math.ceil(blocks / 2);
      // The last test implies the one before, which is far quicker.
      const usual = cells * rate;
      return (
        4 * blocks * (blocks - 1) >= dataBlocks &&
        flips >= usual + 4 * Math.sqrt(usual) - 1 &&
        withstands(cells, this.ber, flips)
      );
    };
    let blocks = MIN_PARITY_BLOCKS;
    while (blocks < MAX_PARITY_BLOCKS && !suffice(blocks)) blocks++;
    this.#needed.set(dataBlocks, blocks);
    return blocks;
  }
}
