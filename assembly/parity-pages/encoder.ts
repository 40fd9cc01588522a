// Makes the parity pages of a unit.

import { allocateBits } from '../bits/memory';
import { generateWhitening } from '../bits/whitening';
import { BLOCK_BITS, rotate, weighBlock } from './blocks';
import { ROTATION, Unit } from './unit';

export class Encoder {
  /** The slots as the pages hold them, with those that were overridden. */
  private readonly written: usize;

  constructor(private readonly unit: Unit) {
    this.written = allocateBits(unit.maxParityPages * unit.page.slots);
  }

  /** Fails if so many slots were overridden that too little is left for the medium's errors. */
  write(pages: usize): bool {
    const unit = this.unit;
    const page = unit.page;
    generateWhitening(unit.slots, 0, unit.parityPages * page.slots);
    for (unit.index = 0; unit.index < unit.codewords; unit.index++) this.addParity();
    let overridden = 0;
    for (let index = 0; index < unit.parityPages; index++) {
      overridden += page.write(
        unit.slots,
        index * page.slots,
        pages + index * unit.shape.pageBytes,
      );
    }
    return this.bears(overridden) || this.bears(this.mostOverridden(pages));
  }

  /** Format (Parity pages): XORs one codeword's parity into the slots. */
  private addParity(): void {
    const unit = this.unit;
    const codeword = unit.codeword;
    const graph = codeword.graph;
    unit.loadData();
    for (let block = graph.dataBlocks; block < graph.blocks; block++) {
      codeword.setBlock(block, i64x2.splat(0));
    }
    codeword.check();
    codeword.solveParity();
    for (let row = 0; row < graph.rows; row++) {
      const slots = unit.slots + unit.offsetOf(row);
      const parity = rotate(v128.load(codeword.parity + 16 * row), ROTATION * row);
      v128.store(slots, v128.xor(v128.load(slots), parity));
    }
  }

  /** The most overridden slots in one codeword. */
  private mostOverridden(pages: usize): i32 {
    const unit = this.unit;
    unit.readSlots(pages, this.written);
    let most = 0;
    for (unit.index = 0; unit.index < unit.codewords; unit.index++) {
      let overridden = 0;
      for (let row = 0; row < unit.codeword.graph.rows; row++) {
        const at = unit.offsetOf(row);
        overridden += weighBlock(
          v128.xor(v128.load(unit.slots + at), v128.load(this.written + at)),
        );
      }
      most = max(most, overridden);
    }
    return most;
  }

  /**
   * Whether so many flips are less than half a codeword's rating. That is the largest t with
   * 216·t³·N ≤ P⁴, for N bits of which P are parity.
   */
  private bears(flips: i32): bool {
    const graph = this.unit.codeword.graph;
    const parity = <u64>graph.checks;
    const t = <u64>(2 * min(flips, graph.checks) + 1);
    return (
      t * t * t <= (parity * parity * parity * parity) / <u64>(216 * BLOCK_BITS * graph.blocks)
    );
  }
}
