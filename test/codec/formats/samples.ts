import fc from 'fast-check';
import { expect } from 'vitest';
import type { ByteSource, Shape } from '../../../server/codec/index.js';
import {
  loadKernels,
  parseParameters,
  type ReadingStatement,
  readReadings,
  readReadingStream,
} from '../../../server/codec/internal.js';
import { packPage } from '../../support/checker.js';
import { randomBytes } from '../../support/payloads.js';

/** A page as rows of 0 and 1. */
export type Matrix = number[][];

export function pack(matrices: Matrix[]): Uint8Array {
  return new Uint8Array(Buffer.concat(matrices.map(packPage)));
}

export function matricesOf(size: number | Shape, count: number, seed = 1): Matrix[] {
  const { rows, columns } = typeof size === 'number' ? { rows: size, columns: size } : size;
  const bytes = randomBytes(count * rows * columns, seed);
  let next = 0;
  const times = <T>(length: number, make: () => T) => Array.from({ length }, make);
  return times(count, () => times(rows, () => times(columns, () => bytes[next++] & 1)));
}

export const anyPages = fc
  .record({ n: fc.integer({ min: 2, max: 40 }), count: fc.nat(4), seed: fc.nat() })
  .map(({ n, count, seed }) => ({ n, matrices: matricesOf(n, count, seed) }));

/** Text pages in the written form, or with rows spelled another way. */
export function spell(matrices: Matrix[], line = (row: number[]) => row.join('')): string {
  return matrices.map((matrix) => matrix.map((row) => `${line(row)}\n`).join('')).join('\n');
}

export function identity(n: number): Matrix {
  return Array.from({ length: n }, (_, y) => Array.from({ length: n }, (_, x) => Number(x === y)));
}

export function* inChunks(bytes: Uint8Array, size: number) {
  for (let start = 0; start < bytes.length; start += size)
    yield bytes.subarray(start, start + size);
}

export async function gather(chunks: ByteSource): Promise<Buffer> {
  const parts = [];
  for await (const chunk of chunks) parts.push(chunk);
  return Buffer.concat(parts);
}

/** The readings or the error, which must be the same at once and from a stream. */
export async function readingsIn(
  file: string | Uint8Array,
  shape: Shape,
  stated: Omit<ReadingStatement, 'parameters'> = {},
) {
  await loadKernels();
  const input = typeof file === 'string' ? utf8(file) : file;
  const statement = { parameters: parseParameters({ ...shape, p: 1 }), ...stated };
  const attempt = async (streamed: boolean) => {
    const { values, format } = streamed
      ? await readReadingStream(inChunks(input, 333), statement)
      : readReadings(input, statement);
    const bytes = await gather(values instanceof Uint8Array ? [values] : values);
    return {
      format,
      values: Array.from({ length: bytes.length / 4 }, (_, at) => bytes.readFloatLE(4 * at)),
    };
  };
  const result = await attempt(false).catch((error: unknown) => error);
  expect(await attempt(true).catch((error: unknown) => error)).toEqual(result);
  return result;
}

export const utf8 = (text: string) => new TextEncoder().encode(text);
export const utf16le = (text: string) => Buffer.from(text, 'utf16le');
export const utf16be = (text: string) => utf16le(text).swap16();

/** Matches the error for a bad body whose message holds these words. */
export function refusal(words: string) {
  return expect.objectContaining({ code: 'invalid-body', message: expect.stringContaining(words) });
}
