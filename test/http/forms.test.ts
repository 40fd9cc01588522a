import { describe, expect, it } from 'vitest';
import { BODY_TYPES } from '../../server/http/openapi/operations.js';
import { assertWithinLimits, unpackPages } from '../support/checker.js';
import { randomBytes } from '../support/payloads.js';
import { expectBytes, expectProblem, JSON_BODY, useService } from './fixture.js';

const { get, post } = useService();

const QUERY = 'n=20&p=1/2&scheme=rc-antipodal';
const payload = randomBytes(200);
const encode = (headers = {}) => post(`/encode?${QUERY}`, payload, headers);

describe('Content-Type', () => {
  it.each([
    'application/x-www-form-urlencoded',
    'text/plain; charset=utf-8',
    'application/gzip',
    'application/problem+json',
    'binary',
    '',
  ])('"%s" leaves a payload as it is', async (type) => {
    expectBytes(await encode({ 'content-type': type }), (await encode()).rawPayload);
  });

  it('may stand on an empty body', async () => {
    const { rawPayload: pages } = await post(`/encode?${QUERY}`, '', { 'content-type': 'a/b' });
    expectBytes(await post(`/decode?${QUERY}`, pages), new Uint8Array(0));
    expectProblem(await post(`/encode?${QUERY}`, '', JSON_BODY), 400, 'invalid-body');
  });

  it.each([
    [{ 'content-type': 'Multipart/Form-Data; boundary=x' }, '--data-binary'],
    [{ 'content-type': 'multipart/form-data, boundary=x' }, '--data-binary'],
    [{ 'content-encoding': 'gzip' }, 'Decompress'],
    [{ 'transfer-encoding': 'gzip, chunked' }, 'Decompress'],
  ])('%o is refused with a hint', async (headers, hint) => {
    const { detail } = expectProblem(await encode(headers), 415, 'unsupported-media-type');
    expect(detail).toContain(hint);
  });
});

describe('Accept', () => {
  it.each([
    ['*/*', 'application/octet-stream'],
    ['text/html, */*;q=0.8', 'application/octet-stream'],
    ['application/json; charset=UTF-8', 'application/json'],
    ['text/plain;q=0.5, image/*', 'image/x-portable-bitmap'],
    ['application/octet-stream;q=0, text/*', 'text/plain'],
  ])('"%s" gets %s', async (accept, type) => {
    expect((await encode({ accept })).headers['content-type']).toBe(type);
  });

  it('must allow a form that the route has', async () => {
    const headers = { accept: 'image/png' };
    const posts = [encode(headers), post('/verify?n=8&p=1', '', headers)];
    const gets = [get('/plan?n=8&p=1', headers), get('/schemes', headers)];
    for (const each of [...posts, ...gets]) expectProblem(await each, 406, 'not-acceptable');
  });
});

describe('pages', () => {
  it.each(BODY_TYPES)('go out and come back as %s', async (type) => {
    const { rawPayload: pages } = await encode({ accept: type });
    const headers = { 'content-type': type, accept: 'application/octet-stream' };
    expectBytes(await post(`/decode?${QUERY}`, pages, headers), payload);
    const verdict = await post(`/verify?${QUERY}`, pages, { 'content-type': type });
    expect(verdict.json()).toMatchObject({ valid: true, pageCount: 5 });
  });

  it('show the same cells as text, and may return from a spreadsheet', async () => {
    const cells = unpackPages((await encode()).rawPayload, 20);
    const spell = (comma: string, end: string) =>
      cells.map((page) => page.map((row) => row.join(comma) + end).join('')).join(end);
    expect((await encode({ accept: 'text/plain' })).body).toBe(spell('', '\n'));
    const sheet = Buffer.from(`\ufeff${spell(';', '\r\n')}`, 'utf16le');
    expectBytes(await post(`/decode?${QUERY}`, sheet, { 'content-type': 'text/csv' }), payload);
  });

  it('with a short row are refused by line', async () => {
    const response = await post('/verify?n=2&p=1', '01\n1\n', { 'content-type': 'text/plain' });
    expect(expectProblem(response, 400, 'invalid-body').detail).toMatch(/line 2/i);
  });
});

describe('rectangular pages with parity', () => {
  const limits = 'rows=40&columns=68&p=1/2&correct=3';
  const bytes = { accept: 'application/octet-stream' };

  it.each(BODY_TYPES)('are decoded, verified, repaired and salvaged as %s', async (type) => {
    const { rawPayload: pages } = await post(`/encode?${limits}`, payload, { accept: type });
    const send = (route: string, accept: string) => {
      return post(`/${route}?${limits}`, pages, { 'content-type': type, accept });
    };
    expectBytes(await send('decode', bytes.accept), payload);
    expectBytes(await send('salvage', bytes.accept), payload);
    expect((await send('verify', '*/*')).json()).toMatchObject({ valid: true, pageCount: 1 });
    expectBytes(
      await send('repair', bytes.accept),
      (await post(`/encode?${limits}`, payload)).rawPayload,
    );
  });

  it('are repaired into any form, with the count of corrected cells', async () => {
    const { rawPayload: pages } = await post(`/encode?${limits}`, payload);
    const damaged = Buffer.from(pages);
    damaged[100] ^= 0x81;
    const repair = (accept: string) => post(`/repair?${limits}`, damaged, { accept });
    const json = await repair('application/json');
    expect(json.json()).toEqual({ pageCount: 1, pages: pages.toString('base64') });
    expect(json.headers['evengrid-corrected-cells']).toBe('2');
    const csv = await post(`/encode?${limits}`, payload, { accept: 'text/csv' });
    expectBytes(await repair('text/csv'), csv.rawPayload);
  });
});

