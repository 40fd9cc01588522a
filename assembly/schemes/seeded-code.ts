// The base of the schemes that may fail on a stream, and then whiten the payload with another seed.
//
// A page's stream is its seed and then the whitened payload. A scheme fills the page from the
// stream, and the try succeeds if the page absorbed the whole payload.
//
// A cell waits on the one before it, but pages do not wait on each other. So a scheme is handed
// several pages at once, each in a lane. A page that fails keeps its lane for the next round, and
// new pages take the others. Once there are no new pages, lanes that would be idle try the next
// seeds of those that remain. A page still takes the first seed in its order that works.

import { Batch, PageStatus } from '../batch';
import { Grid } from '../bits/grid';
import { allocate, allocateBits } from '../bits/memory';
import { readRaster, writeRaster } from '../bits/raster';
import { readBits, writeBits } from '../bits/stream';
import { generateWhitening, unwhiten, whiten, whiteningWord } from '../bits/whitening';
import { fieldBits, lowBits } from '../bits/words';
import { Constraint } from '../constraint';
import { Parity } from '../correction/parity';
import { randomWord } from '../host';
import { ReservedCells } from '../techniques/reserved-cells';
import { Code, reportUncorrected } from './code';

/** A page's first seeds come from a fixed sequence, so that output is reproducible. */
const FIXED_SEEDS = 64;
/** The last rounds of a batch have idle lanes. With this many rounds, they cost little. */
const ROUNDS_IN_BATCH = 16;
/**
 * The most seeds that a page tries in one round. It seldom needs more, and each takes whitening.
 */
const SEEDS_AT_ONCE = 3;

/** In place of a number of bits: the cells that are forced break a limit by themselves. */
export const FAILED = -1;

/** One of the pages that are coded side by side. */
export class Lane {
  /** How many bits of the stream the page holds, or `FAILED`. */
  absorbed: i32 = 0;
  /** The page's place in its batch. */
  index: i32 = 0;
  /** The seeds that have failed on this page. */
  failures: i32 = 0;
  seed: u32 = 0;
  /** The distance between seeds, once the fixed ones are spent. */
  seedStride: u32 = 0;

  constructor(
    readonly page: Grid,
    readonly stream: usize,
  ) {}
}

class Whitening {
  constructor(
    readonly bits: usize,
    public seed: u32,
  ) {}
}

export abstract class SeededCode extends Code {
  /** The bits of the seed. */
  protected readonly leadBits: i32;
  /** How much of a stream the scheme may read. Past the payload, it is whitening alone. */
  protected streamBits: i32;
  /** The most pages that the scheme codes at once. Its constructor may raise this. */
  protected laneCount: i32 = 1;
  /** The cells that the scheme must pass over, if there is parity. */
  protected readonly reserved: ReservedCells | null;
  private lanes: usize = 0;
  private firstWhitening: usize = 0;
  // The whitenings of the last two other seeds. Most retries need the same ones.
  private newer!: Whitening;
  private older!: Whitening;

  constructor(
    constraint: Constraint,
    protected readonly parity: Parity | null,
  ) {
    super(constraint);
    // Format (The stream and its whitening): at least four seeds for each cell, so that no payload
    // is likely to defeat them all.
    this.leadBits = fieldBits(constraint.shape.rows) + fieldBits(constraint.shape.columns) + 2;
    this.streamBits = constraint.shape.cells;
    this.reserved = parity ? parity.reserved : null;
  }

  /** Allocates what `fill` and `drain` need. */
  protected abstract build(): void;

  /** Fills the pages of the first `count` lanes from their streams, and sets their `absorbed`. */
  protected abstract fill(count: i32): void;

  /** The inverse of `fill`. The reserved cells are zeros, and the pages may be spoilt. */
  protected abstract drain(count: i32): void;

  /** How many lanes the scheme can fill in the time that it takes for `count`. */
  protected lanesInTimeOf(count: i32): i32 {
    return count;
  }

  prepare(payloadBits: i32, _sourceWeight: i32): void {
    assert(this.leadBits + payloadBits <= this.streamBits);
    this.payloadBits = payloadBits;
    this.allocateBuffers();
    this.firstWhitening = allocateBits(this.streamBits);
    this.newer = new Whitening(allocateBits(this.streamBits), this.fixedSeed(0));
    this.older = new Whitening(allocateBits(this.streamBits), this.fixedSeed(0));
    generateWhitening(this.firstWhitening, this.fixedSeed(0), this.streamBits);
  }

  protected allocateBuffers(): void {
    const shape = this.constraint.shape;
    this.lanes = allocate(4 * this.laneCount);
    for (let place = 0; place < this.laneCount; place++) {
      const page = new Grid(shape.rows, shape.columns);
      this.setLane(place, new Lane(page, allocateBits(this.streamBits)));
    }
    this.build();
  }

  /** Lanes change places between rounds, so a scheme keeps nothing by place. */
  protected lane(place: i32): Lane {
    assert(<u32>place < <u32>this.laneCount);
    return load<Lane>(this.lanes + 4 * place);
  }

  private setLane(place: i32, lane: Lane): void {
    store<Lane>(this.lanes + 4 * place, lane);
  }

  batchPages(): i32 {
    return this.laneCount > 1 ? ROUNDS_IN_BATCH * this.laneCount : 1;
  }

