import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { createCodec } from '../../server/codec/index.js';
import { Machine } from '../../server/codec/kernels/machine.js';
import { Timings } from '../../server/http/work/placement.js';
import { ThreadPool } from '../../server/http/work/pool.js';
import { assertWithinLimits } from '../support/checker.js';
import { randomBytes } from '../support/payloads.js';
import { expectBytes, expectProblem, postHead, useService } from './fixture.js';

const workerModule = new URL('faulty-worker.js', import.meta.url);
const { app, get, post, connect, metric } = useService({}, { workerModule });

/** This scheme always runs on a worker. */
const QUERY = 'n=256&p=3/4&scheme=rc-bounded-srt';
const LARGE = 400_000;
const patiently = { timeout: 20_000 };
const jobs = () => metric('evengrid_worker_jobs');

async function expectRoundTrip(query: string, length: number) {
  const payload = randomBytes(length);
  const { rawPayload: pages } = await post(`/encode?${query}`, payload);
  assertWithinLimits(pages, Object.fromEntries(new URLSearchParams(query)) as { n: string });
  expectBytes(await post(`/decode?${query}`, pages), payload);
}

/** The tasks that workers are given during `work`, each with its pool. */
async function tasksOf(work: () => Promise<unknown>) {
  const run = vi.spyOn(ThreadPool.prototype, 'run');
  await work();
  const tasks = run.mock.calls.map(
    ([name], call) => `${name} ${(run.mock.contexts[call] as ThreadPool).name}`,
  );
  run.mockRestore();
  return tasks;
}

afterEach(() => void vi.restoreAllMocks());

describe('a worker', () => {
  it('makes the first plan, which then serves the event loop', async () => {
    expect(await tasksOf(() => expectRoundTrip('n=72&p=1/4', 4096))).toEqual(['size small']);
    expect(await tasksOf(() => get('/plan?n=80&p=1/4'))).toEqual(['plan large']);
    expect(await tasksOf(() => get('/plan?n=80&p=1/4'))).toEqual([]);
    expect(await tasksOf(() => expectRoundTrip('n=80&p=0.25', 4096))).toEqual([]);
  });

  it.each([
    ['n=64&epsilon=0.1', 1_000_000, 'code large'],
    ['n=1024&p=1/2&scheme=rc-antipodal', 1, 'code large'],
    [QUERY, 1, 'code small'],
  ])('codes %s with %i bytes', async (query, length, task) => {
    await post(`/encode?${query}`);
    expect(await tasksOf(() => expectRoundTrip(query, length))).toEqual([task, task]);
  });

  it('is asked once about parameters that no scheme serves', async () => {
    const refused = async () => expectProblem(await post('/encode?n=64&p=0.001'), 422, 'no-scheme');
    expect(await tasksOf(refused)).toEqual(['size small', 'refuse large']);
    expect(await tasksOf(refused)).toEqual([]);
  });

  it('is sent a copy of a body that shares its memory', async () => {
    const shared = Buffer.from(randomBytes(200));
    const payload = shared.subarray(3, 100);
    const { rawPayload } = await app().inject({ method: 'POST', url: `/encode?${QUERY}`, payload });
    expect(shared).toEqual(Buffer.from(randomBytes(200)));
    expectBytes(await post(`/decode?${QUERY}`, rawPayload), payload);
  });
});

it("shares one query's plan among all sector numbers, and keeps the numbers apart", async () => {
  const options = {
    n: '64',
    p: '1/4',
    scheme: 'rc-fill',
    framing: 'sectors',
    sector: '100',
  } as const;
  const at = (firstSector: number) => `firstSector=${firstSector}&${new URLSearchParams(options)}`;
  expect(app().work.query(at(5)).timings).toBe(app().work.query(at(99_999_999_999_999)).timings);
  const payload = randomBytes(100);
  for (const firstSector of [0, 1, 5, 99_999_999_999_999, 2 ** 48 - 1]) {
    const codec = await createCodec({ ...options, firstSector });
    expectBytes(await post(`/encode?${at(firstSector)}`, payload), codec.encode(payload));
  }
  for (const query of [at(2 ** 48), `${at(5)}&firstSector=5`, 'n=64&p=1/4&firstSector=5']) {
    expectProblem(await post(`/encode?${query}`, payload), 400, 'invalid-parameter');
  }
});

describe('one request is all that is lost', () => {
  it.each(['trap', 'exit'])('to a %s in a worker', async (fault) => {
    const [failed] = await Promise.all([
      post(`/encode?${QUERY}`, fault.padEnd(LARGE)),
      expectRoundTrip(QUERY, LARGE),
    ]);
    expectProblem(failed, 500, 'internal-error');
    await expectRoundTrip(QUERY, LARGE);
  });

  it('to a trap on the event loop', async () => {
    const { encode } = Machine.prototype;
    vi.spyOn(Machine.prototype, 'encode').mockImplementationOnce(function (this: Machine, pages) {
      return encode.call(this, pages, 2 ** 30);
    });
    const failed = await post('/encode?n=64&p=1/2&scheme=rc-antipodal', randomBytes(4096));
    expectProblem(failed, 500, 'internal-error');
    await expectRoundTrip('n=64&p=1/2&scheme=rc-antipodal', 4096);
  });
});

