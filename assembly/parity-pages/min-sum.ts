// The strong decoder: layered min-sum, in 8-bit lanes. A bit's belief is positive for 0 and
// negative for 1, and grows with the odds. Each check tells each of its bits what the others say of
// it: the product of their signs, and a little less than the weakest of their beliefs.
//
// A row writes a block's beliefs back in the order of its own checks, and the next row reads them
// rotated. The first 32 are repeated after the last, so that no load has to wrap around.

import { allocate, loadInt } from '../bits/memory';
import { MAX_BLOCKS } from './blocks';
import { BLOCKS } from './codeword';
import { MAX_EDGES } from './edges';
import { flipBits } from './flipping';
import { BELIEF_STRIDE } from './graph';
import { Unit } from './unit';

/** The belief in a bit that is known to be 0. */
const CERTAIN: i8 = 127;

/** The most that a belief counts for. Less leaves small knots of wrong bits; more saturates. */
const MAX_STRENGTH = 40;
const MAX_ROUNDS = 30;
/** The rounds in a row without progress after which it gives up. */
const PATIENCE = 5;
/** Flipping tries to finish once fewer checks than this fail in a row of 128. */
const FINISH_BELOW = 6;

/** For each vector of a row: its least strength, and what `sendMessages` needs with it. */
const SUMMARIES = memory.data(8 * 64, 64);
/** V8 would build a constant anew in each turn of a loop. */
const ZEROS = memory.data(16, 16);

/** Which byte of a block each of its first 16 bits is in, and which bit of that byte it is. */
const SPREAD = memory.data<u8>(
  [
    0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32,
    64, 128,
  ],
  16,
);

/** What a decoder made of a codeword. */
export enum Outcome {
  Sound,
  /** A few checks still fail, and the data may well be right. */
  Close,
  Lost,
}

export class MinSum {
  private readonly beliefs: usize = allocate(BELIEF_STRIDE * MAX_BLOCKS);
  /** The last message along each edge, 128 bytes each. */
  private readonly messages: usize = allocate(128 * MAX_EDGES);

  constructor(private readonly unit: Unit) {}

  /** Where a block's 128 beliefs are to be put before `decode`. @inline */
  beliefsOf(block: i32): usize {
    return this.beliefs + BELIEF_STRIDE * block;
  }

  /**
   * Gives a block's bits one belief where `bits` has a zero, and another where it has a one.
   * @inline
   */
  believe(block: i32, bits: v128, inZero: v128, inOne: v128): void {
    const places = v128.load(SPREAD, 16);
    const two = i8x16.splat(2);
    let bytes = v128.load(SPREAD);
    for (let at = this.beliefsOf(block), end = at + 128; at < end; at += 16) {
      const ones = i8x16.eq(v128.and(v128.swizzle(bits, bytes), places), places);
      v128.store(at, v128.bitselect(inOne, inZero, ones));
      bytes = i8x16.add(bytes, two);
    }
  }

  /** Changes the beliefs of the bits that `mask` has. */
  overrule(block: i32, mask: v128, belief: i8): void {
    if (!v128.any_true(mask)) return;
    const places = v128.load(SPREAD, 16);
    let bytes = v128.load(SPREAD);
    for (let at = this.beliefsOf(block), end = at + 128; at < end; at += 16) {
      const chosen = i8x16.eq(v128.and(v128.swizzle(mask, bytes), places), places);
      v128.store(at, v128.bitselect(i8x16.splat(belief), v128.load(at), chosen));
      bytes = i8x16.add(bytes, i8x16.splat(2));
    }
  }

