import { Grid } from './grid';
import { prefixMask } from './vectors';

export const TILE_SIDE = 16;

/**
 * Whether each whole 16×16 tile of a page, counting from its top left, weighs `minWeight` to
 * `maxWeight`.
 */
export function tilesWithin(page: Grid, minWeight: i32, maxWeight: i32): bool {
  const side = page.width & -TILE_SIDE;
  const stride = page.stride;
  const floor = i16x8.splat(<i16>minWeight);
  const spread = i16x8.splat(<i16>(maxWeight - minWeight));
  let excess = i16x8.splat(0);
  for (let top = 0; top < side; top += TILE_SIDE) {
    for (let left = 0; left < side; left += 128) {
      let cells = page.row(top) + (left >> 3);
      const end = cells + TILE_SIDE * stride;
      // Each byte lane adds up 8 columns, and each pair of them is a tile.
      let weights = i8x16.splat(0);
      do {
        weights = i8x16.add(weights, i8x16.popcnt(v128.load(cells)));
        weights = i8x16.add(weights, i8x16.popcnt(v128.load(cells + stride)));
      } while ((cells += 2 * stride) < end);
      const above = i16x8.sub(i16x8.extadd_pairwise_i8x16_u(weights), floor);
      excess = v128.or(
        excess,
        v128.and(i16x8.sub_sat_u(above, spread), prefixMask(min(side - left, 128))),
      );
    }
  }
  return !v128.any_true(excess);
}
