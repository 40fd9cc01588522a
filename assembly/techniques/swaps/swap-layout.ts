// The shape of the tree in `swap-tree.ts`, and the size of its indices.
//
// A node is a run of columns. It splits into a large side and a small side whose width divides it,
// and each side is a node in turn. The small side swaps a prefix with an equally wide group of the
// large side. A node's index says which group, and how long a prefix. For a width that is a power
// of two, the sides are always halves.

import { allocate } from '../../bits/memory';
import { divideUp, fieldBits } from '../../bits/words';

/** Adjacent columns that split into a large side and, after it, a small side that divides it. */
@unmanaged
export class Node {
  first: i32;
  large: i32;
  small: i32;
  /** The fields of its index: which group of the large side, and the prefix in steps. */
  groupBits: i32;
  indexBits: i32;
}

export const NODE_BYTES: usize = 20;

export class SwapLayout {
  /** A prefix ends at a multiple of `step` within a word, so that no step spans two words. */
  readonly step: i32;
  readonly stepsInWord: i32;
  readonly stepsInColumn: i32;

  /** A node may be `slack` ones off its share, so a step of `slack` + 1 cannot jump the range. */
  constructor(
    readonly height: i32,
    readonly slack: i32,
  ) {
    const step = min(slack + 1, 64);
    this.step = step;
    this.stepsInWord = divideUp(64, step);
    this.stepsInColumn = (height >> 6) * divideUp(64, step) + divideUp(height & 63, step);
  }

  /** The bits of all the indices under a node of so many columns. */
  treeBits(columns: i32): i32 {
    if (columns == 1) return 0;
    const small = smallSide(columns);
    const smallBits = this.treeBits(small);
    const largeBits = columns == 2 * small ? smallBits : this.treeBits(columns - small);
    return this.indexBits(columns) + largeBits + smallBits;
  }

  /** Equal sides never swap everything, since that would only mirror them; unequal ones may. */
  private indexBits(columns: i32): i32 {
    const small = smallSide(columns);
    return groupBits(columns) + fieldBits(small * this.stepsInColumn + <i32>(columns != 2 * small));
  }

  /**
   * Format (The swap tree): the `width` − 1 nodes, breadth first, with large sides before small
   * ones.
   */
  listNodes(width: i32): usize {
    const nodes = allocate(<i32>NODE_BYTES * width);
    let end = this.addNode(nodes, 0, width);
    for (let each = nodes; each < end; each += NODE_BYTES) {
      const node = changetype<Node>(each);
      end = this.addNode(end, node.first, node.large);
      end = this.addNode(end, node.first + node.large, node.small);
    }
    return nodes;
  }

  private addNode(end: usize, first: i32, columns: i32): usize {
    if (columns == 1) return end;
    const node = changetype<Node>(end);
    node.first = first;
    node.small = smallSide(columns);
    node.large = columns - node.small;
    node.groupBits = groupBits(columns);
    node.indexBits = this.indexBits(columns);
    return end + NODE_BYTES;
  }
}

/** Half of a power of two, and otherwise the largest power of two that divides `columns`. */
function smallSide(columns: i32): i32 {
  return min(columns & -columns, columns >> 1);
}

function groupBits(columns: i32): i32 {
  return fieldBits((columns >> ctz(smallSide(columns))) - 1);
}
