// How large a job is, and so where it runs: on the event loop, on the thread for small jobs, or on
// the workers for large ones.
//
// The event loop is quickest, but must never be held for long. Speed differs a thousandfold between
// limits, so beyond a few pages a job runs there only if the same query has lately been quick. Jobs
// whose time depends on the contents of the body are judged by their worst case instead.

import type { Codec } from '../../codec/index.js';
import {
  bytesPerPage,
  cellsPerPage,
  maxPageCountIn,
  type Parameters,
  schemeById,
} from '../../codec/internal.js';
import { answersWithPages, isWrittenAsIs, type Job, pagesLength, payloadLength } from './job.js';
import type { PoolName } from './pool.js';

/** Past so many cells a page, setting up a code takes longer than the event loop can spare. */
const MAX_SMALL_CELLS = 512 * 512;
const MAX_SMALL_SIDE = 1024;
const MAX_SMALL_BYTES = 256 << 10;
const MAX_SMALL_MS = 50;
/** So few bytes of pages are quick in any scheme whose time does not depend on the payload. */
const ALWAYS_INLINE_BYTES = 16 << 10;
const MAX_INLINE_BYTES = 4 << 20;
const MAX_INLINE_MS = 5;
/** One slow job raises the recorded time by this factor at most: it may just have been interrupted. */
const MAX_TIME_RISE = 1.25;

/** An upper estimate of a job's size, from the length of its body alone. */
export interface Estimate {
  readonly pageCount: number;
  /** The memory that the request, the response and the bytes between their forms take. */
  readonly bytes: number;
}

/** Until a query has its codec, the pages are taken to be as long as the payload. */
export function estimate(job: Job, length: number, codec: Codec | undefined): Estimate {
  const { action, parameters, input, limit } = job;
  const { shape } = parameters.constraint;
  const pageBytes = bytesPerPage(shape);
  const content = input === 'json' ? Math.ceil(0.75 * length) : length;
  const isPacked = input === 'bytes' || input === 'json';
  let pageCount = Math.ceil(content / pageBytes);
  if (action === 'encode' && codec) pageCount = codec.maxPageCount(content);
  else if (!isPacked) pageCount = maxPageCountIn(input, length, shape);
  const pages = pageCount * pageBytes;

  // Other forms are read into a second buffer. A body of no stated form is not charged for one:
  // it is either plain bytes, or usually far longer than its pages.
  const request = isPacked || !input ? length : length + pages;
  if (action === 'verify') return { pageCount, bytes: request };
  let [result, response] = [pages, 0];
  if (!answersWithPages(action) && parameters.framing === 'bits') result *= 8;
  if (!isWrittenAsIs(job)) {
    response = answersWithPages(action) ? pagesLength(job, pageCount) : payloadLength(job, result);
  }
  return { pageCount, bytes: request + Math.min(result, limit) + Math.min(response, limit) };
}

/** The milliseconds that a page has lately taken under one query, for each kind of job. */
export class Timings {
  readonly #byKind = new Map<string, number>();

  msPerPage(job: Job): number {
    return this.#byKind.get(kindOf(job)) ?? Infinity;
  }

  record(job: Job, pageCount: number, ms: number): void {
    if (pageCount === 0) return;
    this.#byKind.set(kindOf(job), Math.min(ms / pageCount, MAX_TIME_RISE * this.msPerPage(job)));
  }
}

function kindOf({ action, input = 'bytes', output }: Job): string {
  return input === 'bytes' && output === 'bytes' ? action : `${action} ${input} ${output}`;
}

/** Whether a job is small and predictable enough for the event loop. */
export function fitsInline(job: Job, size: Estimate, codec: Codec | undefined, timings: Timings) {
  const { action, parameters, input } = job;
  if (!hasSmallPages(parameters) || (codec && !schemeById(codec.scheme).steady)) return false;
  // Salvage searches damaged pages, in every scheme that they may be in.
  if (action === 'salvage') return false;
  // The time to parse a body depends on how it is written. A decode tries plain bytes first.
  const isParsed = input ? input !== 'bytes' : action !== 'decode';
  if (size.bytes > (isParsed ? MAX_SMALL_BYTES : MAX_INLINE_BYTES)) return false;
  const isFew = size.pageCount * bytesPerPage(parameters.constraint.shape) <= ALWAYS_INLINE_BYTES;
  const usualMs = isFew ? 0 : size.pageCount * timings.msPerPage(job);
  return usualMs + worstCorrectionMs(job, size) <= MAX_INLINE_MS;
}

export function poolForJob(job: Job, size: Estimate): PoolName {
  const isSmall = size.bytes <= MAX_SMALL_BYTES && worstCorrectionMs(job, size) <= MAX_SMALL_MS;
  return isSmall ? poolForPlanning(job.parameters) : 'large';
}

export function poolForPlanning(parameters: Parameters): PoolName {
  return hasSmallPages(parameters) ? 'small' : 'large';
}

function hasSmallPages({ constraint: { shape } }: Parameters): boolean {
  const longerSide = Math.max(shape.rows, shape.columns);
  return cellsPerPage(shape) <= MAX_SMALL_CELLS && longerSide <= MAX_SMALL_SIDE;
}

/**
 * Clean pages need no correcting, so no earlier job tells what this one will cost. The time grows
 * with the square of a codeword's flips. The factors bound what was measured on the slowest pages,
 * those that can only just be corrected.
 */
function worstCorrectionMs({ action, parameters }: Job, { pageCount }: Estimate): number {
  const { constraint } = parameters;
  const { correct } = parameters.parity;
  if (!correct || action === 'encode' || action === 'verify') return 0;
  const nanosecondsPerByte = 30 + 0.02 * correct ** 2;
  return (pageCount * bytesPerPage(constraint.shape) * nanosecondsPerByte) / 1e6;
}
