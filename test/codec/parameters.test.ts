import { expect, test } from 'vitest';
import { createCodec, type Options, plan } from '../../server/codec/index.js';
import { parseParameters } from '../../server/codec/model/parameters.js';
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
  [{ n: 8, p: 0.5, framing: 'raw' }, 'framing', /one of frames, sectors, blocks, bits/],
  [{ n: 8, p: 0.5, framing: 'blocks' }, 'scheme', /needs scheme/],
  [{ n: '128x64', p: 0.5 }, 'n', /give rows 128 and columns 64/],
  [{ n: 8, rows: 8, columns: 8, p: 0.5 }, 'n', /either n, or rows and columns/],
  [{ rows: 8, p: 0.5 }, 'columns', /columns is missing. Give both rows and columns, or only n/],
  [{ columns: 8, p: 0.5 }, 'rows', /rows is missing/],
  [{ rows: 8, columns: 4097, p: 0.5 }, 'columns', /2 to 4096/],
  [{ rows: 8, columns: 20, weight: 21 }, 'weight', /from 0 to 20/],
  [{ rows: 8, columns: 20, transitions: 8 }, 'transitions', /from 0 to 7/],
  [{ rows: 20, columns: 8, m: 9, p: 0.5 }, 'm', /from 2 to 8/],
  [{ n: 8, p: 0.5, ber: 0 }, 'ber', /above 0 and at most 0.02/],
  [{ n: 8, p: 0.5, ber: '0.0201' }, 'ber', /above 0 and at most 0.02/],
  [{ n: 8, p: 0.5, correct: 0 }, 'correct', /from 1 to 512/],
  [{ n: 8, p: 0.5, correct: 513 }, 'correct', /from 1 to 512/],
  [{ n: 8, p: 0.5, ber: 1e-3, correct: 2 }, 'correct', /either ber or correct, not both/],
  [{ n: 8, p: 0.5, sector: 512 }, 'sector', /needs framing=sectors, but the framing is frames/],
  [{ n: 8, p: 0.5, framing: 'bits', firstSector: 0 }, 'firstSector', /needs framing=sectors/],
  [{ n: 8, p: 0.5, framing: 'sectors', sector: 0 }, 'sector', /from 1 to 1048576/],
  [{ n: 8, p: 0.5, framing: 'sectors', firstSector: 2 ** 48 }, 'firstSector', /281474976710655/],
  [{ n: 8, p: 0.5, toString: 1 }, 'toString', /Unknown parameter/],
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

test('messages name options as the caller spells them', () => {
  const asFlag = (name: string) => `--${name}`;
  expect(() => parseParameters({ n: '128x64' }, asFlag)).toThrow('--rows 128 and --columns 64');
  expect(() => parseParameters({ n: 1 }, asFlag)).toThrow(/^--n must be/);
});

test('the last sector number is read exactly', () => {
  const options = { n: 8, p: 1, framing: 'sectors', firstSector: '281474976710655' };
  expect(parseParameters(options)).toMatchObject({ sector: undefined, firstSector: 2 ** 48 - 1 });
});

const correctAt = (n: number, ber: string) => parseParameters({ n, p: 1, ber }).parity.correct;

test.each([
  [64, [6, 10, 24, 91]],
  [128, [7, 16, 50, 255]],
  [256, [7, 16, 50, 255]],
])('at n=%i, ber from 1e-5 to 1e-2 stands for correct of %j', (n, corrects) => {
  expect(['1e-5', '1e-4', '1e-3', '1e-2'].map((ber) => correctAt(n, ber))).toEqual(corrects);
});

test('every ber stands for a correct in its range', () => {
  expect(correctAt(4096, '1e-999')).toBe(1);
  expect(correctAt(4096, '0.02')).toBeLessThanOrEqual(512);
});

test.each([2, 3, 7, 16, 33])('at n=%i, ber agrees with the unrounded binomial sum', (n) => {
  const cells = BigInt(n * n);
  for (const oneIn of [50n, 77n, 1000n, 31_623n, 10n ** 6n, 10n ** 9n]) {
    // Of the oneIn^cells equally likely outcomes, `ways` have exactly `flips` flips.
    const outcomes = oneIn ** cells;
    let [flips, ways] = [0n, (oneIn - 1n) ** cells];
    let failing = outcomes - ways;
    while (flips < 1n || failing * 10n ** 15n > outcomes * cells) {
      ways = (ways * (cells - flips)) / (++flips * (oneIn - 1n));
      failing -= ways;
    }
    expect(correctAt(n, `1/${oneIn}`)).toBe(Number(flips));
  }
});
