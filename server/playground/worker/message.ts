// A payload and its pages, to be looked at a page at a time, damaged, and decoded again.

import { LRUCache } from 'lru-cache';
import type { Codec, Shape } from '../../codec/index.js';
import {
  cellsPerPage,
  markParityCells,
  openCodec,
  type Parameters,
  protectionOf,
} from '../../codec/internal.js';
import type { Damage, Picture, Scene, Sheet, Span } from '../job.js';
import { pageOf, rawPage } from '../raster.js';
import { histogramOf } from './levels.js';
import { Medium } from './medium.js';
import { isCorrectable } from './noise.js';
import { requireRoomForPages } from './refusals.js';
import { survey } from './survey.js';

/** The most pages of each kind that are shown in small. */
const THUMBNAILS = 4;

export class Message {
  readonly #codec: Codec;
  readonly #shape: Shape;
  readonly #medium: Medium;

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
    this.#medium = new Medium(parameters, this.#codec, payload, this.#codec.encode(payload));
  }

  scene(damage: Damage): Scene {
    const { parameters } = this;
    const [medium, shape, cells] = [this.#medium, this.#shape, cellsPerPage(this.#shape)];
    const span = medium.spanOf(damage.page);
    const { pages, flips, levels } = medium.read(damage);
    const levelsIn = (first: number, count: number) =>
      levels?.slice(first * cells, (first + count) * cells);
    const decoding = flips.length
      ? medium.decodeBits(pages)
      : (this.#undamagedDecoding ??= medium.decodeBits(pages));
    const readings = levels && {
      histogram: histogramOf(levelsIn(span.first, span.pages) ?? levels),
      decoding: medium.decodeLevels(levels),
    };
    const isRestored =
      (span.parityPages > 0 && !('refusal' in decoding)) ||
      (readings !== undefined && !('refusal' in readings.decoding));

    /** A page as the scheme gets it: corrected if that can be done, and otherwise as read. */
    const pictureOf = (page: number): Picture => {
      const [read, written] = [pageOf(pages, shape, page), this.#written(page)];
      const flipped = flips.filter((flip) => flip.page === page);
      const corrected =
        flipped.length > 0 && (isRestored || isCorrectable(parameters, read, written));
      return {
        page,
        cells: (corrected ? written : read).slice(),
        parity: parameters.parity.kind === 'cells' ? markParityCells(parameters) : undefined,
        isParityPage: page >= span.first + span.dataPages,
        levels: levelsIn(page, 1),
        flipped,
        corrected,
      };
    };
    return {
      constraint: parameters.constraint,
      parityKind: parameters.parity.kind,
      ratedFlips: protectionOf(parameters).ratedFlips({ ...this.#codec.unit, ...span }),
      scheme: this.#codec.scheme,
      payloadBytes: this.payload.length,
      raw: this.#rawSheets.memo(damage.page),
      encoded: this.#measure(pictureOf(damage.page)),
      span,
      thumbnails: thumbnailPages(span).map(pictureOf),
      noise: medium.rangeOf(damage),
      flipCount: flips.length,
      decoding,
      allowsAnalog: medium.allowsAnalog,
      readings,
    };
  }

  pagesAfter(damage: Damage | undefined): Uint8Array {
    return damage ? this.#medium.read(damage).pages : this.#medium.written;
  }

  #written(page: number): Uint8Array {
    return pageOf(this.#medium.written, this.#shape, page);
  }

  /** Raw pages are fewer, so this is the one that is as far through the payload. */
  #raw(encodedPage: number): Scene['raw'] {
    const filled = (8 * this.payload.length) / cellsPerPage(this.#shape);
    const pageCount = Math.max(1, Math.ceil(filled));
    const page = Math.floor((encodedPage * pageCount) / this.#medium.pageCount);
    const measured = survey(rawPage(this.payload, this.#shape, page), this.parameters.constraint);
    const repeats = page + 1 > filled;
    return { ...measured, page, pageCount, flipped: [], corrected: false, repeats };
  }

  #measure(picture: Picture): Sheet {
    const { page, cells, corrected, flipped } = picture;
    const isIntact = corrected || flipped.length === 0;
    const measured = isIntact
      ? this.#writtenSurveys.memo(page)
      : survey(cells, this.parameters.constraint);
    return { ...picture, ...measured, pageCount: this.#medium.pageCount };
  }
}

function thumbnailPages({ first, dataPages, parityPages }: Span): number[] {
  const from = (start: number, count: number) =>
    Array.from({ length: Math.min(count, THUMBNAILS) }, (_, index) => start + index);
  return parityPages ? [...from(first, dataPages), ...from(first + dataPages, parityPages)] : [];
}
