// Measured values in place of bits, under each kind of parity.
import assert from 'node:assert/strict';
import type { Codec, Readings } from '../../../server/codec/index.js';
import { SCHEME_IDS } from '../../../server/codec/model/schemes.js';
import { unpackPages } from '../../support/checker.js';
import { randomParity, randomParityPages, randomUnits } from '../codes.js';
import { type Message, messageOf } from '../messages.js';
import { assertSameOutcome, attempt, collect, sameBytes } from '../outcomes.js';
import { shortLength, unitsLength } from '../payloads.js';
import type { Random } from '../random.js';
import { assertSalvagedInPlace } from '../storage.js';
import type { Target } from './target.js';

const REFUSALS = ['damaged-pages', 'invalid-body'] as const;
const MAX_CELLS = 1 << 20;

/** Instruments. Each keeps the order of levels, which lie near −1 for low and 1 for high. */
const SCALES: Record<string, (levels: Float64Array) => Readings> = {
  plain: (levels) => levels,
  ohms: (levels) => Float32Array.from(levels.map((level) => 1e5 * 30 ** level)),
  siemens: (levels) => levels.map((level) => 1e-9 * 8 ** level),
  negative: (levels) => Float32Array.from(levels.map((level) => level - 500)),
  grey: (levels) => Uint8ClampedArray.from(levels.map((level) => 128 + 110 * level)),
  coarse: (levels) => Int16Array.from(levels.map((level) => Math.round(2 * level))),
  counts: (levels) =>
    BigInt64Array.from(levels, (level) => BigInt(Math.round(1e12 * Math.atan(level)))),
  open: (levels) =>
    levels.map((level) => (level > 1.1 ? Infinity : level < -1.3 ? -Infinity : level)),
};

const ODD_VALUES = [NaN, Infinity, -Infinity, 0, -0, 5e-324, 1e300, -1e300, 3.4e38];

/** Faults of an instrument or a chip, after which the payload may be lost. */
const FAULTS: Record<string, (random: Random, values: Float64Array) => unknown> = {
  'odd values'(random, values) {
    for (let left = 1 + (values.length >> random.below(14)); left > 0; left--)
      values[random.below(values.length)] = random.pick(ODD_VALUES);
  },
  'a run of one value'(random, values) {
    const start = random.edgy(0, values.length);
    values.fill(random.pick(ODD_VALUES), start, random.edgy(start, values.length));
  },
  'one value': (random, values) => values.fill(random.pick(ODD_VALUES)),
  drift: (_, values) => values.set(values.map((value, at) => value + (4 * at) / values.length)),
  garbage: (random, values) => values.set(new Float32Array(random.bytes(4 * values.length).buffer)),
};

/** The sum of three even draws, from −1 to 1. */
const bell = (random: Random) =>
  (random.word() + random.word() + random.word()) / 1.5 / 2 ** 32 - 1;

async function* chunksOf(random: Random, values: Float64Array) {
  for (let at = 0; at < values.length;)
    yield values.subarray(at, (at += random.between(1, values.length)));
}

/** Any readings give the written bytes and pages, or a refusal. */
async function judgeAny(random: Random, codec: Codec, message: Message, values: Float64Array) {
  const outcome = await attempt(() => codec.decodeReadings(values).payload, ...REFUSALS);
  const read = () => collect(codec.decodeReadingStream(chunksOf(random, values)));
  assertSameOutcome(outcome, await attempt(read, ...REFUSALS));
  const { value: salvaged } = await attempt(() => codec.salvageReadings(values), ...REFUSALS);
  assertSalvagedInPlace(codec, message, [], salvaged);
  const { value: repaired } = await attempt(() => codec.repairReadings(values), ...REFUSALS);
  assert.equal(!repaired, !outcome.value, 'Repair and decoding disagree');
  if (!outcome.value || !repaired) return outcome.error?.code ?? '';
  assert(sameBytes(outcome.value, message.payload), 'Wrong bytes');
  assert(sameBytes(repaired.pages, Buffer.concat(message.pages)), 'Repair gave other pages');
  assert(salvaged?.complete, 'Salvage lost what decodes');
  return 'bytes';
}

export const readings: Target = async (random, note) => {
  const parityOf = random.pick([randomParity, randomParityPages]);
  const { codec, options } = await randomUnits(random, random.pick(SCHEME_IDS), 100, parityOf);
  const length = (codec.sectorBytes || random.oneIn(4) ? unitsLength : shortLength)(random, codec);
  const facts = { ...options, length };
  note(facts);
  // A reader makes room for a full unit, and the checked build has less memory than the real one.
  const pageCount = Math.max(codec.maxPageCount(length), codec.unit.pages / 8);
  if (pageCount * codec.rows * codec.columns > MAX_CELLS) return 'skipped';
  const { value: message } = await attempt(
    () => messageOf(codec, random.bytes(length)),
    'work-limit',
  );
  if (!message) return 'work-limit';
  const cells = Buffer.concat(unpackPages(Buffer.concat(message.pages), codec).flat());
  const ones = random.pick(['high', 'low']);
  /** The two levels overlap if their widths add up to more than 2. */
  const measure = (widths: number[]) =>
    Float64Array.from(cells).map(
      (cell) => (!cell === (ones === 'low') ? 1 : -1) + widths[cell] * bell(random),
    );

  const [scale, instrument] = random.pick(Object.entries(SCALES));
  const widths = [0, 1].map(() => random.pick([0, 0.05, 0.3, 0.6]));
  note({ ...facts, scale, widths, ones });
  const { payload, ...report } = codec.decodeReadings(instrument(measure(widths)));
  assert(sameBytes(payload, message.payload), 'Wrong bytes');
  if (report.ones !== ones) {
    // Some schemes read a page and its complement alike, and then either polarity is right.
    const inverted = Buffer.concat(message.pages).map((byte) => ~byte);
    assert(sameBytes(codec.decode(inverted), payload), 'Wrong polarity');
  }

  const [fault, spoil] = random.pick(Object.entries(FAULTS));
  const values = measure([0, 1].map(() => random.pick([0, 0.5, 1.2, 1.6, 3])));
  note({ ...facts, fault });
  if (!random.oneIn(4)) spoil(random, values);
  return judgeAny(random, codec, message, values);
};
