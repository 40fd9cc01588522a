import { allocateBits } from '../bits/memory';
import { divideUp } from '../bits/words';
import { RankedWords } from '../techniques/ranked-words';
import { STUCK } from '../techniques/stuffing';
import { SubarrayStuffing } from '../techniques/subarray-stuffing';
import { Constraint } from './code';
import { FillCode } from './fill-code';

/**
 * Bit stuffing for subarrays. Under an upper limit alone, a page absorbs more from a source with
 * fewer ones, so the stream may first be unranked into blocks of at most `sourceWeight` ones.
 */
export class SubarrayFill extends FillCode {
  /** Format: a block counts only when whole, so small pages take shorter ones. */
  private readonly blockCells: i32;
  private stuffing!: SubarrayStuffing;
  private blocks!: RankedWords;
  private source: usize = 0;

  constructor(constraint: Constraint) {
    super(constraint);
    this.blockCells = constraint.n > 64 ? 256 : 64;
    this.streamBits = (constraint.n * constraint.n + 255) & -256;
  }

  measure(): i32 {
    if (this.least == this.most) return 0;
    this.allocateBuffers();
    if (this.least > 0) return this.measureByTrials(1);
    // The likelier source goes first, so that one trial of the other usually rules it out.
    const sparse = this.sample().bestSourceWeight();
    const sparseFirst = 16 * sparse < 7 * this.blockCells;
    const plainFirst = sparseFirst ? 0 : this.measureSource(0, 1);
    const sparseBits = this.measureSource(sparse, plainFirst + 1);
    const plainBits = sparseFirst ? this.measureSource(0, sparseBits) : plainFirst;
    this.sourceWeight = plainBits >= sparseBits ? 0 : sparse;
    return max(plainBits, sparseBits);
  }

  private measureSource(sourceWeight: i32, wanted: i32): i32 {
    this.sourceWeight = sourceWeight;
    return this.measureByTrials(wanted);
  }

  /** Format: a large page takes its source's weight from a smaller one. */
  private sample(): SubarrayFill {
    const side = max(256, 2 * this.m);
    if (side >= this.n) return this;
    const sample = new SubarrayFill(new Constraint(side, this.m, this.least, this.most));
    sample.allocateBuffers();
    return sample;
  }

  /** Format: climbs from the limit's own density, by halving steps, on the first trial page. */
  private bestSourceWeight(): i32 {
    const heaviest = this.blockCells >> 1;
    const density = <i32>((<i64>this.blockCells * this.most) / (this.m * this.m));
    this.loadTrial(1);
    let best = min(max(density, 1), heaviest);
    let bestScore = this.score(best);
    for (let step = this.blockCells >> 4; step; step >>= 1) {
      const centre = best;
      for (
        let weight = centre - step;
        weight <= centre + step && best == centre;
        weight += 2 * step
      ) {
        const score = weight >= 1 && weight <= heaviest ? this.score(weight) : 0;
        if (score <= bestScore) continue;
        best = weight;
        bestScore = score;
      }
    }
    return best;
  }

  /** Proportional to the bits absorbed, counting the last block's part too. */
  private score(sourceWeight: i32): i64 {
    this.sourceWeight = sourceWeight;
    const cells = <i64>this.fillFromBlocks();
    return cells * this.blocks.bits;
  }

  protected build(): void {
    this.stuffing = new SubarrayStuffing(this.page, this.m, this.least, this.most);
    if (this.least > 0) return;
    this.blocks = new RankedWords(this.blockCells, this.blockCells >> 1, this.blockCells >> 1);
    this.source = allocateBits(this.streamBits);
  }

  protected fill(): i32 {
    if (!this.sourceWeight) return this.stuffing.fill(this.stream);
    const wholeBlocks = this.fillFromBlocks() / this.blockCells;
    return wholeBlocks * this.blocks.bits;
  }

  /** Returns the cells of the source that the page took. */
  private fillFromBlocks(): i32 {
    const cells = this.blockCells;
    this.blocks.select(cells, this.sourceWeight);
    this.blocks.unrank(this.stream, 0, this.source, cells >> 3, divideUp(this.n * this.n, cells));
    return this.stuffing.fill(this.source);
  }

  protected drain(): i32 {
    if (!this.sourceWeight) return this.stuffing.drain(this.stream);
    const cells = this.blockCells;
    const wholeBlocks = this.stuffing.drain(this.source) / cells;
    this.blocks.select(cells, this.sourceWeight);
    const count = min(wholeBlocks, divideUp(this.leadBits + this.payloadBits, this.blocks.bits));
    if (!this.blocks.rank(this.stream, 0, this.source, cells >> 3, count)) return STUCK;
    return count * this.blocks.bits;
  }
}
