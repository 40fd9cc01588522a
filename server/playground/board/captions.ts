// The words around the two boards.

import type { Shape } from '../../codec/index.js';
import type { Constraint } from '../../codec/internal.js';
import type { Scene, Sheet, Survey } from '../job.js';
import { cellAt } from '../raster.js';
import { count, numeral } from '../words.js';
import type { Area, Viewport } from './viewport.js';

const MAX_LEGIBLE_CELLS = 128;

export function defineMeasure({ kind }: Constraint): string {
  return kind === 'transitions'
    ? 'A transition is a change between 0 and 1.'
    : 'Weight is the number of ones.';
}

export function describeBars({ kind }: Constraint): string {
  return {
    lines: 'Weight of a row or column',
    transitions: 'Transitions of a row or column',
    subarrays: 'Worst subarray that starts in a row or column',
  }[kind];
}

export function describeViolations({ violations }: Survey): string | undefined {
  const broken = Object.entries(violations).filter(([, number]) => number > 0);
  const list = broken.map(([kind, number]) => count(number, kind)).join(', ');
  return list ? `${list} outside the limits` : undefined;
}

export function describeRaw({ raw, payloadBytes }: Scene): string {
  if (payloadBytes === 0) return 'no payload, so all zeros';
  return `no code${describePlace(raw)}${raw.repeats ? ', repeated to fill the page' : ''}`;
}

export function describeEncoded({ scheme, encoded }: Scene): string {
  const state = encoded.corrected ? ', corrected' : encoded.flipped.length ? ', damaged' : '';
  return `${encoded.isParityPage ? 'parity' : scheme}${describePlace(encoded)}${state}`;
}

function describePlace({ page, pageCount }: Sheet): string {
  return pageCount === 1 ? '' : `, page ${numeral(page)} of ${numeral(pageCount)}`;
}

/** All that the picture shows at the cursor, so that it can be read out too. */
export function describeCursor({ constraint, encoded }: Scene, viewport: Viewport): string {
  const { kind, shape, m } = constraint;
  const { top, left, rows, columns, cursor } = viewport;
  const { row, column } = cursor;
  const isParity = encoded.parity && cellAt(encoded.parity, shape, row, column);
  const bit = cellAt(encoded.cells, shape, row, column);
  const parts = [`Row ${row}, column ${column} holds ${isParity ? 'a parity ' : ''}${bit}.`];
  if (encoded.levels) parts.push(`It reads as ${encoded.levels[row * shape.columns + column]}.`);
  if (encoded.flipped.some((cell) => cell.row === row && cell.column === column)) {
    parts.push(encoded.corrected ? 'It was flipped, and corrected.' : 'It is flipped.');
  }
  if (kind === 'subarrays') {
    const weight = weigh(encoded.cells, shape, viewport.subarray(m));
    parts.push(`The outlined subarray has ${count(weight, 'one')}.`);
  } else {
    const noun = kind === 'lines' ? 'one' : 'transition';
    const [across = 0, down = 0] = [encoded.rows.max[row], encoded.columns.max[column]];
    parts.push(`Its row has ${count(across, noun)}, and its column ${numeral(down)}.`);
  }
  if (viewport.canZoomOut) {
    parts.push(`In view: rows ${top}–${top + rows - 1}, columns ${left}–${left + columns - 1}.`);
  }
  if (Math.max(rows, columns) > MAX_LEGIBLE_CELLS) parts.push('Zoom in to see single cells.');
  return parts.join(' ');
}

function weigh(cells: Uint8Array, shape: Shape, { top, left, rows, columns }: Area): number {
  let weight = 0;
  for (let row = top; row < top + rows; row++) {
    for (let column = left; column < left + columns; column++) {
      weight += cellAt(cells, shape, row, column);
    }
  }
  return weight;
}
