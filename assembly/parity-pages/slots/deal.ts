// Deals slots to the rows of a page, so that every bit stays in its column on its way there.
//
// The bits are cut into layers as wide as the page. The rows then take turns along the layers:
// turn x is the columns x mod `period` of layer ⌊x / period⌋. With a period of 5, a page of 5
// columns and 3 turns a row:
//
//   layers   a b c d e      page   a b c . .
//            f g h i j             f . . d e
//            k l                   . g h i .
//                                  k l . . j
//
// So a row is a blend of two layers and its filler, and nothing is shifted.

import { Grid } from '../../bits/grid';
import { allocate, loadInt, storeInt } from '../../bits/memory';
import { appendBits, readBit, takeBits, writeBits } from '../../bits/stream';
import { ALL } from '../../bits/words';
import { Shape } from '../../constraint';

/** The slots of a page when every `perRows` rows have `turns` turns. */
export function dealtSlots(shape: Shape, period: i32, turns: i32, perRows: i32): i32 {
  const total = turnsAbove(shape.rows, turns, perRows);
  const rest = total % period;
  const columns = shape.columns;
  return (total / period) * columns + (columns / period) * rest + min(columns % period, rest);
}

/** Format (Slots): the first turn of a row. */
function turnsAbove(row: i32, turns: i32, perRows: i32): i32 {
  return <i32>((<i64>row * turns) / perRows);
}

export class Deal {
  /** What the cells that are not slots start as. Like the masks, its rows are whole vectors. */
  readonly filler: Grid;
  private readonly isSlot: Grid;
  /** Row r marks the columns before r in each period: those that come from the second layer. */
  private readonly wrapped: Grid;
  private readonly layers: Grid;
  /** For each row and for the end of the page: the layer of its first turn, and its place there. */
  private readonly firstLayers: usize;
  private readonly firstPlaces: usize;

  constructor(
    readonly shape: Shape,
    readonly period: i32,
    turns: i32,
    perRows: i32,
  ) {
    const rows = shape.rows;
    const width = (shape.columns + 127) & -128;
    this.filler = new Grid(rows, width);
    this.isSlot = new Grid(rows, width);
    this.wrapped = new Grid(period, width);
    this.layers = new Grid(turnsAbove(rows, turns, perRows) / period + 2, width);
    this.firstLayers = allocate((rows + 1) << 2);
    this.firstPlaces = allocate((rows + 1) << 2);
    for (let row = 0; row <= rows; row++) {
      storeInt(this.firstLayers, row, turnsAbove(row, turns, perRows) / period);
      storeInt(this.firstPlaces, row, turnsAbove(row, turns, perRows) % period);
    }
    for (let place = 0; place < period; place++) this.mark(this.wrapped.row(place), 0, place);
    for (let row = 0; row < rows; row++) {
      const end = this.firstPlace(row) + this.turnsOf(row);
      this.mark(this.isSlot.row(row), this.firstPlace(row), min(end, period));
      this.mark(this.isSlot.row(row), 0, end - period);
    }
  }

  /** A row's slots start at this place in each period, and go on round its end. */
  firstPlace(row: i32): i32 {
    return loadInt(this.firstPlaces, row);
  }

  /** The slots that a row has in each period. */
  turnsOf(row: i32): i32 {
    const layers = this.firstLayer(row + 1) - this.firstLayer(row);
    return layers * this.period + this.firstPlace(row + 1) - this.firstPlace(row);
  }

  hasSlot(row: i32, column: i32): bool {
    return readBit(this.isSlot.row(row), column);
  }

  /** The bit that the last `scatter` put into a slot. */
  bitFor(row: i32, column: i32): bool {
    return readBit(this.layers.row(this.layerOf(row, column)), column);
  }

  /** Sets a row's cells at the places from `first` up to `end` of each period. */
  mark(row: usize, first: i32, end: i32): void {
    const columns = this.shape.columns;
    for (; first < min(end, columns); first += this.period, end += this.period) {
      const stop = min(end, columns);
      for (let at = first; at < stop; at += 63) writeBits(row, at, ALL, min(stop - at, 63));
    }
  }

