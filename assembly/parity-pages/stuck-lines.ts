// Finds the rows and columns of a unit that read as nearly all ones or all zeros. Their cells say
// nothing of what was written, and the code mends several unknown bits for the price of a wrong
// one.

import { ColumnWeights } from '../bits/columns';
import { Grid } from '../bits/grid';
import { allocate, allocateBits } from '../bits/memory';
import { readRaster } from '../bits/raster';
import { weighBits } from '../bits/stream';
import { rotate } from './blocks';
import { ROTATION, Unit } from './unit';

/** A line is judged only if it should have at least this many cells of the value that it lacks. */
const LEAST_EXPECTED: f32 = 6;

export class StuckLines {
  /** The unit's data pages and slots, with a one for each cell of a stuck line. */
  private readonly data: usize;
  private readonly slots: usize;
  private readonly parityPage: usize;
  private readonly grid: Grid;
  private readonly columns: ColumnWeights;
  private shareOfOnes: f32 = 0;

  constructor(private readonly unit: Unit) {
    const shape = unit.shape;
    this.data = allocate(unit.maxDataPages * shape.pageBytes);
    this.slots = allocateBits(unit.maxParityPages * unit.page.slots);
    this.parityPage = allocate(shape.pageBytes);
    this.grid = new Grid(shape.rows, shape.columns);
    this.columns = new ColumnWeights(shape.columns);
  }

  /** Returns whether some bits are stuck, and few enough that the checks could tell them. */
  find(parity: usize): bool {
    const unit = this.unit;
    const pageBytes = unit.shape.pageBytes;
    const slots = unit.page.slots;
    const ones = weighBits(unit.data, 0, 8 * unit.dataBytes);
    this.shareOfOnes = <f32>ones / <f32>(unit.dataPages * unit.shape.cells);
    for (let index = 0; index < unit.dataPages; index++) {
      this.mark(unit.data + index * pageBytes, this.data + index * pageBytes);
    }
    for (let index = 0; index < unit.parityPages; index++) {
      this.mark(parity + index * pageBytes, this.parityPage);
      unit.page.read(this.parityPage, this.slots, index * slots);
    }
    const checks = unit.codewords * unit.codeword.graph.checks;
    const stuck = weighBits(this.data, 0, 8 * unit.dataBytes) + weighBits(this.slots, 0, checks);
    return stuck > 0 && stuck < checks;
  }

  /** The stuck bits of a block of the unit's codeword. */
  inBlock(block: i32): v128 {
    const unit = this.unit;
    const row = block - unit.codeword.graph.dataBlocks;
    if (row < 0) return unit.dataBlock(this.data, block);
    return rotate(v128.load(this.slots + unit.offsetOf(row)), -ROTATION * row);
  }

  private mark(page: usize, marks: usize): void {
    const grid = this.grid;
    const rowBytes = this.unit.shape.rowBytes;
    readRaster(grid, page);
    this.columns.weigh(grid, 0, grid.height);
    memory.fill(marks, 0, rowBytes);
    for (let column = 0; column < grid.width; column++) {
      if (!this.isStuck(this.columns.at(column), grid.height)) continue;
      const byte = marks + (column >> 3);
      store<u8>(byte, load<u8>(byte) | (<u8>((<i32>0x80) >> (column & 7))));
    }
    // The first row holds the marks of the columns, so it goes last.
    for (let row = grid.height - 1; row >= 0; row--) {
      const to = marks + row * rowBytes;
      if (this.isStuck(grid.rowWeight(row), grid.width)) memory.fill(to, 0xff, rowBytes);
      else memory.copy(to, marks, rowBytes);
    }
  }

  private isStuck(weight: i32, cells: i32): bool {
    const ones = this.shareOfOnes * <f32>cells;
    return lacks(weight, ones) || lacks(cells - weight, <f32>cells - ones);
  }
}

function lacks(found: i32, expected: f32): bool {
  return expected >= LEAST_EXPECTED && <f32>found * 6 <= expected;
}
