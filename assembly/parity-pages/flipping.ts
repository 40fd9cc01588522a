// The quick decoder, for few errors: it flips the data bits that fail the most checks.
//
// Each row's failed checks are kept rotated by 0 to 7 bits, and each of those twice in a row. So
// one load, at an edge's offset in `Graph.views`, lines up a block's bits with their checks in that
// row. While this runs, the second copy of each block in the codeword keeps its bits as they were.

import { readBit } from '../bits/stream';
import { MAX_PARITY_BLOCKS, rotateOnce, storeTwice } from './blocks';
import { BLOCKS, Codeword } from './codeword';
import { DEGREE } from './edges';
import { Unit } from './unit';

const VIEWS = memory.data(256 * MAX_PARITY_BLOCKS, 64);

/** Vector i has only bit (i − 7) mod 128. */
const SINGLE_BITS = memory.data(16 * (128 + 7), 16);
for (let index = 0; index < 128 + 7; index++) {
  const bit = (index - 7) & 127;
  store<u8>(SINGLE_BITS + 16 * index + (bit >> 3), (<i32>1) << (bit & 7));
}

const MAX_PASSES = 12;
// Too many right bits have four votes, or three, while more checks than this fail in a row of 128.
const FOUR_VOTES_BELOW = 8;
const THREE_VOTES_BELOW = 4;

/**
 * Returns whether the data is sound in the end. The codeword must be checked before. Wrong bits
 * that share a check hide each other, so the votes needed go from five to four, and to three in a
 * stall.
 */
export function flipBits(unit: Unit): bool {
  const codeword = unit.codeword;
  const rows = codeword.graph.rows;
  for (let row = 0; row < rows; row++) spreadRow(row, v128.load(codeword.failures + 16 * row));
  let votes = codeword.failed < FOUR_VOTES_BELOW * rows ? 4 : 5;
  for (let pass = 0, lastStall = THREE_VOTES_BELOW * rows; pass < MAX_PASSES; pass++) {
    const before = codeword.failed;
    if (votes == 5) flipAtFive(unit);
    else if (votes == 4) flipAtFour(unit);
    else flipAtThree(unit);
    for (let row = 0; row < rows; row++) {
      v128.store(codeword.failures + 16 * row, v128.load(row << 8, VIEWS));
    }
    const failed = codeword.failed;
    const isStalled = votes == 4 && 4 * failed > 3 * before;
    if (codeword.hasSoundData(isStalled)) return true;
    if (isStalled && failed >= lastStall && failed >= before) break;
    votes = isStalled && failed < lastStall ? 3 : 4;
    if (votes == 3) lastStall = failed;
  }
  return false;
}

/** Writes a byte for each bit of a data block: how many of its checks fail. */
export function countFailures(codeword: Codeword, block: i32, counts: usize): void {
  memory.fill(counts, 0, 128);
  for (let edge = DEGREE * block; edge < DEGREE * (block + 1); edge++) {
    const view = <i32>load<u16>(codeword.graph.views + 2 * edge);
    const failures = codeword.failures + 16 * (view >> 8);
    for (let bit = 0; bit < 128; bit++) {
      store<u8>(counts + bit, load<u8>(counts + bit) + <u8>readBit(failures, checkOf(view, bit)));
    }
  }
}

/** The check of its row that an edge gives to a bit. @inline */
function checkOf(view: i32, bit: i32): i32 {
  return (bit + 8 * (view & 15) + ((view >> 5) & 7)) & 127;
}

function spreadRow(row: i32, failures: v128): void {
  for (let view = VIEWS + (row << 8), end = view + 256; view < end; view += 32) {
    storeTwice(view, failures);
    failures = rotateOnce(failures);
  }
}

function flipAtFive(unit: Unit): void {
  flipAt(unit, 5);
}

function flipAtFour(unit: Unit): void {
  flipAt(unit, 4);
}

function flipAtThree(unit: Unit): void {
  flipAt(unit, 3);
}

