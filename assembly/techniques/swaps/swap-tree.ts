// Evens out the columns of a page's first rows by divide and conquer. From Talyansky, Etzion and
// Roth (1999), as extended by Nguyen, Cai, Kiah, Immink and Chee, section III.
//
// A node, which is a run of columns, is split in two, and the sides exchange ever longer prefixes,
// column after column, until each has its share of the ones. Exchanging everything would carry them
// past that point, so some prefix does. Then each side is split in turn. Cells move only within
// their rows, so the rows keep their weights.
//
// Throughout, a node of c columns weighs from c·`minWeight` − slack to c·`maxWeight` + slack.

import { Grid } from '../../bits/grid';
import { allocate, allocateBits, loadInt, loadWord, storeInt } from '../../bits/memory';
import { appendWord, readBits, swapPrefixes } from '../../bits/stream';
import { transpose } from '../../bits/transpose';
import { lowBits, weightOf } from '../../bits/words';
import { Node, NODE_BYTES, SwapLayout } from './swap-layout';

export class SwapTree {
  /** Each node's group and prefix, in the order of `nodes`. */
  readonly indices: usize;
  readonly indexBits: i32;
  /** The columns as rows, so that a prefix in column order is a run of words. */
  private readonly columns: Grid;
  private readonly weights: usize;
  private readonly nodes: usize;
  private readonly nodesEnd: usize;
  /** By first column: the weight of the smallest node so far that starts there. */
  private readonly totals: usize;

  constructor(
    readonly layout: SwapLayout,
    readonly width: i32,
    readonly minWeight: i32,
    readonly maxWeight: i32,
  ) {
    this.indexBits = layout.treeBits(width);
    this.indices = allocateBits(layout.treeBits(width) + width);
    this.columns = new Grid(width, layout.height);
    this.weights = allocate(4 * width);
    this.totals = allocate(4 * width);
    const nodes = layout.listNodes(width);
    this.nodes = nodes;
    this.nodesEnd = nodes + NODE_BYTES * (width - 1);
  }

  /** Writes `indices`, with a row of zeros after them. Overwrites the page's later rows. */
  even(page: Grid): void {
    const columns = this.columns;
    transpose(columns, page, this.layout.height);
    let total = 0;
    for (let column = 0; column < this.width; column++) {
      const weight = columns.rowWeight(column);
      storeInt(this.weights, column, weight);
      total += weight;
    }
    memory.fill(this.indices + (this.indexBits >> 3), 0, (this.width >> 3) + 2);
    storeInt(this.totals, 0, total);
    for (let each = this.nodes, at = 0; each < this.nodesEnd; each += NODE_BYTES) {
      const node = changetype<Node>(each);
      appendWord(this.indices, at, this.evenNode(node));
      at += node.indexBits;
    }
    transpose(page, columns, this.width);
  }

  /** Brings both sides within their ranges, and returns the index. @inline */
  private evenNode(node: Node): u64 {
    const first = node.first;
    const small = node.small;
    const large = node.large;
    const total = loadInt(this.totals, first);
    const slack = this.layout.slack;
    const minWeight = max(small * this.minWeight - slack, total - large * this.maxWeight - slack);
    const maxWeight = min(small * this.maxWeight + slack, total - large * this.minWeight + slack);
    let weight = this.weigh(first + large, small);
    let index: u64 = 0;
    if (<u32>(weight - minWeight) > <u32>(maxWeight - minWeight)) {
      // The heaviest or lightest group is at least as far out as the large side's average, so
      // swapping all of it would carry the small side into its range or past it.
      const sign = select(1, -1, weight < minWeight);
      const group = large > small ? this.extremeGroup(first, large, small, sign) : 0;
      const partner = first + group * small;
      const giver = select(partner, first + large, sign > 0);
      const taker = select(first + large, partner, sign > 0);
      const need = select(minWeight - weight, weight - maxWeight, sign > 0);
      const outcome = this.swapUntil(giver, taker, need);
      index = ((outcome & 0xffffffff) << node.groupBits) | group;
      weight += sign * <i32>(outcome >> 32);
    }
    storeInt(this.totals, first, total - weight);
    storeInt(this.totals, first + large, weight);
    return index;
  }

