// The routes that read pages back from a medium: correction, sectors, repair and salvage, and
// pages whose form is stated or not.

import { describe, expect, it } from 'vitest';
import { assertWithinLimits } from '../support/checker.js';
import { randomBytes } from '../support/payloads.js';
import { expectBytes, expectProblem, JSON_BODY, useService } from './fixture.js';

const { get, post, metric, log } = useService();

const encode = async (query: string, payload: Uint8Array, headers = {}) => {
  const response = await post(`/encode?${query}`, payload, headers);
  expect(response.statusCode, response.body.slice(0, 300)).toBe(200);
  return response.rawPayload;
};
const jsonOf = (pages: Buffer) => JSON.stringify({ pages: pages.toString('base64') });

describe('a rectangle', () => {
  it.each([
    { rows: '128', columns: '64', p: '1/4' },
    { rows: '33', columns: '201', epsilon: '0.1' },
    { rows: '24', columns: '60', m: '4', p: '1/4' },
  ])('of $rows × $columns round-trips within its limits', async (rules) => {
    const [query, payload] = [String(new URLSearchParams(rules)), randomBytes(5000)];
    const pages = await encode(query, payload);
    assertWithinLimits(pages, rules);
    expectBytes(await post(`/decode?${query}`, pages), payload);
    expect((await post(`/verify?${query}`, pages)).json().valid).toBe(true);
  });

  it.each(['n=64&rows=64&columns=32', 'n=64&rows=64', 'rows=64', 'columns=64', 'n=128x64'])(
    'is not %s',
    async (shape) => {
      expectProblem(await post(`/encode?${shape}&p=1/4`), 400, 'invalid-parameter');
      expectProblem(await get(`/plan?${shape}&p=1/4`), 400, 'invalid-parameter');
    },
  );

  it('is refused by a scheme for squares, which names one that serves', async () => {
    const response = await post('/encode?rows=128&columns=64&p=1/4&scheme=rc-bounded-swap');
    expect(expectProblem(response, 422, 'no-scheme').detail).toMatch(/square.*rc-(fill|steer)/);
  });
});

describe('pages with parity', () => {
  // A page of this size is one codeword.
  const QUERY = 'n=32&p=1/4&correct=4&scheme=rc-fill';
  const payload = randomBytes(500);
  const corrections = { 'evengrid-corrected-cells': '4', 'evengrid-worst-codeword': '3' };

  async function withFlips() {
    const written = await encode(QUERY, payload);
    assertWithinLimits(written, { n: 32, p: '1/4' });
    const read = Buffer.from(written);
    read[5] ^= 0b111;
    read[300] ^= 1;
    return { written, read };
  }

  it.each(['decode', 'salvage'])('are corrected by /%s, which says how much', async (route) => {
    const response = await post(`/${route}?${QUERY}`, (await withFlips()).read);
    expectBytes(response, payload);
    expect(response.headers).toMatchObject(corrections);

    const labels = `route="/${route}",scheme="rc-fill"`;
    const atMost = (share: number) =>
      metric(`evengrid_worst_codeword_ratio_bucket{${labels},le="${share}"}`);
    expect(await metric(`evengrid_corrected_cells_total{${labels}}`)).toBe(4);
    expect([await atMost(0.625), await atMost(0.75)]).toEqual([0, 1]);
    expect(log()).toMatch(new RegExp(`"/${route}".*"correctedCells":4,"worstCodeword":3`));
  });

  it('come back from /repair as they were written, with no scheme named', async () => {
    const { written, read } = await withFlips();
    const response = await post('/repair?n=32&p=1/4&correct=4', read);
    expectBytes(response, written);
    expect(response.headers).toMatchObject(corrections);
    expect((await post(`/repair?${QUERY}`, jsonOf(read), JSON_BODY)).json()).toEqual({
      pageCount: written.length / 128,
      pages: written.toString('base64'),
    });
  });

  it('are named by /repair when they are past it', async () => {
    const { read } = await withFlips();
    const response = await post(`/repair?${QUERY}`, read.fill(0, 128, 256));
    expect(expectProblem(response, 422, 'damaged-pages')).toMatchObject({ damagedPages: [1] });
  });

  it('are judged by /verify as they are', async () => {
    const { written } = await withFlips();
    const isValid = async () => (await post(`/verify?${QUERY}`, written)).json().valid;
    expect(await isValid()).toBe(true);
    written.fill(255, 0, 2);
    expect(await isValid()).toBe(false);
  });

  it('have the same code under ber as under the correct that the plan gives', async () => {
    const { correction } = (await get('/plan?n=32&p=1/4&ber=1e-4')).json();
    const pages = await encode('n=32&p=1/4&ber=1e-4', payload);
    expectBytes(await post(`/decode?n=32&p=1/4&correct=${correction.correct}`, pages), payload);
  });

  it('are all that /repair takes', async () => {
    const response = await post('/repair?n=32&p=1/4', new Uint8Array(128));
    expect(expectProblem(response, 400, 'invalid-parameter').detail).toContain('ber');
  });
});

