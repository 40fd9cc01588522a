// The stage that decoding, salvage and `rewriter.ts` share: from the input to the payload of its
// frames or sectors. Units go through the kernels in batches, which corrects their cells on the
// way. A unit whose checksum then fails is tried alone, in any other ways that there are.

import type { Machine } from '../kernels/machine.js';
import type { Cut } from '../kernels/slicer.js';
import { pieceAt, viewOf } from '../model/bytes.js';
import { bytesPerPage, type Shape } from '../model/shape.js';
import type { Attempt } from '../protection/index.js';
import type { Layout } from './layout.js';
import { type Remedy, remediesForBits } from './mistakes.js';

/** A run of intact units, or a single one that failed. */
export interface Opened {
  readonly units: number;
  /** The payload, if it is intact. It may be a view that lasts until the kernels are next called. */
  data?: Uint8Array | undefined;
}

/** Tests the checksums of `count` units that the machine has decoded, from unit `first` of the input. */
export type Judge<Result> = (machine: Machine, first: number, count: number) => Result[];

/** Reads packed pages. Each call has a reader of its own, since a reader may learn as it goes. */
export class Reader {
  /** The input that stands for one page. */
  readonly pageBytes: number;
  /** Whether each unit informs the reading of the next, so that they must be read in order. */
  readonly learns: boolean = false;
  /** For readings: the cut at which the first intact unit was read. */
  firstCut: Cut | undefined;

  constructor(protected readonly shape: Shape) {
    this.pageBytes = bytesPerPage(shape);
  }

  /** The input that stands for one unit. */
  unitBytes({ unit }: Layout): number {
    return unit.pages * this.pageBytes;
  }

  /** The most units that `open` takes. */
  batchUnits(layout: Layout): number {
    return layout.batchUnits;
  }

  /** Whether the first pages of a unit can be read without the rest. */
  readsPagesAlone({ unit }: Layout): boolean {
    return unit.parityPages === 0;
  }

  /** The input as packed pages, not yet corrected. */
  cellsOf(input: Uint8Array): Uint8Array {
    return input;
  }

  /** The whole pages of the input, with each of the usual mistakes undone. */
  remedies(input: Uint8Array): Iterable<Remedy> {
    return remediesForBits(this.wholePages(input), this.shape);
  }

  /** Runs `work`, which opens the same input under several codes. What they share may be kept. */
  onSameInput<Result>(work: () => Result): Result {
    return work();
  }

  /** Whether most cells of these whole pages have no value. They pass for zeros, but are not erased. */
  isUnread?(input: Uint8Array): boolean;

  /** For readings, once nothing has been readable: refuses values that are all alike. */
  requireContrast(): void {}

  /**
   * Opens each unit that the input reaches into, and one even for no input. With `untilFailure`,
   * the units after the first that stays damaged get no further attempts.
   */
  open<Result extends Opened>(
    layout: Layout,
    input: Uint8Array,
    judge: Judge<Result>,
    untilFailure = true,
  ): Result[] {
    const unitBytes = this.unitBytes(layout);
    const results = layout.withMachine((machine) => {
      machine.decode(this.wholePages(input), layout.code.payloadBits);
      return judge(machine, 0, Math.max(1, Math.ceil(input.length / unitBytes)));
    });
    if (results.every(({ data }) => data)) return results;
    for (const result of results) result.data = result.data?.slice();
    if (!layout.protection.otherAttempts || layout.parameters.isQuick) return results;
    for (let index = 0, first = 0; index < results.length; index++) {
      const { data, units } = results[index] as Result;
      if (!data) {
        const pages = this.wholePages(pieceAt(input, first, unitBytes));
        const attempts = layout.protection.otherAttempts(pages, layout);
        const better = firstIntact(layout, attempts, (machine) => judge(machine, first, 1));
        if (better) results[index] = better;
        else if (untilFailure) break;
      }
      first += units;
    }
    return results;
  }

  protected wholePages(input: Uint8Array): Uint8Array {
    return viewOf(input, 0, input.length - (input.length % this.pageBytes));
  }
}

/** The result of the first attempt at one unit that its checksum accepts. */
export function firstIntact<Result extends Opened>(
  layout: Layout,
  attempts: Iterable<Attempt>,
  judge: (machine: Machine) => Result[],
): Result | undefined {
  for (const attempt of attempts) {
    const [result] = layout.withMachine((machine) => {
      attempt(machine);
      return judge(machine);
    });
    if (result?.data) return { ...result, data: result.data.slice() };
  }
  return undefined;
}
