import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { SERVICE_MAIN, startProcess } from '../../loadtest/service/process.js';
import { openWire, postHead } from './fixture.js';

const start = (settings = {}, flags: string[] = []) => {
  return startProcess([process.execPath, ...flags, SERVICE_MAIN], settings);
};
const patiently = { timeout: 20_000 };

describe('start-up', () => {
  it('names a bad setting, and exits', async () => {
    await expect(start({ WORKERS: 'many' })).rejects.toThrow(/with 1 .*: evengrid: WORKERS must/);
  });

  it.runIf(process.arch === 'x64')('names the lack of SIMD, and exits', async () => {
    await expect(start({}, ['--no-enable-sse4-1'])).rejects.toThrow(/with 1 .*SIMD.*SSE4\.1/);
  });
});

describe('SIGTERM', () => {
  it('turns the service unready while it still serves', async () => {
    const service = await start({ SHUTDOWN_DELAY_MS: '600000' });
    onTestFinished(() => void process.kill(service.pid, 'SIGKILL'));
    void service.stop();
    const statusOf = async (path: string) => (await fetch(service.url + path)).status;
    await expect.poll(() => statusOf('/readyz'), patiently).toBe(503);
    expect([await statusOf('/healthz'), await statusOf('/plan?n=8&p=1')]).toEqual([200, 200]);
  });

  it('finishes uploads and downloads, and does not wait out keep-alive', async () => {
    const service = await start();
    const [idle, late, upload, download] = await Promise.all(
      Array.from({ length: 4 }, () => openWire(service.port)),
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
    download.socket.resume();
    await Promise.all([download.closed, idle.closed]);

    expect(await exited).toBe(0);
    expect(late.received()).toMatch(/keep-alive.*HTTP\/1.1 200 .*Connection: close/s);
    expect(upload.received()).toMatch(/^HTTP\/1.1 200 .*Connection: close\r\n\r\n.{512}$/s);
    const [, length] = /content-length: (\d+)/.exec(download.received()) ?? [];
    const bodyAt = download.received().indexOf('\r\n\r\n') + 4;
    expect(download.received().length - bodyAt).toBe(Number(length));
    expect(service.output()).toContain('"route":"/encode"');
  });
});
