// A payload and its pages, to be looked at a page at a time, damaged, and decoded again.

import { LRUCache } from 'lru-cache';
import type { Codec, Shape } from '../../codec/index.js';
import {
  cellsPerPage,
  countPages,
  markParityCells,
  openCodec,
  type Parameters,
} from '../../codec/internal.js';
import type { Damage, Flip, Scene, Sheet } from '../job.js';
import { cellAt, flipCell, pageOf, rawPage } from '../raster.js';
import { isCorrectable, isSame, noiseCells, noiseRange } from './noise.js';
import { attempt, requireRoomForPages } from './refusals.js';
import { survey } from './survey.js';

export class Message {
  readonly #codec: Codec;
  readonly #shape: Shape;
  readonly #pages: Uint8Array;
  readonly #pageCount: number;

  // Large pages are slow to survey, and long payloads to decode, so the latest results are kept.
  readonly #rawSheets = new LRUCache({ max: 1, memoMethod: (page: number) => this.#raw(page) });
  readonly #writtenSurveys = new LRUCache({
    max: 1,
    memoMethod: (page: number) => survey(this.#written(page).slice(), this.parameters.constraint),
  });
  #undamagedDecoding: Scene['decoding'] | undefined;

  constructor(
    private readonly parameters: Parameters,
    private readonly payload: Uint8Array,
  ) {
    this.#codec = openCodec(parameters);
    this.#shape = parameters.constraint.shape;
    requireRoomForPages(this.#codec.pageCount(payload) * this.#codec.pageBytes);
    this.#pages = this.#codec.encode(payload);
    this.#pageCount = countPages(this.#pages.length, this.#shape);
  }

  scene(damage: Damage): Scene {
    const { constraint } = this.parameters;
    const { correct } = this.parameters.parity;
    const { pages, flips } = this.#inflict(damage);
    return {
      constraint,
      correct,
      scheme: this.#codec.scheme,
      payloadBytes: this.payload.length,
      raw: this.#rawSheets.memo(damage.page),
      encoded: this.#encoded(damage.page, pages, flips),
      noise: this.#noise,
      flipCount: flips.length,
      decoding: flips.length
        ? this.#decode(pages)
        : (this.#undamagedDecoding ??= this.#decode(pages)),
    };
  }

  pagesAfter(damage: Damage | undefined): Uint8Array {
    return damage ? this.#inflict(damage).pages : this.#pages;
  }

  get #noise(): Scene['noise'] {
    return noiseRange(this.parameters, this.#written(0));
  }

  #written(page: number): Uint8Array {
    return pageOf(this.#pages, this.#shape, page);
  }

  /** A damaged copy of the pages, and where it differs. A flip by hand undoes one of the noise. */
  #inflict({ page, noise, flips }: Damage): { pages: Uint8Array; flips: Flip[] } {
    const shape = this.#shape;
    const random = noiseCells(shape, Math.min(noise, this.#noise.max));
    const all = [...flips, ...random.map((cell) => ({ page, ...cell }))];
    const pages = this.#pages.slice();
    for (const { page, row, column } of all) {
      flipCell(pageOf(pages, shape, page), shape, row, column);
    }
    const differs = ({ page, row, column }: Flip) =>
      cellAt(pageOf(pages, shape, page), shape, row, column) !==
      cellAt(this.#written(page), shape, row, column);
    return { pages, flips: all.filter(differs) };
  }

  /** Raw pages are fewer, so this is the one that is as far through the payload. */
  #raw(encodedPage: number): Scene['raw'] {
    const filled = (8 * this.payload.length) / cellsPerPage(this.#shape);
    const pageCount = Math.max(1, Math.ceil(filled));
    const page = Math.floor((encodedPage * pageCount) / this.#pageCount);
    const measured = survey(rawPage(this.payload, this.#shape, page), this.parameters.constraint);
    const repeats = page + 1 > filled;
    return { ...measured, page, pageCount, flipped: [], corrected: false, repeats };
  }

  /** A page as the scheme gets it: corrected if the parity can do that, and otherwise as read. */
  #encoded(page: number, pages: Uint8Array, flips: Flip[]): Sheet {
    const { parameters } = this;
    const read = pageOf(pages, this.#shape, page).slice();
    const flipped = flips.filter((flip) => flip.page === page);
    const corrected = flipped.length > 0 && isCorrectable(parameters, read, this.#written(page));
    const isIntact = corrected || flipped.length === 0;
    return {
      ...(isIntact ? this.#writtenSurveys.memo(page) : survey(read, parameters.constraint)),
      page,
      pageCount: this.#pageCount,
      parity: parameters.parity.kind === 'cells' ? markParityCells(parameters) : undefined,
      flipped,
      corrected,
    };
  }

  #decode(pages: Uint8Array): Scene['decoding'] {
    return attempt(() => {
      const { payload, correctedCells, worstCodeword } = this.#codec.decodeDetailed(pages);
      if (isSame(payload, this.payload)) return { correctedCells, worstCodeword };
      return { refusal: { message: 'The checksum agrees, but the bytes differ.' } };
    });
  }
}
