// The edges of one size of code, arranged in a table for each loop that goes over them.

import { allocate, increment, loadInt, storeInt } from '../bits/memory';
import { BLOCK_BITS, MAX_BLOCKS, MAX_DATA_BLOCKS, MAX_PARITY_BLOCKS } from './blocks';
import { blockOf, DEGREE, Edges, MAX_EDGES, rowOf, shiftOf } from './edges';

/** The edges of a row whose shifts are equal mod 8 are a group. */
export const MAX_GROUPS = 8 * MAX_PARITY_BLOCKS;

/** A term is four edges of a group and then the group, in 16 bits each. */
export const TERM_BYTES = 10;

/** The distance between the blocks of a table that min-sum reads through `reads`. */
export const BELIEF_STRIDE = 256;

/** Each length of a last frame has a graph of its own, so only a few are kept. */
const KEPT_GRAPHS = 6;

export class Graph {
  dataBlocks: i32 = 0;
  /** The rows of checks, which are as many as the parity blocks. */
  rows: i32 = 0;
  blocks: i32 = 0;
  lastUse: u64 = 0;

  /**
   * For checking. An edge is the offset at which a doubled block is rotated by its shift's whole
   * bytes. Each group has at least one term, which is made up with edges to a block of zeros.
   */
  readonly terms: usize = allocate(TERM_BYTES * (MAX_EDGES / 4 + MAX_GROUPS));
  termsEnd: usize = 0;

  /** For flipping: 16 bits for each data edge, block by block, as `flipping.ts` describes. */
  readonly views: usize = allocate(2 * DEGREE * MAX_DATA_BLOCKS);

  /**
   * For min-sum: two numbers for each edge, row by row. Each is the offset of the block's beliefs
   * plus the edge's shift, less that of the edge that wrote them last: in the first round, and in
   * the later ones.
   */
  readonly reads: usize = allocate(8 * MAX_EDGES);
  /** For each row, the number of edges up to its end. */
  readonly rowEnds: usize = allocate(4 * MAX_PARITY_BLOCKS);
  /** For each block, the shift of its edge in the last row that it has. */
  readonly lastShifts: usize = allocate(4 * MAX_BLOCKS);

  get checks(): i32 {
    return BLOCK_BITS * this.rows;
  }
}

/** Builds graphs, and keeps those that were used last. */
export class Graphs {
  private readonly kept: StaticArray<Graph> = new StaticArray<Graph>(KEPT_GRAPHS);
  private uses: u64 = 0;
  private readonly edges: Edges = new Edges();
  /** The edges in the order of their groups, and where each group ends among them. */
  private readonly sorted: usize = allocate(4 * MAX_EDGES);
  private readonly groupEnds: usize = allocate(4 * MAX_GROUPS);

  constructor() {
    for (let index = 0; index < KEPT_GRAPHS; index++) this.kept[index] = new Graph();
  }

  of(dataBlocks: i32, rows: i32): Graph {
    let graph = this.kept[0];
    for (let index = 0; index < KEPT_GRAPHS; index++) {
      const other = this.kept[index];
      const fits = other.dataBlocks == dataBlocks && other.rows == rows;
      if (fits) other.lastUse = ++this.uses;
      if (fits) return other;
      if (other.lastUse < graph.lastUse) graph = other;
    }
    graph.dataBlocks = dataBlocks;
    graph.rows = rows;
    graph.blocks = dataBlocks + rows;
    graph.lastUse = ++this.uses;
    this.edges.draw(dataBlocks, rows);
    this.sortEdges(8 * rows);
    this.listTerms(graph);
    this.listViews(graph);
    this.listReads(graph);
    return graph;
  }

  private sortEdges(groups: i32): void {
    const edges = this.edges;
    const ends = this.groupEnds;
    memory.fill(ends, 0, 4 * groups);
    for (let index = 0; index < edges.count; index++) increment(ends, groupOf(edges.at(index)));
    for (let group = 0, start = 0; group < groups; group++) {
      const count = loadInt(ends, group);
      storeInt(ends, group, start);
      start += count;
    }
    for (let index = 0; index < edges.count; index++) {
      storeInt(this.sorted, increment(ends, groupOf(edges.at(index))), edges.at(index));
    }
  }

  private listTerms(graph: Graph): void {
    let term = graph.terms;
    for (let group = 0, index = 0; group < 8 * graph.rows; group++) {
      const end = loadInt(this.groupEnds, group);
      do {
        for (let place = 0; place < 4; place++) {
          let offset = 32 * MAX_BLOCKS;
          if (index < end) {
            const edge = loadInt(this.sorted, index++);
            offset = 32 * blockOf(edge) + (shiftOf(edge) >> 3);
          }
          store<u16>(term + 2 * place, offset);
        }
        store<u16>(term, 16 * group, 8);
        term += TERM_BYTES;
      } while (index < end);
    }
    graph.termsEnd = term;
  }

  private listViews(graph: Graph): void {
    for (let index = 0; index < DEGREE * graph.dataBlocks; index++) {
      const edge = this.edges.at(index);
      const back = shiftOf(-edge);
      store<u16>(graph.views + 2 * index, 256 * rowOf(edge) + 32 * (back & 7) + (back >> 3));
    }
  }

  private listReads(graph: Graph): void {
    memory.fill(graph.lastShifts, 0, 4 * graph.blocks);
    for (let round = 0; round < 2; round++) {
      for (let index = 0; index < this.edges.count; index++) {
        const edge = loadInt(this.sorted, index);
        const block = blockOf(edge);
        const turn = shiftOf(edge - loadInt(graph.lastShifts, block));
        storeInt(graph.reads, 2 * index + round, BELIEF_STRIDE * block + turn);
        storeInt(graph.lastShifts, block, shiftOf(edge));
      }
    }
    for (let row = 0; row < graph.rows; row++) {
      storeInt(graph.rowEnds, row, loadInt(this.groupEnds, 8 * row + 7));
    }
  }
}

function groupOf(edge: i32): i32 {
  return 8 * rowOf(edge) + (edge & 7);
}
