// What a caller is owed for damaged sectors, by salvage, and for noise that the parity corrects.
import assert from 'node:assert/strict';
import type { Codec, Salvaged } from '../../server/codec/index.js';
import type { Subject } from './codes.js';
import { flipCells } from './damage.js';
import { assertNamed, type Message, messageOf, type Pair, samePage } from './messages.js';
import { assertSameOutcome, attempt, collect, sameBytes } from './outcomes.js';
import { fullFrame } from './payloads.js';
import type { Random } from './random.js';

/** The pages and the payload bytes of a sector, or of a full frame. */
function unitOf(codec: Codec): { pages: number; bytes: number } {
  const { pagesPerSector: pages, sectorBytes: bytes } = codec;
  return pages && bytes ? { pages, bytes } : fullFrame(codec);
}

/** Two writes of the same sectors. */
export function twoWrites(random: Random, codec: Codec, count: number): Pair {
  const write = () => messageOf(codec, random.bytes(count * unitOf(codec).bytes));
  return [write(), write()];
}

/** Whether frame or sector `index` stands in `pages` exactly as it was written. */
function isUntouched(codec: Codec, pages: Uint8Array[], message: Message, index: number): boolean {
  const first = index * unitOf(codec).pages;
  const written = message.pages.slice(first, first + unitOf(codec).pages);
  return written.length > 0 && written.every((page, at) => samePage(page, pages[first + at]));
}

/** Every sector must come back as one of its writes, or the error must name the first that does not. */
export async function judgeSectors(
  subject: Subject,
  pair: Pair,
  pages: Uint8Array[],
  stream?: Random,
) {
  const { codec, options } = subject;
  const unit = unitOf(codec);
  const body = Buffer.concat(pages);
  const refusal = pages.length % unit.pages ? 'invalid-body' : 'damaged-pages';
  const outcome = await attempt(() => codec.decode(body), refusal);
  if (outcome.value) {
    assert.equal(outcome.value.length, (pages.length / unit.pages) * unit.bytes);
    assertWritten(codec, pair, outcome.value);
  } else if (refusal === 'damaged-pages') {
    const { error } = outcome;
    const { firstPage, lastPage } = assertNamed(error, pages, pair[0].pages, subject);
    const index = Math.floor(firstPage / unit.pages);
    const number = Number(options.firstSector ?? 0) + index;
    assert.equal(Math.floor(lastPage / unit.pages), index);
    assert.deepEqual([error.firstSector, error.lastSector], [number, number]);
    assert(error.message.startsWith(`Sector ${number}, `), error.message);
    assert(!pair.some((each) => isUntouched(codec, pages, each, index)), 'The sector is intact');
  }
  if (stream && refusal === 'damaged-pages') {
    const read = () => collect(codec.decodeStream(stream.chunks(body)));
    assertSameOutcome(outcome, await attempt(read, refusal));
  }
  return outcome;
}

/** Salvages whole and as a stream, which must agree. What is lost must be zeros. */
export async function salvageBothWays(random: Random, reader: Codec, pages: Uint8Array[]) {
  const body = Buffer.concat(pages);
  const whole = await attempt(() => reader.salvage(body), 'damaged-pages');
  const stream = reader.salvageStream(random.chunks(body));
  const streamed = await attempt(() => collect(stream), 'damaged-pages');
  assert.equal(streamed.error?.message, whole.error?.message);
  if (!whole.value || !streamed.value) return undefined;
  const { payload, ...report } = whole.value;
  assert(sameBytes(streamed.value, payload), 'The stream salvaged other bytes');
  assert.deepEqual(stream.report, report);
  let previousEnd = -1;
  for (const { start, end } of report.lost) {
    assert(previousEnd < start && start < end && end <= payload.length, 'The ranges are in order');
    assert(sameBytes(payload.subarray(start, end), new Uint8Array(end - start)), 'Zeros are lost');
    previousEnd = end;
  }
  assert(!report.complete || report.lost.length === 0);
  return whole.value;
}

/** For pages that were damaged where they lay: all that is intact is kept, and nothing is wrong. */
export function assertSalvagedInPlace(
  codec: Codec,
  message: Message,
  pages: Uint8Array[],
  result: Salvaged | undefined,
): void {
  const unit = unitOf(codec);
  for (let index = 0; index * unit.pages < message.pages.length; index++) {
    const start = index * unit.bytes;
    const written = message.payload.subarray(start, start + unit.bytes);
    const isLost =
      !result ||
      (start >= result.payload.length && written.length > 0) ||
      result.lost.some((range) => range.start <= start && start < range.end);
    if (isLost) assert(!isUntouched(codec, pages, message, index), `Unit ${index} is intact`);
    else
      assert(sameBytes(result.payload.subarray(start, start + unit.bytes), written), 'Wrong bytes');
  }
  if (result?.complete) assert(sameBytes(result.payload, message.payload), 'It is not complete');
}

/** Flips up to `correct` cells of each page. Decoding and repair must undo and count every one. */
export async function judgeNoise(random: Random, codec: Codec, correct: number, message: Message) {
  const flips = message.pages.map(() => random.edgy(0, correct));
  const noisy = Buffer.concat(message.pages);
  flips.forEach((count, page) =>
    flipCells(random, codec, noisy.subarray(page * codec.pageBytes), count),
  );
  const correctedCells = flips.reduce((sum, count) => sum + count, 0);
  const maxFlips = flips.reduce((max, count) => Math.max(max, count), 0);
  const codewords = Math.ceil(codec.pageBytes / 2048);

  const { pages, ...counts } = codec.repairDetailed(noisy);
  assert(sameBytes(pages, Buffer.concat(message.pages)), 'Repair gave other pages');
  assert.equal(counts.correctedCells, correctedCells);
  assert(counts.worstCodeword <= maxFlips && counts.worstCodeword >= maxFlips / codewords);
  const repairing = codec.repairStream(random.chunks(noisy));
  assert(sameBytes(await collect(repairing), pages), 'The stream gave other pages');
  assert.deepEqual(repairing.report, counts);

  const { payload, ...report } = codec.decodeDetailed(noisy);
  assert(sameBytes(payload, message.payload), 'The decoder returned wrong bytes');
  assert.deepEqual(report, { scheme: codec.scheme, ...counts });
  const decoding = codec.decodeStream(random.chunks(noisy));
  assert(sameBytes(await collect(decoding), payload), 'The stream gave other bytes');
  assert.deepEqual(decoding.report, report);
}

/** Under `frames` the bytes must be one of the two messages, and under `sectors` each sector must. */
export function assertWritten({ sectorBytes }: Codec, pair: Pair, bytes: Uint8Array): void {
  const parts = sectorBytes ? bytes.length / sectorBytes : 1;
  for (let index = 0; index < parts; index++) {
    const partOf = (whole: Uint8Array) =>
      sectorBytes ? whole.subarray(index * sectorBytes, (index + 1) * sectorBytes) : whole;
    assert(
      pair.some(({ payload }) => sameBytes(partOf(bytes), partOf(payload))),
      'Wrong bytes',
    );
  }
}
