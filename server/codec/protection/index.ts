// The kinds of protection, by the name that the parameters give.

import type { Fraction } from '../model/fraction.js';
import type { Parameters } from '../model/parameters.js';
import { parityInCells } from './cells.js';
import { NO_PARITY } from './none.js';
import { ParityPages } from './pages.js';
import type { Attempt, Protection } from './protection.js';

export type { Attempt, Protection };

export function protectionOf(parameters: Parameters): Protection {
  const { kind, correct, ber } = parameters.parity;
  switch (kind) {
    case 'none':
      return NO_PARITY;
    case 'cells':
      return parityInCells(correct);
    case 'pages':
      return new ParityPages(parameters, ber as Fraction);
  }
}
