// The kinds of protection, by the name that the parameters give.

import { traitsOf } from '../model/framings.js';
import type { Parameters } from '../model/parameters.js';
import { parityInCells } from './cells.js';
import { NO_PARITY } from './none.js';
import { ParityPages } from './pages.js';
import type { Attempt, Protection } from './protection.js';

export type { Attempt, Protection };

export function protectionOf(parameters: Parameters): Protection {
  const { kind, correct, ber } = parameters.parity;
  if (kind === 'cells') return parityInCells(correct);
  if (kind === 'none' || !ber) return NO_PARITY;
  return new ParityPages(
    parameters.constraint,
    ber,
    traitsOf(parameters).isChained,
    parameters.isQuick,
  );
}
