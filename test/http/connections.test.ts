import { expect, it, vi } from 'vitest';
import { postHead, useService } from './fixture.js';

const { app, connect } = useService({ CLIENT_TIMEOUT_MS: '600' });

const open = () => app().traffic.openCount;
const patiently = { timeout: 20_000 };
/** Its 32 MB of text are more than the buffers of a socket hold. */
const LARGE_ANSWER =
  postHead('/encode?n=256&weight=1', 'Accept: text/plain', 'Content-Length: 100000') +
  'x'.repeat(100_000);

it.each([
  ['nothing', ''],
  ['half of the headers', 'POST /encode HTTP/1.1\r\nHost'],
  ['half of the body', `${postHead('/encode?n=64&p=1/4', 'Content-Length: 10')}12345`],
])('hangs up on a client that sends %s', async (_, text) => {
  const wire = await connect();
  wire.socket.write(text);
  await wire.closed;
  expect(wire.received()).toMatch(/^HTTP\/1.1 408 .*problem\+json.*"code":"request-timeout"/s);
  await expect.poll(() => app().traffic.budget.used).toBe(0);
});

it('hangs up on a client that does not read, and frees the requests queued behind', async () => {
  const wire = await connect();
  wire.socket.pause().write(LARGE_ANSWER + postHead('/encode?n=64&p=1/4', 'Content-Length: 0'));
  await vi.waitUntil(() => open() === 2, { interval: 5, ...patiently });
  await expect.poll(open, patiently).toBe(0);
  expect(app().traffic.budget.used).toBe(0);
});

it.each([
  ['no HTTP', 'hello\r\n\r\n', 'invalid-request'],
  ['a huge URL', `GET /${'a'.repeat(20_000)} HTTP/1.1\r\n\r\n`, 'headers-too-large'],
])('answers %s with a problem', async (_, text, code) => {
  const wire = await connect();
  wire.socket.write(text);
  await wire.closed;
  expect(wire.received()).toContain(`"code":"${code}"`);
});

it('takes a request with no type, no length and no body', async () => {
  const wire = await connect();
  wire.socket.write(postHead('/encode?n=64&p=1/4'));
  await expect.poll(wire.received, patiently).toMatch(/^HTTP\/1.1 200 .*content-length: 512/s);
});

it('keeps connections alive for longer than the 60 s of a balancer', async () => {
  const wire = await connect();
  wire.socket.write('GET /healthz HTTP/1.1\r\nHost: test\r\n\r\n');
  await expect.poll(wire.received).toContain('Keep-Alive: timeout=75');
});

it('answers pipelined requests in order, though their client has stopped sending', async () => {
  const wire = await connect();
  const request = (n: number) => postHead(`/encode?n=${n}&p=1/4`, 'Content-Length: 1') + 'x';
  // Once planned, they are coded on the event loop.
  wire.socket.write(request(64) + request(128));
  await expect.poll(wire.received, patiently).toContain('content-length: 2048');
  wire.socket.end(request(128) + request(64));
  await wire.closed;
  const lengths = wire.received().matchAll(/content-length: (\d+)/g);
  expect(Array.from(lengths, ([, length]) => Number(length))).toEqual([512, 2048, 2048, 512]);
});
