import assert from 'node:assert/strict';
import { readPages, readPageStream, verify, writePages } from '../../../server/codec/index.js';
import {
  PAGE_FORMATS,
  parseParameters,
  readReadings,
  readReadingStream,
} from '../../../server/codec/internal.js';
import { packPage, unpackPages } from '../../support/checker.js';
import { randomSide } from '../codes.js';
import { mutate } from '../mutation.js';
import { assertSameOutcome, attempt, collect, sameBytes } from '../outcomes.js';
import { spell } from '../spellings.js';
import type { Target } from './target.js';

const FILE_FORMATS = PAGE_FORMATS.filter((format) => format !== 'bytes');
const REFUSALS = ['invalid-body', 'too-large'] as const;

/**
 * Well-formed input gives its pages, as bits and as readings, and is recognised.
 * Any other gives whole pages or an error,
 * and the same one whether it is streamed or not.
 */
export const readers: Target = async (random, note) => {
  const format = random.pick(FILE_FORMATS);
  const shape = { rows: randomSide(random, 600), columns: randomSide(random, 600) };
  note({ format, ...shape });
  const pageBytes = shape.rows * Math.ceil(shape.columns / 8);
  const count = random.between(1, random.oneIn(20) ? Math.ceil(20_000 / pageBytes) : 2);
  const clean = (bytes: Uint8Array) => Buffer.concat(unpackPages(bytes, shape).map(packPage));
  const pages = clean(random.bytes(count * pageBytes));
  const input = random.oneIn(4)
    ? await writePages(format, pages, shape)
    : spell(random, format, pages, shape);
  assert(sameBytes(await readPages(format, input, shape), pages), 'The reader gave other pages');
  const options = { ...shape, epsilon: '0.2' };
  assert.deepEqual(await verify(options, input, 'auto'), await verify(options, pages, 'bytes'));

  const statement = { parameters: parseParameters(options), format };
  const cells = unpackPages(pages, shape).flatMap((page) => page.flatMap((row) => [...row]));
  const floats = new Uint8Array(Float32Array.from(cells).buffer);
  assert(sameBytes(readReadings(input, statement).values, floats), 'The readings are other cells');

  const mutant = random.oneIn(20) ? random.bytes(random.below(200)) : mutate(random, input);
  const outcome = await attempt(() => readPages(format, mutant, shape), ...REFUSALS);
  const stream = () => collect(readPageStream(format, random.chunks(mutant), shape));
  assertSameOutcome(outcome, await attempt(stream, ...REFUSALS));
  if (outcome.value) assert.equal(outcome.value.length % pageBytes, 0);
  assert.deepEqual(
    await attempt(() => verify(options, mutant, 'auto'), ...REFUSALS),
    await attempt(() => verify(options, random.chunks(mutant), 'auto'), ...REFUSALS),
  );
  const readings = await attempt(async () => readReadings(mutant, statement).values, ...REFUSALS);
  const streamReadings = async () =>
    collect((await readReadingStream(random.chunks(mutant), statement)).values);
  assertSameOutcome(readings, await attempt(streamReadings, ...REFUSALS));
  if (readings.value) assert.equal(readings.value.length % (4 * shape.rows * shape.columns), 0);
  return outcome.error?.code ?? 'pages';
};
