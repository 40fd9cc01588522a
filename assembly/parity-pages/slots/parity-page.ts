import { Grid } from '../../bits/grid';
import { readRaster, writeRaster } from '../../bits/raster';
import { Shape } from '../../constraint';

/**
 * A page that holds each parity bit in a cell of its own, its slot, so that a flipped cell is one
 * flipped bit. The other cells are filler, which only keeps the limits.
 */
export abstract class ParityPage {
  protected readonly page: Grid;

  constructor(
    shape: Shape,
    readonly slots: i32,
  ) {
    this.page = new Grid(shape.rows, shape.columns);
  }

  /**
   * Makes a stored page from `slots` bits. It keeps the limits whatever the bits are, if need be by
   * overriding a slot: storing the wrong bit there. Returns the number of overridden slots.
   */
  write(bits: usize, firstBit: i32, raster: usize): i32 {
    const overrides = this.make(bits, firstBit);
    writeRaster(raster, this.page);
    return overrides;
  }

  /** Keeps the bits before `firstBit`, and overwrites up to 32 bytes after the last one. */
  read(raster: usize, bits: usize, firstBit: i32): void {
    readRaster(this.page, raster);
    this.gather(bits, firstBit);
  }

  /** Writes an i32 for each slot: its row times the page's columns, plus its column. */
  abstract listCells(cells: usize): void;

  /** `write` and `read`, to and from `page`. */
  protected abstract make(bits: usize, firstBit: i32): i32;
  protected abstract gather(bits: usize, firstBit: i32): void;
}
