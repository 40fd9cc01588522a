// Targets for what a storage controller does: sectors, salvage, and reading through noise.
import assert from 'node:assert/strict';
import { createCodec, listSchemes, type Options, plan } from '../../../server/codec/index.js';
import { FRAMINGS } from '../../../server/codec/model/framings.js';
import { SCHEME_IDS } from '../../../server/codec/model/schemes.js';
import { randomCode, type Subject } from '../codes.js';
import { DAMAGE_NAMES, DAMAGES_IN_PLACE } from '../damage.js';
import { damage, messageOf, randomPair } from '../messages.js';
import { attempt, sameBytes } from '../outcomes.js';
import { affordsFrames, longLength, randomBlock, shortLength } from '../payloads.js';
import type { Random } from '../random.js';
import {
  assertSalvagedInPlace,
  judgeNoise,
  judgeSectors,
  salvageBothWays,
  twoWrites,
} from '../storage.js';
import type { Target } from './target.js';

const MAX_SIDE = 300;

/** Sectors of up to a few pages, numbered from anywhere that leaves room for eight. */
async function randomSectors(random: Random): Promise<Subject> {
  const base = await randomCode(random, random.pick(SCHEME_IDS), 'sectors', MAX_SIDE);
  const sector = random.oneIn(3) ? undefined : random.edgy(1, (base.codec.payloadBits >> 1) + 1);
  const firstSector = random.pick([0, random.word(), 2 ** 32 - 2, 2 ** 47]);
  const options = { ...base.options, sector, firstSector };
  return { options, codec: await createCodec(options) };
}

export const damagedSectors: Target = async (random, note) => {
  const subject = await randomSectors(random);
  note(subject.options);
  const write = () => twoWrites(random, subject.codec, random.between(1, 8));
  const { value: pair } = await attempt(write, 'work-limit');
  if (!pair) return 'work-limit';
  let answer = 'undamaged';
  for (let left = 6; left > 0; left--) {
    const pages = damage(random, subject.codec, pair, random.pick(DAMAGE_NAMES));
    if (pages) answer = (await judgeSectors(subject, pair, pages, random)).error?.code ?? 'bytes';
  }
  return answer;
};

export const salvage: Target = async (random, note) => {
  const { codec, options } = random.oneIn(2)
    ? await randomSectors(random)
    : await randomCode(random, random.pick(SCHEME_IDS), 'frames', MAX_SIDE);
  note(options);
  const isFrames = codec.framing === 'frames';
  const lengthOf = affordsFrames(codec) ? longLength : shortLength;
  const write = () =>
    isFrames
      ? randomPair(random, codec, lengthOf(random, codec))
      : twoWrites(random, codec, random.between(1, 8));
  const { value: pair } = await attempt(write, 'work-limit');
  if (!pair) return 'work-limit';
  const untold = isFrames && random.oneIn(2);
  const reader = untold ? await createCodec({ ...options, scheme: undefined }) : codec;
  let answer = 'undamaged';
  for (let left = 3; left > 0; left--) {
    const name = random.pick(DAMAGE_NAMES);
    const pages = damage(random, codec, pair, name);
    if (!pages) continue;
    const result = await salvageBothWays(random, reader, pages);
    if (DAMAGES_IN_PLACE.includes(name)) assertSalvagedInPlace(codec, pair[0], pages, result);
    if (result?.complete && result.warnings.length === 0) {
      assert(sameBytes(result.payload, reader.decode(Buffer.concat(pages))));
    }
    answer = result ? `${result.complete ? 'complete' : 'partial'}` : 'damaged-pages';
  }
  return answer;
};

async function randomCodeWithParity(random: Random, framing: Options['framing']) {
  const schemes = listSchemes().filter(({ parity }) => parity);
  for (;;) {
    const subject = await randomCode(random, random.pick(schemes).id, framing, MAX_SIDE);
    const { correction } = await plan(subject.options);
    if (correction) return { ...subject, correct: correction.correct };
  }
}

export const noise: Target = async (random, note) => {
  const { codec, options, correct } = await randomCodeWithParity(random, random.pick(FRAMINGS));
  note(options);
  const lengthOf = affordsFrames(codec) && random.oneIn(4) ? longLength : shortLength;
  const payload =
    codec.framing === 'frames'
      ? random.bytes(lengthOf(random, codec))
      : Buffer.concat(
          Array.from({ length: random.between(1, 4) }, () => randomBlock(random, codec)),
        );
  const { value: message } = await attempt(
    () => messageOf(codec, new Uint8Array(payload)),
    'work-limit',
  );
  if (!message) return 'work-limit';
  await judgeNoise(random, codec, correct, message);
  return 'corrected';
};
