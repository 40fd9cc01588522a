import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Viewport } from '../../server/playground/board/viewport.js';

test('the view holds the cursor and stays inside the page', () => {
  const line = fc.integer({ min: -10, max: 5000 });
  const step = fc.oneof(fc.constantFrom(2, 1 / 2), fc.record({ row: line, column: line }));
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 4096 }), fc.array(step), (n, steps) => {
      const viewport = new Viewport(n);
      for (const each of steps) {
        if (typeof each === 'number') viewport.zoom(each);
        else viewport.moveTo(each);
        const { top, left, size, cursor } = viewport;
        const rising = (...values: number[]) =>
          expect(values).toEqual(values.toSorted((a, b) => a - b));
        rising(0, top, cursor.row, top + size - 1, n - 1);
        rising(0, left, cursor.column, left + size - 1, n - 1);
      }
    }),
  );
});

test('a point names the cell under it, even on the far edge', () => {
  const viewport = new Viewport(64);
  viewport.moveTo({ row: 40, column: 20 });
  viewport.zoom(4);
  expect(viewport.cellUnder(0, 0.5)).toEqual({ row: 40, column: 12 });
  expect(viewport.cellUnder(1, 1)).toEqual({ row: 47, column: 27 });
});
