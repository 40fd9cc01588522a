import { buildApp } from './app.js';
import { readSettings } from './settings.js';
import { shutDownOnSignal } from './shutdown.js';

/** Listens until a signal arrives. `overrides` are settings by name, over the environment's. */
export async function serve(overrides: Record<string, string> = {}): Promise<void> {
  const settings = readSettings({ ...process.env, ...overrides });
  const { HOST: host, PORT: port } = settings;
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
