// The long numbers of sixteen arithmetic coders that run side by side.
//
// A stream is a binary fraction, with its first bit the most significant. Each cell of a page
// splits an interval in two, and says which part holds that fraction. A coder sees only a view of
// 15 bits: the interval's `range`, and the fraction's `offset` from the interval's start. Before
// each octet of cells the view moves down the number, which multiplies both by a `scale`. The
// method is arithmetic coding (Rissanen and Langdon, 1979), with its decoder writing the page.
//
// To fill pages:   `load` each lane, and `startFilling`. Then `takeBits` for each octet, and
//                  `fetch` for each group at every second octet. `fetchAll` comes last.
// To drain them:   `startDraining`. Then `record` each octet, `addUp` each row, `store` each lane.
//
// Numbers lie in memory with their lowest byte first, so that plain loads and additions work on
// them. A lane's cursor is the lowest bit of its view, and moves towards lower addresses.

import { allocate, loadInt, loadWord, storeInt } from '../../bits/memory';
import { readBits, weighBits } from '../../bits/stream';
import { bitLength, divideUp } from '../../bits/words';
import { LANES } from './lane-rows';
import { joinOctets, OctetRecord, OCTETS_IN_WORD, RECORD_BYTES } from './octet-records';

/**
 * Format (rc-steer): the view starts with this many bits, and moves on until the range is as large
 * again.
 */
const FIRST_BITS = 14;
export const FIRST_RANGE = 1 << FIRST_BITS;
/** Format (rc-steer): the most bits by which the view moves at a time. */
const MAX_SHIFT = 8;

/** The bytes of a 16-bit number for each lane. A group's part of them is one vector. */
export const LANE_BYTES = 2 * LANES;

/** The scale for a range's top four bits and, if those are zeros, for its next four. */
const HIGH_SCALES = memory.data<u8>([0, 8, 4, 4, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1], 16);
const LOW_SCALES = memory.data<u8>(
  [0, 128, 64, 64, 32, 32, 32, 32, 16, 16, 16, 16, 16, 16, 16, 16],
  16,
);

/**
 * Format (rc-steer): the least power of 2 that takes a range to `FIRST_RANGE`, but at most 256.
 * @inline
 */
export function scaleFor(range: v128): v128 {
  const topByte = i16x8.shr_u(range, 7);
  const high = v128.swizzle(v128.load(HIGH_SCALES), i16x8.shr_u(range, 11));
  const low = v128.swizzle(v128.load(LOW_SCALES), topByte);
  // This is 256 if the top byte is 0, and otherwise 0.
  const most = i16x8.shl(i16x8.sub_sat_u(i16x8.splat(1), topByte), MAX_SHIFT);
  return v128.or(v128.or(high, low), most);
}

/** The same for one range, as an exponent. @inline */
export function shiftFor(range: i32): i32 {
  return clz(range | (FIRST_RANGE >> MAX_SHIFT)) - clz(FIRST_RANGE);
}

/**
 * Format (rc-steer): a one takes the part of the range below the split, and a zero takes the rest.
 * In filling, the distances from the fraction to the new ends give that without waiting for `one`.
 * @inline
 */
export function nextRange(offset: v128, range: v128, split: v128, one: v128, filling: bool): v128 {
  if (!filling) return i16x8.abs(i16x8.sub(v128.andnot(range, one), split));
  const pastEnd = i16x8.max_u(i16x8.sub(offset, range), i16x8.sub(offset, split));
  return i16x8.sub(nextOffset(offset, split, one, true), pastEnd);
}

/**
 * Only a zero moves the interval's start. In filling, that lowers the offset; after a one, the
 * difference wraps around and is larger. In draining, the offset adds up those moves.
 * @inline
 */
export function nextOffset(offset: v128, split: v128, one: v128, filling: bool): v128 {
  if (!filling) return i16x8.add(offset, v128.andnot(split, one));
  return i16x8.min_u(offset, i16x8.sub(offset, split));
}

// The addresses of these four are fixed, so they take no registers.
/** A 32-bit cursor for each lane, in bits from the first number. */
const CURSORS = memory.data(4 * LANES, 16);
/** The bits below each view, from the top down, of which `fetch` provides sixteen. */
const UPCOMING = memory.data(LANE_BYTES, 16);
/** The product of each lane's scales since then. It overflows to 0 after all sixteen. */
const MOVED = memory.data(LANE_BYTES, 16);
/** A word for each lane, on its way into the lane's number. */
const SUMS = memory.data(8 * LANES, 16);

