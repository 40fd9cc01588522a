// "The limits of each line" in docs/format.md.
import type { Setting } from './code.js';
import { type Bits, clamp, damagedIf, range, sum } from './conventions.js';

export interface Line {
  /** The number of its open cells. */
  cells: number;
  low: number;
  high: number;
}

export interface Lines {
  rows: Line[];
  columns: Line[];
  /** The columns in which each row has an open cell. */
  open: number[][];
}

export const spreadOf = ({ low, high }: Line): number => high - low;
export const total = (lines: Line[], key: keyof Line): number =>
  sum(lines.map((line) => line[key]));

function makeExact(lines: Line[], weight: number): void {
  for (let x = 0, missing = weight - total(lines, 'low'); missing > 0; x++) {
    const line = lines[x % lines.length];
    if (line.low === line.high) continue;
    line.low++;
    missing--;
  }
  for (const line of lines) line.high = line.low;
}

/** Gives nothing where the needs are not met. */
export function linesOf(setting: Setting): Lines | undefined {
  const { R, C, isOpen, squares } = setting;
  function lineOf(size: number, cells: number, min: number, max: number): Line {
    const q = size - cells;
    return squares
      ? { cells, low: Math.max(0, min - q / 2), high: Math.min(cells, max - q / 2) }
      : { cells, low: min, high: Math.min(cells, max - q) };
  }
  const open = range(R).map((i) => range(C).filter((j) => isOpen(i, j)));
  const rows = open.map((row) => lineOf(C, row.length, setting.min, setting.max));
  const columns = range(C).map((j) =>
    lineOf(R, range(R).filter((i) => isOpen(i, j)).length, setting.columnMin, setting.columnMax),
  );

  const N = total(rows, 'cells');
  const U = Math.max(total(rows, 'low'), total(columns, 'low'));
  const V = Math.min(total(rows, 'high'), total(columns, 'high'));
  const [a, b] = [rows, columns].map((lines) => Math.min(...lines.map(spreadOf)));
  if (a < 0 || b < 0 || U > V || V === 0 || U >= N) return;
  if (U === 0) {
    const most = Math.ceil(total(columns, 'high') / R);
    for (const row of rows) row.high = Math.min(row.high, most);
  } else if (b === 0 || (a === 0 && b === 1)) {
    for (const lines of [rows, columns]) makeExact(lines, clamp(Math.floor(N / 2), U, V));
  }
  return { rows, columns, open };
}

/** An open cell of a row, with its column as that is before the row. */
export interface Crossing {
  j: number;
  column: Line;
  y: number;
  c: number;
  /** Left out in a free column. */
  forced?: 0 | 1;
}

/**
 * Goes through the rows from the top, and asks `visit` for the values of each row's open cells.
 * Returns false if the fill fails.
 */
export function walkRows(
  { rows, columns, open }: Lines,
  visit: (i: number, crossings: Crossing[]) => Bits,
): boolean {
  const ones = columns.map(() => 0);
  const left = columns.map(({ cells }) => cells);
  return rows.every(({ low, high }, i) => {
    const crossings = open[i].map((j): Crossing => {
      const [column, y, c] = [columns[j], ones[j], left[j]];
      const forced = y >= column.high ? 0 : column.low - y >= c ? 1 : undefined;
      return { j, column, y, c, forced };
    });
    if (high < crossings.filter(({ forced }) => forced === 1).length) return false;
    if (low > crossings.filter(({ forced }) => forced !== 0).length) return false;
    visit(i, crossings).forEach((cell, x) => {
      const { j, forced = cell } = crossings[x];
      damagedIf(cell !== forced, 'A cell differs from what its column is forced to');
      ones[j] += cell;
      left[j]--;
    });
    return true;
  });
}
