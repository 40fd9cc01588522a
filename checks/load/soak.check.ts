import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { inLoops, report, serviceForCheck } from '../support/client.js';
import { residentMib } from '../support/memory.js';

/** Half of them warm up: V8 takes that long to settle on the size of its heaps. */
const PARAMETER_SETS = 10_000;
const REQUESTS_A_SET = 20;

/** Sets that differ in their integer limits, and not only in spelling. */
function* parameterSets(): Generator<string> {
  for (let n = 24; ; n++) {
    for (let most = n >> 2; most < n; most++) yield `n=${n}&p=${most}/${n}`;
    for (let slack = 2; slack < n >> 1; slack++) yield `n=${n}&epsilon=${slack}/${n}`;
    for (let changes = 1; changes <= n >> 2; changes++) yield `n=${n}&transitions=${changes}`;
  }
}

test('memory stays flat over 100,000 mixed requests with 5,000 new sets of parameters', async () => {
  const { service, send } = await serviceForCheck();
  const sets = parameterSets();
  const queries = Array.from({ length: PARAMETER_SETS }, () => sets.next().value as string);
  const large = randomBytes(300_000);
  const resident: number[] = [];
  let [started, requests] = [0, 0];

  async function expectStatus(status: number, ...request: Parameters<typeof send>) {
    const response = await send(...request);
    if (response.status !== status) expect.fail(`${request[0]}: ${response.bytes}`);
    if (++requests % 250 === 0) resident.push(residentMib(service));
    return response.bytes;
  }

  async function roundTrip(query: string, payload: Buffer, type = 'application/octet-stream') {
    const pages = await expectStatus(200, `/encode?${query}`, payload, { accept: type });
    const headers = { 'content-type': type, accept: 'application/octet-stream' };
    expect((await expectStatus(200, `/decode?${query}`, pages, headers)).equals(payload)).toBe(
      true,
    );
    return pages;
  }

  await inLoops(
    8,
    () => started < PARAMETER_SETS,
    async () => {
      // A stride that is prime to the count spreads small and large pages evenly over the run.
      const index = started++;
      const query = queries[(index * 1237) % PARAMETER_SETS];
      const payload = randomBytes(1000);
      const pages = await roundTrip(query, payload);
      await roundTrip(query, payload, 'application/json');
      await roundTrip(query, payload, 'text/plain');
      await roundTrip(query, payload, 'image/x-portable-bitmap');
      await roundTrip('n=256&epsilon=0.1', index % 10 ? payload : large);
      await expectStatus(200, `/verify?${query}`, pages);
      await expectStatus(
        200,
        `/plan?${query}&scheme=${query.includes('tr') ? 'rc-transitions' : 'rc-fill'}`,
      );
      await expectStatus(200, '/healthz');
      await expectStatus(422, `/decode?${query}`, Buffer.concat([pages, pages]));
      await expectStatus(422, `/encode?${query}&scheme=subarray-fill`, payload);
      await expectStatus(400, `/encode?${query}&unknown${index}=1`, payload);
      await expectStatus(400, `/encode?${query}`, payload, { 'content-type': 'application/json' });
      await expectStatus(404, `/missing${index}`);
      await expectStatus(406, `/encode?${query}`, payload, { accept: `unknown/type${index}` });
      await expectStatus(415, `/encode?${query}`, payload, {
        'content-type': `multipart/x${index}`,
      });
    },
  );

  // Garbage comes and goes, so each quarter of the run counts by its highest reading.
  const quarter = resident.length / 4;
  const highs = [0, 1, 2, 3].map((part) => {
    return Math.max(...resident.slice(part * quarter, (part + 1) * quarter));
  });
  report('soak', { requests, mibByQuarter: highs });
  expect(requests).toBe(PARAMETER_SETS * REQUESTS_A_SET);
  expect(Math.max(highs[2], highs[3])).toBeLessThan(1.15 * Math.max(highs[0], highs[1]));
});