export class LaneNumbers {
  private readonly numbers: usize;
  /** The room for a number, with a vector above it that takes the carry of a damaged page. */
  private readonly numberBytes: i32;
  private readonly records: usize;

  constructor(
    rows: i32,
    private readonly rowOctets: i32,
  ) {
    const bits = FIRST_BITS + MAX_SHIFT * rows * rowOctets + 16;
    this.numberBytes = (divideUp(bits, 128) + 1) << 4;
    this.numbers = allocate(LANES * this.numberBytes);
    this.records = allocate((rowOctets + OCTETS_IN_WORD) * RECORD_BYTES);
    // The records past a row's end move nothing and add nothing.
    for (let octet = rowOctets; octet < rowOctets + OCTETS_IN_WORD; octet++) {
      this.record(octet).scaleA = i16x8.splat(1);
      this.record(octet).scaleB = i16x8.splat(1);
    }
  }

  /** The bit just above a lane's number. */
  private top(lane: i32): i32 {
    return ((lane + 1) * this.numberBytes - 16) << 3;
  }

  /** Makes a lane's number from the first `bits` bits of a stream, with zeros after them. */
  load(lane: i32, stream: usize, bits: i32): void {
    const bottom = this.numbers + lane * this.numberBytes;
    const bytes = divideUp(bits, 128) << 4;
    assert(bytes < this.numberBytes);
    reverseBits(this.numbers + (this.top(lane) >> 3) - bytes, stream, bytes);
    const lastBit = this.top(lane) - bits;
    const lastByte = this.numbers + (lastBit >> 3);
    store<u8>(lastByte, load<u8>(lastByte) & (-1 << (lastBit & 7)));
    memory.fill(bottom, 0, lastByte - bottom);
  }

  /** Puts each view at the top of its number, and writes its 16-bit offset to `offsets`. */
  startFilling(offsets: usize): void {
    for (let lane = 0; lane < LANES; lane++) {
      const cursor = this.top(lane) - FIRST_BITS;
      storeInt(CURSORS, lane, cursor);
      store<u16>(offsets + (lane << 1), <u16>readBits(this.numbers, cursor, FIRST_BITS));
      store<u16>(MOVED + (lane << 1), 1);
    }
    this.fetchAll();
  }

  /** Moves a group's views down by `scale`, and returns the bits that enter them. @inline */
  takeBits(group: i32, scale: v128): v128 {
    const before = v128.load(group << 4, MOVED);
    v128.store(group << 4, i16x8.mul(before, scale), MOVED);
    const upcoming = i16x8.mul(v128.load(group << 4, UPCOMING), before);
    return i16x8.shr_u(i16x8.mul(i16x8.shr_u(upcoming, 8), scale), 8);
  }

  /** Brings a group's cursors up to date, and reads the sixteen bits below each. @inline */
  fetch(group: i32): void {
    const numbers = this.numbers;
    const cursors = CURSORS + (group << 5);
    const moved = MOVED + (group << 4);
    // One store of a whole vector lets `takeBits` load it without delay.
    let bits = i16x8.splat(fetchLane(numbers, cursors, moved, 0));
    bits = i16x8.replace_lane(bits, 1, fetchLane(numbers, cursors, moved, 1));
    bits = i16x8.replace_lane(bits, 2, fetchLane(numbers, cursors, moved, 2));
    bits = i16x8.replace_lane(bits, 3, fetchLane(numbers, cursors, moved, 3));
    bits = i16x8.replace_lane(bits, 4, fetchLane(numbers, cursors, moved, 4));
    bits = i16x8.replace_lane(bits, 5, fetchLane(numbers, cursors, moved, 5));
    bits = i16x8.replace_lane(bits, 6, fetchLane(numbers, cursors, moved, 6));
    bits = i16x8.replace_lane(bits, 7, fetchLane(numbers, cursors, moved, 7));
    v128.store(group << 4, bits, UPCOMING);
    v128.store(moved, i16x8.splat(1));
  }

  fetchAll(): void {
    for (let group = 0; group < 2; group++) this.fetch(group);
  }

