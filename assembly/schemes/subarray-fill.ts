// The scheme `subarray-fill`: bit stuffing for any limits on subarrays, with retries.
//
// `subarray-stuffing.ts` explains how a page is filled from a source of bits. Under an upper limit
// alone, a source with as many ones as zeros soon blocks most cells. So the stream may first be
// unranked into blocks of at most `sourceWeight` ones, which carry less each but of which a page
// takes far more. Measuring searches for the best weight, and keeps it if it beats the plain
// stream.

import { Grid } from '../bits/grid';
import { allocateBits } from '../bits/memory';
import { divideUp } from '../bits/words';
import { Constraint, Shape } from '../constraint';
import { Parity } from '../correction/parity';
import { RankedWords } from '../techniques/ranking/ranked-words';
import { GroupCoder, MAX_LANES, PageGroup } from '../techniques/subarrays/subarray-group';
import { MAX_LANE_M, SubarrayLanes } from '../techniques/subarrays/subarray-lanes';
import { SubarrayLimits } from '../techniques/subarrays/subarray-limits';
import { QUARTET, SubarrayQuartet, suitsQuartet } from '../techniques/subarrays/subarray-quartet';
import { Source } from '../techniques/subarrays/subarray-source';
import { SubarrayStuffing } from '../techniques/subarrays/subarray-stuffing';
import { FillCode } from './fill-code';
import { Lane, FAILED } from './seeded-code';

/** Sixteen lanes cost the same however many are busy, so fewer pages than this do without them. */
const MIN_LANES = 3;
/** These bound the memory of a code with large pages. */
const MAX_CELLS_IN_LANES = 1 << 24;
const MAX_CELLS_IN_BATCH = 1 << 25;

export class SubarrayFill extends FillCode {
  /** Format (subarray-fill): a block counts only when whole, so small pages take shorter ones. */
  private readonly blockCells: i32;
  /** The most ones in a block of the source, or 0 for the plain stream. */
  private sourceWeight: i32 = 0;
  private measuring: bool = false;
  /** Only under an upper limit alone. */
  private ranking!: RankedWords;
  private sources!: StaticArray<Source>;
  private stuffing!: SubarrayStuffing;
  private sideBySide: SubarrayLanes | null = null;
  private quartet: SubarrayQuartet | null = null;
  private readonly group: PageGroup = new PageGroup();
  /** For each lane, a buffer for the blocks that a page gives back. */
  private drainedBlocks!: StaticArray<usize>;

  constructor(constraint: Constraint, parity: Parity | null) {
    super(constraint, parity);
    const cells = constraint.shape.cells;
    this.blockCells = cells > 4096 ? 256 : 64;
    this.streamBits = (cells + 255) & -256;
  }

  measure(): i32 {
    if (!this.constraint.limits.spread) return 0;
    this.measuring = true;
    // Trials touch one page and no stream, so even the largest pages may have all the lanes.
    this.useLanes(MAX_LANES);
    this.allocateBuffers();
    if (this.constraint.limits.min > 0) return this.measureByTrials(1);
    // The likelier source goes first, so that one trial of the other usually rules it out.
    const sparse = this.bestSourceWeight();
    const sparseFirst = 16 * sparse < 7 * this.blockCells;
    const plainFirst = sparseFirst ? 0 : this.measureSource(0, 1);
    const sparseBits = this.measureSource(sparse, plainFirst + 1);
    const plainBits = sparseFirst ? this.measureSource(0, sparseBits) : plainFirst;
    this.sourceWeight = plainBits >= sparseBits ? 0 : sparse;
    return max(plainBits, sparseBits);
  }

  chosenSourceWeight(): i32 {
    return this.sourceWeight;
  }

  prepare(payloadBits: i32, sourceWeight: i32): void {
    this.useLanes(min(MAX_CELLS_IN_LANES / this.constraint.shape.cells, MAX_LANES));
    super.prepare(payloadBits, sourceWeight);
    this.useSource(sourceWeight);
    if (!sourceWeight) return;
    this.drainedBlocks = new StaticArray<usize>(this.laneCount);
    for (let place = 0; place < this.laneCount; place++) {
      this.drainedBlocks[place] = allocateBits(this.streamBits);
    }
  }

  private useLanes(count: i32): void {
    const fit = this.constraint.m <= MAX_LANE_M && count >= MIN_LANES;
    if (fit && !this.hasWideLimits()) this.laneCount = count;
  }

  /**
   * Whether random cells seldom come within m of a limit, which is so once it lies four standard
   * deviations further off. A page alone then copies whole words, and that beats the lanes.
   */
  private hasWideLimits(): bool {
    const m = this.constraint.m;
    const headroom = this.constraint.limits.max - ((m * m) >> 1);
    return !this.reserved && this.constraint.shape.columns >= 128 && headroom >= 3 * m;
  }

  batchPages(): i32 {
    const rounds = MAX_CELLS_IN_BATCH / (this.laneCount * this.constraint.shape.cells);
    return min(super.batchPages(), rounds * this.laneCount);
  }

  private measureSource(sourceWeight: i32, wanted: i32): i32 {
    this.useSource(sourceWeight);
    return this.measureByTrials(wanted);
  }

  private useSource(sourceWeight: i32): void {
    this.sourceWeight = sourceWeight;
    if (sourceWeight) this.ranking.select(this.blockCells, sourceWeight);
  }