  /** @inline */
  private weigh(first: i32, count: i32): i32 {
    let weight = 0;
    for (let column = first; column < first + count; column++)
      weight += loadInt(this.weights, column);
    return weight;
  }

  private extremeGroup(first: i32, large: i32, small: i32, sign: i32): i32 {
    let best = 0;
    let bestWeight = i32.MIN_VALUE;
    for (let group = 0; group * small < large; group++) {
      const weight = sign * this.weigh(first + group * small, small);
      best = select(group, best, weight > bestWeight);
      bestWeight = max(weight, bestWeight);
    }
    return best;
  }

  /**
   * Swaps a prefix that moves `need` ones, or under a step more, from the columns at `giver` to
   * those at `taker`. It narrows down by columns, then words, then steps. Returns the ones moved
   * in the upper half, and the prefix's steps in the lower.
   */
  private swapUntil(giver: i32, taker: i32, need: i32): u64 {
    const layout = this.layout;
    const weights = this.weights;
    assert(need > 0);
    let moved = 0;
    let column = 0;
    for (; ; column++) {
      const given = loadInt(weights, giver + column);
      const taken = loadInt(weights, taker + column);
      if (moved + given - taken >= need) break;
      moved += given - taken;
      storeInt(weights, giver + column, taken);
      storeInt(weights, taker + column, given);
    }
    const byColumns = moved;

    const givers = this.columns.row(giver + column);
    const takers = this.columns.row(taker + column);
    let word = 0;
    let gain: i32;
    for (; ; word++, moved += gain) {
      gain = weightOf(loadWord(givers, word)) - weightOf(loadWord(takers, word));
      if (moved + gain >= need) break;
    }

    // `below` steps move too few, and `enough` steps move `gain`, which suffices.
    const given = loadWord(givers, word);
    const taken = loadWord(takers, word);
    let below = 0;
    let enough = layout.stepsInWord;
    for (let left = enough - 1; left; left >>= 1) {
      const middle = (below + enough) >> 1;
      const mask = lowBits(middle * layout.step);
      const tried = weightOf(given & mask) - weightOf(taken & mask);
      const suffices = -(<i32>(moved + tried >= need));
      gain ^= (gain ^ tried) & suffices;
      enough ^= (enough ^ middle) & suffices;
      below ^= (below ^ middle) & ~suffices;
    }
    moved += gain;
    storeInt(weights, giver + column, loadInt(weights, giver + column) - (moved - byColumns));
    storeInt(weights, taker + column, loadInt(weights, taker + column) + (moved - byColumns));

    this.swap(giver, taker, column, word, enough);
    const prefix = column * layout.stepsInColumn + word * layout.stepsInWord + enough;
    return ((<u64>moved) << 32) | prefix;
  }

  /** @inline */
  private swap(a: i32, b: i32, columns: i32, words: i32, steps: i32): void {
    const grid = this.columns;
    const bits = ((columns * grid.words + words) << 6) + min(steps * this.layout.step, 64);
    swapPrefixes(grid.row(a), grid.row(b), bits);
  }

  /** The inverse of `even`. False if an index is out of range. */
  restore(page: Grid): bool {
    transpose(this.columns, page, this.layout.height);
    for (let each = this.nodesEnd, at = this.indexBits; each > this.nodes;) {
      const node = changetype<Node>((each -= NODE_BYTES));
      const index = readBits(this.indices, (at -= node.indexBits), node.indexBits);
      if (index && !this.restoreNode(node, index)) return false;
    }
    transpose(page, this.columns, this.width);
    return true;
  }

  private restoreNode(node: Node, index: u64): bool {
    const layout = this.layout;
    const partner = <i32>(index & lowBits(node.groupBits)) * node.small;
    const prefix = <u32>(index >> node.groupBits);
    if (partner >= node.large || prefix > <u32>(node.small * layout.stepsInColumn)) return false;
    const columns = prefix / <u32>layout.stepsInColumn;
    const inColumn = prefix - columns * layout.stepsInColumn;
    const words = inColumn / <u32>layout.stepsInWord;
    const steps = inColumn - words * layout.stepsInWord;
    this.swap(node.first + partner, node.first + node.large, columns, words, steps);
    return true;
  }
}
