// The kinds of protection, by the name that the parameters give.

import type { Parameters } from '../model/parameters.js';
import { parityInCells } from './cells.js';
import { NO_PARITY } from './none.js';
import type { Attempt, Protection } from './protection.js';

export type { Attempt, Protection };

export function protectionOf({ parity }: Parameters): Protection {
  return parity.kind === 'cells' ? parityInCells(parity.correct) : NO_PARITY;
}
