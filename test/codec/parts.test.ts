import { describe, expect, test } from 'vitest';
import { createCodec, type Options } from '../../server/codec/index.js';
import { codeInParts, parseParameters, type Part, runPart } from '../../server/codec/internal.js';
import { openFraming } from '../../server/codec/framing/table.js';
import { DAMAGE_NAMES } from '../fuzz/damage.js';
import { damage, messageOf, type Pair } from '../fuzz/messages.js';
import { assertSameOutcome, attempt, collect } from '../fuzz/outcomes.js';
import { Random } from '../fuzz/random.js';
import { randomBytes } from '../support/payloads.js';

const BALANCED = { n: 64, epsilon: '0.1' };
const FILL = { ...BALANCED, scheme: 'rc-fill' } as const;

/** Runs parts as threads would: on transferred copies, and finishing in any order. */
function threads(random: Random) {
  const counts = { parts: 0, running: 0, peak: 0 };
  async function run(part: Part) {
    counts.parts++;
    counts.peak = Math.max(counts.peak, ++counts.running);
    const copy = structuredClone(part, { transfer: [part.input.buffer] });
    for (let turns = random.below(3); turns >= 0; turns--) await new Promise(setImmediate);
    const result = runPart(copy);
    counts.running--;
    return structuredClone(result, { transfer: [result.input.buffer, result.output.buffer] });
  }
  return { counts, partBytes: 20_000, concurrency: 3, run };
}

describe.each<[Options, Options]>([
  [BALANCED, BALANCED],
  [{ ...BALANCED, scheme: 'rc-balanced-swap' }, BALANCED],
  [
    { ...FILL, correct: 3 },
    { ...FILL, correct: 3 },
  ],
  ...(['sectors', 'blocks', 'bits'] as const).map((framing): [Options, Options] => {
    return [
      { ...FILL, framing },
      { ...FILL, framing },
    ];
  }),
])('in parts, pages written with %j and read with %j', async (writing, reading) => {
  const [writer, reader] = [await createCodec(writing), await createCodec(reading)];
  const random = new Random(17);
  const isText = writer.framing === 'bits';
  const unit = writer.sectorBytes ?? writer.payloadBits >> (isText ? 0 : 3);
  const pair = [1, 2].map((seed) => {
    const bytes = randomBytes(unit * (isText ? 30 : 130), seed);
    return messageOf(writer, isText ? bytes.map((byte) => 48 + (byte & 1)) : bytes);
  }) as Pair;
  const { payload } = pair[0];

  test('are the same, and each part runs once', async () => {
    const sharing = threads(random);
    const stream = codeInParts(parseParameters(writing), 'encode', payload, sharing);
    const { pages, ...facts } = writer.encodeDetailed(payload);
    const chunks: Uint8Array[] = [];
    expect((await collect(stream, chunks)).equals(pages)).toBe(true);
    expect(stream.report).toMatchObject(facts);
    expect(sharing.counts).toMatchObject({ parts: chunks.length, peak: 3 });
  });

  test('give the bytes, the counts and the errors of one thread', async () => {
    const tails = [new Uint8Array(70_001), randomBytes(99), randomBytes(512)];
    const bodies = [
      pair[0].pages,
      [],
      [randomBytes(70_001)],
      ...tails.map((tail) => [...pair[0].pages, tail]),
      ...tails.map((tail) => [...pair[0].pages, new Uint8Array(512 * 99).fill(255), tail]),
      ...DAMAGE_NAMES.map((name) => damage(random, writer, pair, name) ?? []),
    ].map((pages) => Buffer.concat(pages));
    const codes = ['damaged-pages', 'invalid-body'] as const;
    for (const body of bodies) {
      const inParts = (input: Parameters<typeof codeInParts>[2]) => {
        return codeInParts(parseParameters(reading), 'decode', input, threads(random));
      };
      const stream = inParts(body);
      const shared = await attempt(() => collect(stream), ...codes);
      assertSameOutcome(shared, await attempt(() => reader.decode(body), ...codes));
      const alone = await attempt(() => reader.decodeDetailed(body), ...codes);
      expect({ ...shared.error }).toEqual({ ...alone.error });
      if (alone.value) expect(stream.report.correctedCells).toBe(alone.value.correctedCells);

      const [one, many]: Uint8Array[][] = [[], []];
      assertSameOutcome(
        await attempt(() => collect(reader.decodeStream([body]), one), ...codes),
        await attempt(() => collect(inParts(random.chunks(body)), many), ...codes),
      );
      expect(Buffer.concat(one).equals(Buffer.concat(many))).toBe(true);
    }
  });
});

test('a thread that fails, fails the call and closes its source', async () => {
  await createCodec(FILL);
  const source = [randomBytes(50_000), randomBytes(500_000)].values();
  let isClosed = false;
  const chunks = (function* () {
    try {
      yield* source;
    } finally {
      isClosed = true;
    }
  })();
  const sharing = { ...threads(new Random(1)), run: () => Promise.reject(new Error('It died')) };
  const stream = codeInParts(parseParameters(FILL), 'encode', chunks, sharing);
  await expect(collect(stream)).rejects.toThrow('It died');
  expect(isClosed).toBe(true);
});

test.each<[Options, Options]>([
  [{ ...BALANCED, scheme: 'rc-balanced-swap' }, BALANCED],
  [
    { ...FILL, framing: 'sectors', sector: 1000 },
    { ...FILL, framing: 'sectors', sector: 1000 },
  ],
])('the start of pages written with %j is recognised with %j', async (writing, reading) => {
  const pages = (await createCodec(writing)).encode(randomBytes(100_000));
  const framing = openFraming(parseParameters(reading));
  expect(framing.startsWithUnit?.(pages.subarray(0, framing.firstUnitBytes()))).toBe(true);
  for (const other of [pages.subarray(512), pages.subarray(0, 700), new Uint8Array(0)]) {
    expect(framing.startsWithUnit?.(other)).toBe(false);
  }
});
