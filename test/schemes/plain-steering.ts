// Fills an `rc-steer` page one cell at a time, as the format says, and shares nothing with the
// kernels. It serves limits that need no narrowing, and tells the tests what the coder went through.

import { limitsOf, type Rules, shapeOf } from '../support/checker.js';

const CERTAIN = 2 ** 15;

interface Line {
  readonly hasMinimum: boolean;
  readonly slack: number;
  room: number;
  cellsLeft: number;
}

export interface Reserved {
  readonly cells: ArrayLike<number>[];
  readonly inSquares: boolean;
}

export interface Filled {
  /** With zeros in the reserved cells. */
  readonly cells: number[][];
  readonly absorbed: number;
  readonly smallestRange: number;
  /** How far the stream lies above the start of the page's interval. */
  readonly offset: number;
}

const multiply = (a: number, b: number) => Math.floor((a * b + CERTAIN / 2) / CERTAIN);
const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

function chanceOf({ hasMinimum, slack, room, cellsLeft }: Line, cap: number): number {
  const spare = Math.min(slack, 3);
  const span = cellsLeft + spare;
  const capped = Math.min(Math.min(room, span) * Math.round(CERTAIN / span), cap);
  if (!hasMinimum) return capped;
  const reciprocal = Math.floor(((CERTAIN - 1) * CERTAIN) / span);
  return Math.max(capped, multiply(room - slack + spare, reciprocal));
}

function emptyLines(rules: Rules, kind: 'row' | 'column', reserved?: Reserved): Line[] {
  const { rows, columns } = shapeOf(rules);
  const [count, length] = kind === 'row' ? [rows, columns] : [columns, rows];
  const { min, max } = limitsOf(rules, kind);
  return Array.from({ length: count }, (_, line) => {
    const cells = reserved?.cells ?? [];
    const taken = sum(
      kind === 'row' ? Array.from(cells[line] ?? []) : cells.map((row) => row[line]),
    );
    const low = Math.max(min - (reserved?.inSquares ? taken / 2 : 0), 0);
    const high = Math.min(max - (reserved?.inSquares ? taken / 2 : taken), length - taken);
    return { hasMinimum: low > 0, slack: high - low, room: high, cellsLeft: length - taken };
  });
}

/** `stream` has one bit an element. Returns nothing if the fill fails. */
export function fillPlainly(
  rules: Rules,
  stream: number[],
  reserved?: Reserved,
): Filled | undefined {
  const rows = emptyLines(rules, 'row', reserved);
  const columns = emptyLines(rules, 'column', reserved);
  const ones = Math.min(...[rows, columns].map((lines) => sum(lines.map(({ room }) => room))));
  const heaviest = Math.floor((CERTAIN * ones) / sum(rows.map(({ cellsLeft }) => cellsLeft)));
  const density = Math.min(heaviest, CERTAIN / 2);
  const cap = Math.min(heaviest + CERTAIN / 8, CERTAIN / 2);
  const margin = Math.min(Math.min(heaviest, CERTAIN - heaviest) >> 2, CERTAIN / 64);

  let [range, offset, read, smallestRange] = [1, 0, 0, CERTAIN];
  const readUpTo = (bits: number) => {
    for (; bits > 0 && range < CERTAIN / 2; bits--, range *= 2) {
      offset = 2 * offset + (stream[read++] ?? 0);
    }
  };
  readUpTo(14);

  const cells = [];
  for (const [i, row] of rows.entries()) {
    const unreserved = [...columns.keys()].filter((j) => !reserved?.cells[i][j]);
    const isFull = (j: number) => columns[j].room === 0;
    const isForced = (j: number) => columns[j].room - columns[j].slack >= columns[j].cellsLeft;
    let forcedAhead = unreserved.filter(isForced).length;
    let openAhead = unreserved.filter((j) => !isFull(j)).length;
    if (row.room < forcedAhead || row.room - row.slack > openAhead) return undefined;

    const usual = columns.map(() => density);
    let mean = density;
    for (const [seen, j] of row.slack ? [] : [...unreserved].reverse().entries()) {
      mean += multiply(chanceOf(columns[j], cap) - mean, Math.floor((CERTAIN - 1) / (seen + 1)));
      usual[j] = mean;
    }

    let pull: number | undefined;
    const rowCells = columns.map((column, j) => {
      if (j % 8 === 0) readUpTo(8);
      if (j % 8 === 0 || j >= columns.length - 8) pull = undefined;
      if (reserved?.cells[i][j]) return 0;
      pull ??= chanceOf(row, cap) - usual[j];
      const chance = Math.min(Math.max(chanceOf(column, cap) + pull, margin), CERTAIN - 1 - margin);
      let split = multiply(range, chance);
      if (isFull(j)) split = 0;
      else if (isForced(j) || row.room - row.slack >= openAhead) split = range;
      else if (row.room === forcedAhead) split = 0;
      forcedAhead -= +isForced(j);
      openAhead -= +!isFull(j);

      const cell = +(offset < split);
      [range, offset] = cell ? [split, offset] : [range - split, offset - split];
      smallestRange = Math.min(smallestRange, range);
      for (const line of [row, column]) {
        line.room -= cell;
        line.cellsLeft--;
      }
      return cell;
    });
    cells.push(rowCells);
  }
  return { cells, absorbed: read - Math.ceil(Math.log2(range)), smallestRange, offset };
}