  /**
   * Runs until the data is sound, or until the failed checks stop getting fewer.
   * Either way it leaves its decisions in the codeword.
   */
  decode(): Outcome {
    const codeword = this.unit.codeword;
    const rows = codeword.graph.rows;
    this.start();
    for (let round = 0, fewest = i32.MAX_VALUE, stalled = 0; round < MAX_ROUNDS; round++) {
      this.runRound(round == 0);
      this.decide();
      if (codeword.hasSoundData(true)) return Outcome.Sound;
      const failed = codeword.failed;
      if (failed < FINISH_BELOW * rows && failed < fewest) {
        if (flipBits(this.unit)) return Outcome.Sound;
        this.decide();
      }
      stalled = failed < fewest - (fewest >> 5) ? 0 : stalled + 1;
      if (stalled == PATIENCE) break;
      fewest = min(fewest, failed);
    }
    return 12 * codeword.failed < codeword.graph.checks ? Outcome.Close : Outcome.Lost;
  }

  /** The belief in one bit after `decode`. @inline */
  beliefIn(block: i32, bit: i32): i32 {
    const turn = loadInt(this.unit.codeword.graph.lastShifts, block);
    return load<i8>(this.beliefsOf(block) + ((bit - turn) & 127));
  }

  private start(): void {
    const unit = this.unit;
    const graph = unit.codeword.graph;
    for (let block = this.firstWithKnownBits(); block < graph.dataBlocks; block++) {
      this.overrule(block, v128.not(unit.cellsOf(block)), CERTAIN);
    }
    for (let at = this.beliefs, end = this.beliefsOf(graph.blocks); at < end; at += BELIEF_STRIDE) {
      v128.store(at, v128.load(at), 128);
      v128.store(at, v128.load(at, 16), 144);
    }
  }

  private firstWithKnownBits(): i32 {
    return this.unit.hasSpareBits ? 0 : this.unit.codeword.graph.dataBlocks - 1;
  }

  private runRound(isFirst: bool): void {
    const graph = this.unit.codeword.graph;
    const reads = graph.reads + (isFirst ? 0 : 4);
    for (let row = 0, first = 0; row < graph.rows; row++) {
      const last = loadInt(graph.rowEnds, row);
      const messages = this.messages + 128 * first;
      const from = reads + 8 * first;
      const end = reads + 8 * last;
      for (let check = 0; check < 128; check += 32) {
        if (isFirst) gatherFirst(this.beliefs, from, end, messages + check, check);
        else gatherLater(this.beliefs, from, end, messages + check, check);
      }
      sendMessages(this.beliefs, from, end, messages);
      first = last;
    }
  }

  /** Sets each bit of the codeword by the sign of its belief, and checks them. */
  private decide(): void {
    const unit = this.unit;
    const codeword = unit.codeword;
    const graph = codeword.graph;
    for (let block = 0; block < graph.blocks; block++) {
      const beliefs = this.beliefsOf(block);
      const start = -loadInt(graph.lastShifts, block);
      const low = signsAt(beliefs, start) | (signsAt(beliefs, start + 32) << 32);
      const high = signsAt(beliefs, start + 64) | (signsAt(beliefs, start + 96) << 32);
      store<u64>(block << 5, low, BLOCKS);
      store<u64>(block << 5, high, BLOCKS + 8);
      store<u64>(block << 5, low, BLOCKS + 16);
      store<u64>(block << 5, high, BLOCKS + 24);
    }
    for (let block = this.firstWithKnownBits(); block < graph.dataBlocks; block++) {
      codeword.setBlock(block, v128.and(codeword.block(block), unit.cellsOf(block)));
    }
    codeword.check();
  }
}

/** The signs of 32 beliefs. @inline */
function signsAt(beliefs: usize, start: i32): u64 {
  const at = beliefs + (start & 127);
  return <u64>(<u32>(i8x16.bitmask(v128.load(at)) | (i8x16.bitmask(v128.load(at, 16)) << 16)));
}

function gatherFirst(beliefs: usize, read: usize, end: usize, message: usize, check: i32): void {
  gather(beliefs, read, end, message, check, true);
}

function gatherLater(beliefs: usize, read: usize, end: usize, message: usize, check: i32): void {
  gather(beliefs, read, end, message, check, false);
}

/**
 * For 32 checks of a row, replaces each message with the bit's belief without it. Notes the two
 * least strengths of those beliefs, and the product of their signs.
 * @inline
 */
