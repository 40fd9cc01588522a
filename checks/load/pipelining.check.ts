// Clients that send many requests at once, and read no answer.

import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { forSeconds, inLoops, report, serviceForCheck } from '../support/client.js';
import { peakMib } from '../support/memory.js';

const SLOW_INLINE = '/encode?n=352&p=1/4&correct=128';

test.each([
  ['/openapi.json', 1500, 4],
  ['/docs/json', 1500, 4],
  ['/docs/yaml', 1500, 4],
  ['/schemes', 1500, 4],
  ['/metrics', 1500, 4],
  ['/docs/static/swagger-ui-bundle.js', 1000, 1],
  ['/*.php', 1500, 4],
  [SLOW_INLINE, 3000, 1],
  // These two are for the work that many connections share a turn for.
  ['/metrics', 3, 300],
  [SLOW_INLINE, 2, 500],
])('%s, %i times on each of %i connections, disturbs nobody', async (path, times, connections) => {
  const { service, send, fetchBytes } = await serviceForCheck();
  const descriptors = () => readdirSync(`/proc/${service.pid}/fd`).length;
  const body = path === SLOW_INLINE ? 'x' : undefined;
  await send(path, body);
  await fetchBytes('/healthz');
  await sleep(100);
  await fetchBytes('/healthz');
  const idle = descriptors();

  const sockets = Array.from({ length: connections }, () => connect(service.port, '127.0.0.1'));
  await Promise.all(sockets.map((socket) => once(socket, 'connect')));
  await expect.poll(descriptors, { timeout: 10_000 }).toBeGreaterThanOrEqual(idle + connections);
  const request = body
    ? `POST ${path} HTTP/1.1\r\nHost: test\r\nContent-Length: 1\r\n\r\n${body}`
    : `GET ${path} HTTP/1.1\r\nHost: test\r\n\r\n`;
  for (const socket of sockets) socket.write(request.repeat(times));

  let worstMs = 0;
  const probeFor = (seconds: number) => {
    return inLoops(1, forSeconds(seconds), async () => {
      const start = performance.now();
      await fetchBytes('/healthz');
      worstMs = Math.max(worstMs, performance.now() - start);
      await sleep(5);
    });
  };
  await probeFor(2);
  for (const socket of sockets) socket.destroy();
  await probeFor(0.5);

  report(`${path} ${times} × ${connections}`, { worstMs, peakMib: peakMib(service) });
  expect.soft(worstMs).toBeLessThan(100);
  expect.soft(peakMib(service)).toBeLessThan(300);
  await expect.poll(descriptors, { timeout: 5000 }).toBeLessThanOrEqual(idle);
});

test('connections are dropped once too many requests wait, which bounds their memory', async () => {
  const { service, fetchBytes } = await serviceForCheck();
  const requests = 'GET /openapi.json HTTP/1.1\r\nHost: test\r\n\r\n'.repeat(1500);
  const sockets = [];
  for (let count = 0; count < 200; count++) {
    const socket = connect(service.port, '127.0.0.1').on('error', () => socket.destroy());
    sockets.push(socket);
    await new Promise((resolve) => socket.write(requests, resolve));
    await fetchBytes('/healthz');
  }
  for (const socket of sockets) socket.destroy();
  report('200 pipelines', { peakMib: peakMib(service) });
  expect(peakMib(service)).toBeLessThan(300);
});
