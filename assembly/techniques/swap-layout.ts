import { divideUp, fieldBits } from '../bits/words';

/**
 * The shape of a swap tree. A block of columns splits into a large side and, after it, a small
 * side that divides it. The small side swaps a prefix with one equal group of the large side.
 */
export class SwapLayout {
  /** A prefix ends at a multiple of `step` within a word, so that no step spans two words. */
  readonly step: i32;
  readonly stepsInWord: i32;
  readonly stepsInColumn: i32;

  /** A block may be `slack` ones off its share, so a step of `slack` + 1 cannot jump the range. */
  constructor(
    readonly height: i32,
    readonly slack: i32,
  ) {
    const step = min(slack + 1, 64);
    this.step = step;
    this.stepsInWord = divideUp(64, step);
    this.stepsInColumn = (height >> 6) * divideUp(64, step) + divideUp(height & 63, step);
  }

  /** Equal sides never swap everything, since that would only mirror them; unequal ones may. */
  prefixBits(columns: i32): i32 {
    const small = smallSide(columns);
    return fieldBits(small * this.stepsInColumn + <i32>(columns != 2 * small));
  }

  /** The bits of all the indices under a block. */
  treeBits(columns: i32): i32 {
    if (columns == 1) return 0;
    const small = smallSide(columns);
    const smallBits = this.treeBits(small);
    const largeBits = columns == 2 * small ? smallBits : this.treeBits(columns - small);
    return groupBits(columns) + this.prefixBits(columns) + largeBits + smallBits;
  }
}

/** Half of a power of two, and otherwise the largest power of two that divides `columns`. */
export function smallSide(columns: i32): i32 {
  return min(columns & -columns, columns >> 1);
}

export function groupBits(columns: i32): i32 {
  return fieldBits((columns >> ctz(smallSide(columns))) - 1);
}
