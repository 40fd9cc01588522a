import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { vi } from 'vitest';
import { Folder } from './command.js';

/** Runs `evengrid serve` on a free loopback port until the test ends. */
export async function startService(main?: string) {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');

  const running = new Folder().start(`serve --host 127.0.0.1 --port ${port} --workers 1`, main);
  const url = `http://127.0.0.1:${port}`;
  await vi.waitUntil(
    () =>
      fetch(`${url}/readyz`).then(
        ({ ok }) => ok,
        () => false,
      ),
    20_000,
  );
  return { ...running, url };
}
