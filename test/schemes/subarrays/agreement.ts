import { expect } from 'vitest';
import { type Codec, createCodec, type Options } from '../../../server/codec/index.js';
import { parseParameters } from '../../../server/codec/model/parameters.js';
import { schemeById } from '../../../server/codec/model/schemes.js';
import { parityCellsOf, sizingOf } from '../../../server/codec/planning/sizing.js';
import { type Bits, bytesOf, range, reader, valueOf, width } from '../../reference/conventions.js';
import { rankedWords } from '../../reference/ranking.js';
import {
  assertWithinLimits,
  type Cells,
  limitsOf,
  packPage,
  shapeOf,
  unpackPages,
} from '../../support/checker.js';
import { randomBytes, whiteningWord } from '../../support/payloads.js';
import { roundTrip } from '../../support/round-trip.js';
import { type Geometry, parityPattern, sourceOf } from './model.js';

export interface Subject {
  options: Options;
  codec: Codec;
  geometry: Geometry;
  sourceWeight: number;
}

/** `subarray-fill` under `framing=blocks`, if a page holds a byte. */
export async function open(options: Options): Promise<Subject | undefined> {
  const { min, max } = limitsOf(options);
  const { constraint, parity } = parseParameters(options);
  const { correct } = parity;
  // A whole plan would also search for the nearest parameters of every scheme that does not serve.
  const { payloadBits, sourceWeight } = sizingOf(schemeById('subarray-fill'), constraint, correct);
  if (payloadBits < 8) return;
  const parityCells = parityCellsOf(constraint, correct);
  return {
    options,
    codec: await createCodec({ ...options, scheme: 'subarray-fill', framing: 'blocks' }),
    geometry: { ...shapeOf(options), m: Number(options.m), min, max, parityCells },
    sourceWeight,
  };
}

function streamOf(page: Cells, { geometry, sourceWeight }: Subject): Bits {
  const source = sourceOf(page, geometry);
  if (sourceWeight === 0) return source;
  const blockCells = geometry.rows * geometry.columns > 4096 ? 256 : 64;
  const words = rankedWords(sourceWeight);
  const take = reader(source);
  const blocks = range(Math.floor(source.length / blockCells));
  return blocks.flatMap(() => words.rankOf(take(blockCells), sourceWeight));
}

function blockOf(page: Cells, subject: Subject): Uint8Array {
  const lead = width(subject.geometry.rows) + width(subject.geometry.columns) + 2;
  const stream = streamOf(page, subject).slice(0, lead + subject.codec.payloadBits);
  const seed = BigInt(valueOf(stream.slice(0, lead)));
  const words = range(Math.ceil(stream.length / 64)).map((index) => whiteningWord(seed, index));
  const whitening = new Uint8Array(BigUint64Array.from(words).buffer);
  return bytesOf(stream.map((bit, at) => bit ^ ((whitening[at >> 3] >> (at & 7)) & 1)).slice(lead));
}

/** Codes random blocks in one batch and one by one, and has the model read the last page. */
export function expectAgreement(subject: Subject, pageCount: number): void {
  const { options, codec, geometry } = subject;
  const blockBytes = codec.payloadBits >> 3;
  const payload = randomBytes(pageCount * blockBytes, pageCount);
  const blocks = range(pageCount).map((i) => payload.slice(i * blockBytes, (i + 1) * blockBytes));
  const together = roundTrip(codec, options, payload);
  const alone = blocks.map((block) => codec.encode(block));
  expect(Buffer.concat(alone).equals(together)).toBe(true);
  expect(Buffer.concat(alone.map((page) => codec.decode(page))).equals(payload)).toBe(true);

  const [page] = unpackPages(alone[pageCount - 1], options);
  expect(Buffer.from(blockOf(page, subject)).equals(blocks[pageCount - 1])).toBe(true);

  // The page keeps its limits whatever its parity is, so also with none but zeros, or ones.
  const pattern = parityPattern(geometry);
  for (const value of geometry.parityCells ? [0, 1] : []) {
    const cells = page.map((row, i) =>
      row.map((cell, j) => (pattern[i % geometry.m][j] ? value : cell)),
    );
    assertWithinLimits(packPage(cells), options);
  }
}
