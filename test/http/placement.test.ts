import { beforeAll, expect, it } from 'vitest';
import { loadKernels, openCodec, parseParameters } from '../../server/codec/internal.js';
import { type Action, type Job, needsCodec } from '../../server/http/work/job.js';
import { estimate, fitsInline, poolForJob, Timings } from '../../server/http/work/placement.js';

beforeAll(loadKernels);

function setUp(action: Action, options: object) {
  const parameters = parseParameters(options);
  const job: Job = { action, parameters, input: 'bytes', output: 'bytes', limit: 1e9 };
  const codec = needsCodec(job) ? openCodec(parameters) : undefined;
  const timings = new Timings();
  const placeOf = (length: number) => {
    const size = estimate(job, length, codec);
    return fitsInline(job, size, codec, timings) ? 'inline' : poolForJob(job, size, codec);
  };
  return { job, codec, timings, placeOf };
}

it('keeps a mebibyte on the event loop only while its query has proved quick', () => {
  const { job, timings, placeOf } = setUp('encode', { n: 256, epsilon: '0.1', scheme: 'rc-fill' });
  expect(placeOf(1 << 20)).toBe('large');
  timings.record(job, 128, 1);
  expect(placeOf(1 << 20)).toBe('inline');
  timings.record(job, 128, 100);
  expect(placeOf(1 << 20)).toBe('inline');
  for (let times = 0; times < 8; times++) timings.record(job, 128, 100);
  expect(placeOf(1 << 20)).toBe('large');
});

it.each(['decode', 'repair'] as const)(
  'places a %s by its worst damage, not by clean pages',
  (action) => {
    const { job, timings, placeOf } = setUp(action, {
      n: 128,
      p: '1',
      correct: 512,
      scheme: 'rc-fill',
    });
    timings.record(job, 1000, 1);
    expect([placeOf(2 * 2048), placeOf(50 * 2048)]).toEqual(['small', 'large']);
  },
);

it('reads a sector under ordinary parity on the event loop, but never salvages there', () => {
  const options = { n: 256, epsilon: '0.1', ber: '1e-3', scheme: 'rc-fill', framing: 'sectors' };
  expect(setUp('decode', options).placeOf(8192)).toBe('inline');
  expect(setUp('salvage', options).placeOf(8192)).toBe('small');
});

it.each([
  [64, 1024, 'inline'],
  [1024, 512, 'large'],
  [4096, 16, 'large'],
])('judges pages of %i×%i by both sides', (rows, columns, place) => {
  expect(setUp('verify', { rows, columns, p: '1/2' }).placeOf((rows * columns) / 8)).toBe(place);
});

it.each([4, 16, 100, 256])('never expects too few pages at n = %i', (n) => {
  const { job, codec } = setUp('encode', { n, p: '1/2' });
  for (const length of [0, 1, 16_368, 16_400, 1e6, 3e7]) {
    const pageCount = codec?.pageCount(new Uint8Array(length)) as number;
    expect(estimate(job, length, codec).pageCount).toBeGreaterThanOrEqual(pageCount);
    expect(estimate(job, length, codec).pageCount).toBeLessThanOrEqual(1.01 * pageCount + 2);
  }
});

it('codes a sector with parity pages on the event loop, but never its readings or its repair', () => {
  const options = {
    n: 64,
    p: '1/4',
    ber: '1e-3',
    parity: 'pages',
    scheme: 'rc-fill',
    framing: 'sectors',
    sector: 4096,
  };
  expect(setUp('encode', options).placeOf(4096)).toBe('inline');
  expect(setUp('decode', options).placeOf(14 * 512)).toBe('inline');
  expect(setUp('repair', options).placeOf(14 * 512)).toBe('small');
  expect(setUp('decode', { ...options, readings: true }).placeOf(14 * 4096)).toBe('large');
});

it('counts readings as four bytes a cell, in the request and in the kernels', () => {
  const { job, codec } = setUp('decode', { n: 64, p: '1/4', readings: true });
  expect(estimate(job, 1 << 20, codec, new Uint8Array(1 << 20))).toEqual({
    pageCount: 256,
    bytes: 9 * (1 << 20) + 256 * 512,
  });
});