it('drops the running and waiting work of clients that have gone', async () => {
  const wires = await Promise.all(Array.from({ length: 4 }, connect));
  for (const [index, { socket }] of wires.entries()) {
    socket.write(postHead(`/encode?${QUERY}`, `Content-Length: ${LARGE}`) + 'hang'.padEnd(LARGE));
    await expect.poll(jobs, patiently).toBe(index + 1);
  }
  await expectRoundTrip(QUERY, 100);

  const waiting = expectRoundTrip(QUERY, LARGE);
  await expect.poll(jobs, patiently).toBe(5);
  for (const { socket } of wires) socket.resetAndDestroy();
  await waiting;
  expect(await jobs()).toBe(0);
  const gone = 'evengrid_requests_total{route="/encode",scheme="rc-bounded-srt",status="499"}';
  expect(await metric(gone)).toBe(4);
});

describe('with two workers', () => {
  const two = useService({ WORKERS: '2' }, { workerModule });
  const twoJobs = () => two.metric('evengrid_worker_jobs');
  const BALANCED = { n: '256', epsilon: '0.1' };
  const BYTES = { 'content-type': 'application/octet-stream' };
  const balanced = String(new URLSearchParams(BALANCED));
  const payload = randomBytes(3 << 20);

  // A code that is not known to be quick is always shared.
  beforeEach(() => void vi.spyOn(Timings.prototype, 'msPerPage').mockReturnValue(Infinity));

  it('a code that has proved quick is left to one worker', async () => {
    vi.spyOn(Timings.prototype, 'msPerPage').mockReturnValue(0.005);
    await two.post(`/encode?${balanced}`);
    expect(await tasksOf(() => two.post(`/encode?${balanced}`, payload))).toEqual(['code large']);
  });

  async function startHangingJob() {
    const [{ socket }, before] = [await two.connect(), await twoJobs()];
    socket.write(postHead(`/encode?${QUERY}`, `Content-Length: ${LARGE}`) + 'hang'.padEnd(LARGE));
    await expect.poll(twoJobs, patiently).toBe(before + 1);
    return socket;
  }

  it.each([
    {},
    { ber: '1e-4' },
    { scheme: 'rc-fill', framing: 'sectors', sector: '4096', firstSector: '9' },
  ] as const)(
    'a large body with %o is coded in parts, as the library codes it whole',
    async (more) => {
      const query = new URLSearchParams({ ...BALANCED, ...more });
      const pages = (await createCodec({ ...BALANCED, ...more })).encode(payload);
      const tryReserve = vi.spyOn(ThreadPool.prototype, 'tryReserve');
      const tasks = await tasksOf(async () => {
        const encoded = await two.post(`/encode?${query}`, payload);
        expectBytes(encoded, pages);
        expect(encoded.headers['evengrid-page-count']).toBe(String(pages.length / 8192));
        expectBytes(await two.post(`/decode?${query}`, pages, BYTES), payload);
      });
      expect(tasks.filter((task) => task === 'part large').length).toBeGreaterThanOrEqual(6);
      expect(tasks).not.toContain('code large');
      expect(tryReserve.mock.results.some(({ value }) => value)).toBe(true);
    },
  );

  it.each(['application/json', 'image/x-portable-bitmap'])('so is one as %s', async (type) => {
    const tasks = await tasksOf(async () => {
      const { rawPayload } = await two.post(`/encode?${balanced}`, payload, { accept: type });
      const headers = { 'content-type': type, accept: 'application/octet-stream' };
      expectBytes(await two.post(`/decode?${balanced}`, rawPayload, headers), payload);
    });
    expect(new Set(tasks)).toEqual(new Set(['part large', 'write large', 'read large']));
  });

  it('large pages may be padded, damaged or in another scheme, as small ones may', async () => {
    const codec = await createCodec(BALANCED);
    const decode = (pages: Uint8Array) => two.post(`/decode?${balanced}`, pages, BYTES);
    const pages = codec.encode(payload);
    expectBytes(await decode(Buffer.concat([pages, Buffer.alloc(1_500_001, 0xff)])), payload);
    const other = await createCodec({ ...BALANCED, scheme: 'rc-balanced-swap' });
    expectBytes(await decode(other.encode(payload)), payload);
    pages[2_500_000] ^= 1;
    const { detail } = expectProblem(await decode(pages), 422, 'damaged-pages');
    expect(() => codec.decode(pages)).toThrow(detail);
  });

  it.each(['trap', 'exit'])('a %s in one part fails that request alone', async (fault) => {
    const failed = await two.post(`/encode?${balanced}`, fault.padEnd(payload.length));
    expectProblem(failed, 500, 'internal-error');
    expect((await two.post(`/encode?${balanced}`, payload)).statusCode).toBe(200);
    expect([await twoJobs(), two.app().work.claimedBytes]).toEqual([0, 0]);
  });

  it('a third job starts as soon as one of two clients leaves, and needs no idle worker', async () => {
    const [leaving, staying] = [await startHangingJob(), await startHangingJob()];
    const waiting = two.post(`/encode?${balanced}`, payload);
    await expect.poll(twoJobs, patiently).toBe(3);
    leaving.resetAndDestroy();
    expectBytes(await waiting, (await createCodec(BALANCED)).encode(payload));
    expect(await twoJobs()).toBe(1);
    staying.resetAndDestroy();
  });
});
