import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { MIB, report, serviceForCheck } from '../support/client.js';
import { peakMib, resetPeak, residentMib } from '../support/memory.js';

const QUERY = 'n=256&epsilon=0.1';

/** The best time of several round trips, and what the first adds to a new service's memory. */
async function costOf(mib: number) {
  const { service, fetchBytes } = await serviceForCheck({ WORKERS: '1' });
  const payload = randomBytes(mib * MIB);
  await fetchBytes(`/encode?${QUERY}`, payload.subarray(0, MIB));
  resetPeak(service);
  const before = residentMib(service);
  const cost = { mib, encodeMs: Infinity, decodeMs: Infinity, addedMib: 0 };
  for (let run = 0; run < 5; run++) {
    const start = performance.now();
    const pages = await fetchBytes(`/encode?${QUERY}`, payload);
    const middle = performance.now();
    if (run === 0) cost.addedMib = peakMib(service) - before;
    const decoded = await fetchBytes(`/decode?${QUERY}`, pages);
    cost.decodeMs = Math.min(cost.decodeMs, performance.now() - middle);
    cost.encodeMs = Math.min(cost.encodeMs, middle - start);
    expect(decoded.equals(payload)).toBe(true);
  }
  await service.stop();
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
