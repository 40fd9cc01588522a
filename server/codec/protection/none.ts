// Pages with no parity. A flipped cell is noticed at best, and an erased page is exactly blank.

import { withMachine } from '../kernels/machine.js';
import { verifyPages } from '../kernels/verify.js';
import { exactBlank } from './blank.js';
import type { Protection } from './protection.js';

export const NO_PARITY: Protection = {
  hasParity: false,
  repairsPagesAlone: true,
  minPayloadBits: 1,
  maxDataPageBytes: 256 << 20,
  worstNanoseconds: () => 0,
  parityAdvice:
    'If they were written with ber or correct, give the same value here, and parity=pages if they had it.',
  pastRepairPhrase: 'pages without parity bear',
  ratedFlips: () => 0,
  parityPages: () => 0,
  erasedTo: (page, code) => exactBlank(page, code.constraint.shape),
  paddingByte: (page, code) => exactBlank(page, code.constraint.shape),
  looksWritten: (page, code) => verifyPages(code.constraint, page).valid,
  withMachine,
};
