// What the planner says of parameters that a scheme, or every scheme, does not serve.

import { expect, onTestFinished, test, vi } from 'vitest';
import { createCodec, type Options, plan } from '../../server/codec/index.js';
import * as instances from '../../server/codec/kernels/instances.js';
import { describeConstraint } from '../../server/codec/model/constraint.js';
import { parseParameters } from '../../server/codec/model/parameters.js';

async function expectToWork(options: Options, change: string) {
  const changed = { ...options, ...Object.fromEntries(new URLSearchParams(change)) };
  await expect(createCodec(changed), change).resolves.toHaveProperty('payloadBits');
}

test.each<[Options, RegExp]>([
  [{ n: 255, epsilon: 0 }, /No page can keep.*odd number of cells.*n=256/],
  [{ n: 3, epsilon: 0 }, /odd number of cells.*n=[46]\./],
  [{ n: 64, p: 0.01 }, /weight exactly 0.*Only the page of all zeros.*p=0.02, or n=100/],
  [{ n: 64, weight: 64 }, /all ones.*weight=63/],
  [{ n: 64, transitions: 40 }, /transitions=\d+, or n=\d+/],
  [{ n: 64, m: 2, epsilon: 0.1 }, /epsilon=0.25, or m=3/],
  [{ n: 16, p: '1/16', scheme: 'rc-bounded-swap' }, /swap indices/],
  [{ n: 6, epsilon: 0, scheme: 'rc-balanced-swap' }, /swap indices/],
  [{ n: 32, p: '3/4', scheme: 'rc-bounded-srt' }, /large enough n/],
  [
    { n: 256, epsilon: 0.1, scheme: 'rc-balanced-srt' },
    /reach far enough past half.*epsilon=0.215, or n=1\d\d\d/,
  ],
  [{ n: 256, m: 32, epsilon: 0.25, scheme: 'subarray-srt' }, /large enough m/],
  [{ n: 64, m: 8, p: '1/2', scheme: 'subarray-antipodal' }, /m=33/],
  [{ n: 64, p: '1/4', scheme: 'rc-flip' }, /p ≥ 1\/2.*p=0.5/],
  [{ n: 64, p: '1/4', scheme: 'rc-antipodal' }, /p ≥ 1\/2.*p=0.5/],
  [{ n: 48, transitions: 16 }, /Some pages keep these limits, but no scheme.*transitions=15/],
  [{ n: 16, m: 4, epsilon: 0 }, /Some pages keep these limits, but no scheme/],
  [{ rows: 33, columns: 64, epsilon: 0 }, /a column has an odd number.*rows=34/],
  [{ rows: 64, columns: 33, epsilon: 0 }, /a row has an odd number.*columns=34/],
  [{ rows: 33, columns: 65, epsilon: 0 }, /rows=34&columns=66/],
  [{ rows: 16, columns: 256, p: 0.05 }, /all zeros.*p=0.063, or rows=20/],
  [{ rows: 256, columns: 16, transitions: 4 }, /no scheme here reaches.*transitions=\d/],
  [{ rows: 20, columns: 64, m: 3, p: 0.1 }, /all zeros.*p=0.12, or m=4/],
  [{ n: 32, p: '1/8', ber: 0.02 }, /correct=\d+\. .*without parity.*ber=\de-\d/],
  [{ n: 16, epsilon: 0, correct: 40 }, /without parity.*correct=\d, or /],
  [{ n: 64, m: 2, p: '1/4', ber: 0.02 }, /without parity/],
  [{ n: 8, weight: 1, correct: 1 }, /no room for any.*n=\d/],
  [{ n: 64, transitions: 40, ber: 1e-4 }, /no scheme here reaches.*transitions=\d+/],
])('%j gets the reason, and parameters that work', async (options, reason) => {
  const error = await createCodec(options).catch((each) => each);
  expect(error.code).toBe('no-scheme');
  expect(error.message).toMatch(reason);
  expect((await plan(options)).chosen).toBeNull();
  const [, changes] = /The nearest that work: (.*)\.$/.exec(error.message) ?? [];
  for (const change of changes.split(', or ')) await expectToWork(options, change);
});

test.each<[Options, string, RegExp]>([
  [{ rows: 32, columns: 64, p: 0.5 }, 'shape', /only square pages. rc-fill serves these/],
  [{ n: 64, p: 0.5, ber: 1e-4 }, 'parity', /cannot hold parity. rc-fill serves these/],
  [{ rows: 8, columns: 9, p: 0.01 }, 'shape', /rc-fill serves rectangles, though not under/],
  [{ n: 64, weight: 3 }, 'other-limits', /needs p without m/],
  [{ n: 64, p: 0.25 }, 'limits', /needs p ≥ 1\/2/],
])('at %j, rc-flip is unavailable for its %s', async (limits, cause, reason) => {
  const options = { ...limits, scheme: 'rc-flip' } as const;
  expect((await plan(options)).schemes).toEqual([
    { id: 'rc-flip', available: false, cause, reason: expect.stringMatching(reason) },
  ]);
  await expect(createCodec(options)).rejects.toThrow(reason);
});

test('limits that cross are not described as a range', () => {
  const { constraint } = parseParameters({ n: 15, epsilon: 0 });
  expect(describeConstraint(constraint)).toContain('weight strictly between 7 and 8');
});

test.each<Options>([
  { n: 4096, m: 4096, p: '0.0000001', scheme: 'subarray-fill' },
  { n: 4000, m: 3000, p: '0.0000002', scheme: 'subarray-fill' },
])('the search at %j measures four times at most, and none when repeated', async (options) => {
  // Measuring such pages is what takes the time, so here they are said to carry nothing.
  const measured = vi
    .spyOn(instances, 'withScratch')
    .mockReturnValue({ payloadBits: 0, isServed: false, failedTrials: 0 });
  onTestFinished(() => measured.mockRestore());
  await expect(createCodec(options)).rejects.toThrow('For example');
  expect(measured.mock.calls.length).toBeLessThanOrEqual(4);
  measured.mockClear();
  await expect(createCodec(options)).rejects.toThrow('For example');
  expect(measured).not.toHaveBeenCalled();
});

test('a search that runs out of budget still suggests something that works, and is near', async () => {
  const options = { n: 4096, m: 4096, p: '0.0000001' };
  const { message } = await createCodec(options).catch((error) => error);
  const [, p] = / that work: p=([\d.]*\d)/.exec(message) ?? [];
  expect(Number(p)).toBeLessThan(0.001);
  await expectToWork(options, `p=${p}`);
});

test('a scheme for other limits says what it takes', async () => {
  await expect(createCodec({ n: 64, p: 0.5, scheme: 'subarray-fill' })).rejects.toThrow(
    /p or epsilon with m/,
  );
  await expect(createCodec({ n: 64, epsilon: 0.1, scheme: 'rc-flip' })).rejects.toThrow(
    /needs p without m/,
  );
});

test('limits on weight and on transitions with the same numbers stay apart', async () => {
  expect((await plan({ n: 4, epsilon: 0.25 })).limits).toEqual({ min: 1, max: 3 });
  const { limits, schemes } = await plan({ n: 4, transitions: 1 });
  expect(limits).toEqual({ min: 1, max: 3 });
  expect(schemes.filter(({ id, available }) => available && id !== 'rc-transitions')).toEqual([]);
});

test('blocks need a whole byte', async () => {
  const options = { n: 3, p: '1/2', scheme: 'rc-flip', framing: 'blocks' } as const;
  await expect(createCodec(options)).rejects.toMatchObject({ code: 'no-scheme' });
});
