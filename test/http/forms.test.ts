import { describe, expect, it } from 'vitest';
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
  it.each(['text/plain', 'text/csv', 'image/x-portable-bitmap', 'application/json'])(
    'go out and come back as %s',
    async (type) => {
      const { rawPayload: pages } = await encode({ accept: type });
      const headers = { 'content-type': type, accept: 'application/octet-stream' };
      expectBytes(await post(`/decode?${QUERY}`, pages, headers), payload);
      const verdict = await post(`/verify?${QUERY}`, pages, { 'content-type': type });
      expect(verdict.json()).toMatchObject({ valid: true, pageCount: 5 });
    },
  );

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
    ['decode', '{"pages": "", "scheme": "rc-flip"}', 'another "scheme"'],
  ])('for /%s may not be %s', async (route, body, words) => {
    expect(expectProblem(await send(route, body), 400, 'invalid-body').detail).toContain(words);
  });
});
