// Written pages, as a noisy medium gives them back, and what the decoder makes of that.

import { LRUCache } from 'lru-cache';
import type { Codec, Decoded, Shape } from '../../codec/index.js';
import { cellsPerPage, countPages, type Parameters, protectionOf } from '../../codec/internal.js';
import type { Attempt, Damage, Flip, NoiseRange, Span } from '../job.js';
import { cellAt, flipCells, pageOf } from '../raster.js';
import { levelsOf } from './levels.js';
import { findBrink, findPageBrink, isSame, noiseCells } from './noise.js';
import { attempt } from './refusals.js';

/** The slider runs this far past the point where decoding gives up, within these bounds. */
const OVERSHOOT = 1.5;
const [MIN_RANGE, MAX_RANGE] = [12, 1 << 19];
/** Levels are decoded many times over, and parity pages are slow to give up on them. */
const MAX_ANALOG_CELLS = { none: 1 << 20, cells: 1 << 20, pages: 1 << 17 };
/** A bell would be endlessly wide if half of it lay past halfway. */
const MAX_ANALOG_RATE = 1 / 4;

export class Medium {
  readonly pageCount: number;
  /** The decoder reports the cut of the first frame alone, so there must be no other. */
  readonly allowsAnalog: boolean;
  readonly #shape: Shape;
  readonly #ranges = new LRUCache<string, NoiseRange>({ max: 16 });

  constructor(
    private readonly parameters: Parameters,
    private readonly codec: Codec,
    private readonly payload: Uint8Array,
    readonly written: Uint8Array,
  ) {
    this.#shape = parameters.constraint.shape;
    this.pageCount = countPages(written.length, this.#shape);
    const cells = this.pageCount * cellsPerPage(this.#shape);
    this.allowsAnalog =
      this.pageCount <= codec.unit.pages && cells <= MAX_ANALOG_CELLS[parameters.parity.kind];
  }

  spanOf(page: number): Span {
    const { unit } = this.codec;
    if (!unit.parityPages) return { first: page, pages: 1, dataPages: 1, parityPages: 0 };
    const first = page - (page % unit.pages);
    const pages = Math.min(unit.pages, this.pageCount - first);
    const protection = protectionOf(this.parameters);
    let { dataPages } = unit;
    while (dataPages + protection.parityPages(dataPages) > pages) dataPages--;
    return { first, pages, dataPages, parityPages: pages - dataPages };
  }

  rangeOf({ page, analog }: Damage): NoiseRange {
    const span = this.spanOf(page);
    const isAnalog = analog && this.allowsAnalog;
    const key = `${span.first} ${isAnalog}`;
    const range = this.#ranges.get(key) ?? this.#findRange(span, isAnalog);
    this.#ranges.set(key, range);
    return range;
  }

  /** The pages as read, where they differ, and with analog noise the level of every cell. */
  read(damage: Damage) {
    const noise = Math.min(damage.noise, this.rangeOf(damage).max);
    const span = this.spanOf(damage.page);
    const { pages, flips } = this.#flip(span, noise, damage.flips);
    const isAnalog = damage.analog && this.allowsAnalog;
    return { pages, flips, levels: isAnalog ? this.#levels(span, noise, pages) : undefined };
  }

  decodeBits(pages: Uint8Array) {
    return this.#judge(() => this.codec.decodeDetailed(pages));
  }

  decodeLevels(levels: Uint8Array) {
    return this.#judge(() => this.codec.decodeReadings(levels));
  }

  #judge<Result extends Decoded>(decode: () => Result): Attempt<Omit<Result, 'payload'>> {
    return attempt(() => {
      const { payload, ...report } = decode();
      if (isSame(payload, this.payload)) return report;
      return { refusal: { message: 'The checksum agrees, but the bytes differ.' } };
    });
  }

  /** A flip by hand undoes one of the noise. */
  #flip(span: Span, noise: number, byHand: readonly Flip[] = []) {
    const shape = this.#shape;
    const all = [...byHand, ...noiseCells(shape, noise, span.first, span.pages)];
    const pages = flipCells(this.written, shape, all);
    const differs = ({ page, row, column }: Flip) =>
      cellAt(pageOf(pages, shape, page), shape, row, column) !==
      cellAt(pageOf(this.written, shape, page), shape, row, column);
    return { pages, flips: byHand.length ? all.filter(differs) : all };
  }

  #levels({ first, pages }: Span, noise: number, read: Uint8Array): Uint8Array {
    const rate = Math.min(noise / (pages * cellsPerPage(this.#shape)), MAX_ANALOG_RATE);
    const rates = Array<number>(this.pageCount).fill(0);
    return levelsOf(this.written, read, this.#shape, rates.fill(rate, first, first + pages));
  }

  #findRange(span: Span, isAnalog: boolean): NoiseRange {
    const most = Math.min(span.pages * cellsPerPage(this.#shape), MAX_RANGE);
    const read = (noise: number) => this.#flip(span, noise).pages;
    const bits = span.parityPages
      ? findBrink(0, most, (noise) => !('refusal' in this.decodeBits(read(noise))))
      : findPageBrink(this.parameters, pageOf(this.written, this.#shape, 0));
    const levelsSurvive = (noise: number) =>
      !('refusal' in this.decodeLevels(this.#levels(span, noise, read(noise))));
    const tolerated = isAnalog ? findBrink(bits, most, levelsSurvive) : bits;
    const max = Math.min(Math.max(MIN_RANGE, Math.ceil(OVERSHOOT * tolerated)), most);
    return { bits, tolerated, max };
  }
}
