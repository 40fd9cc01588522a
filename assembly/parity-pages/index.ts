// Parity pages: an LDPC code over the cells of a unit's data pages, with its parity in pages of
// their own. Start at `unit.ts` for the layout, `edges.ts` for the code, and `corrector.ts` for
// decoding.

import { reportAt } from '../batch';
import { allocateBits } from '../bits/memory';
import { weighBits } from '../bits/stream';
import { Constraint } from '../constraint';
import { BitCorrector } from './bit-corrector';
import { Encoder } from './encoder';
import { MinSum } from './min-sum';
import { newParityPage } from './slots';
import { Unit } from './unit';

export class ParityPages {
  readonly unit: Unit;
  readonly minSum: MinSum;
  readonly corrector: BitCorrector;
  private readonly encoder: Encoder;
  private readonly pageSlots: usize;

  constructor(constraint: Constraint, maxDataPages: i32, maxParityPages: i32) {
    const page = newParityPage(constraint);
    const unit = new Unit(constraint.shape, page, maxDataPages, maxParityPages);
    const minSum = new MinSum(unit);
    this.unit = unit;
    this.minSum = minSum;
    this.corrector = new BitCorrector(unit, minSum);
    this.encoder = new Encoder(unit);
    this.pageSlots = allocateBits(page.slots);
  }

  write(data: usize, dataPages: i32, parity: usize, parityPages: i32): bool {
    this.unit.open(data, dataPages, parityPages);
    return this.encoder.write(parity);
  }

  correct(data: usize, dataPages: i32, parity: usize, parityPages: i32, report: usize): void {
    this.unit.open(data, dataPages, parityPages);
    this.corrector.correct(parity, reportAt(report, 0));
  }

  slotsSet(raster: usize): i32 {
    const page = this.unit.page;
    page.read(raster, this.pageSlots, 0);
    return weighBits(this.pageSlots, 0, page.slots);
  }
}