  encode(batch: Batch): i32 {
    for (let next = 0, busy = 0; next < batch.count || busy;) {
      for (; busy < this.laneCount && next < batch.count; busy++) {
        const lane = this.lane(busy);
        lane.index = next++;
        lane.failures = 0;
        lane.seed = this.fixedSeed(0);
      }
      const count = this.addNextSeeds(busy);
      for (let place = 0; place < count; place++) this.loadStream(this.lane(place), batch);
      this.fill(count);

      let failed = 0;
      for (let place = 0; place < busy; place++) {
        const lane = this.lane(place);
        let tried = place;
        for (; tried < count && !this.storePage(this.lane(tried), batch); tried += busy) {
          if (!this.takeNextSeed(lane)) return lane.index;
        }
        if (tried < count) continue;
        this.setLane(place, this.lane(failed));
        this.setLane(failed++, lane);
      }
      busy = failed;
    }
    return batch.count;
  }

  /**
   * Gives idle lanes the next fixed seeds of the `busy` pages, so that a page's tries lie `busy`
   * places apart. Returns the number of lanes in use.
   */
  private addNextSeeds(busy: i32): i32 {
    const count = min(this.lanesInTimeOf(busy), SEEDS_AT_ONCE * busy);
    for (let place = busy; place < count; place++) {
      const before = this.lane(place - busy);
      const lane = this.lane(place);
      lane.index = before.index;
      lane.failures = before.failures + 1;
      if (lane.failures >= FIXED_SEEDS) return place;
      lane.seed = this.fixedSeed(lane.failures);
    }
    return count;
  }

  /** Puts a filled page in the batch. False if its seed has failed. */
  private storePage(lane: Lane, batch: Batch): bool {
    if (!this.holdsPayload(lane) || !this.finish(lane.page)) return false;
    writeRaster(batch.raster(lane.index), lane.page);
    return true;
  }

  protected loadStream(lane: Lane, batch: Batch): void {
    const lead = this.leadBits;
    const whitening = this.whiteningFor(lane.seed);
    const firstBit = batch.firstBit(lane.index) - lead;
    whiten(lane.stream, whitening, this.streamBits, batch.payload, firstBit, lead + batch.bits);
    writeBits(lane.stream, 0, lane.seed, lead);
  }

  private holdsPayload(lane: Lane): bool {
    return lane.absorbed >= this.leadBits + this.payloadBits;
  }

  /** Writes the parity into a filled page. False if the finished page will not do. */
  protected finish(page: Grid): bool {
    const parity = this.parity;
    return !parity || parity.protect(page);
  }

  /** False once every seed has failed. */
  private takeNextSeed(lane: Lane): bool {
    const failures = ++lane.failures;
    if (failures == FIXED_SEEDS + (1 << this.leadBits)) return false;
    this.retries++;
    if (failures < FIXED_SEEDS) {
      lane.seed = this.fixedSeed(failures);
    } else if (failures == FIXED_SEEDS) {
      // No payload can be crafted against a random order. An odd stride visits every seed once.
      lane.seedStride = randomWord() | 1;
      lane.seed = this.toSeed(randomWord());
    } else {
      lane.seed = this.toSeed(lane.seed + lane.seedStride);
    }
    return true;
  }

  decode(batch: Batch): void {
    for (let next = 0; next < batch.count;) {
      let busy = 0;
      for (; busy < this.laneCount && next < batch.count; next++) {
        if (this.loadPage(this.lane(busy), batch, next)) busy++;
      }
      if (busy) this.drain(busy);
      // Unwhitening overwrites a little past a page's bits, so the pages go in order.
      for (let place = 0; place < busy; place++) this.storePayload(this.lane(place), batch);
    }
  }

  /** Reads a page and corrects it. False if it is past repair. */
  private loadPage(lane: Lane, batch: Batch, index: i32): bool {
    const parity = this.parity;
    const report = batch.report(index);
    lane.index = index;
    readRaster(lane.page, batch.raster(index));
    if (parity) {
      parity.repair(lane.page, report);
      parity.reserved.clearIn(lane.page);
    } else {
      reportUncorrected(report);
    }
    return report.status == PageStatus.Intact;
  }

  private storePayload(lane: Lane, batch: Batch): void {
    if (!this.holdsPayload(lane)) {
      batch.report(lane.index).status = PageStatus.NotInCode;
      return;
    }
    const whitening = this.whiteningFor(<u32>readBits(lane.stream, 0, this.leadBits));
    const firstBit = batch.firstBit(lane.index);
    unwhiten(batch.payload, firstBit, lane.stream, whitening, this.leadBits, batch.bits);
  }

  private whiteningFor(seed: u32): usize {
    if (seed == this.fixedSeed(0)) return this.firstWhitening;
    if (seed == this.newer.seed) return this.newer.bits;
    const whitening = this.older;
    if (seed != whitening.seed) generateWhitening(whitening.bits, seed, this.streamBits);
    whitening.seed = seed;
    this.older = this.newer;
    this.newer = whitening;
    return whitening.bits;
  }

  private fixedSeed(index: i32): u32 {
    return this.toSeed(whiteningWord(0, index));
  }

  private toSeed(word: u64): u32 {
    return <u32>(word & lowBits(this.leadBits));
  }
}
