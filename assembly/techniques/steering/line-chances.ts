// The chance that a line's next cell is a one, if the line is to look like a random valid line.
//
// A line has `room` for so many more ones in so many more cells. Under an exact weight, the chance
// is room / cells. A line with a spread, which is its maximum less its minimum, may leave room
// unused. We model that as up to three spare cells after its end that take the unused ones. Its
// `span` is its cells and its spare cells:
//
//   chance = room / span, but no more than `cap`, unless the line needs that to reach its minimum
//
// Chances count in units of 2⁻¹⁵. Every vector here has one page in each of its 16-bit lanes.

import { allocate } from '../../bits/memory';
import { Lines } from '../lines/line-limits';

export const CHANCE_BITS = 15;
export const CERTAIN = 1 << CHANCE_BITS;

/** Format (rc-steer): the most spare cells of a line. */
const MAX_SPARE_CELLS = 3;

/**
 * Format (rc-steer): the pull is worked out once an octet, and for every cell in this many last
 * columns.
 */
export const LAST_COLUMNS = 8;

/** What dividing by one span takes, since SIMD has no division. It is an entry of `SpanTable`. */
@unmanaged
export class Span {
  cells!: v128;
  /** Format (rc-steer): 2¹⁵ / cells, rounded to the nearest. */
  reciprocal!: v128;
  /** Format (rc-steer): (2¹⁵ − 1)·2¹⁵ / cells, rounded down, in two digits of 15 bits. */
  whole!: v128;
  fraction!: v128;

  get shorter(): Span {
    return changetype<Span>(changetype<usize>(this) - offsetof<Span>());
  }

  get longer(): Span {
    return changetype<Span>(changetype<usize>(this) + offsetof<Span>());
  }

  /** Format (rc-steer): `ones` / cells as a chance, which is accurate even near 1. @inline */
  private share(ones: v128): v128 {
    return i16x8.add(i16x8.mul(ones, this.whole), i16x8.q15mulr_sat_s(ones, this.fraction));
  }

  /** @inline */
  cappedChance(room: v128, cap: v128): v128 {
    return cappedChance(room, this.cells, this.reciprocal, cap);
  }

  /**
   * Format (rc-steer): the chance for any line, of whose room `needed` ones must go into the span.
   * @inline
   */
  chance(room: v128, needed: v128, cap: v128): v128 {
    return i16x8.max_s(this.cappedChance(room, cap), this.share(needed));
  }
}

/** Format (rc-steer): the chance for a line that has no minimum, given its span. @inline */
export function cappedChance(room: v128, cells: v128, reciprocal: v128, cap: v128): v128 {
  return i16x8.min_u(i16x8.mul(i16x8.min_s(room, cells), reciprocal), cap);
}

export class SpanTable {
  private readonly entries: usize;

  constructor(longestLine: i32) {
    const longest = longestLine + MAX_SPARE_CELLS;
    this.entries = allocate((longest + 1) * offsetof<Span>());
    for (let cells = 1; cells <= longest; cells++) {
      const reciprocal = ((CERTAIN - 1) << CHANCE_BITS) / cells;
      const span = this.at(cells);
      span.cells = i16x8.splat(<i16>cells);
      span.reciprocal = i16x8.splat(<i16>((CERTAIN + (cells >> 1)) / cells));
      span.whole = i16x8.splat(<i16>(reciprocal >> CHANCE_BITS));
      span.fraction = i16x8.splat(<i16>(reciprocal & (CERTAIN - 1)));
    }
  }

  at(cells: i32): Span {
    return changetype<Span>(this.entries + cells * offsetof<Span>());
  }

  /** The span of a line that is still empty. */
  of(lines: Lines, line: i32): Span {
    return this.at(lines.lengthOf(line) + spareCells(lines, line));
  }
}

function spareCells(lines: Lines, line: i32): i32 {
  return min(lines.maxOf(line) - lines.minOf(line), MAX_SPARE_CELLS);
}

/** The part of a line's room that need not go into its span: all of it, if it has no minimum. */
export function optionalRoom(lines: Lines, line: i32): v128 {
  const spread = lines.maxOf(line) - lines.minOf(line);
  return i16x8.splat(<i16>(lines.minOf(line) ? spread - spareCells(lines, line) : spread));
}