describe('sectors', () => {
  const QUERY = 'n=32&p=1/2&scheme=rc-antipodal&framing=sectors&sector=100';
  const PAGE = 128;
  const payload = Buffer.from(randomBytes(100 * 120));

  it('decode alone, and only under their own numbers', async () => {
    const first = 2 ** 40;
    const run = (await encode(`${QUERY}&firstSector=${first}`, payload)).subarray(
      3 * PAGE,
      5 * PAGE,
    );
    expectBytes(
      await post(`/decode?${QUERY}&firstSector=${first + 3}`, run),
      payload.subarray(300, 500),
    );
    const misplaced = await post(`/decode?${QUERY}&firstSector=7`, run);
    expect(expectProblem(misplaced, 422, 'damaged-pages')).toMatchObject({ firstSector: 7 });
  });

  it('that are intact are salvaged as complete', async () => {
    const response = await post(`/salvage?${QUERY}`, await encode(QUERY, payload));
    expectBytes(response, payload);
    expect(response.headers).toMatchObject({
      'evengrid-complete': 'true',
      'evengrid-lost-bytes': '0',
    });
    expect(response.headers).not.toHaveProperty('evengrid-lost');
  });

  it('that are lost are listed: fifty in a header, and all in JSON', async () => {
    const [pages, expected] = [await encode(QUERY, payload), Buffer.from(payload)];
    const lost = Array.from({ length: 60 }, (_, index) => {
      pages.fill(0, 2 * index * PAGE, (2 * index + 1) * PAGE);
      expected.fill(0, 200 * index, 200 * index + 100);
      return { start: 200 * index, end: 200 * index + 100 };
    });

    const response = await post(`/salvage?${QUERY}`, pages);
    expectBytes(response, expected);
    expect(response.headers).toMatchObject({
      'evengrid-complete': 'false',
      'evengrid-lost-bytes': '6000',
    });
    expect(response.headers['evengrid-lost']).toMatch(/^0-99,200-299,(\d+-\d+,){47}9800-9899$/);
    expect(await metric('evengrid_lost_bytes_total{route="/salvage",scheme="rc-antipodal"}')).toBe(
      6000,
    );
    expect((await post(`/salvage?${QUERY}`, jsonOf(pages), JSON_BODY)).json()).toEqual({
      data: expected.toString('base64'),
      truncated: false,
      warnings: [],
      lost,
      complete: false,
    });
  });

  it('that are all lost are damaged pages', async () => {
    expectProblem(await post(`/salvage?${QUERY}`, new Uint8Array(2 * PAGE)), 422, 'damaged-pages');
  });
});

describe('the form of pages', () => {
  const QUERY = 'rows=16&columns=24&p=1/2';
  const CURL_DEFAULT = { 'content-type': 'application/x-www-form-urlencoded' };

  it.each([
    ['text/plain', /^[01]{24}\n/],
    ['text/csv', /^([01],){23}[01]\n/],
    ['text/tab-separated-values', /^([01]\t){23}[01]\n/],
    ['image/x-portable-bitmap', /^P4\n24 16\n/],
    ['application/x-npy', /^.NUMPY.*16, 24\)/s],
  ])('can be %s, stated or not', async (type, start) => {
    const payload = randomBytes(100);
    const { rawPayload: file, headers } = await post(`/encode?${QUERY}`, payload, { accept: type });
    expect(headers['content-type']).toBe(type);
    expect(file.toString('latin1')).toMatch(start);
    for (const stated of [{ 'content-type': `${type}; charset=UTF-8` }, CURL_DEFAULT, {}]) {
      expectBytes(await post(`/decode?${QUERY}`, file, stated), payload);
    }
  });

  it('is found from the content under the default type of curl, and never for stated bytes', async () => {
    const ones = `${'1,'.repeat(31)}1\n`.repeat(32);
    const verify = async (headers: Record<string, string>) => {
      return (await post('/verify?n=32&m=8&p=1/2', ones, headers)).json();
    };
    expect(await verify(CURL_DEFAULT)).toMatchObject({ valid: false, pageCount: 1 });
    const bytes = { 'content-type': 'application/octet-stream' };
    expect(await verify(bytes)).toMatchObject({ valid: true, pageCount: 16 });
  });

  it('comes with a warning when there are no pages', async () => {
    const verdict = (await post('/verify?n=64&p=1/4', '', CURL_DEFAULT)).json();
    expect(verdict).toMatchObject({ valid: true, warnings: [expect.stringContaining('no pages')] });
  });
});
