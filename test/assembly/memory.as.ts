import { Grid } from '../../assembly/bits/grid';

export { allocate, resetHeap } from '../../assembly/bits/memory';

export function newGrid(height: i32, width: i32): Grid {
  return new Grid(height, width);
}

export function rowOf(grid: Grid, index: i32): usize {
  return grid.row(index);
}
