// Reads units from readings: a measured value for each cell, as a little-endian float32.
//
// Nothing is calibrated. Each unit is first tried at the cut of the unit before, and then at the
// cuts that its own values suggest. With parity pages, the likeliest cuts are also tried with the
// odds that each value gives. Without them, the last resort is to sweep the thresholds around the
// likeliest. The checksum judges every try.

import { LRUCache } from 'lru-cache';
import type { ParityMachine, Division } from '../kernels/parity-machine.js';
import { type Cut, type Slicer, withSlicer } from '../kernels/slicer.js';
import type { Constraint } from '../model/constraint.js';
import { EvengridError } from '../model/errors.js';
import type { Parameters } from '../model/parameters.js';
import { cellsPerPage } from '../model/shape.js';
import type { Attempt } from '../protection/index.js';
import type { Layout } from './layout.js';
import { rearrangements, type Remedy } from './mistakes.js';
import { firstIntact, type Judge, type Opened, Reader } from './reader.js';

const BYTES_PER_READING = Float32Array.BYTES_PER_ELEMENT;
/** A unit's readings are held in memory at once, which takes 512 MiB for this many. */
const MAX_UNIT_CELLS = 1 << 27;
/** Each of the usual mistakes costs all the tries again, so they are not sought in larger units. */
const MAX_REARRANGED_CELLS = 1 << 21;
const MAX_KEPT_RESULTS = 64;
/** The first two cuts are the likeliest of each polarity. */
const SOFT_CUTS = 2;
/** So many valleys are always tried. Any further cuts are long shots. */
const LIKELY_VALLEYS = 4;
/** What long shots may cost until a unit is intact again, so that garbage is refused quickly. */
const SPARE_NANOSECONDS = 2e8;
/** The estimate for one try, before correction. No clock is read, so results never vary. */
const NANOSECONDS_PER_CELL = 2;
/** A sweep sorts the unit, which is not worth it for fewer tries than this. */
const MIN_SWEEP_TRIES = 32;
const ONE_PAGE: Division = { dataPages: 1, parityPages: 0 };
/** Every value is low, so every cell is a zero. */
const NO_CUT: Cut = { threshold: Infinity, ones: 'high' };

/** With a division, the unit is corrected from its values. Without one, it is read as bits. */
type Try = [cut: Cut, division?: Division];

/** The reader for one call. */
export function newReader({ constraint, readings }: Parameters): Reader {
  return readings ? new ReadingsReader(constraint) : new Reader(constraint.shape);
}

class ReadingsReader extends Reader {
  override readonly pageBytes: number;
  override readonly learns = true;
  readonly #bits: Reader;
  /** The last cut that worked, and whether bits were too little for it. */
  #last: { cut: Cut; wasSoft: boolean } | undefined;
  /** Until a cut has worked: the likeliest for the latest unit. */
  #guess: Cut | undefined;
  /** The largest unit that the slicer is set up for. */
  #unit = ONE_PAGE;
  #spareTime = SPARE_NANOSECONDS;
  /** Within `onSameInput`: what the slicer has returned, by the values and what was asked. */
  #results: LRUCache<string, object> | undefined;

  constructor(private readonly constraint: Constraint) {
    super(constraint.shape);
    this.#bits = new Reader(constraint.shape);
    this.pageBytes = BYTES_PER_READING * cellsPerPage(constraint.shape);
  }

  override batchUnits({ unit }: Layout): number {
    const cells = unit.pages * cellsPerPage(this.shape);
    if (cells <= MAX_UNIT_CELLS) return 1;
    throw new EvengridError(
      'too-large',
      `A frame or sector has ${cells} cells here, and readings are decoded for at most ` +
        `${MAX_UNIT_CELLS}. Turn them into bits at a threshold, and leave readings out.`,
    );
  }

  override readsPagesAlone(): boolean {
    return false;
  }

  override cellsOf(input: Uint8Array): Uint8Array {
    return this.#slice(this.wholePages(input), this.#last?.cut ?? this.#guess ?? NO_CUT);
  }

  override *remedies(input: Uint8Array): Iterable<Remedy> {
    if (input.length > BYTES_PER_READING * MAX_REARRANGED_CELLS) return;
    const values = floatsIn(this.wholePages(input));
    for (const [moved, description] of rearrangements(values, this.shape)) {
      yield [new Uint8Array(moved.buffer), description];
    }
  }

  override onSameInput<Result>(work: () => Result): Result {
    this.#results = new LRUCache({ max: MAX_KEPT_RESULTS });
    try {
      return work();
    } finally {
      this.#results = undefined;
    }
  }

  override isUnread(input: Uint8Array): boolean {
    const values = floatsIn(input);
    return 2 * values.filter(Number.isNaN).length > values.length;
  }

