// "`rc-steer`" in docs/format.md.
import type { Scheme } from '../code.js';
import {
  type Bits,
  ceilDivide,
  clamp,
  Damaged,
  damagedIf,
  type Page,
  width,
} from '../conventions.js';
import { type Line, type Lines, linesOf, spreadOf, total, walkRows } from '../lines.js';
import { leadOf, seeded, sizeByTrials, type Take } from './seeded.js';

const mul = (a: number, b: number) => Math.floor((a * b + 16384) / 32768);

export function constantsOf({ rows, columns }: Lines) {
  const V = Math.min(total(rows, 'high'), total(columns, 'high'));
  const h = Math.floor((32768 * V) / total(rows, 'cells'));
  return {
    density: Math.min(h, 16384),
    cap: Math.min(h + 4096, 16384),
    margin: Math.min(Math.floor(Math.min(h, 32768 - h) / 4), 512),
  };
}

function chanceOf(line: Line, room: number, c: number, cap: number): number {
  const extra = Math.min(spreadOf(line), 3);
  const span = c + extra;
  const unit = Math.floor((32768 + Math.floor(span / 2)) / span);
  const chance = Math.min(Math.min(room, span) * unit, cap);
  if (line.low === 0) return chance;
  const owed = Math.max(room - spreadOf(line) + extra, 0);
  return Math.max(chance, mul(owed, Math.floor((32767 * 32768) / span)));
}

function usualChances(row: Line, chances: number[], density: number): number[] {
  if (spreadOf(row) > 0) return chances.map(() => density);
  let u = density;
  const fromTheRight = chances.toReversed();
  return fromTheRight.map((each, x) => (u += mul(each - u, Math.floor(32767 / (x + 1))))).reverse();
}

/** What is known at an open cell. `chance` is its column's. */
export interface Step {
  i: number;
  j: number;
  chance: number;
  usual: number;
  pull: number;
  range: number;
  split: number;
}

/** What an encoder and a decoder do differently. */
interface Coder {
  double(): void;
  cell(step: Step): number;
}

/** Divides the interval at every open cell. Gives nothing if the fill fails. */
export function steer(lines: Lines, coder: Coder): { range: number; read: number } | undefined {
  const C = lines.columns.length;
  const { density, cap, margin } = constantsOf(lines);
  let range = 2 ** 14;
  let read = 14;

  function startOctet(): void {
    for (let times = 0; times < 8 && range < 2 ** 14; times++) {
      range *= 2;
      read++;
      coder.double();
    }
  }

  const finished = walkRows(lines, (i, crossings) => {
    const row = lines.rows[i];
    const chances = crossings.map(({ column, y, c }) => chanceOf(column, column.high - y, c, cap));
    const usual = usualChances(row, chances, density);
    let F = crossings.filter(({ forced }) => forced === 1).length;
    let G = crossings.filter(({ forced }) => forced === undefined).length;
    let room = row.high;
    let pull = 0;
    const cells: Bits = [];
    for (let left = 0, x = 0; left < C; left += 8) {
      startOctet();
      for (const first = x; x < crossings.length && crossings[x].j < left + 8; x++) {
        const { j, forced } = crossings[x];
        if (x === first || j >= C - 8) pull = chanceOf(row, room, row.cells - x, cap) - usual[x];
        if (forced === 1) F--;
        if (forced === undefined) G--;
        let split = mul(range, clamp(chances[x] + pull, margin, 32767 - margin));
        if (forced !== undefined) split = forced * range;
        else if (room - spreadOf(row) > F + G) split = range;
        else if (room <= F) split = 0;
        cells.push(coder.cell({ i, j, chance: chances[x], usual: usual[x], pull, range, split }));
        range = cells[x] ? split : range - split;
        damagedIf(range === 0, 'The interval is empty');
        room -= cells[x];
      }
    }
    return cells;
  });
  return finished ? { range, read } : undefined;
}

/** The encoder of a stream. It shows its `offset` to the test of the worked example. */
export function encoderOf(stream: Bits): Coder & { offset(): number } {
  let next = 0;
  let offset = 0;
  const double = () => void (offset = 2 * offset + (stream[next++] ?? 0));
  while (next < 14) double();
  function cell({ split }: Step): number {
    if (offset < split) return 1;
    offset -= split;
    return 0;
  }
  return { double, cell, offset: () => offset };
}

function decode(lines: Lines, page: Page, L: number): Bits {
  let start = 0n;
  const end = steer(lines, {
    double: () => void (start *= 2n),
    cell({ i, j, split }) {
      if (page[i][j] === 0) start += BigInt(split);
      return page[i][j];
    },
  });
  if (!end) throw new Damaged('page', 'The fill fails');
  damagedIf(end.read - width(end.range) < L, 'The page holds too few bits');
  const unit = 1n << BigInt(end.read - L);
  const Z = ceilDivide(start, unit);
  damagedIf(Z * unit >= start + BigInt(end.range), 'No stream lies in the interval');
  return [...Z.toString(2).padStart(L, '0')].map(Number);
}

export const rcSteer: Scheme = (setting, given) => {
  const cells = setting.R * setting.C;
  const lines = cells <= 2 ** 22 && linesOf(setting);
  if (!lines) return;
  const trial = (take: Take) => {
    const end = steer(lines, encoderOf(take(cells)));
    return end && Math.min(end.read - width(end.range), cells);
  };
  const k = given?.payloadBits ?? sizeByTrials(setting, trial);
  return seeded(setting, k, (page) => decode(lines, page, leadOf(setting) + k));
};
