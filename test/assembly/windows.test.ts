import { beforeAll, describe, expect, test } from 'vitest';
import { randomCells } from '../support/payloads.js';
import { cellsOf, columnsOf, Probe, range, same, weigh } from './probe.js';

let probe: Probe;
let at: number;
beforeAll(async () => {
  probe = await Probe.compile('windows');
  at = probe.allocate(1024);
});

type Windows = [length: number, least: number, most: number];

function firstForbidden(cells: number[], [length, least, most]: Windows): number {
  return range(Math.max(0, cells.length - length + 1)).findIndex((start) => {
    const weight = weigh(cells.slice(start, start + length));
    return weight < least || weight > most;
  });
}

describe('the window scan', () => {
  test.each<Windows>([
    [3, 1, 2],
    [4, 0, 2],
    [6, 2, 4],
    [12, 5, 7],
  ])('every 12 cells, for windows of %i weighing %i to %i', (...limits) => {
    const windows = probe.call('newWindows', ...limits);
    for (const value of range(2 ** 13)) {
      // The thirteenth cell lies past the end, and must not count.
      probe.write(at, cellsOf(value, 13));
      same(
        probe.call('findInRow', windows, at, 0, 12),
        firstForbidden(cellsOf(value, 12), limits),
        value,
      );
    }
  });

  test.each<Windows>([
    [64, 22, 42],
    [128, 48, 80],
    [201, 0, 115],
  ])('long sequences, for windows of %i weighing %i to %i', (...limits) => {
    const windows = probe.call('newWindows', ...limits);
    const outcomes = range(200).map((seed) => {
      const [cells, start, end] = [randomCells(1200, seed), seed % 70, 1200 - (seed % 67)];
      probe.write(at, cells);
      const found = firstForbidden(cells.slice(start, end), limits);
      same(probe.call('findInRow', windows, at, start, end), found < 0 ? -1 : start + found, seed);
      return found < 0;
    });
    expect(new Set(outcomes).size).toBe(2);
  });

  test('down the columns of every 3×3 page, for every length of sequence', () => {
    const windows = probe.call('newWindows', 2, 1, 1);
    for (const value of range(512)) {
      const cells = cellsOf(value, 9);
      const grid = probe.grid(range(3).map((row) => cells.slice(3 * row, 3 * row + 3)));
      for (const length of range(10)) {
        const forbidden = range(6).filter((i) => i + 3 < length && cells[i] === cells[i + 3]);
        const expected = forbidden.sort((a, b) => (a % 3) - (b % 3))[0] ?? -1;
        same(probe.call('findInColumns', windows, grid, length), expected, [value, length]);
      }
    }
  });
});

test('the cap on records is the same for both directions', () => {
  const limits: Windows = [48, 8, 40];
  const windows = probe.call('newWindows', ...limits);
  const zeros = Array(2000).fill(0);
  const run = (step: string, cells: number[], cap: number) => {
    probe.write(at, cells);
    return probe.call(step, probe.call('newReplacement', windows, 2000, cap), at);
  };
  const length = run('replace', zeros, 900);
  const [replaced, records] = [probe.read(at, 2000), 2000 - length];
  expect(firstForbidden(replaced.slice(0, length), limits)).toBe(-1);
  expect([run('replace', zeros, records - 1), run('replace', zeros, records)]).toEqual([
    -1,
    length,
  ]);
  expect([run('restore', replaced, records - 1), run('restore', replaced, records)]).toEqual([
    0, 1,
  ]);
  expect(probe.read(at, 2000)).toEqual(zeros);
});

describe('extension', () => {
  test('of a row repeats the last window, so it makes no forbidden one', () => {
    const limits: Windows = [5, 2, 3];
    const clean = range(512).map((value) => cellsOf(value, 9));
    for (const cells of clean.filter((each) => firstForbidden(each, limits) < 0)) {
      for (const target of [9, 10, 14, 15, 70]) {
        probe.write(at, cells);
        probe.call('extendSequence', at, 9, target, 5);
        const extended = probe.read(at, target);
        same(extended.slice(0, 9), cells, target);
        same(firstForbidden(extended, limits), -1, extended);
      }
    }
  });

  /** A sequence with no forbidden window along it or down its columns, grown with restarts. */
  function cleanSequence(n: number, limits: Windows, seed: number): number[] {
    const cells: number[] = [];
    const tailClean = (spacing: number) => {
      const window = range(limits[0]).map((back) => cells[cells.length - 1 - back * spacing]);
      return window.includes(undefined as never) || firstForbidden(window, limits) < 0;
    };
    for (const bit of randomCells(n * n, seed)) {
      cells.push(bit);
      if (!tailClean(1) || !tailClean(n)) cells[cells.length - 1] = 1 - bit;
      if (!tailClean(1) || !tailClean(n)) return cleanSequence(n, limits, seed + 1000);
    }
    return cells;
  }

  // From a full page, through a short last row and whole missing rows, to the least that the cap
  // on replacements leaves.
  test.each([12, 13])('of a page with n = %i keeps its lines, from every length', (n) => {
    const limits: Windows = [6, 2, 4];
    const page = probe.call('newGrid', n, n);
    for (const seed of range(20)) {
      const cells = cleanSequence(n, limits, seed);
      for (let length = n * n; length >= Math.ceil((n * n) / 2) + n; length--) {
        probe.write(at, cells.slice(0, length));
        probe.call('extendPage', page, at, length, 6);
        const rows = probe.rows(page, n, n);
        const unfinished = Math.floor(length / n);
        same(rows.flat().slice(0, length), cells.slice(0, length), length);
        const lines = [...rows, ...columnsOf(rows.filter((_, row) => row !== unfinished))];
        same(
          lines.filter((line) => firstForbidden(line, limits) >= 0),
          [],
          [seed, length],
        );
      }
    }
  });
});
