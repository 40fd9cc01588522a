import { randomBytes } from 'node:crypto';
import { request } from 'undici';
import { expect, test } from 'vitest';
import { createCodec } from '../../server/codec/index.js';
import { MIB, report, serviceForCheck } from '../support/client.js';
import { peakMib, resetPeak, residentMib } from '../support/memory.js';

const QUERY = 'n=256&epsilon=0.1';

/**
 * What one request costs a new service. A used one would not compare sizes fairly: glibc recycles
 * blocks of up to 32 MiB, and maps larger ones afresh.
 */
async function firstRequest(
  route: string,
  warmUp: Uint8Array,
  body: Uint8Array,
  answer: Uint8Array,
) {
  const { service, fetchBytes } = await serviceForCheck({ WORKERS: '1' });
  await fetchBytes(`/${route}?${QUERY}`, warmUp);
  resetPeak(service);
  const [before, start] = [residentMib(service), performance.now()];
  const response = await request(`${service.url}/${route}?${QUERY}`, { method: 'POST', body });
  // Gathering the answer would take this process as long as the service takes.
  let [length, same] = [0, true];
  for await (const chunk of response.body) {
    same &&= chunk.equals(answer.subarray(length, length + chunk.length));
    length += chunk.length;
  }
  const cost = { ms: performance.now() - start, addedMib: peakMib(service) - before };
  expect({ length, same }).toEqual({ length: answer.length, same: true });
  await service.stop();
  return cost;
}

/** The best of three times, and the most memory. */
async function costOf(mib: number) {
  const codec = await createCodec({ n: 256, epsilon: '0.1' });
  const [small, payload] = [randomBytes(MIB), randomBytes(mib * MIB)];
  const pages = codec.encode(payload);
  const cost = { mib, encodeMs: Infinity, decodeMs: Infinity, addedMib: 0 };
  for (let run = 0; run < 3; run++) {
    const encode = await firstRequest('encode', small, payload, pages);
    const decode = await firstRequest('decode', codec.encode(small), pages, payload);
    cost.encodeMs = Math.min(cost.encodeMs, encode.ms);
    cost.decodeMs = Math.min(cost.decodeMs, decode.ms);
    cost.addedMib = Math.max(cost.addedMib, encode.addedMib, decode.addedMib);
  }
  return cost;
}

test('time and memory grow linearly from 6 MiB to 60 MiB', async () => {
  const costs = [await costOf(6), await costOf(20), await costOf(60)];
  report('size', costs);
  const [smallest, ...larger] = costs;
  for (const { mib, encodeMs, decodeMs } of larger) {
    // The slack is for caches, which hold the smallest body and not the others.
    const most = (2 * mib) / smallest.mib;
    expect(encodeMs / smallest.encodeMs).toBeLessThan(most);
    expect(decodeMs / smallest.decodeMs).toBeLessThan(most);
  }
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
