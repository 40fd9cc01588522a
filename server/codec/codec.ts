// The object that users code with. It checks their arguments, and runs its framing's coders.

import { BYTES_PER_READING, readingsOf, requireWholePages } from './formats/index.js';
import { type Reporting, reporting, reportOf, runStream, runWhole } from './framing/coder.js';
import type { Decoded, DecodeReport, Encoded, Salvaged, SalvageReport } from './framing/framing.js';
import { type Repaired, repairPages, repairPageStream } from './framing/repair.js';
import { openFraming, openSalvager } from './framing/table.js';
import type { Corrections } from './kernels/reports.js';
import type { Cut } from './kernels/slicer.js';
import { type Verdict, verifyPages } from './kernels/verify.js';
import { type ByteSource, chunksOf, requireBytes, type Source } from './model/bytes.js';
import type { Limits } from './model/constraint.js';
import type { FramingName } from './model/framings.js';
import { type Parameters, requireChecksum } from './model/parameters.js';
import type { SchemeId } from './model/schemes.js';
import type { Unit } from './model/unit.js';

/**
 * Turns bytes into pages and back. Most programs need only `encode` and `decode`; the interfaces
 * that this extends are all optional. Every result is a new array that the caller owns.
 */
export interface Codec extends CodecFacts, CodecDamage, CodecDetails, CodecStreams, CodecReadings {
  encode(payload: Uint8Array): Uint8Array<ArrayBuffer>;
  decode(pages: Uint8Array): Uint8Array<ArrayBuffer>;
}

/** What the planner chose, and the sizes that follow from it. */
interface CodecFacts {
  /** The length of a row. */
  readonly n: number;
  readonly rows: number;
  readonly columns: number;
  /** Each row's limits, or each subarray's. */
  readonly limits: Limits;
  /** Each column's limits. Absent with subarrays. */
  readonly columnLimits?: Limits;
  /** The scheme that `encode` writes. */
  readonly scheme: SchemeId;
  readonly framing: FramingName;
  readonly payloadBits: number;
  readonly pageBytes: number;
  /** A full frame, a sector or a block. */
  readonly unit: Unit;
  /** Under `sectors`: the payload bytes of a sector. */
  readonly sectorBytes?: number;
  readonly pagesPerSector?: number;
  /** How many pages `encode` would return, found without coding. */
  pageCount(payload: Uint8Array): number;
  /** The most pages that `encode` could return for a payload of this length. */
  maxPageCount(payloadLength: number): number;
  /** The most bytes that `decode` could return for so many pages. */
  mostPayloadBytes(pageCount: number): number;
  /** The same for `salvage`, which also has zeros for pages that were dropped. */
  mostSalvagedBytes(pageCount: number): number;
}

/** For pages that may be damaged. */
interface CodecDamage {
  verify(pages: Uint8Array): Verdict;
  /** The pages as they were written. It needs `ber` or `correct`. */
  repair(pages: Uint8Array): Uint8Array<ArrayBuffer>;
  /** What is intact of damaged frames or sectors, with zeros in place of the rest. */
  salvage(pages: Uint8Array): Salvaged;
}

/** The same results, with a report beside them. */
interface CodecDetails {
  /** `encode`, with the numbers of pages and of retried seeds. */
  encodeDetailed(payload: Uint8Array): Encoded;
  /** `decode`, with the scheme that the pages were in, and what was corrected. */
  decodeDetailed(pages: Uint8Array): Decoded;
  /** `repair`, with what was corrected. */
  repairDetailed(pages: Uint8Array): Repaired;
}

/** The same results, in bounded memory. */
interface CodecStreams {
  /** Each chunk is whole pages. */
  encodeStream(source: ByteSource): AsyncGenerator<Uint8Array<ArrayBuffer>>;
  /** Frames and sectors come out checked. */
  decodeStream(source: ByteSource): Reporting<DecodeReport>;
  /** The pages stop at the first that is past repair. */
  repairStream(source: ByteSource): Reporting<Corrections>;
  /** Its `report` says which bytes are lost. */
  salvageStream(source: ByteSource): Reporting<SalvageReport>;
}

/** A measured value for each cell, in reading order. NaN is a cell that could not be read. */
export type Readings = ArrayBufferView & ArrayLike<number | bigint>;

