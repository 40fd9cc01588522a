// The time and the memory that one large request takes.

import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, test } from 'vitest';
import { createCodec, type Options } from '../../server/codec/index.js';
import { MIB, report, serviceForCheck } from '../support/client.js';
import { peakMib, resetPeak, residentMib } from '../support/memory.js';
import type { Service } from '../support/service.js';

const BALANCED = { n: 256, epsilon: '0.1' };
const SUBARRAYS = { n: 128, m: 8, p: '1/4' };
const ROUTES = ['encode', 'decode'] as const;
const ROUNDS = 30;
/** Two workers show their best only while the host leaves both cores alone, which is much rarer. */
const SHARING_ROUNDS = 120;

/** A request, and the answer that the library gives on one thread. */
interface Exchange {
  path: string;
  /** The size of the payload. */
  mib: number;
  body: Uint8Array;
  answer: Uint8Array;
}

async function exchangeOf(route: string, options: Options, mib: number): Promise<Exchange> {
  const payload = randomBytes(mib * MIB);
  const pages = (await createCodec(options)).encode(payload);
  const path = `/${route}?${new URLSearchParams(options as never)}`;
  return route === 'encode'
    ? { path, mib, body: payload, answer: pages }
    : { path, mib, body: pages, answer: payload };
}

/**
 * The milliseconds that an exchange takes, as the client sees it. The answer is read into one small
 * buffer. With a new one for each chunk, as HTTP clients have, this process's own page faults on a
 * long answer can take as long as the service does.
 */
async function time(service: Service, { path, body, answer }: Exchange): Promise<number> {
  const { hostname: host, port } = new URL(service.url);
  const buffer = Buffer.alloc(256 << 10);
  let [head, length, same] = ['', 0, true];
  function callback(count: number): boolean {
    let chunk = buffer.subarray(0, count);
    if (!head) {
      head = chunk.toString('latin1', 0, chunk.indexOf('\r\n\r\n') + 4);
      chunk = chunk.subarray(head.length);
    }
    same &&= chunk.equals(answer.subarray(length, length + chunk.length));
    length += chunk.length;
    if (!same || length >= answer.length) socket.destroy();
    return true;
  }
  const start = performance.now();
  const socket = connect({ host, port: Number(port), onread: { buffer, callback } });
  socket.write(`POST ${path} HTTP/1.1\r\nHost: ${host}\r\nContent-Length: ${body.length}\r\n\r\n`);
  socket.write(body);
  await once(socket, 'close');
  const ms = performance.now() - start;
  expect({ length, same }, head).toEqual({ length: answer.length, same: true });
  return ms;
}

interface Contestant {
  service: Service;
  exchange: Exchange;
  /** How often it runs in each round. */
  runs: number;
}

/**
 * Each one's best speed, in MB/s. A shared host's speed drifts by a third within seconds, so they
 * take turns, and every spell of it falls on all of them.
 */
async function bestSpeeds(rounds: number, ...contestants: Contestant[]): Promise<number[]> {
  const best = contestants.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    for (const [index, { service, exchange, runs }] of contestants.entries()) {
      for (let run = 0; run < runs; run++) {
        best[index] = Math.min(best[index], await time(service, exchange));
      }
    }
  }
  return contestants.map(({ exchange }, index) => (exchange.mib * MIB) / best[index] / 1000);
}

test.each(ROUTES)('a warm service keeps its speed from 6 MiB to 60 MiB at /%s', async (route) => {
  const { service } = await serviceForCheck();
  // The small body runs twice, so that once it finds the caches as it left them.
  const [small, large] = await bestSpeeds(
    ROUNDS,
    { service, exchange: await exchangeOf(route, BALANCED, 6), runs: 2 },
    { service, exchange: await exchangeOf(route, BALANCED, 60), runs: 1 },
  );
  report(`warm /${route}, MB/s`, { '6 MiB': small, '60 MiB': large, ratio: large / small });
  expect(large / small).toBeGreaterThanOrEqual(0.7);
});

test.each(ROUTES)('two workers share one request to /%s', async (route) => {
  const exchange = await exchangeOf(route, SUBARRAYS, 16);
  const withWorkers = async (WORKERS: string) => {
    return { service: (await serviceForCheck({ WORKERS })).service, exchange, runs: 1 };
  };
  const [one, two] = await bestSpeeds(
    SHARING_ROUNDS,
    await withWorkers('1'),
    await withWorkers('2'),
  );
  report(`shared /${route}, MB/s`, { one, two, ratio: two / one });
  expect(two / one).toBeGreaterThanOrEqual(1.4);
});

test.each(ROUTES)("a new service's first /%s costs in proportion to its size", async (route) => {
  const warmUp = await exchangeOf(route, BALANCED, 2);
  const costs = [];
  for (const mib of [6, 60]) {
    const exchange = await exchangeOf(route, BALANCED, mib);
    const cost = { mib, ms: Infinity, addedMib: 0 };
    for (let run = 0; run < 3; run++) {
      const { service } = await serviceForCheck({ WORKERS: '1' });
      await time(service, warmUp);
      resetPeak(service);
      const before = residentMib(service);
      cost.ms = Math.min(cost.ms, await time(service, exchange));
      cost.addedMib = Math.max(cost.addedMib, peakMib(service) - before);
      await service.stop();
    }
    costs.push(cost);
  }
  report(`first /${route}`, costs);
  // The factor of 2 is for caches, which hold the smaller body and not the larger.
  expect(costs[1].ms / costs[0].ms).toBeLessThan(2 * 10);
  for (const { mib, addedMib } of costs) expect(addedMib).toBeLessThan(3 * mib + 16);
});

test('the default limit holds to the byte, and on the response before any coding', async () => {
  const { service, send } = await serviceForCheck();
  const resident = residentMib(service);
  expect((await send('/encode?n=256&weight=1', new Uint8Array(4 * MIB))).status).toBe(413);
  expect(peakMib(service) - resident).toBeLessThan(48);
  expect((await send('/verify?n=256&p=1', new Uint8Array(64 * MIB))).status).toBe(200);
  expect((await send('/verify?n=256&p=1', new Uint8Array(64 * MIB + 1))).status).toBe(413);
});