  /** Sets the first `count` numbers to 0, and puts their views at their tops. */
  startDraining(count: i32): void {
    memory.fill(this.numbers, 0, count * this.numberBytes);
    for (let lane = 0; lane < count; lane++) {
      storeInt(CURSORS, lane, this.top(lane) - FIRST_BITS);
    }
  }

  /** @inline */
  record(octet: i32): OctetRecord {
    return changetype<OctetRecord>(this.records + octet * RECORD_BYTES);
  }

  /** Adds a row's records to the first `count` numbers. */
  addUp(count: i32): void {
    const numbers = this.numbers;
    const end = this.records + this.rowOctets * RECORD_BYTES;
    for (let first = this.records; first < end; first += OCTETS_IN_WORD * RECORD_BYTES) {
      for (let lane = 0; lane < count; lane += 4) {
        const cursors = CURSORS + 4 * lane;
        const moved = joinOctets(first, lane, SUMS);
        v128.store(cursors, i32x4.sub(v128.load(cursors), moved));
      }
      let lane = 0;
      do addAt(numbers, loadInt(CURSORS, lane), loadWord(SUMS, lane));
      while (++lane < count);
    }
  }

  /** Moves the first lane's view down by `shift`, and adds `sum` there. @inline */
  addToFirst(shift: i32, sum: i32): void {
    const cursor = load<i32>(CURSORS) - shift;
    store<i32>(CURSORS, cursor);
    addAt(this.numbers, cursor, sum);
  }

  /**
   * Format (rc-steer): how many bits of its stream a lane's cells determine, given its final range.
   */
  absorbed(lane: i32, range: i32): i32 {
    assert(range > 0);
    return this.top(lane) - loadInt(CURSORS, lane) - bitLength(range - 1);
  }

  /**
   * Writes the stream of `bits` bits that lies in a drained lane's interval, once zeros follow it.
   * The interval is too short to hold two. Returns false if it holds none.
   */
  store(lane: i32, range: i32, stream: usize, bits: i32): bool {
    assert(bits <= this.absorbed(lane, range));
    // We round the interval's last number down to a stream, and see whether that stays within it.
    const cursor = loadInt(CURSORS, lane);
    addAt(this.numbers, cursor, range - 1);
    const dropped = this.top(lane) - bits - cursor;
    const inView = min(dropped, FIRST_BITS + 1);
    if (<i32>readBits(this.numbers, cursor, inView) >= range) return false;
    if (weighBits(this.numbers, cursor + inView, dropped - inView)) return false;

    const bytes = divideUp(bits, 128) << 4;
    reverseBits(stream, this.numbers + (this.top(lane) >> 3) - bytes, bytes);
    return true;
  }
}

/** The part of `fetch` for one lane of a group. Returns its bits. @inline */
function fetchLane(numbers: usize, cursors: usize, moved: usize, lane: i32): i16 {
  const cursor = loadInt(cursors, lane) - ctz<i32>(load<u16>(moved + 2 * lane) | 0x10000);
  storeInt(cursors, lane, cursor);
  return <i16>(load<u32>(numbers - 2 + (cursor >> 3)) >> (cursor & 7));
}

/** Adds up to 56 bits to a number, from `bit` up. The carry may run all the way. @inline */
function addAt(number: usize, bit: i32, value: u64): void {
  const at = number + (bit >> 3);
  const addend = value << (bit & 7);
  const sum = load<u64>(at) + addend;
  store<u64>(at, sum);
  if (sum >= addend) return;
  let byte = at + 7;
  do store<u8>(++byte, load<u8>(byte) + 1);
  while (!load<u8>(byte));
}

/** Copies whole vectors, so that the last bit comes first. */
function reverseBits(to: usize, from: usize, bytes: i32): void {
  for (let source = from + bytes; source > from; to += 16) {
    let bits = v128.load((source -= 16));
    bits = v128.shuffle<u8>(bits, bits, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
    bits = swapNeighbours(bits, 4, i8x16.splat(0x0f));
    bits = swapNeighbours(bits, 2, i8x16.splat(0x33));
    v128.store(to, swapNeighbours(bits, 1, i8x16.splat(0x55)));
  }
}

/** Exchanges the runs of `width` bits that `lower` marks with the runs above them. @inline */
function swapNeighbours(bits: v128, width: i32, lower: v128): v128 {
  const raised = i16x8.shl(v128.and(bits, lower), width);
  return v128.or(raised, v128.and(i16x8.shr_u(bits, width), lower));
}
