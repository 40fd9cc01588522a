// What happens on the wire, against one real process. Every test uses its second listener, so that
// whatever holds here holds for the listeners beside the HTTP server's own.

import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import type { Service } from '../../loadtest/service/process.js';
import { openWire, postHead, type Wire } from './fixture.js';
import { FAULTY, logOf, metricOf, SECOND_ADDRESS, startRealService } from './real-service.js';

const ORIGIN = 'https://lab.example';
const KEY = 'Authorization: Bearer key';
const ENCODE = '/encode?n=64&p=1/4';
const HEALTH = 'GET /healthz HTTP/1.1\r\nHost: test\r\n\r\n';
const patiently = { timeout: 20_000 };

const post = (url: string, body: string, ...headers: string[]) => {
  return postHead(url, KEY, `Content-Length: ${body.length}`, ...headers) + body;
};
/** Its 32 MB of text are more than the buffers of a socket hold. */
const LARGE_ANSWER = post('/encode?n=256&weight=1', 'x'.repeat(100_000), 'Accept: text/plain');

let service: Service;
beforeAll(async () => {
  service = await startRealService({
    HOST: 'localhost',
    API_KEYS: 'key',
    CORS_ORIGINS: ORIGIN,
    CLIENT_TIMEOUT_MS: '2000',
    MAX_IN_FLIGHT_BYTES: '1000000',
  });
  return async () => void expect(await service.stop()).toBe(0);
});

const connect = () => openWire(service.port, SECOND_ADDRESS);
const metric = (name: string) => metricOf(service, `evengrid_${name}`);
const logged = (reqId: string) => logOf(service).filter((line) => line.reqId === reqId);

/** Splits what has arrived into responses by their lengths, and asserts that nothing is left over. */
function responsesOn({ received }: Wire) {
  const responses = [];
  for (let rest = received(); rest;) {
    const [head = '', status] = /^HTTP\/1\.1 (\d{3}) .*?\r\n\r\n/s.exec(rest) ?? [];
    expect(head, rest.slice(0, 100)).not.toBe('');
    const end = head.length + Number(/content-length: (\d+)/i.exec(head)?.[1] ?? 0);
    expect(rest.length).toBeGreaterThanOrEqual(end);
    const body = rest.slice(head.length, end);
    const code = /application\/problem\+json/.test(head) ? JSON.parse(body).code : undefined;
    responses.push({ status: Number(status), code, head, length: body.length });
    rest = rest.slice(end);
  }
  return responses;
}

/** Sends `text`, and returns the responses once the service has hung up. */
async function exchange(text: string, { halfClose = false } = {}) {
  const wire = await connect();
  wire.socket[halfClose ? 'end' : 'write'](text);
  await wire.closed;
  return responsesOn(wire);
}

describe('a request that Node would refuse by itself', () => {
  it.each([
    ['no HTTP', 'hello\r\n\r\n', 400, 'invalid-request'],
    ['no Host', 'GET /healthz HTTP/1.1\r\n\r\n', 400, 'invalid-request'],
    ['two Hosts', 'GET / HTTP/1.1\r\nHost: a\r\nhOST: b\r\n\r\n', 400, 'invalid-request'],
    ['CONNECT', 'CONNECT test:80 HTTP/1.1\r\nHost: test\r\n\r\n', 400, 'invalid-request'],
    [
      'a bad chunk',
      `${postHead(ENCODE, KEY, 'Transfer-Encoding: chunked')}x\r\n`,
      400,
      'invalid-request',
    ],
    ['a huge URL', `GET /${'a'.repeat(20_000)} HTTP/1.1\r\n\r\n`, 431, 'headers-too-large'],
    [
      'an odd Expect',
      post(ENCODE, '', 'Expect: more', 'Connection: close'),
      417,
      'expectation-failed',
    ],
  ])('gets a problem for %s', async (_, text, status, code) => {
    expect(await exchange(text)).toMatchObject([{ status, code }]);
  });

  it('is served without Host under HTTP/1.0', async () => {
    expect(await exchange('GET /healthz HTTP/1.0\r\n\r\n')).toMatchObject([{ status: 200 }]);
  });

  it('is served with no type, no length and no body', async () => {
    const responses = await exchange(postHead(ENCODE, KEY, 'Connection: close'));
    expect(responses).toMatchObject([{ status: 200, length: 512 }]);
  });
});

