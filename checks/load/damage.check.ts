// The slowest input that a decoder can be given: garbage under the strongest parity, and pages that
// it can only just correct.

import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { request } from 'undici';
import { expect, test } from 'vitest';
import { percentile } from '../../loadtest/service/drivers/load.js';
import {
  forSeconds,
  inLoops,
  MIB,
  readMetric,
  report,
  serviceForCheck,
} from '../support/client.js';

const QUERY = 'n=128&p=1&correct=512&scheme=rc-fill&framing=sectors';
const PAGE_BYTES = 2048;
const ROUTES = ['decode', 'repair', 'salvage'];
const HEADERS = { 'content-type': 'application/octet-stream' };

test('/healthz stays quick beside garbage, though clean pages have taught the service otherwise', async () => {
  const { send, fetchBytes } = await serviceForCheck();
  const sector = JSON.parse(String(await fetchBytes(`/plan?${QUERY}`))).schemes[0].sectorBytes;
  const going = forSeconds(8);
  const refused = ROUTES.flatMap((route) => {
    return [1, 8, 64].map(async (pageCount) => {
      const path = `/${route}?${QUERY}`;
      const clean = await fetchBytes(`/encode?${QUERY}`, randomBytes(pageCount * sector));
      // This flips 512 cells of each page.
      const worn = clean.map((byte, index) => (index % 4 ? byte : byte ^ 0x10));
      let count = 0;
      await inLoops(2, going, async () => {
        for (let times = 0; times < 3; times++) await fetchBytes(path, clean, HEADERS);
        expect((await send(path, randomBytes(clean.length), HEADERS)).status).toBe(422);
        await fetchBytes(path, worn, HEADERS);
        count++;
      });
      return count;
    });
  });
  const times: number[] = [];
  await inLoops(1, going, async () => {
    await sleep(10);
    const start = performance.now();
    await fetchBytes('/healthz');
    times.push(performance.now() - start);
  });

  const [p50, p99] = [percentile(times, 0.5), percentile(times, 0.99)];
  const counts = await Promise.all(refused);
  report('/healthz beside garbage', { p50, p99, probes: times.length, garbageRequests: counts });
  expect(Math.min(...counts)).toBeGreaterThan(0);
  expect(p99).toBeLessThan(100);
});

test.each(ROUTES)('garbage costs /%s no more than in proportion to its size', async (route) => {
  const { send } = await serviceForCheck();
  const msFor = async (pageCount: number) => {
    let best = Infinity;
    for (let run = 0; run < 3; run++) {
      const [body, start] = [randomBytes(pageCount * PAGE_BYTES), performance.now()];
      expect((await send(`/${route}?${QUERY}`, body, HEADERS)).status).toBe(422);
      best = Math.min(best, performance.now() - start);
    }
    return best;
  };
  const [small, large] = [await msFor(64), await msFor(512)];
  report(`garbage to /${route}`, { ms128KiB: small, ms1MiB: large });
  expect(large).toBeLessThan(1.5 * 8 * small);
});

test('a waiting job starts as soon as the client of a running one leaves', async () => {
  const { service, fetchBytes } = await serviceForCheck();
  const jobs = async () => readMetric(await fetchBytes('/metrics'), 'evengrid_worker_jobs');
  const [leaving, staying] = [new AbortController(), new AbortController()];
  // Two of these, with the room that they claim for their results, leave room for a third request.
  const garbage = randomBytes(48 * MIB);
  const long = [leaving, staying].map(({ signal }) => {
    const options = {
      method: 'POST',
      headers: HEADERS,
      body: garbage,
      signal,
      reset: true,
    } as const;
    return request(`${service.url}/salvage?${QUERY}`, options).catch(() => undefined);
  });
  await expect.poll(jobs, { timeout: 20_000 }).toBe(2);
  const waiting = fetchBytes('/verify?n=64&p=1', new Uint8Array(8 * MIB), HEADERS);
  await expect.poll(jobs, { timeout: 20_000 }).toBe(3);

  const start = performance.now();
  leaving.abort();
  await waiting;
  report('a waiting job', { msToAnswer: performance.now() - start });
  expect(await jobs()).toBe(1);
  staying.abort();
  await Promise.all(long);
});
