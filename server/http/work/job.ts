// What each route makes of its body, on whichever thread it runs.
//
// A job has three steps: read the body's form, code the bytes, and write the result in the form of
// the response. `perform` does all three. A job that several workers share takes them one by one.

import type { Codec, Cut, Decoded } from '../../codec/index.js';
import {
  BYTES_PER_READING,
  bytesPerPage,
  cellsPerPage,
  countPages,
  describeShape,
  findPages,
  type Losses,
  openSalvager,
  type PageFormat,
  type Parameters,
  type ReadingFormat,
  repairPages,
  repairsByDecoding,
  requirePageFormat,
  traitsOf,
  type SchemeId,
  shapeParameters,
  verifyInput,
  writePages,
  writtenLength,
} from '../../codec/internal.js';
import { refusal, tooLarge } from '../problems.js';
import { jsonLength, readJson, writeJson } from './json.js';
import { adopt, copyOf, free, type Owned } from './memory.js';

export type Action = 'encode' | 'decode' | 'verify' | 'repair' | 'salvage';

/** How a body holds pages. A payload has only two forms: `bytes` and `json`. */
export type Form = PageFormat | 'json';

/** Readings may also come as a grey image. */
export type InputForm = ReadingFormat | 'json';

/** What a request asks for. Plain data, so that any thread can do it. */
export interface Job {
  readonly action: Action;
  readonly parameters: Parameters;
  /** Undefined for pages whose form the request does not state. */
  readonly input: InputForm | undefined;
  readonly output: Form;
  /** The most bytes that the response may have. */
  readonly limit: number;
}

/** `lost` has only the first `MAX_LISTED_RANGES` that salvage lost. A JSON body has them all. */
export interface Outcome extends Partial<Losses & Cut> {
  body: Owned;
  pageCount: number;
  scheme?: SchemeId;
  retries?: number;
  correctedCells?: number;
  worstCodeword?: number;
  /** The bytes in all the ranges that salvage lost. */
  lostBytes?: number;
}

const MAX_LISTED_RANGES = 50;

/** Whether a job needs a scheme, and so a plan. */
export function needsCodec({ action, parameters }: Job): boolean {
  return action === 'repair' ? repairsByDecoding(parameters) : action !== 'verify';
}

export function answersWithPages(action: Action): boolean {
  return action === 'encode' || action === 'repair';
}

/** Turns a request's body into its response's. A JSON body is overwritten. */
export function perform(job: Job, body: Owned, codec: Codec | undefined): Outcome {
  if (job.input === 'json') return perform(asBytes(job), unwrapJson(job, body), codec);
  const { action, parameters, input: format } = job;
  if (action === 'encode') return respond(job, encode(job, body, codec as Codec));
  if (action === 'verify') {
    const verdict = verifyInput(body, { parameters, format: requirePageFormat(format) });
    return { body: copyOf(Buffer.from(JSON.stringify(verdict))), pageCount: verdict.pageCount };
  }
  const found = findPages(body, { parameters, action, format, maxBytes: job.limit });
  try {
    if (action === 'decode') return respond(job, decode(job, found.pages, codec as Codec));
    return action === 'repair' ? respond(job, repair(job, found.pages)) : salvage(job, found.pages);
  } catch (error) {
    throw found.explain(error);
  } finally {
    if (found.pages.buffer !== body.buffer) free(adopt(found.pages));
  }
}

/** The job that is left once the body's form has been read. */
export function asBytes(job: Job): Job {
  return { ...job, input: 'bytes' };
}

/** The bytes that a JSON body holds, written over its start. */
export function unwrapJson({ action, parameters }: Job, body: Owned): Owned {
  if (action === 'encode') return readJson(body, 'data').bytes;
  const { bytes, fields } = readJson(body, 'pages', ['scheme', 'pageCount']);
  // Pages without frames have no checksum, so these fields may be the only sign of a mistake.
  const { shape } = parameters.constraint;
  const stated = fields.get('pageCount') ?? undefined;
  if (stated !== undefined && typeof stated !== 'number') {
    throw refusal('invalid-body', '"pageCount" must be a number, written without quotes.');
  }
  // Salvage is for pages of which some are known to be missing.
  const pageCount =
    stated === undefined || action === 'salvage' ? stated : countPages(bytes.length, shape);
  if (stated !== pageCount) {
    const found = `"pages" holds ${pageCount} pages of ${describeShape(shape)}`;
    const cure = `Check ${shapeParameters(shape)}, and that the pages are complete.`;
    throw refusal('invalid-body', `${found}, which "pageCount" contradicts. ${cure}`);
  }
  if (parameters.scheme && (fields.get('scheme') ?? parameters.scheme) !== parameters.scheme) {
    const found = `The query has scheme=${parameters.scheme}, and the body another "scheme".`;
    throw refusal('invalid-body', `${found} Name the one that wrote the pages.`);
  }
  return bytes;
}

function encode(job: Job, payload: Uint8Array, codec: Codec): Outcome {
  const { scheme } = codec;
  requireRoomForPages(job, codec.pageCount(payload), scheme);
  const { pages, pageCount, retries } = codec.encodeDetailed(payload);
  return { body: adopt(pages), pageCount, scheme, retries };
}

function decode(job: Job, pages: Uint8Array, codec: Codec): Outcome {
  const pageCount = wholePages(job, pages);
  requireRoomToDecode(job, pageCount, codec);
  const decoded: Decoded & Partial<Cut> = codec.decodeDetailed(pages);
  // Spreading these would be slow enough to show in the rate of small requests.
  const { payload, scheme, correctedCells, worstCodeword, threshold, ones } = decoded;
  return {
    body: adopt(payload),
    pageCount,
    scheme,
    correctedCells,
    worstCodeword,
    threshold,
    ones,
  };
}

