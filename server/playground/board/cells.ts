import type { Cell, Survey } from '../job.js';
import { cellAt } from '../raster.js';
import { freshContext, laneEdges, laneGap, themeColour } from './canvas.js';
import type { Viewport } from './viewport.js';

/** By a cell's bit, plus 2 when it lies in a violation. */
const INKS = ['zero', 'one', 'bad-zero', 'bad-one'];

/** Draws the cells in view, and rings the flipped ones. Cells smaller than a pixel are sampled. */
export function paintCells(
  canvas: HTMLCanvasElement,
  { cells, marks }: Survey,
  { n, top, left, size }: Viewport,
  flips: readonly Cell[],
): void {
  const context = freshContext(canvas);
  if (!context) return;
  const side = canvas.width;
  const [edge, gap] = [laneEdges(size, side), laneGap(size, side)];
  /** The first lane that each pixel covers, or -1 in a gap. */
  const lanes = new Int32Array(side).fill(-1);
  for (let lane = size - 1; lane >= 0; lane--) {
    lanes.fill(lane, edge(lane), Math.max(edge(lane) + 1, edge(lane + 1) - gap));
  }

  const image = context.createImageData(side, side);
  const pixels = new Uint32Array(image.data.buffer);
  const inks = INKS.map((name) => pixelOf(themeColour(name)));
  lanes.forEach((down, y) => {
    if (down < 0) return;
    lanes.forEach((across, x) => {
      if (across < 0) return;
      const [row, column] = [top + down, left + across];
      const ink = cellAt(cells, n, row, column) + 2 * cellAt(marks, n, row, column);
      pixels[y * side + x] = inks[ink] ?? 0;
    });
  });
  context.putImageData(image, 0, 0);

  context.strokeStyle = themeColour('flip');
  context.lineWidth = 2.5 * devicePixelRatio;
  const radius = side / size / 2 + 6 * devicePixelRatio;
  const centre = (lane: number) => (edge(lane) + edge(lane + 1) - gap) / 2;
  for (const { row, column } of flips) {
    context.beginPath();
    context.arc(centre(column - left), centre(row - top), radius, 0, 2 * Math.PI);
    context.stroke();
  }
}

function pixelOf(colour: string): number {
  const channels = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
  return new Uint32Array(Uint8Array.of(...channels, 0xff).buffer)[0] ?? 0;
}
