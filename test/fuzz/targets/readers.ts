import assert from 'node:assert/strict';
import { readPages, readPageStream, writePages } from '../../../server/codec/index.js';
import { packPage, unpackPages } from '../../support/checker.js';
import { randomSide } from '../codes.js';
import { mutate } from '../mutation.js';
import { assertSameOutcome, attempt, collect, sameBytes } from '../outcomes.js';
import { spell } from '../spellings.js';
import type { Target } from './target.js';

/** Well-formed input gives its pages. Any other gives whole pages or an error, streamed or not. */
export const readers: Target = async (random, note) => {
  const [format, n] = [random.pick(['text', 'pbm'] as const), randomSide(random, 600)];
  note({ format, n });
  const pageBytes = n * Math.ceil(n / 8);
  const count = random.between(1, random.oneIn(20) ? Math.ceil(20_000 / pageBytes) : 2);
  const clean = (bytes: Uint8Array) => Buffer.concat(unpackPages(bytes, n).map(packPage));
  const pages = clean(random.bytes(count * pageBytes));
  const input = random.oneIn(4)
    ? await writePages(format, pages, n)
    : spell(random, format, pages, n);
  assert(sameBytes(await readPages(format, input, n), pages), 'The reader gave other pages');

  const mutant = random.oneIn(20) ? random.bytes(random.below(200)) : mutate(random, input);
  const outcome = await attempt(() => readPages(format, mutant, n), 'invalid-body');
  const stream = () => collect(readPageStream(format, random.chunks(mutant), n));
  assertSameOutcome(outcome, await attempt(stream, 'invalid-body'));
  if (outcome.value) assert.equal(outcome.value.length % pageBytes, 0);
  return outcome.error?.code ?? 'pages';
};
