// What the page asks of its workers, and what it gets back. All of it is plain data.

import type { Corrections, Options, Plan, SchemeId, Verdict } from '../codec/index.js';
import type { Constraint, PageFormat, Parity } from '../codec/internal.js';

export const MAX_PAYLOAD_BYTES = 16 << 20;
export const MAX_PAGE_BYTES = 64 << 20;
/** An analog reading is one byte. */
export const GREY_LEVELS = 256;

export interface Cell {
  row: number;
  column: number;
}

export interface Flip extends Cell {
  page: number;
}

/** What the visitor has done to the pages. */
export interface Damage {
  /** The page on show. The noise falls on its span. */
  page: number;
  noise: number;
  /** Whether each cell is read as a grey level too. */
  analog: boolean;
  /** The cells that were flipped by hand, on any page. */
  flips: readonly Flip[];
}

/** A job is complete in itself, so that any job can be dropped and any worker replaced. */
export type Job = {
  /** Jobs of one revision have the same options and input, and so share their pages. */
  revision: number;
  options: Options;
  /** The payload to encode, or the file of pages to read. */
  input: Blob;
} & (
  | { kind: 'show'; damage: Damage }
  | { kind: 'write'; damage?: Damage; format: PageFormat }
  | { kind: 'read'; name: string; format?: PageFormat }
);

/** A refusal, or what the job asked for: a scene to show, a written file, or what a file holds. */
export interface Outcome {
  refusal?: Refusal;
  /** Comes with a scene, and with its refusal whenever the options could be read. */
  plan?: Plan;
  scene?: Scene;
  written?: { pages: Blob; format: PageFormat };
  findings?: Findings;
}

export interface Refusal {
  code?: string;
  message: string;
  parameter?: string;
}

/** The result of a step that can fail while the rest of its job stands. */
export type Attempt<Result> = Result | { refusal: Refusal };

/**
 * For each row or column, the extremes among the subarrays that start in it. Under limits on
 * lines, both are the line's own weight or number of transitions.
 */
export interface Profile {
  min: Int32Array;
  max: Int32Array;
}

/** One page, measured against the limits. */
export interface Survey {
  cells: Uint8Array;
  /** Packed like a page: the cells of every row, column or subarray that breaks the limits. */
  marks: Uint8Array;
  rows: Profile;
  columns: Profile;
  violations: { row: number; column: number; subarray: number };
}

/** What it takes to draw a page's cells. */
export interface Picture extends Pick<Survey, 'cells'>, Partial<Pick<Survey, 'marks'>> {
  page: number;
  /** Packed like a page: the cells that hold parity inside it. */
  parity?: Uint8Array;
  isParityPage?: boolean;
  /** With analog noise: the grey level of each cell, row by row. */
  levels?: Uint8Array;
  flipped: readonly Cell[];
  /** Whether decoding has undone the flips. If so, `cells` is the page as it was written. */
  corrected: boolean;
}

export type Sheet = Picture & Survey & { pageCount: number };

/** The pages that are corrected together: a frame with its parity pages, or else a single page. */
export interface Span {
  first: number;
  pages: number;
  dataPages: number;
  parityPages: number;
}

/** The most noise that is survived as bits, and as bits or readings, and that can be asked for. */
export interface NoiseRange {
  bits: number;
  tolerated: number;
  max: number;
}

export interface Scene {
  constraint: Constraint;
  parityKind: Parity['kind'];
  /** The flips that each codeword of the span is good for. */
  ratedFlips: number;
  scheme: SchemeId;
  payloadBytes: number;
  /** The payload with no code. Where it ends within the page, it starts again. */
  raw: Sheet & { repeats: boolean };
  encoded: Sheet;
  span: Span;
  /** With parity pages: the first few of each kind in the span. */
  thumbnails: Picture[];
  noise: NoiseRange;
  /** The flipped cells of all pages. */
  flipCount: number;
  /** What came of the pages as bits. */
  decoding: Attempt<Corrections>;
  allowsAnalog: boolean;
  /** With analog noise: how many cells of the span have each range of levels, and what came of them. */
  readings?: { histogram: number[]; decoding: Attempt<{ threshold?: number }> };
}

/** What `evengrid verify` and `evengrid decode` make of a file. */
export interface Findings {
  constraint: Constraint;
  verdict: Attempt<Verdict>;
  decoding: Attempt<Recovered & Corrections & { scheme: SchemeId; format: PageFormat }>;
  /** If decoding failed: whatever is intact, with zeros in place of the rest. */
  salvaged?: Recovered & { lostBytes: number };
}

export interface Recovered {
  payload: Blob;
  /** The start of the payload, if that is text. */
  preview?: string;
}
