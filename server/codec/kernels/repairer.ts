// Runs the parity alone on the kernels. Its cells depend on the constraint and on `correct`, so no
// scheme is needed.

import { constraintKey, describeConstraint } from '../model/constraint.js';
import { EvengridError } from '../model/errors.js';
import { invalid, type Parameters } from '../model/parameters.js';
import { bytesPerPage } from '../model/shape.js';
import { withInstance } from './instances.js';
import { type Kernels, setConstraint } from './module.js';
import { PageReports } from './reports.js';

const BUFFER_BYTES = 64 << 10;

class Repairer {
  /** The most pages that `repair` takes. */
  readonly batchPages: number;
  /** The reports on the pages that `repair` was last given. */
  readonly reports: PageReports;
  readonly #kernels: Kernels;
  readonly #pageBytes: number;
  readonly #input: Uint8Array;
  readonly #output: Uint8Array;

  constructor(kernels: Kernels, { constraint, parity: { correct } }: Parameters) {
    if (!setConstraint(kernels, constraint, correct)) {
      throw new EvengridError(
        'no-scheme',
        `The parity for correct=${correct} does not fit ${describeConstraint(constraint)}, so no ` +
          'such pages were written. Give the parameters that the pages were encoded with.',
      );
    }
    kernels.prepareRepair();
    this.#kernels = kernels;
    this.#pageBytes = bytesPerPage(constraint.shape);
    this.batchPages = Math.max(1, Math.floor(BUFFER_BYTES / this.#pageBytes));
    const length = this.batchPages * this.#pageBytes;
    const [inputAt, outputAt] = [kernels.allocate(length), kernels.allocate(length)];
    const reportsAt = PageReports.allocate(kernels, this.batchPages);
    this.reports = new PageReports(kernels, reportsAt, this.batchPages);
    this.#input = new Uint8Array(kernels.memory.buffer, inputAt, length);
    this.#output = new Uint8Array(kernels.memory.buffer, outputAt, length);
  }

  /** Returns a view that has each intact page as it was written, and the others as they were read. */
  repair(pages: Uint8Array): Uint8Array {
    const [from, to] = [this.#input.byteOffset, this.#output.byteOffset];
    this.#input.set(pages);
    this.#kernels.repairPages(from, to, pages.length / this.#pageBytes, this.reports.addressOf(0));
    return this.#output.subarray(0, pages.length);
  }

  markParityCells(): Uint8Array<ArrayBuffer> {
    this.#kernels.markParityCells(this.#output.byteOffset);
    return this.#output.slice(0, this.#pageBytes);
  }
}

/** Runs `work` on the shared repairer. Refuses parameters under which pages hold no parity. */
export function withRepairer<Result>(
  parameters: Parameters,
  work: (repairer: Repairer) => Result,
): Result {
  const { constraint, parity } = parameters;
  if (parity.kind !== 'cells') {
    const cure = 'Give the value that the pages were encoded with.';
    throw invalid(
      'ber',
      `Repair needs ber or correct, since only parity can repair a page. ${cure}`,
    );
  }
  const key = `repair ${constraintKey(constraint)} ${parity.correct}`;
  return withInstance({ key, prepare: (kernels) => new Repairer(kernels, parameters) }, work);
}

/** A page that has a one in each parity cell. */
export function markParityCells(parameters: Parameters): Uint8Array<ArrayBuffer> {
  return withRepairer(parameters, (repairer) => repairer.markParityCells());
}
