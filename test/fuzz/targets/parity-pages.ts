// Units with parity pages: through their rated noise, through worse, and in garbage.
import assert from 'node:assert/strict';
import { type Codec, createCodec } from '../../../server/codec/index.js';
import { SCHEME_IDS } from '../../../server/codec/model/schemes.js';
import { randomUnits } from '../codes.js';
import { DAMAGE_NAMES, DAMAGES_IN_PLACE } from '../damage.js';
import { damage, type Pair, randomPair } from '../messages.js';
import { judgeReading, judgeWriting, withNoise } from '../noise.js';
import { assertSameOutcome, attempt, collect, sameBytes } from '../outcomes.js';
import { patternPage } from '../pages.js';
import { unitsLength } from '../payloads.js';
import type { Random } from '../random.js';
import { assertSalvagedInPlace, assertWritten, salvageBothWays, twoWrites } from '../storage.js';
import type { Target } from './target.js';

const REFUSALS = ['damaged-pages', 'invalid-body'] as const;

/** Decoding gives written bytes or names pages that exist, and the stream and a repair agree. */
async function judgeAnyPages(
  random: Random,
  writer: Codec,
  reader: Codec,
  pair: Pair,
  pages: Uint8Array[],
) {
  const body = Buffer.concat(pages);
  const outcome = await attempt(() => reader.decode(body), ...REFUSALS);
  if (outcome.error?.code === 'invalid-body') {
    assert(writer.sectorBytes && pages.length % writer.unit.pages, outcome.error.message);
    return outcome.error.code;
  }
  const read = () => collect(reader.decodeStream(random.chunks(body)));
  assertSameOutcome(outcome, await attempt(read, ...REFUSALS));
  const repaired = await attempt(() => reader.repair(body), ...REFUSALS);
  if (outcome.error) {
    const { firstPage = NaN, lastPage = NaN, message, damage: kind } = outcome.error;
    assert(firstPage <= lastPage && lastPage < Math.max(1, pages.length), message);
    assert(repaired.error, 'Repair took what decoding refused');
    return String(kind);
  }
  assertWritten(writer, pair, outcome.value);
  const written = writer.encode(outcome.value);
  if (repaired.value) assert(sameBytes(repaired.value, written), 'Repair gave other pages');
  else assert(body.length > written.length && repaired.error.damage === 'erased', repaired.error);
  return 'bytes';
}

export const parityPages: Target = async (random, note) => {
  const subject = await randomUnits(random, random.pick(SCHEME_IDS), random.oneIn(10) ? 700 : 150);
  const { codec, options } = subject;
  const length = unitsLength(random, codec);
  note({ ...options, length });
  const write = () =>
    codec.sectorBytes
      ? twoWrites(random, codec, length / codec.sectorBytes)
      : randomPair(random, codec, length);
  const { value: pair, error } = await attempt(write, 'work-limit');
  // Only a crafted payload may override too many slots.
  assert.doesNotMatch(error?.message ?? '', /parity/);
  if (!pair) return 'work-limit';
  const [{ payload, pages: written }] = pair;
  await judgeReading(random, subject, payload, await judgeWriting(random, subject, payload));

  const untold = !codec.sectorBytes && random.oneIn(3);
  const reader = untold ? await createCodec({ ...options, scheme: undefined }) : codec;
  const chance = Math.min(0.5, Math.max(Number(options.ber), 1e-3) * random.pick([2, 4, 30]));
  const strange = patternPage(random, codec);
  const others = {
    'too much noise': () => written.map((page) => withNoise(random, codec, page, chance)),
    'strange pages': () => written.map((page) => (random.oneIn(3) ? strange : page)),
    garbage: () => written.map((page) => random.bytes(page.length)),
  };
  let answer = 'undamaged';
  for (let left = 4; left > 0; left--) {
    const name = random.oneIn(3) ? undefined : random.pick(DAMAGE_NAMES);
    const [other, spoil] = random.pick(Object.entries(others));
    note({ ...options, length, untold, damage: name ?? other });
    const pages = name ? damage(random, codec, pair, name) : spoil();
    if (!pages) continue;
    answer = await judgeAnyPages(random, codec, reader, pair, pages);
    const result = await salvageBothWays(random, reader, pages);
    if (!name || DAMAGES_IN_PLACE.includes(name))
      assertSalvagedInPlace(codec, pair[0], pages, result);
    if (answer === 'bytes' && pages.length) assert(result?.complete, 'Salvage lost what decodes');
  }
  return answer;
};
