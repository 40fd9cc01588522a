import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const SERVICE_MAIN = fileURLToPath(new URL('../../dist/http/main.js', import.meta.url));

const START_MS = 60_000;
const KEPT_OUTPUT = 1 << 20;

/** A server in a process of its own, on loopback. */
export interface Service {
  url: string;
  port: number;
  pid: number;
  /** The exit code, once it has ended. */
  exited: Promise<number | null>;
  /** The end of what it has printed. */
  output(): string;
  /** Sends SIGTERM, and waits for the exit code. */
  stop(): Promise<number | null>;
}

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

/** Runs a command that listens at `HOST` and `PORT`, and waits until its `/healthz` answers. */
export async function startProcess(
  [command = '', ...words]: string[],
  settings: Record<string, string> = {},
  log: 'pipe' | number = 'pipe',
): Promise<Service> {
  const port = Number(settings.PORT ?? (await freePort()));
  const env = { PATH: process.env.PATH, HOST: '127.0.0.1', PORT: String(port), ...settings };
  const child = spawn(command, words, { env, stdio: ['ignore', log, 'pipe'] });
  await once(child, 'spawn');
  let output = '';
  const keep = (chunk: Buffer) => (output = (output + String(chunk)).slice(-KEPT_OUTPUT));
  child.stdout?.on('data', keep);
  child.stderr?.on('data', keep);
  const terminate = () => child.kill('SIGTERM');
  process.on('exit', terminate);
  let running = true;
  const exited = once(child, 'close').then(() => {
    running = false;
    process.off('exit', terminate);
    return child.exitCode;
  });

  const url = `http://127.0.0.1:${port}`;
  for (const deadline = Date.now() + START_MS; !(await answers(url)); await sleep(25)) {
    if (running && Date.now() < deadline) continue;
    terminate();
    throw new Error(`${command} exited with ${await exited} before it answered: ${output}`);
  }
  const stop = () => {
    terminate();
    return exited;
  };
  return { url, port, pid: child.pid as number, exited, output: () => output, stop };
}

async function answers(url: string): Promise<boolean> {
  try {
    const response = await fetch(`${url}/healthz`, { signal: AbortSignal.timeout(5000) });
    await response.arrayBuffer();
    return response.ok;
  } catch {
    return false;
  }
}