  /** Makes a page of the bits and the filler. */
  scatter(page: Grid, bits: usize, at: i32): void {
    this.cutLayers(bits, at);
    const stride = <usize>this.layers.stride;
    // A row's last vector may run into the next row, which is written afterwards.
    for (let row = 0, rows = page.height; row < rows; row++) {
      const cells = page.row(row);
      const layer = this.layers.row(this.firstLayer(row));
      const wrapped = this.wrapped.row(this.firstPlace(row));
      const isSlot = this.isSlot.row(row);
      const filler = this.filler.row(row);
      let x: usize = 0;
      do {
        const slots = blend(layer + stride + x, layer + x, wrapped + x);
        v128.store(cells + x, v128.bitselect(slots, v128.load(filler + x), v128.load(isSlot + x)));
      } while ((x += 16) < stride);
    }
  }

  /** The inverse of `scatter`. A row leaves its filler in the layers, for later rows to replace. */
  gather(page: Grid, bits: usize, at: i32): void {
    const stride = <usize>this.layers.stride;
    for (let row = 0, rows = page.height; row < rows; row++) {
      const cells = page.row(row);
      const layer = this.layers.row(this.firstLayer(row));
      const wrapped = this.wrapped.row(this.firstPlace(row));
      let x: usize = 0;
      do {
        v128.store(layer + x, blend(layer + x, cells + x, wrapped + x));
        v128.store(layer + stride + x, v128.load(cells + x));
      } while ((x += 16) < stride);
    }
    this.joinLayers(bits, at);
  }

  /** Format (Slots): slots are numbered by layer, and within a layer by column. */
  listCells(cells: usize): void {
    const columns = this.shape.columns;
    const whole = this.firstLayer(this.shape.rows);
    const rest = this.firstPlace(this.shape.rows);
    for (let row = 0; row < this.shape.rows; row++) {
      for (let column = 0; column < columns; column++) {
        if (!this.hasSlot(row, column)) continue;
        const layer = this.layerOf(row, column);
        const skipped = layer < whole ? 0 : (column / this.period) * (this.period - rest);
        storeInt(cells, layer * columns + column - skipped, row * columns + column);
      }
    }
  }

  private firstLayer(row: i32): i32 {
    return loadInt(this.firstLayers, row);
  }

  private layerOf(row: i32, column: i32): i32 {
    return this.firstLayer(row) + <i32>readBit(this.wrapped.row(this.firstPlace(row)), column);
  }

  /** After the whole layers comes one that has only the first places of each period. */
  private cutLayers(bits: usize, at: i32): void {
    const columns = this.shape.columns;
    const stride = this.layers.stride;
    const last = this.layers.row(this.firstLayer(this.shape.rows));
    for (let layer = this.layers.cells; layer < last; layer += stride, at += columns) {
      takeBits(layer, bits, at, columns);
    }
    const rest = this.firstPlace(this.shape.rows);
    for (let column = 0; rest && column < columns; column += this.period, at += rest) {
      appendBits(last, column, bits, at, min(rest, columns - column));
    }
  }

  private joinLayers(bits: usize, at: i32): void {
    const columns = this.shape.columns;
    const stride = this.layers.stride;
    const last = this.layers.row(this.firstLayer(this.shape.rows));
    for (let layer = this.layers.cells; layer < last; layer += stride, at += columns) {
      appendBits(bits, at, layer, 0, columns);
    }
    const rest = this.firstPlace(this.shape.rows);
    for (let column = 0; rest && column < columns; column += this.period, at += rest) {
      appendBits(bits, at, last, column, min(rest, columns - column));
    }
  }
}

/** The vector at `marked` where the one at `mask` has ones, and that at `other` elsewhere. */
function blend(marked: usize, other: usize, mask: usize): v128 {
  return v128.bitselect(v128.load(marked), v128.load(other), v128.load(mask));
}
