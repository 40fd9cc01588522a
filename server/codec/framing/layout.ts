// A unit under one code and one protection, and the machine that codes it.

import type { Code } from '../kernels/code.js';
import type { Machine } from '../kernels/machine.js';
import type { Parameters } from '../model/parameters.js';
import type { Unit } from '../model/unit.js';
import type { Protection } from '../protection/index.js';

/** What a framing is opened on. */
export interface Choice {
  readonly parameters: Parameters;
  readonly protection: Protection;
  /** The code that is written, and then others that pages may be in, likeliest first. */
  readonly codes: readonly [Code, ...Code[]];
}

export class Layout {
  readonly parameters: Parameters;
  readonly protection: Protection;
  /** The bytes of a unit's pages. */
  readonly storedBytes: number;
  #batchUnits: number | undefined;

  constructor(
    { parameters, protection }: Choice,
    readonly code: Code,
    readonly unit: Unit,
    /** The pages whose payload starts on a byte together. */
    private readonly groupPages = unit.dataPages,
  ) {
    this.parameters = parameters;
    this.protection = protection;
    this.storedBytes = unit.pages * code.pageBytes;
  }

  /** How many units go through the kernels at once. */
  get batchUnits(): number {
    this.#batchUnits ??= this.withMachine(({ batchPages }) => batchPages) / this.unit.dataPages;
    return this.#batchUnits;
  }

  withMachine<Result>(work: (machine: Machine) => Result): Result {
    return this.protection.withMachine(this.code, this.groupPages, work);
  }
}
