import { describe, expect, it } from 'vitest';
import { listSchemes } from '../../server/codec/index.js';
import { assertWithinLimits, packPage } from '../support/checker.js';
import { randomBytes } from '../support/payloads.js';
import { expectBytes, expectProblem, useService } from './fixture.js';

const { get, post, url } = useService();

const queryOf = (rules: object) => String(new URLSearchParams(rules as Record<string, string>));

describe('a round trip', () => {
  it.each(listSchemes())('keeps the limits of $id, and finds it again', async ({ id, example }) => {
    const payload = randomBytes(20_000);
    const encoded = await post(`/encode?${queryOf({ ...example, scheme: id })}`, payload);
    assertWithinLimits(encoded.rawPayload, example);
    expect(encoded.headers).toMatchObject({
      'content-type': 'application/octet-stream',
      'evengrid-scheme': id,
      'evengrid-page-count': String(encoded.rawPayload.length / (example.n ** 2 / 8)),
    });
    const decoded = await post(`/decode?${queryOf(example)}`, encoded.rawPayload);
    expectBytes(decoded, payload);
    expect(decoded.headers['evengrid-scheme']).toBe(id);
  });

  it.each([0, 1, 4096, 65_536, 65_537, 700_000])('takes %i bytes', async (length) => {
    const payload = randomBytes(length);
    const { rawPayload: pages } = await post('/encode?n=100&p=0.29', payload);
    assertWithinLimits(pages, { n: 100, p: '0.29' });
    expectBytes(await post('/decode?n=100&p=29/100', pages), payload);
  });

  it('takes blocks and bits', async () => {
    const query = 'n=5&p=1/2&scheme=rc-antipodal';
    const [{ payloadBits }] = (await get(`/plan?${query}`)).json().schemes;
    const payloads = { blocks: randomBytes(payloadBits >> 3), bits: '1'.repeat(payloadBits) };
    for (const [framing, payload] of Object.entries(payloads)) {
      const { rawPayload: pages } = await post(`/encode?${query}&framing=${framing}`, payload);
      assertWithinLimits(pages, { n: 5, p: '1/2' });
      expectBytes(await post(`/decode?${query}&framing=${framing}`, pages), Buffer.from(payload));
    }
  });
});

describe('damage', () => {
  const payload = randomBytes(40_000);
  const encode = async () => (await post('/encode?n=64&p=1/4', payload)).rawPayload;

  it('to one cell gives the right bytes or the pages at fault', async () => {
    const pages = await encode();
    let refused = 0;
    for (let at = 0; at < pages.length; at += 1777) {
      const flipped = Buffer.from(pages);
      flipped[at] ^= 1 << (at % 8);
      const response = await post('/decode?n=64&p=1/4', flipped);
      if (response.statusCode === 200) {
        expectBytes(response, payload);
        continue;
      }
      const { firstPage, lastPage } = expectProblem(response, 422, 'damaged-pages');
      expect(firstPage).toBeLessThanOrEqual(at >> 9);
      expect(lastPage).toBeGreaterThanOrEqual(at >> 9);
      refused++;
    }
    expect(refused).toBeGreaterThan(20);
  });

  it('covers missing pages, part of a page and wrong parameters', async () => {
    const pages = await encode();
    for (const rest of [pages.subarray(512), pages.subarray(0, -512), pages.subarray(0, 0)]) {
      expectProblem(await post('/decode?n=64&p=1/4', rest), 422, 'damaged-pages');
    }
    expectProblem(await post('/decode?n=64&p=1/4', pages.subarray(1)), 400, 'invalid-body');
    const wrong = expectProblem(await post('/decode?n=64&p=1/3', pages), 422, 'damaged-pages');
    expect(wrong.detail).toContain('parameters may be wrong');
  });
});

describe('parameters', () => {
  it.each([
    ['', 'n', '2 to 4096'],
    ['n=4097&p=1/4', 'n', '2 to 4096'],
    ['n=Infinity&p=1/4', 'n', '2 to 4096'],
    ['n=0x40&p=1/4', 'n', '2 to 4096'],
    ['n=64&weight=Infinity', 'weight', '0 to 64'],
    ['n=64&n=64&p=1/4', 'n', 'more than once'],
    ['n=64&p=', 'p', 'empty'],
    ['n=64&p=%ff', 'p', 'at most 1'],
    ['n=64&p=1/4&epsilon=0.1', 'epsilon', 'exactly one'],
    ['n=64&p=1/4&ber=0.5', 'ber', 'at most 0.02'],
    ['n=64&p=1/4&correct=513', 'correct', '1 to 512'],
    ['n=64&p=1/4&__proto__=1', '__proto__', 'Unknown'],
    ['n=64&p=1/4&search=1', 'search', 'Unknown'],
  ])('"%s" are refused on every route', async (query, parameter, words) => {
    const posts = ['encode', 'decode', 'verify', 'repair', 'salvage'].map((route) =>
      post(`/${route}?${query}`),
    );
    for (const response of await Promise.all([...posts, get(`/plan?${query}`)])) {
      const problem = expectProblem(response, 400, 'invalid-parameter');
      expect(problem).toMatchObject({ parameter, detail: expect.stringContaining(words) });
    }
  });

  it('that no scheme serves are answered with some that work', async () => {
    const { detail } = expectProblem(await post('/encode?n=63&epsilon=0'), 422, 'no-scheme');
    const [nearest] = /epsilon=[\d.]*\d/.exec(detail.split('that work')[1]) ?? [];
    expect((await post(`/encode?n=63&${nearest}`)).statusCode).toBe(200);
    expect((await get('/plan?n=63&epsilon=0')).json()).toMatchObject({ chosen: null });
  });
});

it('verifies pages under limits that no scheme serves', async () => {
  const page = packPage([Array.of(1, 0, 0), Array.of(0, 0, 0), Array.of(0, 0, 0)]);
  expect((await post('/verify?n=3&weight=0', page)).json()).toEqual({
    valid: false,
    pageCount: 1,
    invalidPages: 1,
    violations: [
      { page: 0, kind: 'row', row: 0, weight: 1 },
      { page: 0, kind: 'column', column: 0, weight: 1 },
    ],
  });
});

it('names an unknown route, a wrong method and a broken URL', async () => {
  expectProblem(await get('/encrypt'), 404, 'not-found');
  expectProblem(await post('/encrypt', 'a body', { 'content-type': 'a/b' }), 404, 'not-found');
  expectProblem(await get('/%zz'), 400, 'invalid-request');
  const response = await get('/encode?n=64&p=1/4');
  expectProblem(response, 405, 'method-not-allowed');
  expect(response.headers.allow).toBe('POST');
});

it.each([4 << 20, (4 << 20) + 1, 5 << 20])(
  'answers with all of %i bytes, and their length',
  async (length) => {
    const payload = Buffer.from(randomBytes(length));
    const send = (route: string, body: Buffer) =>
      fetch(`${url()}/${route}?n=256&epsilon=0.1`, { method: 'POST', body });
    const pages = Buffer.from(await (await send('encode', payload)).arrayBuffer());
    const response = await send('decode', pages);
    expect(response.headers.get('content-length')).toBe(String(length));
    expect(payload.equals(Buffer.from(await response.arrayBuffer()))).toBe(true);
  },
);
