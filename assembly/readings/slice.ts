// Turns readings into stored pages at one threshold.

import { Shape } from '../constraint';

/** A value is high if it is above the threshold. A cell that was not read, a NaN, becomes 0. */
export function slice(
  shape: Shape,
  values: usize,
  pages: i32,
  threshold: f32,
  onesHigh: bool,
  rasters: usize,
): void {
  const end = rasters + pages * shape.pageBytes;
  const following = load<u8>(end);
  // Rows without spare bits run on as one.
  const isOneRun = !(shape.columns & 7);
  const runBytes = isOneRun ? pages * shape.pageBytes : shape.rowBytes;
  const lastCells = <u8>((<i32>0xff) << (-shape.columns & 7));
  for (let run = rasters; run < end; values += 4 * shape.columns) {
    if (onesHigh) sliceHigh(values, threshold, run, run + runBytes);
    else sliceLow(values, threshold, run, run + runBytes);
    run += runBytes;
    store<u8>(run - 1, load<u8>(run - 1) & lastCells);
  }
  store<u8>(end, following);
}

function sliceHigh(values: usize, threshold: f32, to: usize, end: usize): void {
  sliceRun(values, f32x4.splat(threshold), true, to, end);
}

function sliceLow(values: usize, threshold: f32, to: usize, end: usize): void {
  sliceRun(values, f32x4.splat(threshold), false, to, end);
}

/** Takes sixteen cells at a time, and may write one byte too many. @inline */
function sliceRun(values: usize, threshold: v128, onesHigh: bool, to: usize, end: usize): void {
  do {
    const first = onesAmongEight(values, threshold, onesHigh);
    const second = onesAmongEight(values + 32, threshold, onesHigh);
    store<u16>(to, i8x16.bitmask(i8x16.narrow_i16x8_s(first, second)));
    values += 64;
  } while ((to += 2) < end);
}

/** A mask for each of eight cells, with the last one first, as a stored byte has them. @inline */
function onesAmongEight(values: usize, threshold: v128, onesHigh: bool): v128 {
  const early = onesAmongFour(v128.load(values), threshold, onesHigh);
  const late = onesAmongFour(v128.load(values, 16), threshold, onesHigh);
  return i16x8.narrow_i32x4_s(late, early);
}

/** @inline */
function onesAmongFour(values: v128, threshold: v128, onesHigh: bool): v128 {
  const reversed = v128.shuffle<u32>(values, values, 3, 2, 1, 0);
  return onesHigh ? f32x4.gt(reversed, threshold) : f32x4.le(reversed, threshold);
}
