// Every page of up to 16 cells, under every limit that differs on it, judged by brute force.

import { expect, test } from 'vitest';
import { type Options, verify } from '../../server/codec/index.js';
import { forcedCell, isContradictory } from '../../server/codec/model/constraint.js';
import { parseParameters } from '../../server/codec/model/parameters.js';
import { ceilingBits } from '../../server/codec/planning/ceiling.js';
import { limitsOf, packPage, type Rules } from '../support/checker.js';

const MAX_CELLS = 16;

const upTo = (first: number, last: number) =>
  Array.from({ length: last - first + 1 }, (_, index) => first + index);

const SHAPES = upTo(2, MAX_CELLS / 2).flatMap((rows) => {
  return upTo(2, Math.floor(MAX_CELLS / rows)).map((columns) => ({ rows, columns }));
});

/** The ones in each number below 2¹⁶. */
const ONES = new Uint8Array(1 << MAX_CELLS);
for (let word = 1; word < ONES.length; word++) ONES[word] = ONES[word >> 1] + (word & 1);

type Shape = (typeof SHAPES)[number];

function everyLimit({ rows, columns }: Shape): Rules[] {
  const ratios = (size: number) => [
    ...upTo(1, size).map((ones) => ({ p: `${ones}/${size}` })),
    ...upTo(0, size >> 1).map((minOnes) => ({ epsilon: `${size - 2 * minOnes}/${2 * size}` })),
    { epsilon: '0' },
  ];
  const shorter = Math.min(rows, columns);
  return [
    ...[...new Set([rows, columns])].flatMap(ratios),
    ...upTo(0, columns).map((weight) => ({ weight })),
    ...upTo(0, shorter - 1).map((transitions) => ({ transitions })),
    ...upTo(2, shorter).flatMap((m) => ratios(m * m).map((ratio) => ({ m, ...ratio }))),
  ];
}

/** Judges a page that is given as a number, whose bit `columns·i + j` is cell (i, j). */
function judgeOf(rules: Rules & Shape): (page: number) => boolean {
  const { rows, columns } = rules;
  /** Counts the ones in every rectangle of a size, after XOR with the cells `shift` bits on, if any. */
  const weights = (height: number, width: number, shift: number, line: 'row' | 'column') => {
    const { min, max } = limitsOf(rules, line);
    const corner = upTo(0, height - 1).reduce(
      (mask, i) => mask | ((2 ** width - 1) << (columns * i)),
      0,
    );
    const tops = upTo(0, rows - height - Number(shift === columns));
    const lefts = upTo(0, columns - width - Number(shift === 1));
    return tops.flatMap((i) =>
      lefts.map((j) => ({ mask: corner << (columns * i + j), shift, min, max })),
    );
  };
  const m = Number(rules.m ?? 0);
  const parts = m
    ? weights(m, m, 0, 'row')
    : rules.transitions === undefined
      ? [...weights(1, columns, 0, 'row'), ...weights(rows, 1, 0, 'column')]
      : [...weights(1, columns - 1, 1, 'row'), ...weights(rows - 1, 1, columns, 'column')];
  return (page) =>
    parts.every(({ mask, shift, min, max }) => {
      const ones = ONES[(shift ? page ^ (page >> shift) : page) & mask];
      return ones >= min && ones <= max;
    });
}

test.each(SHAPES)(
  'the verifier and the ceiling hold on all pages of $rows×$columns',
  async (shape) => {
    const { rows, columns } = shape;
    const count = 2 ** (rows * columns);
    // No row is longer than a byte.
    const rowBytes = upTo(0, 2 ** columns - 1).map((row) => {
      return packPage([upTo(0, columns - 1).map((j) => (row >> j) & 1)])[0];
    });
    for (const limits of everyLimit(shape)) {
      const options = { ...shape, ...limits } satisfies Options;
      const isValid = judgeOf(options);
      // Valid pages go to the front, and the others to the back.
      const pages = new Uint8Array(count * rows);
      let [valid, invalid] = [0, 0];
      for (let page = 0; page < count; page++) {
        const at = rows * (isValid(page) ? valid++ : count - ++invalid);
        for (let i = 0; i < rows; i++)
          pages[at + i] = rowBytes[(page >> (columns * i)) & (rowBytes.length - 1)];
      }
      const where = JSON.stringify(options);
      expect((await verify(options, pages.subarray(0, valid * rows))).invalidPages, where).toBe(0);
      expect((await verify(options, pages.subarray(valid * rows))).invalidPages, where).toBe(
        invalid,
      );

      const { constraint } = parseParameters(options);
      expect(2 ** (ceilingBits(constraint) + 1), where).toBeGreaterThan(valid);
      expect(isContradictory(constraint), where).toBe(valid === 0);
      expect(forcedCell(constraint) !== undefined, where).toBe(valid === 1);
    }
  },
);