  /**
   * Format (subarray-fill): climbs from the limit's own density, by halving steps, on the first
   * trial.
   */
  private bestSourceWeight(): i32 {
    const sample = new SubarrayStuffing(this.limitsOn(this.sampleShape()));
    const page = new Grid(sample.limits.shape.rows, sample.limits.shape.columns);
    const heaviest = this.blockCells >> 1;
    const maxOnes = sample.limits.spread(0);
    const reserved = this.constraint.limits.max - maxOnes;
    const cells = this.constraint.m * this.constraint.m - reserved;
    const density = <i32>((<i64>this.blockCells * maxOnes) / max(cells, 1));
    let best = min(max(density, 1), heaviest);
    let bestScore = this.score(best, sample, page);
    for (let step = this.blockCells >> 4; step; step >>= 1) {
      const centre = best;
      for (let side = -1; side <= 1 && best == centre; side += 2) {
        const weight = centre + side * step;
        const score = weight >= 1 && weight <= heaviest ? this.score(weight, sample, page) : 0;
        if (score <= bestScore) continue;
        best = weight;
        bestScore = score;
      }
    }
    return best;
  }

  /** Format (subarray-fill): the top left corner of the page on which weights are scored. */
  private sampleShape(): Shape {
    const shape = this.constraint.shape;
    const side = max(256, 2 * this.constraint.m);
    // A thin page gives a longer corner, so that the sample has about as many cells.
    return new Shape(
      min(shape.rows, max(side, (side * side) / shape.columns)),
      min(shape.columns, max(side, (side * side) / shape.rows)),
    );
  }

  /** Proportional to the bits that the sample absorbs, with its part of the last block. */
  private score(sourceWeight: i32, sample: SubarrayStuffing, page: Grid): i64 {
    this.useSource(sourceWeight);
    const source = this.sources[0];
    source.openTrial(1, this.ranking);
    sample.fill(page, source);
    return <i64>source.taken * this.ranking.bits;
  }

  private limitsOn(shape: Shape): SubarrayLimits {
    return new SubarrayLimits(shape, this.constraint.m, this.constraint.limits, this.reserved);
  }

  protected build(): void {
    const limits = this.limitsOn(this.constraint.shape);
    const heaviest = this.blockCells >> 1;
    if (!limits.balanced) this.ranking = new RankedWords(this.blockCells, heaviest, heaviest);
    this.stuffing = new SubarrayStuffing(limits);
    if (this.laneCount > 1) this.sideBySide = new SubarrayLanes(limits);
    if (this.laneCount > 1 && suitsQuartet(limits)) this.quartet = new SubarrayQuartet(limits);
    this.sources = new StaticArray<Source>(this.laneCount);
    for (let place = 0; place < this.laneCount; place++) {
      this.sources[place] = new Source(this.blockCells, this.streamBits);
    }
  }

  /** A trial's source makes its stream as it goes, and needs only the seed. */
  protected loadTrial(lane: Lane, seed: i32): void {
    lane.seed = seed;
  }

  protected fill(count: i32): void {
    const lanes = this.lanesFor(count);
    this.group.clear();
    for (let place = 0; place < count; place++) {
      const source = this.openToFill(place);
      // Nobody reads the pages of trials, so they overwrite each other.
      const page = this.lane(this.measuring ? 0 : place).page;
      if (lanes) this.group.add(page, source);
      else this.stuffing.fill(page, source);
    }
    if (lanes) lanes.fill(this.group);
    for (let place = 0; place < count; place++) {
      const taken = this.sources[place].taken;
      this.lane(place).absorbed = this.sourceWeight
        ? (taken / this.blockCells) * this.ranking.bits
        : taken;
    }
  }

  private openToFill(place: i32): Source {
    const lane = this.lane(place);
    const source = this.sources[place];
    if (this.measuring) {
      source.openTrial(lane.seed, this.sourceWeight ? this.ranking : null);
    } else if (this.sourceWeight) {
      // Nearly every page takes the payload's blocks and part of another, and looks a row ahead.
      const expected = (this.payloadBlocks() + 1) * this.blockCells + lane.page.width;
      source.openSparse(lane.stream, this.ranking, expected);
    } else {
      source.openPlain(lane.stream);
    }
    return source;
  }

  protected drain(count: i32): void {
    const lanes = this.lanesFor(count);
    this.group.clear();
    // A damaged page goes alone, so that it decodes to the same bits in any batch.
    let alone = -1;
    if (lanes) {
      for (let place = 0; place < count; place++) {
        this.group.add(this.lane(place).page, this.openToDrain(place));
      }
      alone = lanes.drain(this.group);
    }
    for (let place = 0; place < count; place++) {
      const lane = this.lane(place);
      const source = this.sources[place];
      if ((alone >> place) & 1) this.stuffing.drain(lane.page, this.openToDrain(place));
      lane.absorbed = this.sourceWeight ? this.rankBlocks(source, lane.stream) : source.taken;
    }
  }

  private openToDrain(place: i32): Source {
    const source = this.sources[place];
    source.openPlain(this.sourceWeight ? this.drainedBlocks[place] : this.lane(place).stream);
    return source;
  }

  private lanesFor(count: i32): GroupCoder | null {
    // Where random cells seldom meet the limit, a page alone copies most of its words.
    const m = this.constraint.m;
    const few = count < MIN_LANES;
    if (few && 2 * this.constraint.limits.max > m * m) return null;
    if (count <= QUARTET && this.quartet) return this.quartet;
    return few ? null : this.sideBySide;
  }

  /** The blocks that hold the seed and the payload. */
  private payloadBlocks(): i32 {
    return divideUp(this.leadBits + this.payloadBits, this.ranking.bits);
  }

  /** Returns the bits of the stream that it restored, or `FAILED` if a block is too heavy. */
  private rankBlocks(source: Source, stream: usize): i32 {
    const ranking = this.ranking;
    const count = min(source.taken / this.blockCells, this.payloadBlocks());
    const inRange = ranking.rank(stream, 0, source.bits, this.blockCells >> 3, count);
    return inRange ? count * ranking.bits : FAILED;
  }
}
