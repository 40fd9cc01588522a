// "Slots" in docs/format.md.
import { range } from './conventions.js';
import type { Parameters } from './parameters.js';

/** A cell's row and column. */
export type Slot = [i: number, j: number];

/** The slots of a deal with the period P, which gives a turns to every b rows. */
function deal({ R, C }: Parameters, P: number, a: number, b: number): Slot[] {
  const dealt: { layer: number; i: number; j: number }[] = [];
  for (const i of range(R)) {
    for (let x = Math.floor((i * a) / b); x < Math.floor(((i + 1) * a) / b); x++) {
      for (let j = x % P; j < C; j += P) dealt.push({ layer: Math.floor(x / P), i, j });
    }
  }
  return dealt.sort((u, v) => u.layer - v.layer || u.j - v.j).map(({ i, j }) => [i, j]);
}

function shareOf(L: number, least: number, cap: number): number {
  const z = least === 0 ? 4 : 7;
  let s = Math.min(L, 2 * cap);
  while (s > cap && (2 * cap - s) ** 2 < z * s) s--;
  return s;
}

function inLines(parameters: Parameters): Slot[] {
  const { R, C, min, max, columnMin, columnMax } = parameters;
  const [rowSpread, columnSpread] = [max - min, columnMax - columnMin];
  if (rowSpread === 0 && Math.min(R, C) < 8) return [];
  const rowCap = Math.min(max, C - min);
  const columnCap =
    rowSpread === 0 && columnSpread === 1
      ? Math.max(1, Math.floor((rowCap * R) / C + 1 / 2))
      : Math.min(columnMax, R - columnMin);
  let X = Math.min(R * shareOf(C, min, rowCap), C * shareOf(R, columnMin, columnCap));
  if (min > 0 && rowSpread ** 2 < 2 * C && columnSpread ** 2 < 2 * R) {
    for (; X > 0; X--) {
      const f = R * C - X;
      const g = Math.max(2, Math.floor((R * C) / f + 1 / 2));
      if (Math.abs(R * C - g * f) >= Math.max(R, C)) break;
    }
  }
  return deal(parameters, C, X, R);
}

function inSubarrays(parameters: Parameters): Slot[] {
  const { m, min, max } = parameters;
  const tiles = deal(parameters, m, max - min, m);
  const bricks = deal(parameters, 2, Math.min(max - min, m), m);
  return min + max === m * m && bricks.length > tiles.length ? bricks : tiles;
}

function inTransitions({ R, C, min: t }: Parameters): Slot[] {
  const W = C - 1 - t;
  return range((R - 1 - t) * W).map((x) => [Math.floor(x / W), x % W]);
}

/** The slots of a parity page in order, or none if the limits have no parity pages. */
export function slotsOf(parameters: Parameters): Slot[] {
  const { kind, min, max, columnMin, columnMax } = parameters;
  if (min > max || columnMin > columnMax) return [];
  const layouts = { lines: inLines, subarrays: inSubarrays, transitions: inTransitions };
  const slots = layouts[kind](parameters);
  return slots.length >= 64 ? slots : [];
}
