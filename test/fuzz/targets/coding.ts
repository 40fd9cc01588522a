import assert from 'node:assert/strict';
import { createCodec } from '../../../server/codec/index.js';
import { FRAMINGS } from '../../../server/codec/model/framings.js';
import { SCHEME_IDS } from '../../../server/codec/model/schemes.js';
import { roundTrip } from '../../support/round-trip.js';
import { judgePage } from '../any-page.js';
import { randomCode } from '../codes.js';
import { DAMAGE_NAMES } from '../damage.js';
import { damage, judgeDamage, randomPair } from '../messages.js';
import { attempt, collect, sameBytes } from '../outcomes.js';
import { strangePage } from '../pages.js';
import { affordsFrames, longLength, randomBlock, shortLength } from '../payloads.js';
import type { Target } from './target.js';

export const roundTrips: Target = async (random, note) => {
  const { codec, options } = await randomCode(
    random,
    random.pick(SCHEME_IDS),
    random.pick(FRAMINGS),
  );
  note(options);
  const lengthOf = affordsFrames(codec) && random.oneIn(6) ? longLength : shortLength;
  const blocks = { length: random.between(1, codec.pageBytes > 45_000 ? 1 : 4) };
  const payload =
    codec.framing === 'frames'
      ? random.bytes(lengthOf(random, codec))
      : Buffer.concat(Array.from(blocks, () => randomBlock(random, codec)));
  const { value: pages } = await attempt(() => roundTrip(codec, options, payload), 'work-limit');
  if (!pages) return 'work-limit';
  assert.equal(pages.length, codec.pageCount(payload) * codec.pageBytes);
  const streamed = await collect(codec.encodeStream(random.chunks(payload)));
  assert(sameBytes(await collect(codec.decodeStream(random.chunks(streamed))), payload));
  return 'bytes';
};

export const strangePages: Target = async (random, note) => {
  const subject = await randomCode(
    random,
    random.pick(SCHEME_IDS),
    random.pick(['blocks', 'bits']),
  );
  note(subject.options);
  let answer = '';
  for (let left = subject.codec.pageBytes > 5000 ? 1 : 6; left > 0; left--) {
    const { error } = await judgePage(random, subject, await strangePage(random, subject));
    answer = error?.code ?? 'bytes';
  }
  return answer;
};

export const damagedFrames: Target = async (random, note) => {
  const subject = await randomCode(random, random.pick(SCHEME_IDS), 'frames', 600);
  const { codec, options } = subject;
  note(options);
  const readers = [codec, await createCodec({ ...options, scheme: undefined })];
  const length = (affordsFrames(codec) && random.oneIn(4) ? longLength : shortLength)(
    random,
    codec,
  );
  const { value: pair } = await attempt(() => randomPair(random, codec, length), 'work-limit');
  if (!pair) return 'work-limit';
  let answer = 'undamaged';
  for (let left = 6; left > 0; left--) {
    const pages = damage(random, codec, pair, random.pick(DAMAGE_NAMES));
    if (!pages) continue;
    const trial = { subject, reader: random.pick(readers), pair, pages };
    answer = (await judgeDamage(trial, random)).error?.code ?? 'bytes';
  }
  return answer;
};
