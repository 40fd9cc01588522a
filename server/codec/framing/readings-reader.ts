// Reads units from readings: a measured value for each cell, as a little-endian float32.
//
// Nothing is calibrated. Each unit is first tried at the cut of the unit before, and then at the
// cuts that its own values suggest. With parity pages, the likeliest cuts are also tried with the
// odds that each value gives. The checksum judges every try.

import type { ParityMachine, Split } from '../kernels/parity-machine.js';
import { type Cut, type Slicer, withSlicer } from '../kernels/slicer.js';
import type { Constraint } from '../model/constraint.js';
import { EvengridError } from '../model/errors.js';
import { cellsPerPage } from '../model/shape.js';
import type { Attempt } from '../protection/index.js';
import type { Layout } from './layout.js';
import { rearrangements, type Remedy } from './mistakes.js';
import { firstIntact, type Judge, type Opened, Reader } from './reader.js';

/** A unit's readings are held in memory at once, which takes 512 MiB for this many. */
const MAX_UNIT_CELLS = 1 << 27;
/** The first two cuts are the likeliest of each polarity. */
const SOFT_CUTS = 2;
/** Every value is low, so every cell is a zero. */
const NO_CUT: Cut = { threshold: Infinity, ones: 'high' };

/** With a split, the unit is corrected from its values. Without one, it is read as bits. */
type Try = [cut: Cut, split?: Split];

export class ReadingsReader extends Reader {
  override readonly pageBytes: number;
  override readonly learns = true;
  readonly #bits: Reader;
  /** The last cut that worked, and whether bits were too little for it. */
  #last: { cut: Cut; wasSoft: boolean } | undefined;
  /** Until a cut has worked: the likeliest for the latest unit. */
  #guess: Cut | undefined;
  /** The largest unit that the slicer is set up for. */
  #unit: Split = { dataPages: 1, parityPages: 0 };

  constructor(private readonly constraint: Constraint) {
    super(constraint.shape);
    this.#bits = new Reader(constraint.shape);
    this.pageBytes = Float32Array.BYTES_PER_ELEMENT * cellsPerPage(constraint.shape);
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
    const values = new Float32Array(new Uint8Array(this.wholePages(input)).buffer);
    for (const [moved, description] of rearrangements(values, this.shape)) {
      yield [new Uint8Array(moved.buffer), description];
    }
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
    for (const [cut, split] of this.#tries(layout, values)) {
      const result = split
        ? firstIntact(layout, [this.#softAttempt(values, split, cut)], (machine) =>
            judge(machine, 0, 1),
          )
        : asBits(cut);
      failure ??= result;
      if (!result?.data) continue;
      this.#last = { cut, wasSoft: split !== undefined };
      this.firstCut ??= { ...cut, threshold: shortest(cut.threshold) };
      return [result];
    }
    return [failure ?? (asBits(NO_CUT) as Result)];
  }

  *#tries({ protection, unit }: Layout, values: Uint8Array): Generator<Try> {
    const dataPages = values.length / this.pageBytes;
    if (!dataPages) return;
    const findCuts = (split: Split) => {
      const cuts = this.#withSlicer((slicer) => slicer.findCuts(values, split));
      this.#guess = cuts[0] ?? this.#guess;
      return cuts;
    };
    const splitsAt = (cut: Cut) => protection.splitsOf?.(this.#slice(values, cut), unit) ?? [];
    if (this.#last) {
      const { cut, wasSoft } = this.#last;
      if (!wasSoft) yield [cut];
      for (const split of splitsAt(cut).slice(0, 1)) yield [cut, split];
      if (wasSoft) yield [cut];
    }
    // These go by the values alone. They also show where any padding after a last frame starts.
    const valleys = findCuts({ dataPages, parityPages: 0 });
    const splits = valleys[0] ? splitsAt(valleys[0]) : [];
    for (const split of splits) {
      for (const cut of findCuts(split).slice(0, SOFT_CUTS)) {
        yield [cut];
        yield [cut, split];
      }
    }
    for (const cut of valleys) yield [cut];
  }

  #softAttempt(values: Uint8Array, split: Split, cut: Cut): Attempt {
    const [pages, corrections] = this.#withSlicer((slicer) => slicer.correct(values, split, cut));
    return (machine) => (machine as ParityMachine).decodeData(pages, corrections);
  }

  #slice(values: Uint8Array, cut: Cut): Uint8Array {
    return this.#withSlicer((slicer) => slicer.slice(values, cut));
  }

  #withSlicer<Result>(work: (slicer: Slicer) => Result): Result {
    return withSlicer(this.constraint, this.#unit, work);
  }
}

/** The shortest decimal that stands for the same float32. */
function shortest(value: number): number {
  for (let digits = 1; ; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return rounded;
  }
}