describe('a slow client', () => {
  it('gets one answer for what it has not finished sending, which is logged and counted', async () => {
    const halfOfBody = (...headers: string[]) =>
      `${postHead(ENCODE, 'Content-Length: 10', ...headers)}12345`;
    const answers = await Promise.all([
      exchange(''),
      exchange('POST /encode HTTP/1.1\r\nHost'),
      exchange(halfOfBody(KEY, 'X-Request-Id: late')),
      exchange(halfOfBody()),
      exchange(halfOfBody('Connection: close')),
    ]);
    const [timeout, refused] = [[{ code: 'request-timeout' }], [{ code: 'unauthorized' }]];
    expect(answers).toMatchObject([timeout, timeout, timeout, refused, refused]);

    await expect.poll(() => logged('late')).toMatchObject([{ status: 408, bytesIn: 5 }]);
    const counted = (route: string) =>
      metric(`requests_total{route="${route}",scheme="none",status="408"}`);
    expect([await counted('/encode'), await counted('none')]).toEqual([1, 2]);
    expect(await metric('in_flight_bytes')).toBe(0);
  });

  it('is cut off though it keeps reading, which frees its memory', async () => {
    const wire = await connect();
    wire.socket.pause().write(LARGE_ANSWER + post(ENCODE, ''));
    const trickle = setInterval(() => wire.socket.read(), 100);
    await vi.waitUntil(async () => (await metric('in_flight_requests')) === 2, patiently);
    await expect.poll(() => metric('in_flight_bytes'), { interval: 250, ...patiently }).toBe(0);
    clearInterval(trickle);
    expect(wire.received()).toMatch(/^HTTP\/1.1 200/);
    expect(wire.received().length).toBeLessThan(20_000_000);
  });

  it('may idle for longer than the 60 s of a balancer', async () => {
    const wire = await connect();
    wire.socket.write(HEALTH);
    await expect.poll(wire.received, patiently).toContain('Keep-Alive: timeout=75');
  });
});

describe('pipelined requests', () => {
  const get = (url: string) => `GET ${url} HTTP/1.1\r\nHost: test\r\n\r\n`;

  it.each([
    ['a large body', post(ENCODE, 'x'.repeat(16e6))],
    ['many requests', get('/openapi.json').repeat(400_000)],
  ])('wait unread, and a hang-up behind %s ends the job before', async (name, rest) => {
    const [{ socket }, reqId] = [await connect(), name.replaceAll(' ', '-')];
    socket.write(post(FAULTY.endless, 'x', `X-Request-Id: ${reqId}`) + rest);
    await expect.poll(() => metric('worker_jobs'), patiently).toBe(1);
    await sleep(300);
    expect(await metric('in_flight_requests')).toBe(2);
    expect(socket.writableLength).toBeGreaterThan(0);
    socket.destroy();
    await expect.poll(() => logged(reqId), patiently).toMatchObject([{ status: 499 }]);
    await expect.poll(() => metric('worker_jobs'), patiently).toBe(0);
  });

  it('lose their jobs after a hang-up, though a long answer is among them', async () => {
    const { socket } = await connect();
    socket.write(post(FAULTY.endless, 'x') + get('/openapi.json'));
    await expect.poll(() => metric('worker_jobs'), patiently).toBe(1);
    socket.write(post(FAULTY.endless, 'x'.repeat(300_000)));
    await sleep(100);
    socket.destroy();
    await expect.poll(() => metric('worker_jobs'), patiently).toBe(0);
    await expect.poll(() => metric('in_flight_bytes'), patiently).toBe(0);
  });

  it('are cut off plainly after a request to upgrade', async () => {
    const upgrade = post(ENCODE, '', 'Connection: Upgrade', 'Upgrade: h2c');
    const responses = await exchange(upgrade + HEALTH);
    expect(responses).toMatchObject([{ status: 200 }]);
    expect(responses[0].head).toContain('Connection: close');
  });

  it('get 404 for paths that look like patterns, which stay out of the log', async () => {
    const paths = ['/*.php', '/:a(x', '/:a', '/docs/static/none.js'];
    const responses = await exchange(paths.map(get).join(''), { halfClose: true });
    expect(responses.map(({ code }) => code)).toEqual(paths.map(() => 'not-found'));
    expect(service.output()).not.toContain(':a(x');
  });
});

