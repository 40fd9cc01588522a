// How large a job is, and so where it runs: on the event loop, on the thread for small jobs, or on
// the workers for large ones.
//
// The event loop is quickest, but must never be held for long. Speed differs a thousandfold between
// limits, so beyond a few pages a job runs there only if the same query has lately been quick. Jobs
// whose time depends on the contents of the body are judged by their worst case instead.

import type { Codec } from '../../codec/index.js';
import {
  BYTES_PER_READING,
  bytesPerPage,
  cellsPerPage,
  maxCellsIn,
  maxPageCountIn,
  type Parameters,
  protectionOf,
  requirePageFormat,
  schemeById,
  traitsOf,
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

/** An upper estimate of a job's size, mostly from the length of its body. */
export interface Estimate {
  readonly pageCount: number;
  /** The memory that the request, the response and the bytes between their forms take. */
  readonly bytes: number;
}

/** Until a query has its codec, the pages are taken to be as long as the payload. */
export function estimate(
  job: Job,
  length: number,
  codec: Codec | undefined,
  body?: Uint8Array,
): Estimate {
  const { action, parameters, input, limit } = job;
  const { shape } = parameters.constraint;
  const pageBytes = bytesPerPage(shape);
  // Base64 has three bytes in four characters.
  const content = input === 'json' ? Math.ceil(0.75 * length) : length;
  const isPacked = input === 'bytes' || input === 'json';
  let pageCount = Math.ceil(content / pageBytes);
  let readings = 0;
  if (action === 'encode' && codec) pageCount = codec.maxPageCount(content);
  else if (parameters.readings && input !== 'json') {
    // Until the body shows how long its values are, they are taken to be float32.
    readings = body ? Math.min(BYTES_PER_READING * maxCellsIn(input, length, body), limit) : length;
    pageCount = Math.ceil(readings / BYTES_PER_READING / cellsPerPage(shape));
  } else if (!isPacked) pageCount = maxPageCountIn(requirePageFormat(input), length, shape);
  const pages = pageCount * pageBytes;

  // Other forms are read into a second buffer. A body of no stated form is not charged for one:
  // it is either plain bytes, or usually far longer than its pages.
  // Readings are held twice: as they are converted, and in the kernels.
  const request = (isPacked || !input ? length : length + pages) + 2 * readings;
  if (action === 'verify') return { pageCount, bytes: request };
  let [result, response] = [pages, 0];
  // Salvage puts zeros in place of dropped pages, which can double its result.
  if (action === 'salvage') result *= 2;
  else if (!answersWithPages(action) && traitsOf(parameters).isText) result *= 8; // A character a bit.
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
  // These search, with no quick way out: salvage and repair for the scheme, readings for a cut.
  if (action === 'salvage' || (action === 'repair' && codec) || parameters.readings) return false;
  // The time to parse a body depends on how it is written. A decode tries plain bytes first.
  const isParsed = input ? input !== 'bytes' : action !== 'decode';
  if (size.bytes > (isParsed ? MAX_SMALL_BYTES : MAX_INLINE_BYTES)) return false;
  const isFew = size.pageCount * bytesPerPage(parameters.constraint.shape) <= ALWAYS_INLINE_BYTES;
  const usualMs = isFew ? 0 : size.pageCount * timings.msPerPage(job);
  return usualMs + worstParityMs(job, size, codec, 'quick correcting') <= MAX_INLINE_MS;
}

export function poolForJob(job: Job, size: Estimate, codec: Codec | undefined): PoolName {
  // Readings that do not decode are tried at one cut after another, for tenths of a second.
  if (job.parameters.readings) return 'large';
  const isSmall =
    size.bytes <= MAX_SMALL_BYTES && worstParityMs(job, size, codec, 'correcting') <= MAX_SMALL_MS;
  return isSmall ? poolForPlanning(job.parameters) : 'large';
}

export function poolForPlanning(parameters: Parameters): PoolName {
  return hasSmallPages(parameters) ? 'small' : 'large';
}

function hasSmallPages({ constraint: { shape } }: Parameters): boolean {
  const longerSide = Math.max(shape.rows, shape.columns);
  return cellsPerPage(shape) <= MAX_SMALL_CELLS && longerSide <= MAX_SMALL_SIDE;
}

/** Clean pages need no correcting, so no earlier job tells what the parity of this one will cost. */
function worstParityMs(
  { action, parameters }: Job,
  { pageCount }: Estimate,
  codec: Codec | undefined,
  correcting: 'correcting' | 'quick correcting',
): number {
  if (action === 'verify') return 0;
  const work = action === 'encode' ? 'encoding' : correcting;
  const nanoseconds = protectionOf(parameters).worstNanoseconds(work, codec?.unit);
  return (pageCount * bytesPerPage(parameters.constraint.shape) * nanoseconds) / 1e6;
}
