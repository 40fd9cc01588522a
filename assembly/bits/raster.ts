// Pages travel with a row's first cell in the top bit of a byte; grids have it in the lowest.

import { Grid } from './grid';
import { tailBits } from './words';

export function rasterBytes(page: Grid): i32 {
  return page.height * ((page.width + 7) >> 3);
}

export function writeRaster(raster: usize, page: Grid): void {
  const rowBytes = (page.width + 7) >> 3;
  mirrorRows(raster, rowBytes, page.cells, page.stride, page.height);
}

/** Ignores the raster's spare bits. */
export function readRaster(page: Grid, raster: usize): void {
  const rowBytes = (page.width + 7) >> 3;
  mirrorRows(page.cells, page.stride, raster, rowBytes, page.height);
  if (!(page.width & 63)) return;
  const used = tailBits(page.width);
  const end = page.row(page.height);
  for (let last = page.row(1) - 8, stride = page.stride; last < end; last += stride) {
    store<u64>(last, load<u64>(last) & used);
  }
}

/** A row's last vector may run into the next row, which is written afterwards. */
function mirrorRows(to: usize, toStride: i32, from: usize, fromStride: i32, rows: i32): void {
  const contiguous = toStride == fromStride;
  const length = <usize>(contiguous ? rows * toStride : min(toStride, fromStride));
  const mirror = memory.data<u8>([0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15], 16);
  const toLow = v128.load(mirror);
  const toHigh = i16x8.shl(toLow, 4);
  const nibble = v128.load8_splat(mirror, 15);
  for (let left = contiguous ? 1 : rows; left; left--, to += toStride, from += fromStride) {
    for (let at: usize = 0; at < length; at += 16) {
      const bytes = v128.load(from + at);
      const low = v128.swizzle(toHigh, v128.and(bytes, nibble));
      const high = v128.swizzle(toLow, v128.and(i16x8.shr_u(bytes, 4), nibble));
      v128.store(to + at, v128.or(low, high));
    }
  }
}
