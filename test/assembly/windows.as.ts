import { Grid } from '../../assembly/bits/grid';
import { Windows } from '../../assembly/techniques/window-scan';

export { extendPage, extendSequence } from '../../assembly/techniques/extension';

export function newWindows(length: i32, least: i32, most: i32): Windows {
  return new Windows(length, least, most);
}

export function findInRow(windows: Windows, bits: usize, start: i32, end: i32): i32 {
  return windows.findForbidden(bits, start, end);
}

export function findInColumns(windows: Windows, page: Grid, cells: i32): i32 {
  return windows.findForbiddenInColumns(page, new Grid(page.width, page.width), cells);
}