function gather(
  beliefs: usize,
  read: usize,
  end: usize,
  message: usize,
  check: i32,
  isFirst: bool,
): void {
  let leastA = i8x16.splat(<i8>MAX_STRENGTH);
  let leastB = leastA;
  let nextA = leastA;
  let nextB = leastA;
  let signsA = i8x16.splat(0);
  let signsB = signsA;
  do {
    const offset = load<i32>(read);
    const at = beliefs + (offset & -128) + ((offset + check) & 127);
    const a = isFirst ? v128.load(at) : i8x16.sub_sat_s(v128.load(at), v128.load(message));
    const b = isFirst
      ? v128.load(at, 16)
      : i8x16.sub_sat_s(v128.load(at, 16), v128.load(message, 16));
    v128.store(message, a);
    v128.store(message, b, 16);
    signsA = v128.xor(signsA, a);
    signsB = v128.xor(signsB, b);
    const strengthA = i8x16.abs(a);
    const strengthB = i8x16.abs(b);
    nextA = i8x16.min_u(nextA, i8x16.max_u(leastA, strengthA));
    nextB = i8x16.min_u(nextB, i8x16.max_u(leastB, strengthB));
    leastA = i8x16.min_u(leastA, strengthA);
    leastB = i8x16.min_u(leastB, strengthB);
    message += 128;
  } while ((read += 8) < end);
  summarise(SUMMARIES + 4 * check, leastA, nextA, signsA);
  summarise(SUMMARIES + 4 * check + 64, leastB, nextB, signsB);
}

/**
 * Notes the message to a bit that believes in 0, and how that to the weakest bit differs.
 * @inline
 */
function summarise(summary: usize, least: v128, next: v128, signs: v128): void {
  const negative = i8x16.lt_s(signs, i8x16.splat(0));
  const usual = negateWhere(weaken(least), negative);
  v128.store(summary, least);
  v128.store(summary, usual, 16);
  v128.store(summary, v128.xor(usual, negateWhere(weaken(next), negative)), 32);
}

/** Three quarters, since the least of several beliefs overrates their sum. @inline */
function weaken(strength: v128): v128 {
  return i8x16.sub(strength, i8x16.shr_u(i8x16.add(strength, i8x16.splat(3)), 2));
}

/** @inline */
function negateWhere(values: v128, mask: v128): v128 {
  return i8x16.sub(v128.xor(values, mask), mask);
}

/** Turns what `gather` left into the row's new messages, and adds those to the beliefs. */
function sendMessages(beliefs: usize, read: usize, end: usize, messages: usize): void {
  for (let check = 0; check < 128; check += 32) {
    const summary = SUMMARIES + 4 * check;
    const leastA = v128.load(summary);
    const usualA = v128.load(summary, 16);
    const otherA = v128.load(summary, 32);
    const leastB = v128.load(summary, 64);
    const usualB = v128.load(summary, 80);
    const otherB = v128.load(summary, 96);
    const zero = v128.load(ZEROS);
    const repeat = <usize>(check ? 0 : 128);
    const base = beliefs + check;
    let message = messages + check;
    let edge = read;
    do {
      const at = base + (load<i32>(edge) & -128);
      const a = v128.load(message);
      const b = v128.load(message, 16);
      const toA = messageTo(a, leastA, usualA, otherA, zero);
      const toB = messageTo(b, leastB, usualB, otherB, zero);
      v128.store(message, toA);
      v128.store(message, toB, 16);
      const newA = i8x16.add_sat_s(a, toA);
      const newB = i8x16.add_sat_s(b, toB);
      v128.store(at, newA);
      v128.store(at, newB, 16);
      if (repeat) {
        v128.store(at, newA, 128);
        v128.store(at, newB, 144);
      }
      message += 128;
    } while ((edge += 8) < end);
  }
}

/** @inline */
function messageTo(belief: v128, least: v128, usual: v128, other: v128, zero: v128): v128 {
  const isWeakest = i8x16.eq(i8x16.abs(belief), least);
  return negateWhere(v128.xor(usual, v128.and(isWeakest, other)), i8x16.gt_s(zero, belief));
}
