// Parity inside the page: BCH codewords whose parity lies in cells that the scheme passes over. It
// is part of the code, so the kernels add it and correct by it as they code each page.

import type { Code } from '../kernels/code.js';
import { UNGROUPED, withMachine } from '../kernels/machine.js';
import { PageStatus } from '../kernels/reports.js';
import { codewordsPerPage } from '../model/correction.js';
import { exactBlank, nearestBlank } from './blank.js';
import { NO_PARITY } from './none.js';
import type { Protection } from './protection.js';

export function parityInCells(correct: number): Protection {
  function erasedTo(page: Uint8Array, code: Code): number | undefined {
    const { shape } = code.constraint;
    const exact = exactBlank(page, shape);
    if (exact !== undefined) return exact;
    const { byte, flips, whole } = nearestBlank(page, shape);
    if (flips > correct * codewordsPerPage(shape)) return undefined;
    return statusOf(whole, code) === PageStatus.Erased ? byte : undefined;
  }
  return {
    ...NO_PARITY,
    hasParity: true,
    // The time grows with the square of a codeword's flips. The factors bound what was measured on
    // the slowest pages, those that can only just be corrected.
    worstNanoseconds: (work) => (work === 'encoding' ? 0 : 30 + 0.02 * correct ** 2),
    parityAdvice:
      'Check that they were written with this ber or correct, and not with another or none. ' +
      'If they were written with parity=pages, give that too.',
    pastRepairPhrase: `correct=${correct} mends`,
    ratedFlips: () => correct,
    erasedTo,
    paddingByte: erasedTo,
    looksWritten: (page, code) => statusOf(page, code) !== PageStatus.PastRepair,
  };
}

function statusOf(page: Uint8Array, code: Code): PageStatus {
  return withMachine(code, UNGROUPED, (machine) => {
    machine.decode(page, code.payloadBits, true);
    return machine.reports.statusOf(0);
  });
}
