import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { describe, expect, it, onTestFinished } from 'vitest';
import { type Client, LARGE_BODY_CLIENT } from '../../loadtest/service/drivers/index.js';
import { percentile } from '../../loadtest/service/drivers/load.js';
import { measure } from '../../loadtest/service/measure.js';

type Answer = (body: Buffer, response: ServerResponse) => unknown;

const echo: Answer = (body, response) => response.end(body);

/** Measures an echo that gives its fifth answer to the load, or all others, in its own way. */
async function measureMock(client: Client, { fifth = echo, roundTrip = echo }) {
  const payloadBytes = 70_000;
  const load = Buffer.alloc(payloadBytes, 0xff);
  let count = 0;
  const server = createServer(async (request, response) => {
    const body = await buffer(request).catch(() => load);
    if (!body.equals(load)) roundTrip(body, response);
    else (++count === 5 ? fifth : echo)(body, response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const target = {
    name: 'mock',
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
  };
  return measure(target, 'encode', { payloadBytes, client, query: '', connections: 2 }, load, 0.4);
}

const clients = new Set<Client>(['autocannon', 'undici', LARGE_BODY_CLIENT]);

describe.each([...clients])('a load through %s', (client) => {
  it('sends binary bodies intact, and reports figures', async () => {
    let intact = false;
    const fifth: Answer = (body, response) => (intact = Boolean(response.end(body)));
    const { requestsPerSecond, p50, p99 } = await measureMock(client, { fifth });
    expect(intact).toBe(true);
    expect(requestsPerSecond).toBeGreaterThan(0);
    expect(p99).toBeGreaterThanOrEqual(p50);
  });

  it.each<[string, Answer, RegExp]>([
    [
      'wrong length',
      (body, response) => response.end(body.subarray(1)),
      /bytes, not 200|wrong status or length/,
    ],
    ['error', (body, response) => response.writeHead(503).end(body), /answered 503|wrong status/],
    ['reset', (_, response) => response.socket?.resetAndDestroy(), /failed|ECONNRESET|closed/],
  ])('fails on one %s', async (_, fifth, message) => {
    await expect(measureMock(client, { fifth })).rejects.toThrow(message);
  });
});

it('fails on a round trip that changes the payload', async () => {
  const roundTrip: Answer = (body, response) => response.end(body.fill(0));
  await expect(measureMock('undici', { roundTrip })).rejects.toThrow('changed the payload');
});

it('takes percentiles by value', () => {
  const values = Array.from({ length: 200 }, (_, index) => 200 - index);
  expect([percentile(values, 0.5), percentile(values, 0.99)]).toEqual([100, 198]);
});
