import { expect, test } from 'vitest';
import { createCodec, type Options, plan } from '../../server/codec/index.js';
import { randomBytes } from '../support/payloads.js';

test.each<[Options, number, number]>([
  [{ n: 100, p: 0.29 }, 0, 29],
  [{ n: '100', p: '.29' }, 0, 29],
  [{ n: 100, p: '29e-2' }, 0, 29],
  [{ n: 100, p: '0.28999999999999999999' }, 0, 28],
  [{ n: 99, p: '1/3' }, 0, 33],
  [{ n: 10, p: 1 }, 0, 10],
  [{ n: 64, p: 1e-7 }, 0, 0],
  [{ n: 100, epsilon: 0.07 }, 43, 57],
  [{ n: 255, epsilon: '0.1' }, 102, 153],
  [{ n: 9, epsilon: 0 }, 5, 4],
  [{ n: 16, m: 10, epsilon: '1/2' }, 0, 100],
  [{ n: 16, weight: 3 }, 3, 3],
  [{ n: 16, transitions: 3 }, 3, 15],
])('%j allows %i to %i', async (options, min, max) => {
  expect((await plan(options)).limits).toEqual({ min, max });
});

test.each<[unknown, string, RegExp]>([
  [undefined, 'n', /must be an object/],
  [{ p: 0.5 }, 'n', /integer from 2 to 4096, but it is missing/],
  [{ n: 1, p: 0.5 }, 'n', /2 to 4096/],
  [{ n: 4097, p: 0.5 }, 'n', /2 to 4096/],
  [{ n: 8.5, p: 0.5 }, 'n', /"8.5"/],
  [{ n: Infinity, p: 0.5 }, 'n', /"Infinity"/],
  [{ n: '0x10', p: 0.5 }, 'n', /"0x10"/],
  [{ n: null, p: 0.5 }, 'n', /null/],
  [{ n: ['8', '8'], p: 0.5 }, 'n', /more than once/],
  [{ n: 8 }, 'p', /exactly one of p, epsilon, weight, transitions; none/],
  [{ n: 8, p: 0.5, weight: 1 }, 'weight', /both p and weight/],
  [{ n: 8, p: '' }, 'p', /empty/],
  [{ n: 8, p: 0 }, 'p', /above 0 and at most 1/],
  [{ n: 8, p: '1/0' }, 'p', /"1\/0"/],
  [{ n: 8, p: '.' }, 'p', /decimal or a fraction/],
  [{ n: 8, p: '1e999999999' }, 'p', /decimal or a fraction/],
  [{ n: 8, p: NaN }, 'p', /"NaN"/],
  [{ n: 8, epsilon: -0.1 }, 'epsilon', /from 0 to 1\/2/],
  [{ n: 8, epsilon: '0.51' }, 'epsilon', /from 0 to 1\/2/],
  [{ n: 8, weight: 9 }, 'weight', /from 0 to 8/],
  [{ n: 8, transitions: 8 }, 'transitions', /from 0 to 7/],
  [{ n: 8, m: 9, p: 0.5 }, 'm', /from 2 to 8/],
  [{ n: 8, m: 2, weight: 1 }, 'm', /goes with p or epsilon/],
  [{ n: 8, p: 0.5, scheme: 'best' }, 'scheme', /one of rc-bounded-swap, /],
  [{ n: 8, p: 0.5, framing: 'raw' }, 'framing', /one of frames, blocks, bits/],
  [{ n: 8, p: 0.5, framing: 'blocks' }, 'scheme', /needs scheme/],
  [{ n: 8, p: 0.5, 'eps\n\u202e': 1 }, 'eps\n\u202e', /Unknown parameter "eps\\n\\u202e"/],
])('%j is refused for %s', async (options, parameter, message) => {
  const error = await createCodec(options as Options).catch((each) => each);
  expect(error).toMatchObject({ name: 'EvengridError', code: 'invalid-parameter', parameter });
  expect(error.message).toMatch(message);
});

test.each<[Options, Options]>([
  [
    { n: 64, p: '1/4' },
    { n: 64, p: 0.26 },
  ],
  [
    { n: 64, epsilon: 0 },
    { n: 64, weight: 32 },
  ],
  [
    { n: 64, p: 1 },
    { n: 64, epsilon: 0.5 },
  ],
])('%j and %j have the same limits, so the same code', async (first, second) => {
  const payload = randomBytes(3000);
  expect((await createCodec(second)).decode((await createCodec(first)).encode(payload))).toEqual(
    payload,
  );
});
