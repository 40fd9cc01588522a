// Parity pages, readings and the kinds of damage, as the service answers them.
import { expect, it } from 'vitest';
import { createCodec } from '../../server/codec/index.js';
import { flipCells } from '../fuzz/damage.js';
import { Random } from '../fuzz/random.js';
import { randomBytes } from '../support/payloads.js';
import { expectBytes, expectProblem, JSON_BODY, useService } from './fixture.js';

const service = useService({ WORKERS: '2', MAX_BODY_BYTES: String(8 << 20) });
const BYTES = { 'content-type': 'application/octet-stream' };
const FRAMES = 'n=64&p=1/4&ber=1e-2&parity=pages';
const SECTORS = `${FRAMES}&scheme=rc-steer&framing=sectors&sector=4096`;
const open = (query: string) => createCodec(Object.fromEntries(new URLSearchParams(query)));

/** So many flips in each page. */
function worn(pages: Uint8Array, flips: number): Uint8Array {
  const [copy, random] = [pages.slice(), new Random(flips)];
  for (let at = 0; at < copy.length; at += 512)
    flipCells(random, { rows: 64, columns: 64 }, copy.subarray(at), flips);
  return copy;
}

/** One byte a cell, with the ones darker. */
function greyLevels(pages: Uint8Array): Uint8Array {
  const noise = randomBytes(8 * pages.length);
  return noise.map(
    (byte, cell) => ((pages[cell >> 3] << (cell & 7)) & 128 ? 20 : 150) + (byte & 63),
  );
}

it.each([0, 2, 40])('decodes and repairs a sector with %i flips a page', async (flips) => {
  const payload = randomBytes(4096);
  const { rawPayload: pages } = await service.post(`/encode?${SECTORS}`, payload, BYTES);
  expect(pages.equals((await open(SECTORS)).encode(payload))).toBe(true);
  const read = worn(new Uint8Array(pages), flips);
  const decoded = await service.post(`/decode?${SECTORS}`, read, BYTES);
  expectBytes(decoded, payload);
  expect(decoded.headers).toMatchObject({
    'evengrid-page-count': '17',
    'evengrid-corrected-cells': `${11 * flips}`,
  });
  expectBytes(await service.post(`/repair?${SECTORS}`, read, BYTES), pages);
});

it('shares a large job with parity pages among the workers', async () => {
  const payload = randomBytes(2 << 20);
  const { rawPayload: pages } = await service.post(`/encode?${FRAMES}`, payload, BYTES);
  expect(pages.equals((await open(FRAMES)).encode(payload))).toBe(true);
  const padded = Buffer.concat([worn(new Uint8Array(pages), 8), new Uint8Array(100 * 512)]);
  expectBytes(await service.post(`/decode?${FRAMES}`, padded, BYTES), payload);
});

it('says which kind of damage a sector has, and names a mistake', async () => {
  const pages = (await open(SECTORS)).encode(randomBytes(4096));
  const problemWith = async (body: Uint8Array, query = SECTORS) => {
    return expectProblem(await service.post(`/decode?${query}`, body, BYTES), 422, 'damaged-pages');
  };
  expect(await problemWith(new Uint8Array(pages.length))).toMatchObject({ damage: 'erased' });
  expect(await problemWith(worn(pages, 200))).toMatchObject({ damage: 'past-repair' });
  expect(await problemWith(pages, `${SECTORS}&firstSector=5`)).toMatchObject({
    damage: 'mismatch',
  });
  expect((await problemWith(pages.map((byte) => ~byte))).detail).toContain('when inverted');
});

it('keeps erased pages in a repair, and takes that option nowhere else', async () => {
  const query = 'n=64&p=1/4&ber=1e-3';
  const pages = Buffer.concat([(await open(query)).encode(randomBytes(900))], 4096);
  expectBytes(await service.post(`/repair?${query}&keepErased=true`, pages), pages);
  expectProblem(
    await service.post(`/repair?${query}&keepErased=false`, pages),
    422,
    'damaged-pages',
  );
  expectProblem(
    await service.post(`/decode?${query}&keepErased=true`, pages),
    400,
    'invalid-parameter',
  );
});

it('reports a missing end and skipped pages of a salvage', async () => {
  const query = 'n=64&p=1/4';
  const codec = await open(query);
  const pages = codec.encode(randomBytes(60_000)).subarray(0, 2 * codec.unit.pages * 512);
  const body = Buffer.concat([randomBytes(512), pages]);
  const response = await service.post(`/salvage?${query}`, body, { accept: 'application/json' });
  expect(response.headers['evengrid-truncated']).toBe('true');
  expect(response.json()).toMatchObject({
    lost: [],
    truncated: true,
    warnings: [expect.stringContaining('page 0')],
  });
});

it('decodes, salvages and repairs readings, and says where it cut them', async () => {
  const payload = randomBytes(4096);
  const pages = (await open(SECTORS)).encode(payload);
  const levels = greyLevels(pages);
  const image = Buffer.concat(
    Array.from({ length: 17 }, (_, page) => [
      Buffer.from('P5 64 64 255\n'),
      levels.subarray(4096 * page, 4096 * (page + 1)),
    ]).flat(),
  );
  const PGM = { 'content-type': 'image/x-portable-graymap' };
  for (const [route, body, headers, expected] of [
    ['decode', levels, BYTES, payload],
    ['decode', image, {}, payload],
    ['salvage', image, PGM, payload],
    ['repair', image, PGM, pages],
  ] as const) {
    const response = await service.post(`/${route}?${SECTORS}&readings=true`, body, headers);
    expectBytes(response, expected);
    expect(response.headers).toMatchObject({ 'evengrid-ones': 'low', 'evengrid-page-count': '17' });
    expect(Number(response.headers['evengrid-threshold'])).toSatisfy(
      (cut: number) => cut >= 83 && cut < 150,
    );
  }
  for (const route of ['decode', 'verify']) {
    const problem = expectProblem(
      await service.post(`/${route}?${SECTORS}`, image, PGM),
      400,
      'invalid-body',
    );
    expect(problem.detail).toContain('readings');
  }
});

it.each([
  ['decode', `${FRAMES}&readings=true`, 4096 * 3, BYTES, 400, 'same value'],
  ['decode', `${FRAMES}&readings=true`, 5000, BYTES, 400, 'whole'],
  ['decode', `${FRAMES}&readings=true`, 3 << 20, BYTES, 413, '4 bytes a cell'],
  ['decode', `${FRAMES}&readings=true`, 10, JSON_BODY, 415, 'no JSON form'],
  ['decode', `${FRAMES}&readings=yes`, 10, BYTES, 400, 'true or false'],
  ['decode', 'n=64&p=1/4&scheme=rc-fill&framing=blocks&readings=true', 10, BYTES, 400, 'checksum'],
  ['verify', `${FRAMES}&readings=true`, 512, BYTES, 400, 'not for verify'],
])('refuses /%s?%s with %i zeros', async (route, query, length, headers, status, cause) => {
  const response = await service.post(`/${route}?${query}`, new Uint8Array(length), headers);
  expect(response.json()).toMatchObject({ status, detail: expect.stringContaining(cause) });
});
