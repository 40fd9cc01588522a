// Turns a forbidden window into the record, one bit shorter, that stands for it in sequence
// replacement, and back. From Nguyen, Cai, Kiah, Immink and Chee, section IV.
//
// A forbidden window has very few ones or very few zeros, so its rank among such words is short.
// That leaves room for its position.
//
//   | 1 | in a column? | position | heavy? | rank, of the complement if heavy | zeros |
//
// Format (The replacement schemes): the second field is absent when columns are not scanned, and
// the fourth when no window can be too light. From the rank on, the record is whitened. Otherwise a
// run of zeros in the window would leave one nearly as long in its rank, and a page of zeros would
// take hundreds of sweeps.

import { allocateBits, wordsFor } from '../../bits/memory';
import {
  flipPrefix,
  readBit,
  readBits,
  weighPrefix,
  writeBit,
  writeBits,
  xorBits,
} from '../../bits/stream';
import { generateWhitening } from '../../bits/whitening';
import { fieldBits } from '../../bits/words';
import { maxRankBits, RareWords } from '../ranking/rare-words';
import { Windows } from './window-scan';

const RECORD_SEED = 1;

/** Whether a record, for a sequence of `cells` bits, is shorter than the window it replaces. */
export function recordsFit(windows: Windows, cells: i32, columns: bool): bool {
  if (windows.minWeight > windows.maxWeight || 2 * maxMinority(windows) >= windows.length)
    return false;
  const rankBits = maxRankBits(windows.length, maxMinority(windows));
  return rankOffset(windows, cells, columns) + rankBits < windows.length;
}

/** A forbidden window has at most this many of its rarer bit. */
function maxMinority(windows: Windows): i32 {
  return max(0, max(windows.minWeight, windows.length - windows.maxWeight) - 1);
}

function rankOffset(windows: Windows, cells: i32, columns: bool): i32 {
  return 1 + <i32>columns + fieldBits(cells) + <i32>(windows.minWeight > 0);
}

export class Records {
  readonly window: usize;
  readonly record: usize;
  position: i32 = 0;
  inColumn: bool = false;
  private readonly rankAt: i32;
  private readonly rareWords: RareWords;
  private readonly whitening: usize;

  constructor(
    readonly windows: Windows,
    readonly cells: i32,
    readonly columns: bool,
  ) {
    this.window = allocateBits(windows.length);
    this.record = allocateBits(windows.length);
    this.rankAt = rankOffset(windows, cells, columns);
    this.rareWords = new RareWords(windows.length, maxMinority(windows));
    this.whitening = allocateBits(windows.length);
    generateWhitening(this.whitening, RECORD_SEED, windows.length);
    writeBits(this.whitening, 0, 0, this.rankAt);
  }

  /** Makes `record` from `window`, `position` and `inColumn`. */
  write(): void {
    const length = this.windows.length;
    const record = this.record;
    const heavy = weighPrefix(this.window, length) > this.windows.maxWeight;
    if (heavy) flipPrefix(this.window, length);
    memory.fill(record, 0, wordsFor(length) << 3);
    writeBits(record, 0, 1 | ((<i32>this.inColumn) << 1), 2);
    writeBits(record, 1 + <i32>this.columns, this.position, fieldBits(this.cells));
    if (this.windows.minWeight > 0) writeBit(record, this.rankAt - 1, heavy);
    this.rareWords.rank(record, this.rankAt, this.window);
    xorBits(record, record, this.whitening, length);
  }

  /** The inverse of `write`. False if the record stands for no window. */
  read(): bool {
    const record = this.record;
    xorBits(record, record, this.whitening, this.windows.length);
    this.inColumn = this.columns && readBit(record, 1);
    this.position = <i32>readBits(record, 1 + <i32>this.columns, fieldBits(this.cells));
    if (!this.rareWords.unrank(record, this.rankAt, this.window)) return false;
    const heavy = this.windows.minWeight <= 0 || readBit(record, this.rankAt - 1);
    if (heavy) flipPrefix(this.window, this.windows.length);
    return true;
  }
}
