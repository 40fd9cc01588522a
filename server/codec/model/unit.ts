// The one description of what is coded and checked as a whole: a frame, a sector or a block. The
// plan, the size bounds, the coders, the splitting of work and the service's costs all read it.

export interface Unit {
  /** The pages that carry its payload. */
  readonly dataPages: number;
  /** The pages of parity that follow them. */
  readonly parityPages: number;
  /** The sum of the two. */
  readonly pages: number;
  /** The caller's bytes that it holds. Under `bits`, these are characters. */
  readonly payloadBytes: number;
}

export function unitOf(dataPages: number, parityPages: number, payloadBytes: number): Unit {
  return { dataPages, parityPages, pages: dataPages + parityPages, payloadBytes };
}