/**
 * Goes over the data blocks once. A bit has a vote against it for each failed check, and one more
 * if it was flipped before. The inner loop calls nothing, so that it keeps its registers.
 * @inline
 */
function flipAt(unit: Unit, votes: i32): void {
  const graph = unit.codeword.graph;
  const end = <usize>(graph.dataBlocks << 5);
  let views = graph.views;
  let block: usize = 0;
  do {
    let suspects: v128;
    do {
      const a = viewAt(views, 0);
      const b = viewAt(views, 2);
      const c = viewAt(views, 4);
      const d = viewAt(views, 6);
      const e = viewAt(views, 8);
      const flipped = v128.xor(v128.load(block, BLOCKS), v128.load(block, BLOCKS + 16));
      suspects = reaching(votes, a, b, c, d, e, flipped);
      views += 2 * DEGREE;
      block += 32;
    } while (!v128.any_true(suspects) && block < end);
    flipInBlock(unit, <i32>(block >> 5) - 1, suspects);
  } while (block < end);
}

/** @inline */
function viewAt(views: usize, place: usize): v128 {
  return v128.load(<usize>load<u16>(views + place), VIEWS);
}

/** The bits that are set in at least `votes` of six vectors, by two full adders. @inline */
function reaching(votes: i32, a: v128, b: v128, c: v128, d: v128, e: v128, f: v128): v128 {
  // Only a first pass asks for five, and it meets no flipped bit.
  if (votes == 5) return v128.and(v128.and(v128.and(a, b), v128.and(c, d)), e);
  const ab = v128.xor(a, b);
  const de = v128.xor(d, e);
  const one = v128.xor(ab, c);
  const otherOne = v128.xor(de, f);
  const two = v128.or(v128.and(a, b), v128.and(ab, c));
  const otherTwo = v128.or(v128.and(d, e), v128.and(de, f));
  const four = v128.and(two, otherTwo);
  const ones = votes == 4 ? v128.and(one, otherOne) : v128.or(one, otherOne);
  return v128.or(four, v128.and(v128.or(two, otherTwo), ones));
}

function flipInBlock(unit: Unit, block: i32, suspects: v128): void {
  const codeword = unit.codeword;
  const flips = v128.and(suspects, unit.cellsOf(block));
  v128.store(block << 5, v128.xor(codeword.block(block), flips), BLOCKS);
  const views = codeword.graph.views + 2 * DEGREE * block;
  let low = <u64>i64x2.extract_lane(flips, 0);
  let high = <u64>i64x2.extract_lane(flips, 1);
  while (low | high) {
    const bit = <i32>select<u64>(ctz(low), 64 + ctz(high), low != 0);
    high &= high - <u64>(low == 0);
    low &= low - 1;
    for (let edge = 0; edge < DEGREE; edge++) {
      codeword.failed += toggleCheck(<i32>load<u16>(views + 2 * edge), bit);
    }
  }
}

/** Returns 1 if the check that an edge gives to a bit fails now, and −1 if it holds. @inline */
function toggleCheck(view: i32, bit: i32): i32 {
  const check = checkOf(view, bit);
  const row = <usize>(view & -256);
  const failedBefore = (<i32>(load<u64>(row + ((check >> 6) << 3), VIEWS) >> check)) & 1;
  const single = <usize>(check << 4);
  toggleView(row, single, 0);
  toggleView(row, single, 1);
  toggleView(row, single, 2);
  toggleView(row, single, 3);
  toggleView(row, single, 4);
  toggleView(row, single, 5);
  toggleView(row, single, 6);
  toggleView(row, single, 7);
  return 1 - 2 * failedBefore;
}

/** @inline */
function toggleView(row: usize, single: usize, rotation: usize): void {
  const view = row + 32 * rotation;
  const bits = v128.xor(
    v128.load(view, VIEWS),
    v128.load(single + 16 * (7 - rotation), SINGLE_BITS),
  );
  v128.store(view, bits, VIEWS);
  v128.store(view, bits, VIEWS + 16);
}
