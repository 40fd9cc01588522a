// Media that flip cells at random, and what a caller is owed for them with parity pages.
import assert from 'node:assert/strict';
import { type Codec, createCodec, type Corrections, type Shape } from '../../server/codec/index.js';
import { codeInParts, parseParameters, runPart } from '../../server/codec/internal.js';
import { assertWithinLimits } from '../support/checker.js';
import type { Subject } from './codes.js';
import { placeOf } from './damage.js';
import { collect, sameBytes } from './outcomes.js';
import type { Random } from './random.js';

/** A copy in which each cell has flipped with this chance. With `to`, only flips to that value. */
export function withNoise(
  random: Random,
  shape: Shape,
  pages: Uint8Array,
  chance: number,
  to?: number,
): Uint8Array {
  const noisy = new Uint8Array(pages);
  const gap = () => 1 + Math.floor(Math.log(1 - random.word() / 2 ** 32) / Math.log1p(-chance));
  for (let cell = gap() - 1; ; cell += gap()) {
    const [at, mask] = placeOf(shape, Math.floor(cell / shape.columns), cell % shape.columns);
    if (at >= noisy.length) return noisy;
    if (to !== Number((noisy[at] & mask) > 0)) noisy[at] ^= mask;
  }
}

/** The data pages of each unit that holds a payload of this length. */
export function dataPagesOf({ unit, framing, payloadBits }: Codec, length: number): number[] {
  const count = Math.max(1, Math.ceil(length / unit.payloadBytes));
  const rest = length - (count - 1) * unit.payloadBytes;
  const last = framing === 'frames' ? Math.ceil((8 * (16 + rest)) / payloadBits) : unit.dataPages;
  return [...Array<number>(count - 1).fill(unit.dataPages), last];
}

/** The cells of the data pages that differ, in all and in the worst codeword. */
export function flipsBetween(
  codec: Codec,
  length: number,
  written: Uint8Array,
  read: Uint8Array,
): Corrections {
  const counts = dataPagesOf(codec, length).flatMap((dataPages, index) => {
    const [start, size] = [index * codec.unit.pages * codec.pageBytes, dataPages * codec.pageBytes];
    const codewords = Array<number>(Math.ceil(size / 8192)).fill(0);
    for (let at = 0; at < size; at++) {
      for (let bits = written[start + at] ^ read[start + at]; bits; bits &= bits - 1)
        codewords[(at >> 4) % codewords.length]++;
    }
    return codewords;
  });
  return { correctedCells: counts.reduce((a, b) => a + b), worstCodeword: Math.max(...counts) };
}

/** Erased pages, of which the last may be cut short, read through noise. */
export function noisyPadding(random: Random, codec: Codec, chance: number): Uint8Array {
  const pages = random.pick([1, 2, random.between(1, 2 * codec.unit.pages)]);
  const length = pages * codec.pageBytes + random.pick([0, 0, codec.pageBytes >> 1]);
  return withNoise(random, codec, new Uint8Array(length).fill(random.pick([0, 255])), chance);
}

function inParts(
  random: Random,
  options: object,
  direction: 'encode' | 'decode',
  input: Uint8Array,
) {
  return codeInParts(parseParameters(options), direction, input, {
    partBytes: random.between(1, input.length),
    concurrency: 3,
    run: async (part) => runPart(structuredClone(part)),
  });
}

/** Writes a payload in every way. The pages must be the same, and keep their limits. */
export async function judgeWriting(random: Random, subject: Subject, payload: Uint8Array) {
  const { codec, options } = subject;
  const pages = codec.encode(payload);
  assertWithinLimits(pages, options);
  assert.equal(pages.length, codec.pageCount(payload) * codec.pageBytes);
  const streamed = await collect(codec.encodeStream(random.chunks(payload)));
  assert(sameBytes(streamed, pages), 'The stream wrote other pages');
  const shared = await collect(inParts(random, options, 'encode', payload));
  assert(sameBytes(shared, pages), 'The parts wrote other pages');
  return pages;
}

/** Reads pages through flips at `ber`, in every way. Each must undo and count every flip. */
export async function judgeReading(
  random: Random,
  { codec, options: told }: Subject,
  payload: Uint8Array,
  pages: Uint8Array,
): Promise<void> {
  const isFrames = codec.framing === 'frames';
  const options = isFrames && random.oneIn(3) ? { ...told, scheme: undefined } : told;
  const reader = await createCodec(options);
  const noisy = withNoise(random, codec, pages, Number(options.ber));
  const counts = flipsBetween(codec, payload.length, pages, noisy);
  const report = { scheme: codec.scheme, ...counts };
  assert.deepEqual(reader.repairDetailed(noisy), { pages, ...counts });

  const padding = isFrames && random.oneIn(2) && noisyPadding(random, codec, Number(options.ber));
  const body = padding ? Buffer.concat([noisy, padding]) : noisy;
  const whole = new Uint8Array(payload);
  assert.deepEqual(reader.decodeDetailed(body), { payload: whole, ...report });
  const losses = { lost: [], complete: true, truncated: false, warnings: [] };
  assert.deepEqual(reader.salvage(body), { payload: whole, ...report, ...losses });
  for (const stream of [
    reader.decodeStream(random.chunks(body)),
    inParts(random, options, 'decode', body),
  ]) {
    assert(sameBytes(await collect(stream), payload), 'A stream gave other bytes');
    const { scheme, correctedCells, worstCodeword } = stream.report;
    assert.deepEqual({ scheme, correctedCells, worstCodeword }, report);
  }
}
