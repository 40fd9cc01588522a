import { execFileSync } from 'node:child_process';
import { closeSync, existsSync, mkdtempSync, openSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { SERVICE_MAIN, startProcess } from '../../loadtest/service/process.js';
import { openWire, postHead } from './fixture.js';
import { FAULTY, logOf, metricOf, SECOND_ADDRESS, startRealService } from './real-service.js';

const start = (settings = {}, flags: string[] = []) => {
  return startProcess([process.execPath, ...flags, SERVICE_MAIN], settings);
};
const patiently = { timeout: 20_000 };

describe('start-up', () => {
  it('names a bad setting, and exits', async () => {
    await expect(start({ WORKERS: 'many' })).rejects.toThrow(/with 1 .*: evengrid: WORKERS must/);
  });

  it.each(['18.20.8', '20.19.1', '21.7.3', '22.11.0'])(
    'refuses Node %s in one line',
    async (version) => {
      const pretend = `data:text/javascript,Object.defineProperty(process.versions,'node',{value:'${version}'})`;
      await expect(start({}, ['--import', pretend])).rejects.toThrow(
        /with 1 .*: evengrid: The service needs Node 20\.19\.2 .*22\.12\.0.*\n$/,
      );
    },
  );

  it.runIf(process.arch === 'x64')('names the lack of SIMD, and exits', async () => {
    await expect(start({}, ['--no-enable-sse4-1'])).rejects.toThrow(/with 1 .*SIMD.*SSE4\.1/);
  });
});

describe('SIGTERM', () => {
  it('turns the service unready while it still serves, and a second one ends it', async () => {
    const service = await start({ SHUTDOWN_DELAY_MS: '600000' });
    onTestFinished(async () => void (await service.stop()));
    void service.stop();
    const statusOf = async (path: string) => (await fetch(service.url + path)).status;
    await expect.poll(() => statusOf('/readyz'), patiently).toBe(503);
    expect([await statusOf('/healthz'), await statusOf('/plan?n=8&p=1')]).toEqual([200, 200]);
    expect(await service.stop()).toBe(1);
    expect(logOf(service).map(({ msg }) => msg)).toContain('second SIGTERM, exiting');
  });

  it('answers the pipelined requests that have arrived, and closes with the last', async () => {
    const service = await startRealService();
    const wire = await openWire(service.port);
    const request = `${postHead(FAULTY.slow, 'Content-Length: 1')}x`;
    wire.socket.write(request.repeat(3));
    await vi.waitUntil(() => metricOf(service, 'evengrid_worker_jobs'), patiently);
    expect(await service.stop()).toBe(0);
    await wire.closed;
    const endings = wire.received().match(/(?<=Connection: )[\w-]+/g);
    expect(endings).toEqual(['keep-alive', 'keep-alive', 'close']);
    expect(logOf(service).filter(({ status }) => status === 200)).toHaveLength(3);
  });

  it('finishes uploads and downloads on every listener, and does not wait out keep-alive', async () => {
    const service = await startRealService({ HOST: 'localhost' });
    const idle = await openWire(service.port);
    const [late, upload, download] = await Promise.all(
      Array.from({ length: 3 }, () => openWire(service.port, SECOND_ADDRESS)),
    );
    const health = 'GET /healthz HTTP/1.1\r\nHost: test\r\n\r\n';
    for (const { socket } of [idle, late]) socket.write(health);
    upload.socket.write(`${postHead('/encode?n=64&p=1/4', 'Content-Length: 10')}12345`);
    const head = postHead('/encode?n=256&weight=1', 'Accept: text/plain', 'Content-Length: 100000');
    download.socket.once('data', () => download.socket.pause()).write(head + 'x'.repeat(100_000));
    await vi.waitUntil(download.received, patiently);

    const exited = service.stop();
    await vi.waitUntil(() => fetch(`${service.url}/healthz`).then(({ ok }) => !ok, Boolean));
    late.socket.write(health);
    upload.socket.write('67890');
    await Promise.all([late.closed, upload.closed]);
    await expect(openWire(service.port, SECOND_ADDRESS)).rejects.toThrow('ECONNREFUSED');
    download.socket.resume();
    await Promise.all([download.closed, idle.closed]);

    expect(await exited).toBe(0);
    expect(late.received()).toMatch(/keep-alive.*HTTP\/1.1 200 .*Connection: close/s);
    expect(upload.received()).toMatch(/^HTTP\/1.1 200 .*Connection: close\r\n\r\n.{512}$/s);
    const [, length] = /content-length: (\d+)/.exec(download.received()) ?? [];
    const bodyAt = download.received().indexOf('\r\n\r\n') + 4;
    expect(download.received().length - bodyAt).toBe(Number(length));
    expect(logOf(service).filter(({ route }) => route === '/encode')).toHaveLength(2);
  });
});

describe('a log that cannot be written', () => {
  const DROPPED = 'evengrid_log_dropped_lines_total';

  async function startLoggingTo(path: string) {
    const log = openSync(path, 'r+');
    const service = await startRealService({ SHUTDOWN_TIMEOUT_MS: '1500' }, log);
    onTestFinished(async () => {
      closeSync(log);
      await service.stop();
    });
    return service;
  }

  it('for a stalled reader loses lines, and holds up neither answers nor the exit', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'evengrid-log-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    execFileSync('mkfifo', [join(folder, 'pipe')]);
    const service = await startLoggingTo(join(folder, 'pipe'));

    // The query is logged, so 600 of these are more than the backlog of 8 MiB holds.
    const request = postHead(`/verify?n=8&p=1${'&'.repeat(15_000)}`, 'Content-Length: 0');
    const wire = await openWire(service.port);
    wire.socket.end(request.repeat(600));
    await wire.closed;
    expect(wire.received().match(/HTTP\/1.1 200/g)).toHaveLength(600);
    expect(await metricOf(service, DROPPED)).toBeGreaterThan(0);
    expect(await service.stop()).toBe(0);
  });

  it.runIf(existsSync('/dev/full'))(
    'for a full disk loses every line, and counts each',
    async () => {
      const service = await startLoggingTo('/dev/full');
      // The first line says where the service listens.
      await expect.poll(() => metricOf(service, DROPPED), patiently).toBe(1);
      for (let count = 0; count < 5; count++) {
        expect((await fetch(`${service.url}/schemes`)).status).toBe(200);
      }
      await expect.poll(() => metricOf(service, DROPPED), patiently).toBe(6);
      expect(await service.stop()).toBe(0);
    },
  );
});
