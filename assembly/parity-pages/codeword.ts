// One codeword while it is encoded or corrected: its bits, and the checks that they fail.

import { allocate } from '../bits/memory';
import { MAX_BLOCKS, MAX_PARITY_BLOCKS, rotateOnce, storeTwice, weighBlock } from './blocks';
import { Graph, MAX_GROUPS, TERM_BYTES } from './graph';

/**
 * Each block twice in a row, and then a block of zeros. A fixed address saves an addition an edge.
 */
export const BLOCKS = memory.data(32 * (MAX_BLOCKS + 1), 64);
/** The XOR of all edges up to the end of each group. */
const RUNNING_SUMS = memory.data(16 * MAX_GROUPS, 64);

export class Codeword {
  graph: Graph = changetype<Graph>(0);
  /** A vector for each row, with a one for each check that fails. */
  readonly failures: usize = allocate(16 * MAX_PARITY_BLOCKS);
  failed: i32 = 0;
  /** What `solveParity` found. */
  readonly parity: usize = allocate(16 * MAX_PARITY_BLOCKS);

  /** @inline */
  block(index: i32): v128 {
    return v128.load(index << 5, BLOCKS);
  }

  /** @inline */
  setBlock(index: i32, bits: v128): void {
    storeTwice(BLOCKS + (index << 5), bits);
  }

  /** Finds the checks that fail. A group shares its rotation by single bits. */
  check(): void {
    sumGroups(this.graph.terms, this.graph.termsEnd);
    let failed = 0;
    let before = i64x2.splat(0);
    let sums = RUNNING_SUMS;
    for (let row = this.failures, end = row + 16 * this.graph.rows; row < end; row += 16) {
      const last = v128.load(sums, 112);
      let checks = v128.xor(last, v128.load(sums, 96));
      checks = addGroup(addGroup(addGroup(checks, sums + 80), sums + 64), sums + 48);
      checks = addGroup(addGroup(addGroup(checks, sums + 32), sums + 16), sums);
      checks = v128.xor(rotateOnce(checks), v128.xor(v128.load(sums), before));
      v128.store(row, checks);
      failed += weighBlock(checks);
      before = last;
      sums += 128;
    }
    this.failed = failed;
  }

  /**
   * Finds the parity bits to flip so that every check holds, and returns their number. In the sum
   * of all rows, every parity edge cancels but the middle one of block 0. Each later block then
   * follows from the one before.
   */
  solveParity(): i32 {
    const rows = this.graph.rows;
    const failures = this.failures;
    let first = i64x2.splat(0);
    for (let row = 0; row < rows; row++) first = v128.xor(first, v128.load(failures + 16 * row));
    v128.store(this.parity, first);
    let weight = weighBlock(first);
    let block = rotateOnce(first);
    for (let row = 0; row < rows - 1; row++) {
      block = v128.xor(block, v128.load(failures + 16 * row));
      if (row == rows >> 1) block = v128.xor(block, first);
      v128.store(this.parity + 16 * row, block, 16);
      weight += weighBlock(block);
    }
    return weight;
  }

  /**
   * Whether wrong parity bits alone explain the failed checks, at about two checks a bit. A wrong
   * data bit fails five, and to explain those would take several parity bits for each row. Once a
   * decoder has `searched` for such bits, wrong parity bits may also lie in short runs.
   */
  hasSoundData(searched: bool): bool {
    const failed = this.failed;
    const slack = (failed >> 4) + (searched ? this.graph.rows : 0);
    return !failed || 2 * this.solveParity() <= failed + slack;
  }
}

/** By how many standard deviations fewer checks fail than noise would make fail. */
export function leadOverNoise(failed: i32, checks: i32): f32 {
  return <f32>(checks - 2 * failed) / sqrt(<f32>checks);
}

/** Storing the sum after every term saves a branch on the length of each group. */
function sumGroups(term: usize, end: usize): void {
  let sum = i64x2.splat(0);
  storeTwice(BLOCKS + 32 * MAX_BLOCKS, sum);
  do {
    const first = v128.xor(edgeAt(term, 0), edgeAt(term, 2));
    sum = v128.xor(sum, v128.xor(first, v128.xor(edgeAt(term, 4), edgeAt(term, 6))));
    v128.store(<usize>load<u16>(term, 8), sum, RUNNING_SUMS);
  } while ((term += TERM_BYTES) < end);
}

/** @inline */
function edgeAt(term: usize, place: usize): v128 {
  return v128.load(<usize>load<u16>(term + place), BLOCKS);
}

/** One step of Horner's rule, with the group that follows the running sum at `sums`. @inline */
function addGroup(checks: v128, sums: usize): v128 {
  return v128.xor(rotateOnce(checks), v128.xor(v128.load(sums), v128.load(sums, 16)));
}
