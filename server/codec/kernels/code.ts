// A code as the library knows it: its name and its sizes. `machine.ts` runs it.

import { type Constraint, spellConstraint } from '../model/constraint.js';
import { bytesPerPage } from '../model/shape.js';
import type { Scheme } from '../model/schemes.js';

/** What planning finds out about a code. No bit fits when `payloadBits` is 0. */
export interface Sizing {
  readonly payloadBits: number;
  /** In `subarray-fill`: the most ones in a block of its source. It is 0 in other schemes. */
  readonly sourceWeight: number;
}

/** Format (The code's name): the checksums of frames and sectors cover this name. */
export function codeName(scheme: Scheme, constraint: Constraint, correct: number): string {
  return `${scheme.id} ${spellConstraint(constraint)}${correct ? ` correct ${correct}` : ''}`;
}

/** A scheme with its constraint: a map from `payloadBits` bits to one page. */
export class Code implements Sizing {
  readonly name: string;
  readonly payloadBits: number;
  readonly sourceWeight: number;
  readonly pageBytes: number;

  constructor(
    readonly scheme: Scheme,
    readonly constraint: Constraint,
    /** The flipped cells that each codeword corrects, or 0 without parity. */
    readonly correct: number,
    sizing: Sizing,
  ) {
    this.name = codeName(scheme, constraint, correct);
    this.payloadBits = sizing.payloadBits;
    this.sourceWeight = sizing.sourceWeight;
    this.pageBytes = bytesPerPage(constraint.shape);
  }
}