describe('a body of no stated form', () => {
  const CURL = { 'content-type': 'application/x-www-form-urlencoded' };

  it.each(['text/csv', 'image/x-portable-bitmap', 'application/x-npy'])(
    'is recognised as %s',
    async (accept) => {
      const { rawPayload: pages } = await encode({ accept });
      expectBytes(await post(`/decode?${QUERY}`, pages, CURL), payload);
      expectBytes(await post(`/salvage?${QUERY}`, pages, CURL), payload);
    },
  );

  it('is judged as the table that it is, unless it is stated to be bytes', async () => {
    const ones = `${Array(16).fill(1).join()}\n`.repeat(16);
    const verify = async (headers: Record<string, string>) =>
      (await post('/verify?n=16&p=1/2', ones, headers)).json();
    expect(await verify(CURL)).toMatchObject({ valid: false, pageCount: 1 });
    expect(await verify({ 'content-type': 'application/octet-stream' })).toMatchObject({
      pageCount: 16,
    });
  });
});

it.each([0x00, 0xff])('ignores a tail of bytes %i that ends within a page', async (byte) => {
  const padded = Buffer.concat([(await encode()).rawPayload, Buffer.alloc(1001, byte)]);
  const json = JSON.stringify({ pages: padded.toString('base64') });
  for (const route of ['decode', 'salvage']) {
    expectBytes(await post(`/${route}?${QUERY}`, padded), payload);
    const headers = { ...JSON_BODY, accept: 'application/octet-stream' };
    expectBytes(await post(`/${route}?${QUERY}`, json, headers), payload);
  }
});

it('lists every lost range in JSON, and the first 50 in a header', async () => {
  const query = 'n=16&p=1&scheme=rc-fill&framing=sectors&sector=2';
  const { rawPayload: pages } = await post(`/encode?${query}`, Buffer.alloc(240, 7));
  for (let page = 0; page < 120; page += 2) pages.fill(0, 32 * page, 32 * (page + 1));
  const response = await post(`/salvage?${query}`, pages, { accept: 'application/json' });
  expect(response.json()).toEqual({
    lost: Array.from({ length: 60 }, (_, index) => ({ start: 4 * index, end: 4 * index + 2 })),
    complete: false,
    truncated: false,
    warnings: [],
    data: Buffer.alloc(240, Buffer.from([0, 0, 7, 7])).toString('base64'),
  });
  expect(String(response.headers['evengrid-lost']).split(',')).toHaveLength(50);
  expect(response.headers['evengrid-lost-bytes']).toBe('120');
});

describe('a list of lost ranges that is too long for a response', () => {
  const small = useService({ MAX_BODY_BYTES: '100000' });

  it('is refused in JSON, with advice that works', async () => {
    const query = 'n=8&p=1&scheme=rc-fill&framing=sectors&sector=1';
    const { rawPayload: pages } = await small.post(`/encode?${query}`, Buffer.alloc(12_000, 7));
    expect(pages).toHaveLength(8 * 12_000);
    for (let page = 0; page < 12_000; page += 2) pages.fill(0, 8 * page, 8 * (page + 1));
    const refused = await small.post(`/salvage?${query}`, pages, { accept: 'application/json' });
    expect(expectProblem(refused, 413, 'too-large').detail).toMatch(
      /^The list of lost ranges .* Accept bytes instead of JSON\.$/,
    );
    const response = await small.post(`/salvage?${query}`, pages);
    expectBytes(response, Buffer.alloc(12_000, Buffer.from([0, 7])));
    expect(response.headers['evengrid-lost-bytes']).toBe('6000');
  });
});

describe('JSON', () => {
  const send = (route: string, body: string | Buffer) =>
    post(`/${route}?${QUERY}`, body, JSON_BODY);

  it.each([0, 200, 150_001])('carries %i bytes there and back', async (length) => {
    const data = Buffer.from(randomBytes(length)).toString('base64');
    const encoded = await send('encode', JSON.stringify({ data }));
    const { scheme, pageCount, pages } = encoded.json();
    assertWithinLimits(Buffer.from(pages, 'base64'), { n: 20, p: '1/2' });
    expect([scheme, pageCount * 80]).toEqual(['rc-antipodal', pages.length]);
    expect((await send('decode', encoded.body)).json()).toEqual({ data });
    expect((await send('decode', JSON.stringify({ pages }))).json()).toEqual({ data });
  });

  it.each(['utf8', 'utf16le'] as const)('may have the byte-order mark of %s', async (encoding) => {
    const body = '{"data": "aGk="}';
    const marked = await send('encode', Buffer.from(`\ufeff${body}`, encoding));
    expectBytes(marked, (await send('encode', body)).rawPayload);
  });

  it.each([
    ['encode', '{"data": "aGk=', 'not valid JSON'],
    ['encode', 'null', 'no object'],
    ['encode', '{"pages": ""}', '"data" is missing'],
    ['encode', '{"data": 5}', 'not a string'],
    ['encode', '{"data": "", "n": 64}', 'query string'],
    ['encode', '{"data": "a*Gk="}', '"*" at character 2'],
    ['encode', '['.repeat(100), 'lists'],
    ['decode', '{"pages": "", "pageCount": 1}', 'holds 0 pages'],
    ['decode', '{"pages": "", "pageCount": "1"}', '"pageCount" must be a number'],
    ['decode', '{"pages": "", "scheme": "rc-flip"}', 'another "scheme"'],
  ])('for /%s may not be %s', async (route, body, words) => {
    expect(expectProblem(await send(route, body), 400, 'invalid-body').detail).toContain(words);
  });
});
