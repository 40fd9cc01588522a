// The life of the process: it reads the settings, listens, and on a signal finishes every request
// that it has accepted before it exits.

import dns from 'node:dns';
import { once } from 'node:events';
import { type AddressInfo, createServer, Server } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import closeWithGrace, { type AllEvents } from 'close-with-grace';
import type { FastifyInstance } from 'fastify';
import { buildApp } from './app.js';
import { unblockStandardOutput } from './log.js';
import { readSettings, type Settings } from './settings.js';
import { nextTurn, tuneProcess } from './work/index.js';

/**
 * The signals that report a fault, which must keep their own handlers. V8 turns a kernel's access
 * out of bounds into an exception by handling SIGSEGV, and a listener of ours would displace that.
 */
const FAULT_SIGNALS: AllEvents[] = ['SIGSEGV', 'SIGBUS', 'SIGILL', 'SIGFPE', 'SIGTRAP', 'SIGABRT'];

/** How long idle connections stay open for requests that may already be on the wire. */
const QUIET_MS = 500;
const MAX_ACCEPT_MS = 2000;
const MAX_LOG_FLUSH_MS = 1000;
const POLL_MS = 10;

/** Listens until a signal arrives. `overrides` are settings by name, over the environment's. */
export async function serve(overrides: Record<string, string> = {}): Promise<void> {
  const settings = readSettings({ ...process.env, ...overrides });
  const { HOST: host, PORT: port } = settings;
  if (settings.TUNING === 'on') tuneProcess();
  unblockStandardOutput();
  const app = await buildApp(settings);
  process.on('exit', () => app.logOutput.flushSync());
  try {
    shutDownOnSignal(app, await listen(app, host, port), settings);
  } catch (cause) {
    await app.close();
    const reason = (cause as Error).message;
    throw new Error(`Cannot listen at HOST=${host} and PORT=${port}: ${reason}`, { cause });
  }
}

/**
 * Listens at `host`, or at every address of `localhost`, and returns the listeners. For a further
 * address Fastify would make a second HTTP server, without our handlers. Here a further listener
 * only accepts connections and hands them to the one server, so that all are treated alike.
 */
async function listen(app: FastifyInstance, host: string, port: number): Promise<Server[]> {
  const found = host === 'localhost' ? await promisify(dns.lookup)(host, { all: true }) : [];
  const [first = host, ...others] = new Set(found.map(({ address }) => address));
  await app.listen({ host: first, port });

  const listeners: Server[] = [app.server];
  const { port: boundPort } = app.server.address() as AddressInfo;
  for (const address of others) {
    const listener = createServer({ allowHalfOpen: true, noDelay: true }, (socket) => {
      app.server.emit('connection', socket);
    });
    try {
      await once(listener.listen(boundPort, address), 'listening');
      listeners.push(listener);
      app.log.info({ address, port: boundPort }, 'also listening');
    } catch (err) {
      // Many hosts name ::1 as localhost while they have IPv6 turned off.
      app.log.warn({ address, err }, 'cannot listen at this address of localhost');
    }
  }
  return listeners;
}

function shutDownOnSignal(app: FastifyInstance, listeners: Server[], settings: Settings): void {
  const delay = settings.SHUTDOWN_DELAY_MS + settings.SHUTDOWN_TIMEOUT_MS;
  closeWithGrace({ delay, logger: app.log, skip: FAULT_SIGNALS }, async ({ signal, err }) => {
    const deadline = performance.now() + delay;
    app.log[err ? 'error' : 'info']({ signal, err }, 'shutting down');
    app.traffic.ready = false;
    await sleep(settings.SHUTDOWN_DELAY_MS);
    await acceptWaitingConnections(app.server);
    await drain(listeners, app);
    await app.close();
    // A log that nobody reads must not use up the time that is left, and so fail the shutdown.
    await app.logOutput.flush(Math.min(MAX_LOG_FLUSH_MS, (deadline - performance.now()) / 2));
  });
}

/** Closing a listener resets the connections that wait in the kernel, and Node takes one a turn. */
async function acceptWaitingConnections(server: Server): Promise<void> {
  const deadline = performance.now() + MAX_ACCEPT_MS;
  let emptyTurns = 0;
  server.on('connection', () => (emptyTurns = 0));
  while (emptyTurns++ < 2 && performance.now() < deadline) await nextTurn();
}

/** Stops listening, and waits until every connection has closed or all have been idle for a while. */
async function drain(listeners: Server[], app: FastifyInstance): Promise<void> {
  let withConnections = listeners.length;
  // The HTTP server's own close() also cuts every connection that looks idle: those with a request
  // on its way, and those whose response is complete but still being sent.
  for (const listener of listeners) Server.prototype.close.call(listener, () => withConnections--);
  app.connections.stopKeepAlive();
  const [{ traffic }, start] = [app, performance.now()];
  const quietMs = () => performance.now() - Math.max(start, traffic.closedAt);
  while (withConnections && (traffic.inFlight || quietMs() < QUIET_MS)) await sleep(POLL_MS);
}
