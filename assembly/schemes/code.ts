import { Grid } from '../bits/grid';
import { allocateBits } from '../bits/memory';
import { writeBits } from '../bits/stream';
import { generateWhitening, unwhiten, whiten } from '../bits/whitening';

/** The page's side, the subarrays' side or 0, and the least and most weight or transitions. */
export class Constraint {
  constructor(
    readonly n: i32,
    readonly m: i32,
    readonly least: i32,
    readonly most: i32,
  ) {}
}

/**
 * A scheme under one constraint. It maps between `stream` and `page`, where the stream is
 * `leadBits` of the scheme's own and then the whitened payload.
 */
export abstract class Code {
  readonly n: i32;
  readonly m: i32;
  readonly least: i32;
  readonly most: i32;
  page!: Grid;
  payloadBits: i32 = 0;
  /** For a scheme with a sparse source: the most ones in a block of it. */
  sourceWeight: i32 = 0;
  /** Set when all that is asked of `measure` is whether any payload fits. */
  roughly: bool = false;
  /** Seeds that have failed. */
  retries: i32 = 0;
  protected leadBits: i32 = 0;
  protected stream: usize = 0;
  /** How much of the stream the scheme may read. Past the payload, it is whitening alone. */
  protected streamBits: i32 = 0;
  protected whitening: usize = 0;

  constructor(constraint: Constraint) {
    this.n = constraint.n;
    this.m = constraint.m;
    this.least = constraint.least;
    this.most = constraint.most;
  }

  /** Works out the payload bits of a page: 0 or less outside the scheme's range. */
  abstract measure(): i32;

  /** Allocates what `write` and `read` need. */
  protected abstract build(): void;

  /** Fills `page` from `stream`. False if it cannot. */
  protected abstract write(): bool;

  /** Fills `stream` from `page`, which it may spoil. False if `write` makes no such page. */
  protected abstract read(): bool;

  /** Readies the code, given what `measure` found. */
  prepare(payloadBits: i32): void {
    this.payloadBits = payloadBits;
    this.streamBits = max(this.streamBits, this.leadBits + payloadBits);
    this.allocateBuffers();
    generateWhitening(this.whitening, this.firstSeed(), this.streamBits);
  }

  protected allocateBuffers(): void {
    const bits = max(this.streamBits, this.n * this.n);
    this.page = new Grid(this.n, this.n);
    this.stream = allocateBits(bits);
    this.whitening = allocateBits(bits);
    this.build();
  }

  protected firstSeed(): u32 {
    return 0;
  }

  /** Fills `page` from `count` bits of `payload`. If they are fewer than fit, zeros follow. */
  encode(payload: usize, firstBit: i32, count: i32): bool {
    this.fillStream(this.firstSeed(), this.whitening, payload, firstBit, count);
    return this.write();
  }

  /** The inverse of `encode`. It overwrites a little past the bits, so pages go in order. */
  decode(payload: usize, firstBit: i32, count: i32): bool {
    if (!this.read()) return false;
    unwhiten(payload, firstBit, this.stream, this.whiteningOfStream(), this.leadBits, count);
    return true;
  }

  protected fillStream(
    seed: u32,
    whitening: usize,
    payload: usize,
    firstBit: i32,
    count: i32,
  ): void {
    const lead = this.leadBits;
    whiten(this.stream, whitening, this.streamBits, payload, firstBit - lead, lead + count);
    writeBits(this.stream, 0, seed, lead);
  }

  protected whiteningOfStream(): usize {
    return this.whitening;
  }
}