describe('with the default time for clients', () => {
  let patient: Service;
  beforeAll(async () => {
    patient = await startRealService();
    return async () => void (await patient.stop());
  });

  it('pipelined requests are all answered in order, over many reads of the socket', async () => {
    const sides = Array.from({ length: 3000 }, (_, index) => [64, 72, 128][index % 3]);
    const wire = await openWire(patient.port);
    wire.socket.end(sides.map((n) => post(`/encode?n=${n}&p=1/4`, 'x')).join(''));
    await wire.closed;
    expect(responsesOn(wire).map(({ length }) => length)).toEqual(sides.map((n) => (n * n) / 8));
  });

  it('requests on more connections than one turn has time for are all answered', async () => {
    const sides = [352, 64, 352];
    const requests = sides.map((n) => post(`/encode?n=${n}&p=1/4&correct=8`, 'x')).join('');
    const wires = await Promise.all(Array.from({ length: 300 }, () => openWire(patient.port)));
    for (const { socket } of wires) socket.end(requests);
    await Promise.all(wires.map(({ closed }) => closed));
    for (const wire of wires) {
      expect(responsesOn(wire).map(({ length }) => length)).toEqual(sides.map((n) => (n * n) / 8));
    }
  });

  it('a flood stalls neither a pipeline that is held, nor an upload, nor CONNECT', async () => {
    const service = await startRealService();
    onTestFinished(async () => void (await service.stop()));
    const [held, upload, flood, tunnel] = await Promise.all(
      [1, 2, 3, 4].map(() => openWire(service.port)),
    );
    const request = post('/encode?n=64&p=1/4', 'x'.repeat(3e6));
    held.socket.end(request + HEALTH + request);
    upload.socket.write(request.slice(0, 1e6));
    await sleep(50);
    flood.socket.end(HEALTH.repeat(2500));
    await flood.closed;
    upload.socket.end(request.slice(1e6));
    tunnel.socket.end('CONNECT test:80 HTTP/1.1\r\nHost: test\r\n\r\n' + HEALTH.repeat(100));
    await Promise.all([held.closed, upload.closed, tunnel.closed]);
    const statuses = [held, upload, tunnel].map((wire) =>
      responsesOn(wire).map(({ status }) => status),
    );
    expect(statuses).toEqual([[200, 200, 200], [200], [400]]);
    expect(responsesOn(flood)).toHaveLength(2500);
  });

  it('a client that asks to close gets its refusal after a slow upload', async () => {
    const wire = await openWire(patient.port);
    wire.socket
      .pause()
      .write(postHead('/encode?n=1', 'Connection: close', 'Content-Length: 8000000'));
    await sleep(2500);
    await new Promise((resolve) => wire.socket.write(new Uint8Array(8e6), resolve));
    wire.socket.resume();
    await wire.closed;
    expect(responsesOn(wire)).toMatchObject([{ status: 400 }]);
  });
});

describe('a malformed request behind another', () => {
  const inOrder = [{ status: 200 }, { status: 400, code: 'invalid-request' }];

  it('waits for a response that has begun', async () => {
    const wire = await connect();
    wire.socket.once('data', () => wire.socket.write('hello\r\n\r\n'));
    wire.socket.write(post('/encode?n=256&weight=1', 'x'.repeat(30_000), 'Accept: text/plain'));
    await wire.closed;
    expect(responsesOn(wire)).toMatchObject(inOrder);
  });

  it('waits for a response that has not', async () => {
    expect(await exchange(`${post(FAULTY.slow, 'x')}hello\r\n\r\n`)).toMatchObject(inOrder);
  });
});

describe('a client that has closed its sending side', () => {
  it('is answered in order, for new queries and for jobs on workers', async () => {
    const requests = ['/encode?n=72&p=1/4', FAULTY.slow, '/encode?n=128&p=1/4', FAULTY.slow];
    const responses = await exchange(requests.map((url) => post(url, 'x')).join(''), {
      halfClose: true,
    });
    expect(responses.map(({ length }) => length)).toEqual([648, 288, 2048, 288]);
  });

  it('is told if its body is short', async () => {
    const responses = await exchange(post(ENCODE, 'hello').slice(0, -1), { halfClose: true });
    expect(responses).toMatchObject([{ code: 'invalid-request' }]);
  });

  it.each(['destroy', 'resetAndDestroy'] as const)('loses its job after a %s', async (leave) => {
    const { socket } = await connect();
    socket.write(post(FAULTY.endless, 'x', `X-Request-Id: ${leave}`));
    await expect.poll(() => metric('worker_jobs'), patiently).toBe(1);
    socket[leave]();
    await expect.poll(() => logged(leave), patiently).toMatchObject([{ status: 499 }]);
    await expect.poll(() => metric('worker_jobs'), patiently).toBe(0);
  });
});

