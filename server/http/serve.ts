import { setFlagsFromString } from 'node:v8';
import { buildApp } from './app.js';
import { readSettings } from './settings.js';
import { shutDownOnSignal } from './shutdown.js';
import { keepFreedMemory } from './work/buffers.js';

/**
 * V8 counts buffers against the old generation's limit, which on so small a heap is only about
 * 8 MiB away. Without more room, a stream of small bodies can force several full collections a second.
 */
const HEAP_ROOM = '--heap-growing-percent=200';

/** Listens until a signal arrives. `overrides` are settings by name, over the environment's. */
export async function serve(overrides: Record<string, string> = {}): Promise<void> {
  const settings = readSettings({ ...process.env, ...overrides });
  const { HOST: host, PORT: port } = settings;
  setFlagsFromString(HEAP_ROOM);
  keepFreedMemory();
  const app = await buildApp(settings);
  try {
    await app.listen({ host, port });
  } catch (cause) {
    await app.close();
    const reason = (cause as Error).message;
    throw new Error(`Cannot listen at HOST=${host} and PORT=${port}: ${reason}`, { cause });
  }
  shutDownOnSignal(app, settings);
}
