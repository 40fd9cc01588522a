import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from 'undici';
import { expect, test } from 'vitest';
import { MIB, report, serviceForCheck } from '../support/client.js';

const PATH = '/encode?n=256&p=1/4&scheme=rc-bounded-swap';

test('SIGTERM under keep-alive load completes every request, and exits 0 within 5 s', async () => {
  const { service, fetchBytes } = await serviceForCheck();
  const [small, large] = [randomBytes(4096), randomBytes(4 * MIB)];
  const expected = new Map([
    [small, await fetchBytes(PATH, small)],
    [large, await fetchBytes(PATH, large)],
  ]);
  let stoppedAt = Infinity;
  const answered = { before: 0, after: 0 };

  /** Sends on one connection until a new one is refused. Any other failure fails the check. */
  async function keepSending(body: typeof small): Promise<void> {
    const client = new Client(service.url);
    try {
      for (;;) {
        const response = await client.request({ path: PATH, method: 'POST', body });
        expect(response.statusCode).toBe(200);
        expect(expected.get(body)?.equals(await response.body.bytes())).toBe(true);
        answered[performance.now() < stoppedAt ? 'before' : 'after']++;
      }
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ECONNREFUSED') throw error;
    } finally {
      await client.destroy();
    }
  }

  const senders = Array.from({ length: 64 }, (_, index) => keepSending(index < 4 ? large : small));
  const stopping = sleep(3000).then(async () => {
    stoppedAt = performance.now();
    return { code: await service.stop(), ms: performance.now() - stoppedAt };
  });
  const [exit] = await Promise.all([stopping, ...senders]);

  report('shutdown', { answered, exit });
  expect(answered.after).toBeGreaterThanOrEqual(64);
  expect(exit.code).toBe(0);
  expect(exit.ms).toBeLessThan(5000);
});
