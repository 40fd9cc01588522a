// The tests of `rc-steer` that run both on the release build and on the checked build.

import { describe, expect, test } from 'vitest';
import { type Codec, createCodec, EvengridError, type Options } from '../../server/codec/index.js';
import { markParityCells, parseParameters } from '../../server/codec/internal.js';
import { packPage, unpackPages } from '../support/checker.js';
import {
  bytesOf,
  craftDigits,
  leadOf,
  PATTERNS,
  randomBytes,
  randomCells,
  whiteningWord,
} from '../support/payloads.js';
import { roundTrip } from '../support/round-trip.js';
import { fillPlainly } from './plain-steering.js';

const open = (options: Options, framing: 'bits' | 'blocks') =>
  createCodec({ ...options, scheme: 'rc-steer', framing });

const digitsOf = (bits: number[]) => Uint8Array.from(bits, (bit) => 48 + bit);
const bitsOf = (value: bigint, count: number) =>
  Array.from({ length: count }, (_, index) => Number((value >> BigInt(index)) & 1n));

function whitening(seed: bigint, bits: number): number[] {
  const words = Array.from({ length: Math.ceil(bits / 64) }, (_, at) => whiteningWord(seed, at));
  return words.flatMap((word) => bitsOf(word, 64)).slice(0, bits);
}

function streamOf(codec: Codec, payload: number[], seed = leadOf(codec).seed): number[] {
  const { leadBits } = leadOf(codec);
  const mask = whitening(seed, leadBits + payload.length);
  return [...bitsOf(seed, leadBits), ...payload.map((bit, at) => bit ^ mask[leadBits + at])];
}

const neededBits = (codec: Codec) => leadOf(codec).leadBits + codec.payloadBits;

/** Tries the fixed seeds one after another, until a page holds the payload. */
function encodePlainly(
  codec: Codec,
  options: Options,
  digits: Uint8Array,
  reserved?: Parameters<typeof fillPlainly>[2],
) {
  const payload = Array.from(digits, (digit) => digit - 48);
  for (let retries = 0; ; retries++) {
    const seed = BigInt.asUintN(leadOf(codec).leadBits, whiteningWord(0n, retries));
    const filled = fillPlainly(options, streamOf(codec, payload, seed), reserved);
    if (filled && filled.absorbed >= neededBits(codec))
      return { page: packPage(filled.cells), retries };
  }
}

/** One of each path through the kernel: with and without minimums, padding and reserved cells. */
const CODES: Options[] = [
  { n: 32, p: '1/4' },
  { n: 21, p: '1/2' },
  { rows: 20, columns: 140, p: '1/5' },
  { n: 27, weight: 9 },
  { n: 24, weight: 22 },
  { n: 33, epsilon: '0.05' },
  { rows: 16, columns: 72, epsilon: '0.15' },
  { rows: 70, columns: 5, p: '0.4' },
  { n: 40, p: '1/4', correct: 6 },
  { n: 40, epsilon: '0.2', correct: 6 },
  { n: 40, epsilon: '0', correct: 3 },
];

function testCode(options: Options): void {
  test('writes the pages and has the size that the format gives', async () => {
    const codec = await open(options, 'bits');
    const mask = options.correct && markParityCells(parseParameters(options));
    const inSquares = options.epsilon === '0';
    const reserved = mask ? { cells: unpackPages(mask, options)[0], inSquares } : undefined;

    const absorbed = [];
    for (let trial = 1n; absorbed.length < 16; trial++) {
      const filled = fillPlainly(options, whitening(trial, codec.rows * codec.columns), reserved);
      if (filled) absorbed.push(filled.absorbed);
    }
    expect(neededBits(codec)).toBe(Math.min(...absorbed));

    for (let sample = 0; sample < 8; sample++) {
      const digits = digitsOf(randomCells(codec.payloadBits, sample));
      const expected = encodePlainly(codec, options, digits, reserved);
      const { pages, retries } = codec.encodeDetailed(digits);
      expect(retries).toBe(expected.retries);
      expect(pages.map((byte, at) => byte & ~(mask ? mask[at] : 0))).toEqual(expected.page);
      expect(codec.decode(pages)).toEqual(digits);
    }
  });

  test('writes the same page in every lane and batch, also beside pages that retry', async () => {
    const codec = await open(options, 'blocks');
    const blocks: Uint8Array[] = [];
    for (let seed = 0; blocks.length < 37; seed++) {
      const block = randomBytes(codec.payloadBits >> 3, seed);
      // Every twelfth block is one on which the first seed fails.
      if (blocks.length % 12 < 11 || codec.encodeDetailed(block).retries) blocks.push(block);
      expect(seed).toBeLessThan(5000);
    }
    const alone = blocks.map((block) => codec.encode(block));

    for (let first = 0; first < 17; first++) {
      const pages = roundTrip(codec, options, Buffer.concat(blocks.slice(first)));
      const expected = Buffer.concat(alone.slice(first));
      expect(expected.equals(pages), `from block ${first}`).toBe(true);
    }
  });

  test('takes payloads that are crafted to their last bit', async () => {
    const codec = await open(options, 'bits');
    for (const pattern of Object.values(PATTERNS)) {
      const digits = craftDigits(codec, pattern);
      expect(codec.decode(roundTrip(codec, options, digits))).toEqual(digits);
    }
  });
}