describe('Expect: 100-continue', () => {
  const head = (url: string, length: number, ...headers: string[]) => {
    return postHead(url, 'Expect: 100-continue', `Content-Length: ${length}`, ...headers);
  };

  it('gets 100 once the request is admitted', async () => {
    const wire = await connect();
    wire.socket.once('data', () => wire.socket.end('hello')).write(head(ENCODE, 5, KEY));
    await wire.closed;
    expect(responsesOn(wire)).toMatchObject([{ status: 100 }, { status: 200 }]);
  });

  it.each([
    [400, head('/encode?n=1', 5, KEY)],
    [401, head(ENCODE, 5)],
    [404, head('/nowhere', 5)],
    [413, head(ENCODE, 1e9, KEY)],
  ])('gets %i at once, and no 100', async (status, text) => {
    expect(await exchange(text)).toMatchObject([{ status }]);
  });

  it.each([
    ['/encode?n=64&p=1/4', 'too-large'],
    ['/repair?n=64&p=1/4&correct=2', 'too-large', 'Accept: text/plain'],
    ['/encode?n=64&p=0.001', 'no-scheme'],
    ['/repair?n=64&p=1/4', 'invalid-parameter'],
    ['/salvage?n=64&p=1/4&scheme=rc-fill&framing=blocks', 'invalid-parameter'],
  ])('to %s with 60 MiB gets %s, and no 100', async (url, code, accept = 'Accept: */*') => {
    const text = head(url, 60 << 20, KEY, accept, 'Content-Type: application/octet-stream');
    expect(await exchange(text)).toMatchObject([{ code }]);
  });

  it('gets 413 for a payload of no stated type', async () => {
    expect(await exchange(head(ENCODE, 60 << 20, KEY))).toMatchObject([{ status: 413 }]);
  });

  it.each(['repair', 'salvage'])('gets 100 for a %s that can be done', async (action) => {
    const wire = await connect();
    wire.socket.write(head(`/${action}?n=64&p=1/4&correct=2`, 512, KEY));
    await expect.poll(wire.received, patiently).toMatch(/^HTTP\/1.1 100 /);
  });

  it('gets 503 at once, and no 100', async () => {
    const admitted = await connect();
    admitted.socket.write(head(ENCODE, 2e6, KEY));
    await vi.waitUntil(admitted.received, { interval: 5, ...patiently });
    expect(await exchange(head(ENCODE, 2e6, KEY))).toMatchObject([{ status: 503 }]);
  });

  it('gets its refusal to a client that sends the body regardless', async () => {
    const wire = await connect();
    wire.socket.pause().write(head(ENCODE, 8e6));
    await new Promise((resolve) => wire.socket.write(new Uint8Array(8e6), resolve));
    wire.socket.resume();
    await wire.closed;
    expect(responsesOn(wire)).toMatchObject([{ status: 401 }]);
  });
});

it.each([
  ['the event loop', FAULTY.trapInline],
  ['a worker', FAULTY.trapOnWorker],
])('an access out of bounds on %s costs one request', async (place, url) => {
  const reqId = place.replaceAll(' ', '-');
  const requests = post(url, 'x', `X-Request-Id: ${reqId}`) + post(url.replace('40', '64'), 'x');
  const responses = await exchange(requests, { halfClose: true });
  expect(responses).toMatchObject([{ code: 'internal-error' }, { status: 200 }]);
  await expect
    .poll(() => logged(reqId))
    .toMatchObject([{ err: { message: 'memory access out of bounds' } }, { status: 500 }]);
});

describe('CORS_ORIGINS', () => {
  const send = (method: string, headers: Record<string, string>) => {
    return fetch(service.url + ENCODE, { method, headers });
  };

  it('answers a preflight, which has no key', async () => {
    const { status, headers } = await send('OPTIONS', {
      origin: ORIGIN,
      'access-control-request-method': 'POST',
      'access-control-request-headers': 'authorization',
    });
    expect(status).toBe(204);
    expect(headers.get('access-control-allow-origin')).toBe(ORIGIN);
    expect(headers.get('access-control-allow-headers')).toBe('authorization');
  });

  it("shows the origin every Evengrid header, and the service's errors", async () => {
    const { headers } = await send('POST', { origin: ORIGIN, authorization: 'Bearer key' });
    const exposed = headers.get('access-control-expose-headers')?.toLowerCase().split(', ');
    const own = [...headers.keys()].filter((name) => name.startsWith('evengrid-'));
    expect(exposed).toEqual(expect.arrayContaining([...own, 'evengrid-lost', 'retry-after']));
    const refused = await send('POST', { origin: ORIGIN });
    expect(refused.status).toBe(401);
    expect(refused.headers.get('access-control-allow-origin')).toBe(ORIGIN);
  });

  it('allows no other origin', async () => {
    const { headers } = await send('POST', { origin: `${ORIGIN}.other` });
    expect(headers.has('access-control-allow-origin')).toBe(false);
  });
});