/**
 * For analog readings in any unit and of either polarity, under `frames` or `sectors`. Each result
 * has the cut that was found for the first unit, unless there were no pages.
 */
interface CodecReadings {
  decodeReadings(values: Readings): Decoded & Partial<Cut>;
  salvageReadings(values: Readings): Salvaged & Partial<Cut>;
  /** The pages as they were written, in bits. It needs no parity. */
  repairReadings(values: Readings): Repaired & Partial<Cut>;
  /** `decodeReadings` in bounded memory. Chunks may be of any length. */
  decodeReadingStream(source: Source<Readings>): Reporting<DecodeReport & Partial<Cut>>;
}

/** `createCodec` for checked parameters, once the kernels are loaded. */
export function openCodec(parameters: Parameters): Codec {
  const framing = openFraming(parameters);
  const { code, unit } = framing.layout;
  const { constraint } = parameters;
  const { filter } = framing;

  function encodeDetailed(payload: Uint8Array): Encoded {
    requireBytes(payload, 'payload');
    const encoder = framing.encoder();
    const pages = runWhole(encoder, filter?.whole(payload) ?? payload);
    return { pages, pageCount: encoder.position.page, retries: encoder.retries };
  }

  function decodeDetailed(pages: Uint8Array): Decoded {
    const decoder = framing.decoder();
    const payload = runWhole(decoder, requireBytes(pages, 'pages'));
    return { payload, ...reportOf(decoder) };
  }

  /** The codec whose pages are float32 values. Its reports have the cut beside the corrections. */
  function forReadings(): Codec {
    const changed = { ...parameters, readings: true };
    requireChecksum(changed);
    return openCodec(changed);
  }

  function wholeReadings(values: Readings): Uint8Array {
    const bytes = readingsOf(values);
    requireWholePages(values.length, constraint.shape);
    return bytes;
  }

  async function* streamedReadings(source: Source<Readings>): AsyncGenerator<Uint8Array> {
    let length = 0;
    for await (const values of chunksOf(source)) {
      const bytes = readingsOf(values);
      length += bytes.length;
      yield bytes;
    }
    requireWholePages(length / BYTES_PER_READING, constraint.shape);
  }

  return {
    n: constraint.shape.columns,
    ...constraint.shape,
    limits: { ...constraint.limits },
    ...(constraint.m ? {} : { columnLimits: { ...constraint.columnLimits } }),
    scheme: code.scheme.id,
    framing: parameters.framing,
    payloadBits: code.payloadBits,
    pageBytes: code.pageBytes,
    unit: { ...unit },
    ...framing.sizes,
    encode: (payload) => encodeDetailed(payload).pages,
    decode: (pages) => runWhole(framing.decoder(), requireBytes(pages, 'pages')),
    verify: (pages) => verifyPages(constraint, pages),
    repair: (pages) => repairPages(parameters, pages).pages,
    salvage: (pages) => openSalvager(parameters, framing).salvage(requireBytes(pages, 'pages')),
    encodeDetailed,
    decodeDetailed,
    repairDetailed: (pages) => repairPages(parameters, pages),
    pageCount: (payload) => framing.pageCount(requireBytes(payload, 'payload')),
    maxPageCount: (payloadLength) => framing.maxPageCount(payloadLength),
    mostPayloadBytes: (pageCount) => framing.maxPayloadBytes(pageCount),
    mostSalvagedBytes: (pageCount) => framing.maxSalvagedBytes?.(pageCount) ?? 0,
    encodeStream: (source) => runStream(framing.encoder(), filter?.stream(source) ?? source),
    decodeStream(source) {
      const decoder = framing.decoder();
      return reporting(runStream(decoder, source), () => reportOf(decoder));
    },
    repairStream: (source) => repairPageStream(parameters, source),
    salvageStream(source) {
      const salvager = openSalvager(parameters, framing);
      return reporting(runStream(salvager, source), () => salvager.report);
    },
    decodeReadings: (values) => forReadings().decodeDetailed(wholeReadings(values)),
    salvageReadings: (values) => forReadings().salvage(wholeReadings(values)),
    repairReadings: (values) => forReadings().repairDetailed(wholeReadings(values)),
    decodeReadingStream: (source) => forReadings().decodeStream(streamedReadings(source)),
  };
}
