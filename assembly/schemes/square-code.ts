import { Batch, PageStatus } from '../batch';
import { Grid } from '../bits/grid';
import { allocateBits } from '../bits/memory';
import { readRaster, writeRaster } from '../bits/raster';
import { writeBits } from '../bits/stream';
import { generateWhitening, unwhiten, whiten } from '../bits/whitening';
import { Constraint } from '../constraint';
import { Code, reportUncorrected } from './code';

/**
 * The base of the published schemes, which serve n×n pages, one page at a time and with no retries.
 * Each maps between `page` and `stream`, which is `leadBits` zeros and then the whitened payload.
 */
export abstract class SquareCode extends Code {
  readonly n: i32;
  readonly m: i32;
  readonly min: i32;
  readonly max: i32;
  protected page!: Grid;
  protected stream: usize = 0;
  protected leadBits: i32 = 0;
  private whitening: usize = 0;

  constructor(constraint: Constraint) {
    super(constraint);
    assert(constraint.shape.rows == constraint.shape.columns);
    this.n = constraint.shape.columns;
    this.m = constraint.m;
    this.min = constraint.limits.min;
    this.max = constraint.limits.max;
  }

  /** Allocates what `write` and `read` need. */
  protected abstract build(): void;

  /** Fills `page` from `stream`. False if it cannot. */
  protected abstract write(): bool;

  /** Reads `stream` from `page`, which it may spoil. False if `write` makes no such page. */
  protected abstract read(): bool;

  prepare(payloadBits: i32, _sourceWeight: i32): void {
    const cells = this.n * this.n;
    assert(this.leadBits + payloadBits <= cells);
    this.payloadBits = payloadBits;
    this.page = new Grid(this.n, this.n);
    this.stream = allocateBits(cells);
    this.whitening = allocateBits(cells);
    generateWhitening(this.whitening, 0, this.leadBits + payloadBits);
    this.build();
  }

  encode(batch: Batch): i32 {
    const lead = this.leadBits;
    const total = lead + this.payloadBits;
    for (let index = 0; index < batch.count; index++) {
      const firstBit = batch.firstBit(index) - lead;
      whiten(this.stream, this.whitening, total, batch.payload, firstBit, lead + batch.bits);
      writeBits(this.stream, 0, 0, lead);
      if (!this.write()) return index;
      writeRaster(batch.raster(index), this.page);
    }
    return batch.count;
  }

  decode(batch: Batch): void {
    for (let index = 0; index < batch.count; index++) {
      reportUncorrected(batch.report(index));
      readRaster(this.page, batch.raster(index));
      if (this.read()) {
        const firstBit = batch.firstBit(index);
        unwhiten(batch.payload, firstBit, this.stream, this.whitening, this.leadBits, batch.bits);
      } else {
        batch.report(index).status = PageStatus.NotInCode;
      }
    }
  }
}
