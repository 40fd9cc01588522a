import { beforeAll, describe, expect, test } from 'vitest';
import { randomCells } from '../support/payloads.js';
import { cellsOf, columnsOf, Probe, range, same, weigh } from './probe.js';

let probe: Probe;
beforeAll(async () => {
  probe = await Probe.compile('balancing');
});

describe('antipodal matching', () => {
  /** Two laps with a stack pair the brackets around the cycle. */
  function plainMatch(word: number[]): number[] {
    const paired = new Set<number>();
    const open: number[] = [];
    for (const lap of [0, 1]) {
      word.forEach((cell, index) => {
        if (cell && !lap) open.push(index);
        if (!cell && !paired.has(index) && open.length) paired.add(index).add(open.pop() ?? index);
      });
    }
    return word.map((cell, index) => (paired.has(index) ? cell : 1 - cell));
  }

  function check(words: number[][]): void {
    const cells = words[0].length;
    const [matching, at] = [probe.call('newMatching', cells), probe.allocate(cells)];
    const after = [1, 0, 1];
    for (const word of words) {
      probe.write(at, [...word, ...after]);
      probe.call('match', matching, at, cells);
      const matched = probe.read(at, cells);
      same(matched, plainMatch(word), word);
      same(weigh(matched), cells - weigh(word), word);
      if (2 * weigh(word) > cells)
        same(
          matched.some((cell, i) => cell > word[i]),
          false,
          word,
        );
      probe.call('match', matching, at, cells);
      same(probe.read(at, cells + after.length), [...word, ...after], word);
    }
  }

  test('every word up to 14 cells', () => {
    for (const cells of range(14, 1))
      check(range(2 ** cells).map((value) => cellsOf(value, cells)));
  });

  test.each([63, 64, 65, 255, 3000])('words of %i cells, at every density', (cells) => {
    check(range(101).map((seed) => randomCells(cells, seed, seed / 100)));
  });
});

test('Knuth balancing takes every word, and keeps the running total in range', () => {
  const back = probe.allocate(8);
  let served = 0;
  for (const width of range(11, 5)) {
    for (const tolerance of range(5).map((half) => 2 * half + (width % 2))) {
      for (const paired of [true, false]) {
        const rows = probe.call('newKnuth', width, tolerance, paired);
        const bits = probe.call('dataBits', rows);
        if (!bits) continue;
        served++;
        const words = range(2 ** bits).flatMap((value) => cellsOf(value, bits));
        const data = probe.allocate(Math.ceil(words.length / 8) + 8);
        const grid = probe.call('newGrid', 2 ** bits, width);
        probe.write(data, words);
        probe.call('balance', rows, grid, data);
        for (let value = 0, total = 0; value < 2 ** bits; value++) {
          const context = [width, tolerance, paired, value];
          const row = probe.call('rowOf', grid, value);
          const surplus = 2 * weigh(probe.read(row, 64)) - width;
          total += surplus;
          same(Math.max(Math.abs(surplus), Math.abs(total)) <= tolerance, true, context);
          same(probe.call('unbalance', rows, row, back), 1, context);
          same(probe.read(back, bits), cellsOf(value, bits), context);
        }
      }
    }
  }
  expect(served).toBeGreaterThan(50);
});

describe('the swap tree', () => {
  function check(pages: number[][][], slack: number, least: number, most: number): void {
    const [height, width] = [pages[0].length, pages[0][0].length];
    const tree = probe.call('newTree', height, width, slack, least, most);
    const grid = probe.call('newGrid', height, width);
    for (const rows of pages) {
      rows.forEach((row, index) => probe.write(probe.call('rowOf', grid, index), row));
      probe.call('even', tree, grid);
      const evened = probe.rows(grid, height, width);
      same(evened.map(weigh), rows.map(weigh), rows);
      const weights = columnsOf(evened).map(weigh);
      same(
        weights.every((weight) => weight >= least - slack && weight <= most + slack),
        true,
        rows,
      );
      same(probe.call('restore', tree, grid), 1, rows);
      same(probe.rows(grid, height, width), rows, rows);
    }
  }

  function everyPage(height: number, width: number, least: number, most: number): number[][][] {
    return range(2 ** (height * width))
      .map((value) => cellsOf(value, height * width))
      .filter((cells) => weigh(cells) >= least && weigh(cells) <= most)
      .map((cells) => range(height).map((row) => cells.slice(row * width, (row + 1) * width)));
  }

  test.each([
    [2, 7, 1],
    [2, 6, 1],
    [3, 4, 2],
    [3, 5, 1],
    [4, 3, 2],
  ])('every %i×%i page that averages at most %i a column', (height, width, most) => {
    check(everyPage(height, width, 0, width * most), 0, 0, most);
  });

  test.each([
    [2, 7, 0],
    [4, 3, 0],
    [4, 3, 1],
    [6, 2, 1],
    [6, 2, 2],
  ])('every %i×%i page within %i of half full', (height, width, slack) => {
    const half = (height * width) / 2;
    check(everyPage(height, width, half - slack, half + slack), slack, height / 2, height / 2);
  });

  test.each([0, 1, 5, 12, 70])('lopsided tall pages, with slack %i', (slack) => {
    const [height, width] = [150, 22];
    const lopsided = (shift: number) => range(width).map((j) => +((j + shift) % width < width / 2));
    check(
      range(width).map((shift) => Array(height).fill(lopsided(shift))),
      slack,
      75,
      75,
    );
  });

  test("the counterexample to the paper's Modified Swapping Lemma", () => {
    const [y, z] = ['1111111111', '1000001000'].map((word) => [...word].map(Number));
    // Both halves need weight 6, which no even prefix gives.
    const weights = range(6).map((half) => weigh([...z.slice(0, 2 * half), ...y.slice(2 * half)]));
    expect(weights).not.toContain(6);
    // An absolute deviation holds for the block and its halves alike.
    check([columnsOf([y, z])], 2, 5, 5);
    check([columnsOf([y, z])], 0, 6, 6);
  });
});
