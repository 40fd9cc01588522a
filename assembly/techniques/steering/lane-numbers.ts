// The long numbers of sixteen arithmetic coders that run side by side.
//
// A stream is a binary fraction, with its first bit the most significant. Each cell of a page
// splits an interval in two, and says which part holds that fraction. A coder sees only a view of
// 15 bits: the interval's `range`, and the fraction's `offset` from the interval's start. Before
// each octet of cells the view moves down the number, which multiplies both by a `scale`. The
// method is arithmetic coding (Rissanen and Langdon, 1979), with its decoder writing the page.
//
// To fill pages:   `load` each lane, and `startFilling`. Then `takeBits` for each octet, and
//                  `fetch` for each lane after every second octet, and after the last.
// To drain them:   `startDraining`. Then `record` each octet, `addUp` each row, `store` each lane.
//
// Numbers lie in memory with their lowest byte first, so that plain loads and additions work on
// them. A lane's cursor is the lowest bit of its view, and moves towards lower addresses.

import { allocate, loadInt, storeInt } from '../../bits/memory';
import { readBits, weighBits } from '../../bits/stream';
import { bitLength, divideUp } from '../../bits/words';
import { LANES } from './lane-rows';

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
const RECORD_BYTES = 2 * LANE_BYTES;
/** The sums of this many octets fit one word, wherever in a byte they start. */
const OCTETS_IN_WORD = 4;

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

/** What draining an octet did: a 16-bit scale for each lane, and then a 16-bit sum for each. */
@unmanaged
export class OctetRecord {
  /** Notes by how much a group's views moved before the octet. @inline */
  start(group: i32, scale: v128): void {
    const at = changetype<usize>(this) + (group << 4);
    v128.store(at, scale);
    v128.store(at, i16x8.splat(0), LANE_BYTES);
  }

  /** Moves the starts of a group's intervals up. @inline */
  add(group: i32, distance: v128): void {
    const at = changetype<usize>(this) + (group << 4);
    v128.store(at, i16x8.add(v128.load(at, LANE_BYTES), distance), LANE_BYTES);
  }
}

export class LaneNumbers {
  private readonly numbers: usize;
  /** The room for a number, with a vector above it that takes the carry of a damaged page. */
  private readonly numberBytes: i32;
  /** A 32-bit cursor for each lane, in bits from `numbers`. */
  private readonly cursors: usize = allocate(4 * LANES);
  /** The bits below each view, from the top down, of which `fetch` provides sixteen. */
  private readonly upcoming: usize = allocate(LANE_BYTES);
  /** The product of each lane's scales since then. It overflows to 0 after all sixteen. */
  private readonly moved: usize = allocate(LANE_BYTES);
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
      this.record(octet).start(0, i16x8.splat(1));
      this.record(octet).start(1, i16x8.splat(1));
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
      storeInt(this.cursors, lane, cursor);
      store<u16>(offsets + (lane << 1), <u16>readBits(this.numbers, cursor, FIRST_BITS));
      store<u16>(this.moved + (lane << 1), 1);
      this.fetch(lane);
    }
  }

  /** Moves a group's views down by `scale`, and returns the bits that enter them. @inline */
  takeBits(group: i32, scale: v128): v128 {
    const moved = this.moved + (group << 4);
    const before = v128.load(moved);
    v128.store(moved, i16x8.mul(before, scale));
    const upcoming = i16x8.mul(v128.load(this.upcoming + (group << 4)), before);
    return i16x8.shr_u(i16x8.mul(i16x8.shr_u(upcoming, 8), scale), 8);
  }

  /** Brings a lane's cursor up to date, and reads the sixteen bits below it. @inline */
  fetch(lane: i32): void {
    const moved = this.moved + (lane << 1);
    const cursor = loadInt(this.cursors, lane) - ctz<i32>(load<u16>(moved) | 0x10000);
    storeInt(this.cursors, lane, cursor);
    store<u16>(moved, 1);
    const below = load<u32>(this.numbers - 2 + (cursor >> 3)) >> (cursor & 7);
    store<u16>(this.upcoming + (lane << 1), below);
  }

  /** Sets the first `count` numbers to 0, and puts their views at their tops. */
  startDraining(count: i32): void {
    memory.fill(this.numbers, 0, count * this.numberBytes);
    for (let lane = 0; lane < count; lane++) {
      storeInt(this.cursors, lane, this.top(lane) - FIRST_BITS);
    }
  }

  /** @inline */
  record(octet: i32): OctetRecord {
    return changetype<OctetRecord>(this.records + octet * RECORD_BYTES);
  }

  /** Adds a row's records to the first `count` numbers. */
  addUp(count: i32): void {
    const numbers = this.numbers;
    const cursors = this.cursors;
    const end = this.records + this.rowOctets * RECORD_BYTES;
    for (let first = this.records; first < end; first += OCTETS_IN_WORD * RECORD_BYTES) {
      let lane = 0;
      do {
        const record = first + (lane << 1);
        const second = <u64>load<u16>(record, RECORD_BYTES);
        const third = <u64>load<u16>(record, 2 * RECORD_BYTES);
        const fourth = <u64>load<u16>(record, 3 * RECORD_BYTES);
        let sum = <u64>load<u16>(record, LANE_BYTES);
        sum = sum * second + load<u16>(record, LANE_BYTES + RECORD_BYTES);
        sum = sum * third + load<u16>(record, LANE_BYTES + 2 * RECORD_BYTES);
        sum = sum * fourth + load<u16>(record, LANE_BYTES + 3 * RECORD_BYTES);
        const scale = <u64>load<u16>(record) * second * third * fourth;
        const cursor = loadInt(cursors, lane) - <i32>ctz(scale);
        storeInt(cursors, lane, cursor);
        addAt(numbers, cursor, sum);
      } while (++lane < count);
    }
  }

  /**
   * Format (rc-steer): how many bits of its stream a lane's cells determine, given its final range.
   */
  absorbed(lane: i32, range: i32): i32 {
    assert(range > 0);
    return this.top(lane) - loadInt(this.cursors, lane) - bitLength(range - 1);
  }

  /**
   * Writes the stream of `bits` bits that lies in a drained lane's interval, once zeros follow it.
   * The interval is too short to hold two. Returns false if it holds none.
   */
  store(lane: i32, range: i32, stream: usize, bits: i32): bool {
    assert(bits <= this.absorbed(lane, range));
    // We round the interval's last number down to a stream, and see whether that stays within it.
    const cursor = loadInt(this.cursors, lane);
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

/** Adds up to 56 bits to a number, from `bit` up. The carry may run all the way. @inline */
function addAt(number: usize, bit: i32, value: u64): void {
  const at = number + (bit >> 3);
  const addend = value << (bit & 7);
  const sum = load<u64>(at) + addend;
  store<u64>(at, sum);
  for (let byte = at + 8, carry = sum < addend; carry; byte++) {
    carry = load<u8>(byte) == 0xff;
    store<u8>(byte, load<u8>(byte) + 1);
  }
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
