import type { Cell } from '../job.js';

const FEWEST_CELLS = 8;

/** The square of cells on show. It always holds the cursor, and stays inside the page. */
export class Viewport {
  top = 0;
  left = 0;
  size: number;
  cursor: Cell = { row: 0, column: 0 };

  constructor(readonly n: number) {
    this.size = n;
  }

  get canZoomIn(): boolean {
    return this.size > FEWEST_CELLS;
  }

  get canZoomOut(): boolean {
    return this.size < this.n;
  }

  /** Scrolls no further than it must. */
  moveTo(cell: Cell): void {
    const [row, column] = [clamp(cell.row, 0, this.n - 1), clamp(cell.column, 0, this.n - 1)];
    this.cursor = { row, column };
    this.top = clamp(this.top, row - this.size + 1, row);
    this.left = clamp(this.left, column - this.size + 1, column);
  }

  /** Magnifies by `factor` around the cursor. */
  zoom(factor: number): void {
    this.size = Math.min(this.n, Math.max(FEWEST_CELLS, Math.round(this.size / factor)));
    const start = (centre: number) => clamp(centre - (this.size >> 1), 0, this.n - this.size);
    [this.top, this.left] = [start(this.cursor.row), start(this.cursor.column)];
  }

  /** The cell under a point, given as fractions of the square's side. */
  cellUnder(x: number, y: number): Cell {
    const offset = (fraction: number) => clamp(Math.floor(fraction * this.size), 0, this.size - 1);
    return { row: this.top + offset(y), column: this.left + offset(x) };
  }
}

export function clamp(value: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, value));
}
