// The records of "The replacement schemes" in docs/format.md.
import type { Reading, Replacement } from './code.js';
import { type Bits, complement, damagedIf, reader, valueOf, width } from './conventions.js';
import { psi } from './ranking.js';

/** A row of the specification's table, with `l` for ℓ. */
export interface Windows {
  n: number;
  N: number;
  l: number;
  low: number;
  high: number;
  columns: boolean;
}

export const MOST_SWEEPS = 256;

export function mostRecords({ n, N, l }: Windows): number {
  return Math.min(32 * Math.ceil(N / l), Math.floor(N / 2) - n);
}

/** `before` is the record undone just before `record`, if any. */
export function startsSweep(record: Replacement, before?: Replacement): boolean {
  return !before || before.column || record.column || record.position > before.position;
}

export function psiOf({ l, low, high }: Windows): ReturnType<typeof psi> {
  return psi(l, Math.max(0, low - 1, l - high - 1));
}

/** The bits of a record before its rank. */
export function headBits({ N, low, columns }: Windows): number {
  return 1 + Number(columns) + width(N) + Number(low > 0);
}

/** Inserts cell x so that it stands at position + x·spacing. */
function insert(sequence: Bits, window: Bits, position: number, spacing: number): void {
  const old = sequence.length;
  sequence.push(...window);
  // From the back, each stretch between two new cells moves once.
  let end = old;
  for (let x = window.length - 1; x >= 0; x--) {
    const place = position + x * spacing;
    for (let from = end - 1; from >= place - x; from--) sequence[from + x + 1] = sequence[from];
    sequence[place] = window[x];
    end = place - x;
  }
}

/** Undoes the records of a sequence, in place. */
export function undoRecords(sequence: Bits, windows: Windows, ranks = psiOf(windows)): Reading {
  const { n, N, l, low, columns } = windows;
  const records: Replacement[] = [];
  let sweeps = 0;
  while (sequence[0] === 1) {
    const take = reader(sequence.splice(0, l - 1).slice(1));
    const column = columns && take(1)[0] === 1;
    const position = valueOf(take(width(N)));
    const heavy = low === 0 || take(1)[0] === 1;
    const word = ranks.wordOf(take(ranks.rankBits));
    const spacing = column ? n : 1;
    damagedIf(position + (l - 1) * spacing >= N, 'A window runs past the sequence');
    insert(sequence, heavy ? complement(word) : word, position, spacing);
    sequence.pop();

    const record = { column, heavy, position, nested: sequence[0] === 1 && position < l - 1 };
    if (startsSweep(record, records.at(-1))) sweeps++;
    records.push(record);
    damagedIf(records.length > mostRecords(windows), 'There are too many records');
    damagedIf(sweeps > MOST_SWEEPS, 'There are too many sweeps');
  }
  return { stream: sequence, records };
}
