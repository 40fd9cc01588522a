import { Batch, PageReport, PageStatus } from '../batch';
import { Constraint } from '../constraint';

/**
 * A scheme under one constraint: a map from `payloadBits` bits to a page, and back. An instance
 * either measures the code, or is prepared with what was measured and then codes batches.
 */
export abstract class Code {
  payloadBits: i32 = 0;
  /** Set when all that is asked of `measure` is whether any payload fits. */
  roughly: bool = false;
  /** Seeds and trials that have failed. */
  retries: i32 = 0;

  constructor(readonly constraint: Constraint) {}

  /** Works out the payload bits of a page: 0 or less outside the scheme's range. */
  abstract measure(): i32;

  /** The `sourceWeight` that `measure` chose and `prepare` needs. Only `subarray-fill` has one. */
  chosenSourceWeight(): i32 {
    return 0;
  }

  /** Allocates all that coding needs. */
  abstract prepare(payloadBits: i32, sourceWeight: i32): void;

  /** The fewest pages in a batch at which the code reaches its full speed. */
  batchPages(): i32 {
    return 1;
  }

  /** Writes the batch's pages. Returns the first that it could not write, or their number. */
  abstract encode(batch: Batch): i32;

  /**
   * Writes the batch's payload, and a report on every page. A refused page leaves any bits in its
   * place, and up to 32 bytes after the last page's bits are overwritten.
   */
  abstract decode(batch: Batch): void;
}

/** Starts the report on a page in which nothing was corrected. */
export function reportUncorrected(report: PageReport): void {
  report.status = PageStatus.Intact;
  report.correctedCells = 0;
  report.worstCodeword = 0;
}
