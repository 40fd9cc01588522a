// Draws the cells in view, and marks the flipped ones. Cells smaller than a pixel are sampled.

import { GREY_LEVELS, type Picture } from '../job.js';
import { cellAt } from '../raster.js';
import { freshContext, Lanes, themeColour } from './canvas.js';
import { clamp, type Viewport } from './viewport.js';

/** The colours of a zero and a one: in a plain cell, in a parity cell, and in a violation. */
const INKS = [
  ['zero', 'one'],
  ['parity-zero', 'parity-one'],
  ['bad-zero', 'bad-one'],
] as const;
const [PLAIN, PARITY, VIOLATION] = [0, 1, 2];

/** More rings or crosses than this would hide the page, so dots take their place. */
const MAX_LARGE_MARKS = 400;
const CELLS_PER_LARGE_MARK = 64;

export function paintCells(
  canvas: HTMLCanvasElement,
  sheet: Picture,
  viewport: Viewport,
  maxLargeMarks = clamp(
    (viewport.rows * viewport.columns) / CELLS_PER_LARGE_MARK,
    12,
    MAX_LARGE_MARKS,
  ),
): void {
  const context = freshContext(canvas);
  if (!context) return;
  const { shape, top, left } = viewport;
  const down = new Lanes(viewport.rows, canvas.height);
  const across = new Lanes(viewport.columns, canvas.width);

  const shades = INKS.map(([zero, one]) => shadesOf(themeColour(zero), themeColour(one)));
  const inkOf = (row: number, column: number) => {
    const isSet = (page?: Uint8Array) => page && cellAt(page, shape, row, column);
    const isParity = sheet.isParityPage || isSet(sheet.parity);
    const kind = isSet(sheet.marks) ? VIOLATION : isParity ? PARITY : PLAIN;
    const level =
      sheet.levels?.[row * shape.columns + column] ?? (isSet(sheet.cells) ? GREY_LEVELS - 1 : 0);
    return shades[kind]?.[level] ?? 0;
  };
  const image = context.createImageData(canvas.width, canvas.height);
  const pixels = new Uint32Array(image.data.buffer);
  const columns = across.byPixel();
  down.byPixel().forEach((row, y) => {
    if (row < 0) return;
    columns.forEach((column, x) => {
      if (column >= 0) pixels[y * image.width + x] = inkOf(top + row, left + column);
    });
  });
  context.putImageData(image, 0, 0);

  const centres = sheet.flipped
    .map(({ row, column }) => [column - left, row - top] as const)
    .filter(([x, y]) => x >= 0 && x < across.count && y >= 0 && y < down.count)
    .map(([x, y]) => [across.centre(x), down.centre(y)] as const);
  const mark = centres.length > maxLargeMarks ? dotFlips : markFlips;
  mark(context, centres, Math.min(across.width(0), down.width(0)), sheet.corrected);
}

function dotFlips(...[context, centres, cellSize, corrected]: Parameters<typeof markFlips>): void {
  const side = Math.round(Math.max(2 * devicePixelRatio, 0.55 * cellSize));
  context.fillStyle = themeColour(corrected ? 'corrected' : 'lost');
  for (const [x, y] of centres) {
    context.fillRect(Math.round(x - side / 2), Math.round(y - side / 2), side, side);
  }
}

/** A ring around each cell that was corrected, or a cross on each that was not. */
function markFlips(
  context: CanvasRenderingContext2D,
  centres: (readonly [x: number, y: number])[],
  cellSize: number,
  corrected: boolean,
): void {
  const unit = devicePixelRatio;
  const colour = themeColour(corrected ? 'corrected' : 'lost');
  const radius = cellSize / 2 + (corrected ? 3.5 : 2) * unit;
  for (const [x, y] of centres) {
    if (corrected) {
      context.moveTo(x + radius, y);
      context.arc(x, y, radius, 0, 2 * Math.PI);
    } else {
      for (const slope of [1, -1]) {
        context.moveTo(x - radius, y - slope * radius);
        context.lineTo(x + radius, y + slope * radius);
      }
    }
  }
  // A wider stroke beneath the mark sets it off from ones and zeros alike.
  context.lineCap = 'round';
  Object.assign(context, { strokeStyle: themeColour('card'), lineWidth: 5 * unit }).stroke();
  Object.assign(context, { strokeStyle: colour, lineWidth: 2.5 * unit }).stroke();
}

/** A pixel for each grey level. The outer quarters of the levels, which few cells reach, are flat. */
function shadesOf(zero: string, one: string): Uint32Array {
  const bytes = Array.from({ length: GREY_LEVELS }, (_, level) => {
    const share = clamp((2 * level) / GREY_LEVELS - 1 / 2, 0, 1);
    const channel = (colour: string, at: number) => parseInt(colour.slice(at, at + 2), 16);
    const mix = (at: number) => (1 - share) * channel(zero, at) + share * channel(one, at);
    return [mix(1), mix(3), mix(5), 0xff];
  });
  return new Uint32Array(Uint8Array.from(bytes.flat()).buffer);
}