/** Millions of ranges may be lost, so no more are kept than the response can hold. */
function salvage(job: Job, pages: Uint8Array): Outcome {
  let [lostBytes, count, listLength] = [0, 0, 0];
  const { payload, ...report } = openSalvager(job.parameters).salvage(pages, (range) => {
    lostBytes += range.end - range.start;
    if (job.output !== 'json') return ++count <= MAX_LISTED_RANGES;
    listLength += JSON.stringify(range).length + 1;
    if (listLength <= job.limit) return true;
    const subject = `The list of lost ranges would take at least ${listLength} bytes`;
    throw tooLarge(subject, job.limit, 'Accept bytes instead of JSON.');
  });
  const result = { body: adopt(payload), pageCount: wholePages(job, pages), lostBytes, ...report };
  return { ...respond(job, result), lost: report.lost.slice(0, MAX_LISTED_RANGES) };
}

function repair(job: Job, damaged: Uint8Array): Outcome {
  const pageCount = wholePages(job, damaged);
  requireRoomForPages(job, pageCount);
  const { pages, ...corrections } = repairPages(job.parameters, damaged);
  return { body: adopt(pages), pageCount, ...corrections };
}

/** A partial page at the end is no error here, since it may be padding. The codec decides. */
export function wholePages({ parameters }: Job, pages: Uint8Array): number {
  const { shape } = parameters.constraint;
  const pageBytes = parameters.readings
    ? BYTES_PER_READING * cellsPerPage(shape)
    : bytesPerPage(shape);
  return Math.floor(pages.length / pageBytes);
}

/** Takes over a result in plain bytes, and puts it in the form of the response. */
function respond(job: Job, result: Outcome): Outcome {
  let body: Owned | undefined;
  try {
    body = writeResponse(job, result);
    return body === result.body ? result : { ...result, body };
  } finally {
    if (body !== result.body) free(result.body);
  }
}

/** The response's body. That is the result's own if `isWrittenAsIs`, and otherwise a new one. */
export function writeResponse(job: Job, result: Outcome): Owned {
  const { action, parameters, output } = job;
  const { body, pageCount, scheme, lost, complete, truncated, warnings } = result;
  if (!answersWithPages(action)) {
    const losses = lost && { lost, complete, truncated, warnings };
    requireRoomForPayload(job, body.length, losses);
    return output === 'json' ? writeJson({ ...losses, data: '' }, body) : body;
  }
  if (output === 'json') return writeJson({ scheme, pageCount, pages: '' }, body);
  return output === 'bytes' ? body : adopt(writePages(output, body, parameters.constraint.shape));
}

/** Whether the response is the codec's result, byte for byte. */
export function isWrittenAsIs({ action, output }: Job): boolean {
  return answersWithPages(action) ? output === 'bytes' : output !== 'json';
}

/** The length of a response that holds so many pages. */
export function pagesLength({ parameters, output }: Job, pageCount: number, scheme?: SchemeId) {
  const { shape } = parameters.constraint;
  const bytes = pageCount * bytesPerPage(shape);
  if (output === 'bytes') return bytes;
  if (output === 'json') return jsonLength({ scheme, pageCount, pages: '' }, bytes);
  return writtenLength(output, pageCount, shape);
}

/** The length of a response that holds a payload of so many bytes, and any report of losses. */
export function payloadLength({ output }: Job, bytes: number, losses?: Partial<Losses>): number {
  if (output !== 'json') return bytes;
  if (!losses?.lost) return jsonLength({ data: '' }, bytes);
  // There can be millions of ranges, so they are measured one at a time.
  const listed = losses.lost.reduce((sum, range) => sum + JSON.stringify(range).length + 1, 0);
  return jsonLength({ ...losses, lost: [], data: '' }, bytes) + listed;
}

/** The most bytes that coding `input` can give. Throws `too-large` if they cannot be sent. */
export function maxResultLength(job: Job, input: Uint8Array, codec: Codec): number {
  if (job.action === 'encode') {
    const pageCount = codec.pageCount(input);
    requireRoomForPages(job, pageCount, codec.scheme);
    return pageCount * codec.pageBytes;
  }
  const pageCount = wholePages(job, input);
  requireRoomToDecode(job, pageCount, codec);
  return codec.mostPayloadBytes(pageCount);
}

export function requireRoomForPages(job: Job, pageCount: number, scheme?: SchemeId): void {
  const length = pagesLength(job, pageCount, scheme);
  if (length <= job.limit) return;
  const cure = scheme
    ? 'Send the payload in parts, or use looser limits or a denser form.'
    : 'Send fewer pages at a time, or accept a denser form.';
  throw tooLarge(`The pages would take ${length} bytes`, job.limit, cure);
}

/**
 * Frames are checked only after decoding, since an estimate of their payload could refuse pages that
 * `/encode` returned. That is safe, because the payload is shorter than the pages.
 */
function requireRoomToDecode(job: Job, pageCount: number, codec: Codec): void {
  if (!traitsOf(codec).isChained) requireRoomForPayload(job, codec.mostPayloadBytes(pageCount));
}

export function requireRoomForPayload(job: Job, bytes: number, losses?: Partial<Losses>): void {
  const length = payloadLength(job, bytes, losses);
  if (length <= job.limit) return;
  const cure =
    job.output === 'json' ? 'Accept bytes instead of JSON.' : 'Send fewer pages at a time.';
  throw tooLarge(`The payload would take ${length} bytes`, job.limit, cure);
}
