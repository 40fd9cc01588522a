// What a framing is: a way to cut a payload into the bits of pages. Each owns its layout and its
// size bounds, and makes the coders that `coder.ts` runs.

import type { Corrections } from '../kernels/reports.js';
import type { ByteSource } from '../model/bytes.js';
import type { SchemeId } from '../model/schemes.js';
import type { Unit } from '../model/unit.js';
import type { Coder, Position } from './coder.js';
import type { Layout } from './layout.js';
import type { Losses, Salvager } from './salvage.js';

export interface Encoded {
  pages: Uint8Array<ArrayBuffer>;
  pageCount: number;
  /** How many seeds failed on the way. */
  retries: number;
}

export interface DecodeReport extends Corrections {
  /** The scheme that the pages were written in. */
  scheme: SchemeId;
}

export interface Decoded extends DecodeReport {
  payload: Uint8Array<ArrayBuffer>;
}

/** The corrections are those in the frames or sectors that were saved. */
export interface SalvageReport extends DecodeReport, Losses {}

export interface Salvaged extends SalvageReport {
  payload: Uint8Array<ArrayBuffer>;
}

/** What a framing says of a code before it is opened. */
export interface FramingPlan {
  /** Left out by the framings that have no parity pages. */
  readonly unit?: Unit;
  /** The fields that it adds to the plan. */
  readonly sizes: { sectorBytes?: number; pagesPerSector?: number; blockBytes?: number };
  /** Set if the code keeps the limits, but carries too little for this framing. */
  readonly warning?: string;
}

export interface Framing {
  /** The layout of the code that is written. */
  readonly layout: Layout;
  /** The fields that it adds to a codec. */
  readonly sizes?: FramingPlan['sizes'];
  /** How many pages an encoder makes of this payload. */
  pageCount(payload: Uint8Array): number;
  /** The most pages that it makes of any payload of this length. */
  maxPageCount(payloadLength: number): number;
  /** The most bytes that a decoder makes of so many pages. */
  maxPayloadBytes(pageCount: number): number;
  /** The bytes of pages that hold the first frame, sector or block, under any code. */
  firstUnitBytes(): number;
  /** Coders start at the beginning, unless they are given a position. */
  encoder(position?: Position): Coder;
  decoder(position?: Position): Coder;
  /** Only a framing with checksums can tell what is intact, and has these three. */
  startsWithUnit?(input: Uint8Array): boolean;
  maxSalvagedBytes?(pageCount: number): number;
  salvager?(): Salvager;
  /** For a framing that is chained: what `previous` becomes after these whole units of payload. */
  chain?(previous: number, payload: Uint8Array): number;
  /** For a payload that is text: drops what an encoder is not to see. */
  readonly filter?: {
    whole(payload: Uint8Array): Uint8Array;
    stream(source: ByteSource): ByteSource;
  };
}
