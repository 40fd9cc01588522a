import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createCodec, type Options } from '../../../server/codec/index.js';
import { instantiate, loadKernels, setConstraint } from '../../../server/codec/kernels/module.js';
import { parseParameters } from '../../../server/codec/model/parameters.js';
import { schemeById } from '../../../server/codec/model/schemes.js';
import { randomBytes } from '../../support/payloads.js';
import { roundTrip } from '../../support/round-trip.js';

const between = (min: number, max: number) => fc.noBias(fc.integer({ min, max }));

async function expectServed(options: Options): Promise<void> {
  const codec = await createCodec({ ...options, scheme: 'subarray-fill' });
  roundTrip(codec, options, randomBytes(200));
}

/** Shapes with an m from `minM` to the shorter side, often at either end. */
function subarrays(minSide: number, minM: number): fc.Arbitrary<Options> {
  const side = fc.oneof(
    fc.constant(minSide),
    between(minSide, minSide + 16),
    between(minSide, 200),
  );
  return fc.tuple(side, side).chain(([rows, columns]) => {
    const shorter = Math.min(rows, columns);
    const m = fc.oneof(fc.constantFrom(minM, minM + 1, shorter), between(minM, shorter));
    return m.map((each) => ({ rows, columns, m: each }));
  });
}

const from = (name: string, percent: number, most: number) =>
  fc.oneof(fc.constant(percent), between(percent, most)).map((value) => ({ [name]: value / 100 }));
const ber = fc.constantFrom({ ber: '1e-3' }, { ber: '1e-3' }, { ber: '1e-5' });

test.each<[string, fc.Arbitrary<Options>[]]>([
  ['p from 1/4, on sides from 16', [subarrays(16, 2), from('p', 25, 100)]],
  ['epsilon from 0.1 with m from 4, on sides from 16', [subarrays(16, 4), from('epsilon', 10, 50)]],
  ['p from 1/4 with parity, on sides from 64', [subarrays(64, 2), from('p', 25, 100), ber]],
  ['epsilon from 0.1 with m from 8 and parity', [subarrays(64, 8), from('epsilon', 10, 50), ber]],
])('subarray-fill serves %s', async (_, parts) => {
  const options = fc.tuple(...parts).map((each) => each.reduce((all, one) => ({ ...all, ...one })));
  await fc.assert(fc.asyncProperty(options, expectServed), { seed: 12, numRuns: 40 });
});

test.each<[Options, number]>([
  [{ p: '1/4' }, 8650],
  [{ epsilon: '0.1' }, 13_000],
])('n=128, m=8, ber=1e-3 at %j carries at least %i bits', async (rule, bits) => {
  const codec = await createCodec({ n: 128, m: 8, ber: '1e-3', ...rule });
  expect(codec.payloadBits).toBeGreaterThanOrEqual(bits);
});

test('a code without parity sees none from the code that had its instance before', async () => {
  await loadKernels();
  const kernels = instantiate();
  const measure = (options: Options) => {
    const { constraint, parity } = parseParameters(options);
    const { correct } = parity;
    kernels.reset();
    setConstraint(kernels, constraint, correct);
    kernels.selectScheme(schemeById('subarray-fill').kernel);
    return kernels.measurePayload(false);
  };
  expect(measure({ n: 64, m: 8, epsilon: '0.1', correct: 24 })).toBeGreaterThan(0);
  expect(measure({ n: 128, m: 8, p: '1/4' })).toBe(10_460);
});