  override requireContrast(): void {
    if (this.#guess) return;
    throw new EvengridError(
      'invalid-body',
      'The readings of the first frame or sector all have the same value, or none, so no ' +
        'threshold tells ones from zeros. Check that the cells were written, and were read.',
    );
  }

  override open<Result extends Opened>(
    layout: Layout,
    input: Uint8Array,
    judge: Judge<Result>,
  ): Result[] {
    const values = this.wholePages(input);
    this.batchUnits(layout);
    this.#unit = layout.unit;
    const asBits = (cut: Cut) => this.#bits.open(layout, this.#slice(values, cut), judge)[0];
    let failure: Result | undefined;
    for (const [cut, division] of this.#tries(layout, values)) {
      const result = division
        ? firstIntact(layout, [this.#softAttempt(values, division, cut)], (machine) =>
            judge(machine, 0, 1),
          )
        : asBits(cut);
      failure ??= result;
      if (!result?.data) continue;
      this.#last = { cut, wasSoft: division !== undefined };
      this.#spareTime = SPARE_NANOSECONDS;
      this.firstCut ??= { ...cut, threshold: shortest(cut.threshold) };
      return [result];
    }
    return [failure ?? (asBits(NO_CUT) as Result)];
  }

  *#tries(layout: Layout, values: Uint8Array): Generator<Try> {
    const dataPages = values.length / this.pageBytes;
    if (!dataPages) return;
    if (this.#last) {
      const { cut, wasSoft } = this.#last;
      if (!wasSoft) yield [cut];
      for (const division of this.#divisionsAt(layout, values, cut).slice(0, 1))
        yield [cut, division];
      if (wasSoft) yield [cut];
    }
    // The first page is quick to sort, and is never padding, which can swamp a short frame's values.
    const early = this.#findCuts(values, ONE_PAGE);
    const triedDivisions = new Set<number>();
    this.#guess = early[0] ?? this.#guess;
    for (const cut of likeliest(early)) yield [cut];
    yield* this.#triesByParity(layout, values, early[0], triedDivisions);

    const valleys = dataPages > 1 ? this.#findCuts(values, { dataPages, parityPages: 0 }) : early;
    this.#guess = valleys[0] ?? this.#guess;
    yield* this.#triesByParity(layout, values, valleys[0], triedDivisions);
    for (const cut of valleys.slice(0, LIKELY_VALLEYS)) yield [cut];

    const correcting = layout.protection.worstNanoseconds('correcting') / 8;
    const cost = (values.length / BYTES_PER_READING) * (NANOSECONDS_PER_CELL + correcting);
    const longShots = valleys.slice(LIKELY_VALLEYS);
    if (
      !layout.unit.parityPages &&
      this.#spareTime >= (longShots.length + MIN_SWEEP_TRIES) * cost
    ) {
      longShots.push(...sweep(values, likeliest(valleys)));
    }
    for (const cut of longShots) {
      if (this.#spareTime < cost) return;
      this.#spareTime -= cost;
      yield [cut];
    }
  }

  /** The cuts that fail the fewest checks. The `rough` one shows where a frame's parity pages are. */
  *#triesByParity(
    layout: Layout,
    values: Uint8Array,
    rough: Cut | undefined,
    tried: Set<number>,
  ): Generator<Try> {
    for (const division of rough ? this.#divisionsAt(layout, values, rough) : []) {
      if (tried.has(division.dataPages)) continue;
      tried.add(division.dataPages);
      const cuts = this.#findCuts(values, division).slice(0, SOFT_CUTS);
      for (const cut of cuts) yield [cut, division];
      for (const cut of cuts) yield [cut];
    }
  }

  #divisionsAt({ protection, unit }: Layout, values: Uint8Array, cut: Cut): Division[] {
    return protection.divisionsOf?.(this.#slice(values, cut), unit) ?? [];
  }

  #findCuts(values: Uint8Array, division: Division): Cut[] {
    return this.#ask(values, [division], (slicer) => slicer.findCuts(values, division));
  }

  #softAttempt(values: Uint8Array, division: Division, cut: Cut): Attempt {
    const [pages, corrections] = this.#ask(values, [division, cut], (slicer) =>
      slicer.correct(values, division, cut),
    );
    return (machine) => (machine as ParityMachine).decodeData(pages, corrections);
  }

  #slice(values: Uint8Array, cut: Cut): Uint8Array {
    return this.#ask(values, [cut], (slicer) => slicer.slice(values, cut));
  }

  #ask<Result extends object>(
    values: Uint8Array,
    question: (Division | Cut)[],
    work: (slicer: Slicer) => Result,
  ): Result {
    if (!this.#results) return withSlicer(this.constraint, this.#unit, work);
    const key = [values.byteOffset, values.length, ...question.flatMap(Object.entries)].join();
    const result = this.#results.get(key) ?? withSlicer(this.constraint, this.#unit, work);
    this.#results.set(key, result);
    return result as Result;
  }
}

/** The first threshold, in each polarity that it is offered in. */
function likeliest(cuts: Cut[]): Cut[] {
  return cuts.slice(0, 2).filter(({ threshold }) => threshold === cuts[0]?.threshold);
}

/** A copy, since the input may not be aligned. */
function floatsIn(input: Uint8Array): Float32Array {
  return new Float32Array(new Uint8Array(input).buffer);
}

/**
 * Where two levels touch, the best threshold lies near the valley, and seldom on its floor. These
 * cuts pass the values on both sides of it: one at a time, and then in growing steps.
 */
function sweep(input: Uint8Array, starts: Cut[]): Cut[] {
  const [valley] = starts;
  if (!valley) return [];
  const sorted = floatsIn(input)
    .filter((value) => !Number.isNaN(value))
    .sort();
  const middles = [sorted.findIndex((value) => value > valley.threshold) - 1];
  // Limits that allow either polarity put about half of the cells on each side, valley or not.
  if (starts.length > 1) middles.push(sorted.length >> 1);
  const thresholds = new Set<number>();
  for (let reach = 0; reach <= sorted.length / 32; reach += 1 + Math.floor(reach / 24)) {
    for (const rank of middles.flatMap((middle) => [middle - reach, middle + reach])) {
      if (Number.isFinite(sorted[rank])) thresholds.add(sorted[rank] as number);
    }
  }
  return [...thresholds].flatMap((threshold) => starts.map(({ ones }) => ({ threshold, ones })));
}

/** The shortest decimal that stands for the same float32. */
function shortest(value: number): number {
  for (let digits = 1; ; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return rounded;
  }
}
