// One row of each of sixteen pages, side by side, so that a vector holds the same cells of many.
//
// An octet is eight cells of a row. A page stores a row's octets as consecutive bytes, and the
// lanes want each octet's bytes together. So each word of the sixteen rows is transposed, as a
// tile.

import { Grid } from '../../bits/grid';
import { gatherLanes } from '../../bits/lanes';
import { allocate, loadInt, storeInt } from '../../bits/memory';

/** A group is the pages in the 16-bit lanes of one vector. */
export const GROUP_LANES = 8;
export const LANES = 2 * GROUP_LANES;
export const OCTET_CELLS = 8;

const TILE_BYTES = 8 * LANES;

export class LaneRows {
  private readonly pages: usize = allocate(4 * LANES);
  /** One word of each lane's row. */
  private readonly words: usize = allocate(TILE_BYTES);
  /** What `read` found. Each tile has the first group's eight octets, and then the second's. */
  private readonly octetsRead: usize;
  /** A vector for each octet, with a byte for each lane. Octets past the row's end stay zeros. */
  private readonly octetsToWrite: usize;

  constructor(private readonly rowWords: i32) {
    this.octetsRead = allocate(rowWords * TILE_BYTES);
    this.octetsToWrite = allocate(rowWords * TILE_BYTES);
  }

  setPage(lane: i32, page: Grid): void {
    assert(<u32>lane < <u32>LANES && page.words == this.rowWords);
    storeInt(this.pages, lane, <i32>page.cells);
  }

  /** Where a lane's cells are. */
  page(lane: i32): usize {
    return loadInt(this.pages, lane);
  }

  /** Takes a row of the first `count` pages. */
  read(row: i32, count: i32): void {
    const pages = this.pages;
    const words = this.words;
    for (let word = 0; word < this.rowWords; word++) {
      const at = (row * this.rowWords + word) << 3;
      for (let lane = 0; lane < count; lane++) {
        // Vector l has lane l in its lower half, and lane l + 8 in its upper half.
        store<u64>(words + ((lane & 7) << 4) + (lane & 8), load<u64>(loadInt(pages, lane) + at));
      }
      gatherLanes(this.octetsRead + word * TILE_BYTES, 8, words);
    }
  }

  /**
   * An octet that was read: a byte for each lane, with the first cell in its lowest bit.
   * @inline
   */
  octet(index: i32): v128 {
    const at = this.octetsRead + ((index + (index & -8)) << 3);
    return v128.load64_lane(at + TILE_BYTES / 2, v128.load64_zero(at), 1);
  }

  /** @inline */
  setOctet(index: i32, cells: v128): void {
    v128.store(this.octetsToWrite + (index << 4), cells);
  }

  /** Puts the octets that were set into a row of the first `count` pages. */
  write(row: i32, count: i32): void {
    const pages = this.pages;
    const words = this.words;
    for (let word = 0; word < this.rowWords; word++) {
      const at = (row * this.rowWords + word) << 3;
      gatherLanes(words, 8, this.octetsToWrite + word * TILE_BYTES);
      for (let lane = 0; lane < count; lane++) {
        store<u64>(loadInt(pages, lane) + at, load<u64>(words + (lane << 3)));
      }
    }
  }
}