function testCoder(options: Options): void {
  test('goes on from a range of 1', async () => {
    const codec = await open(options, 'bits');
    let reached = 0;
    for (let seed = 0; seed < 200 && reached < 3; seed++) {
      const payload = randomCells(codec.payloadBits, seed);
      const filled = fillPlainly(options, streamOf(codec, payload));
      if (filled?.smallestRange !== 1 || filled.absorbed < neededBits(codec)) continue;
      expect(roundTrip(codec, options, digitsOf(payload))).toEqual(packPage(filled.cells));
      reached++;
    }
    expect(reached).toBe(3);
  });

  test('carries through the whole payload', async () => {
    const codec = await open(options, 'bits');
    const { leadBits } = leadOf(codec);
    // After a byte, the stream is zeros. An interval that starts just below it has ones there, so
    // the decoder's last addition must carry through them all.
    let carried = 0;
    for (let byte = 0n; byte < 256 && carried < 3; byte++) {
      const start = bitsOf(byte, 8);
      const digits = craftDigits(codec, (index) => start[index - leadBits] ?? 0);
      const payload = Array.from(digits, (digit) => digit - 48);
      const filled = fillPlainly(options, streamOf(codec, payload));
      if (!filled?.offset || filled.absorbed < neededBits(codec)) continue;
      expect(roundTrip(codec, options, digits)).toEqual(packPage(filled.cells));
      carried++;
    }
    expect(carried).toBe(3);
  });

  test('names a damaged page in any lane', async () => {
    const codec = await open(options, 'blocks');
    const pages = codec.encode(bytesOf(17 * (codec.payloadBits >> 3), (index) => index & 1));
    const pageBytes = pages.length / 17;
    for (let page = 0; page < 17; page++) {
      const damaged = pages
        .slice()
        .fill(page & 1 ? 0 : 0xff, page * pageBytes, (page + 1) * pageBytes);
      expect(() => codec.decode(damaged)).toThrow(
        expect.objectContaining({ code: 'damaged-pages', firstPage: page }),
      );
    }
  });
}

async function testSeedOrder(options: Options): Promise<void> {
  const codec = await open(options, 'bits');
  // Some payloads for each number of retries, up to more than are tried at once.
  const payloads: Uint8Array[] = [];
  for (let sample = 0; payloads.length < 12; sample++) {
    const digits = digitsOf(randomCells(codec.payloadBits, sample));
    if (codec.encodeDetailed(digits).retries >= payloads.length % 4) payloads.push(digits);
    expect(sample).toBeLessThan(20_000);
  }
  const expected = payloads.map((digits) => encodePlainly(codec, options, digits));

  for (let count = 1; count <= payloads.length; count++) {
    const { pages, retries } = codec.encodeDetailed(Buffer.concat(payloads.slice(-count)));
    const last = expected.slice(-count);
    expect(Buffer.from(pages)).toEqual(Buffer.concat(last.map(({ page }) => page)));
    expect(retries).toBe(last.reduce((sum, page) => sum + page.retries, 0));
  }
}

async function testEveryPage(options: Options): Promise<void> {
  const codec = await open(options, 'bits');
  const written = new Map<string, string>();
  for (let seed = 0n; seed < 2 ** leadOf(codec).leadBits; seed++) {
    for (let value = 0n; value < 2 ** codec.payloadBits; value++) {
      const payload = bitsOf(value, codec.payloadBits);
      const filled = fillPlainly(options, streamOf(codec, payload, seed));
      if (!filled || filled.absorbed < neededBits(codec)) continue;
      written.set(packPage(filled.cells).join(), digitsOf(payload).join());
    }
  }

  const decoded = new Map<string, string>();
  for (let cells = 0; cells < 1 << 12; cells++) {
    const page = Uint8Array.of(cells << 4, cells & 0xf0, (cells >> 4) & 0xf0);
    try {
      decoded.set(page.join(), codec.decode(page).join());
    } catch (error) {
      if (!(error instanceof EvengridError) || error.code !== 'damaged-pages') throw error;
    }
  }
  expect(written.size).toBeGreaterThan(50);
  expect(Object.fromEntries(decoded)).toEqual(Object.fromEntries(written));
}

export function testSteering(): void {
  describe.each(CODES)('at %j', testCode);

  describe.each<Options>([
    { n: 32, p: '1/4' },
    { n: 32, weight: 8 },
  ])('the coder at %j', testCoder);

  test.each<Options>([
    { n: 17, p: '1/4' },
    { n: 16, epsilon: '0.1' },
  ])('a few pages at %j each take the first seed that works', testSeedOrder);

  test.each<Options>([
    { rows: 3, columns: 4, p: '3/4' },
    { rows: 3, columns: 4, epsilon: '1/4' },
  ])('of all pages at %j, it decodes exactly those that some seed writes', testEveryPage);
}
