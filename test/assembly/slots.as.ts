import { Constraint, ConstraintKind, Limits, Shape } from '../../assembly/constraint';
import { ParityPage } from '../../assembly/parity-pages/slots/index';

export { allocate, resetHeap } from '../../assembly/bits/memory';
export { newParityPage, slotsPerPage } from '../../assembly/parity-pages/slots/index';

export function newConstraint(
  kind: ConstraintKind,
  rows: i32,
  columns: i32,
  m: i32,
  least: i32,
  most: i32,
  columnLeast: i32,
  columnMost: i32,
): Constraint {
  const columnLimits = new Limits(columnLeast, columnMost);
  return new Constraint(kind, new Shape(rows, columns), m, new Limits(least, most), columnLimits);
}

export function write(page: ParityPage, bits: usize, firstBit: i32, raster: usize): i32 {
  return page.write(bits, firstBit, raster);
}

export function read(page: ParityPage, raster: usize, bits: usize, firstBit: i32): void {
  page.read(raster, bits, firstBit);
}

export function listCells(page: ParityPage, cells: usize): void {
  page.listCells(cells);
}
