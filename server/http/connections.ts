// Looks after connections, below the level of routes. Section numbers refer to RFC 9112.
//
// Node hands over at once every request that a client has pipelined. Here they wait in a queue, and
// each starts when the one before has been answered, so the rest of the service sees one request a
// connection. A request that Node cannot parse takes its place in the same queue.

import { createServer, type IncomingMessage, type RequestListener } from 'node:http';
import type { Server, ServerResponse } from 'node:http';
import { Socket } from 'node:net';
import { documentOf, type Problem, PROBLEM_TYPE, Refusal } from './problems.js';
import type { Settings } from './settings.js';
import { failBody, type Traffic } from './traffic.js';
import { isTurnSpent, nextTurn } from './work/index.js';

const SWEEP_MS = 100;
/** How long a client may go on sending after the service has closed its own side. */
const LINGER_MS = 2000;
/** Once a connection has so many requests waiting, all input is parsed in slices for a while. */
const FLOOD_REQUESTS = 64;
const FLOOD_MS = 60_000;
/** So much of a socket's input goes to the parser at once. */
const SLICE_BYTES = 1 << 10;
/** The most requests in all queues together. One read of a socket can bring 2,000 or more. */
const MAX_QUEUED = 16_384;
/** These never wait behind other connections, or a burst could have the replica taken for dead. */
const HEALTH_URLS = new Set<unknown>(['/healthz', '/readyz']);
const RESPONSE_START = 'HTTP/1.1 ';

const MALFORMED: Problem = {
  code: 'invalid-request',
  detail: 'The request is not valid HTTP/1.1, or ended before its stated length.',
};

const NO_TUNNEL: Problem = {
  code: 'invalid-request',
  detail: 'This service is not a proxy, so it takes no CONNECT request.',
};

/** The errors of Node's that say more than `MALFORMED`, by their codes. */
const PROBLEMS: Record<string, Problem> = {
  ERR_HTTP_REQUEST_TIMEOUT: {
    code: 'request-timeout',
    detail: 'The request took too long to arrive. Send it faster, or in smaller parts.',
  },
  HPE_HEADER_OVERFLOW: {
    code: 'headers-too-large',
    detail: 'The URL and headers are too long. Send the payload as the body.',
  },
};

interface Connection {
  readonly socket: Socket;
  /** What is being answered, and then what waits. A problem stands for an unreadable request. */
  readonly queue: (ServerResponse | Problem)[];
  /** The latest request, until it has both arrived and been answered. */
  latest?: ServerResponse;
  isSliced?: boolean;
  /** Node reports an error again for each further chunk, and only the first is answered. */
  hasFailed?: boolean;
  /** When to hang up on a client that has not taken its answer, or has not closed its side. */
  deadline?: number;
  /** How often `probe` has run for the coming response, and how many of its bytes it has sent. */
  probes?: { count: number; sent: number };
}

export class Connections {
  readonly #open = new Map<Socket, Connection>();
  #queued = 0;
  #keepAlive = true;
  #floodEnd = 0;
  #sweeper: NodeJS.Timeout | undefined;
  #handle: RequestListener = () => undefined;

  constructor(
    private readonly traffic: Traffic,
    private readonly settings: Settings,
  ) {}

  /** A server that passes each request to `handle` in its turn. */
  createServer(handle: RequestListener): Server {
    this.#handle = handle;
    const { CLIENT_TIMEOUT_MS, KEEP_ALIVE_MS } = this.settings;
    const server = createServer({
      requestTimeout: CLIENT_TIMEOUT_MS,
      keepAliveTimeout: KEEP_ALIVE_MS,
      connectionsCheckingInterval: Math.min(1000, CLIENT_TIMEOUT_MS >> 2),
      // The app checks Host and Expect itself, so that the answer is a problem document.
      requireHostHeader: false,
    });
    for (const event of ['request', 'checkContinue', 'checkExpectation']) {
      server.on(event, (_: IncomingMessage, response: ServerResponse) => this.#receive(response));
    }
    server.on('connection', (socket: Socket) => this.#accept(socket));
    server.on('connect', (_request, socket: Socket) => {
      socket.on('error', () => socket.destroy()).resume();
      this.#refuse(socket, NO_TUNNEL);
    });
    const sweep = () => this.#open.forEach((connection) => this.#sweep(connection));
    server.on('listening', () => (this.#sweeper = setInterval(sweep, SWEEP_MS).unref()));
    // A client that has closed its sending side may still be waiting for its answer (9.6).
    return Object.assign(server, { httpAllowHalfOpen: true });
  }

  close(): void {
    clearInterval(this.#sweeper);
  }

  /** Handles an error of Node's parser, of its timeout for requests, or of the socket. */
  handleError({ code = '' }: { code?: string }, socket: Socket): void {
    this.#refuse(socket, PROBLEMS[code] ?? MALFORMED);
  }

  /** Ends each connection with the answer to its latest request, or else to its next. */
  stopKeepAlive(): void {
    this.#keepAlive = false;
    for (const { latest } of this.#open.values()) if (latest) latest.shouldKeepAlive = false;
  }

  #accept(socket: Socket): void {
    const connection: Connection = { socket, queue: [] };
    this.#open.set(socket, connection);
    if (performance.now() < this.#floodEnd) this.#parseInSlices(connection);
    // Node calls this after the last answer. Closing outright while bytes still arrive would reset
    // the connection and lose that answer, so the client gets time to close first (9.6).
    socket.destroySoon = () => void socket.end();
    // Between these two listeners, Node makes an error for every queued request. Their stack traces
    // would take most of the time, and nobody reads them.
    const { stackTraceLimit } = Error;
    socket.prependListener('close', () => (Error.stackTraceLimit = 0));
    socket.on('close', () => {
      Error.stackTraceLimit = stackTraceLimit;
      this.#open.delete(socket);
      this.#queued -= connection.queue.splice(0).length;
    });
  }

  #receive(response: ServerResponse): void {
    const { socket } = response.req;
    const connection = this.#open.get(socket) as Connection;
    if (!this.#keepAlive) response.shouldKeepAlive = false;
    connection.latest = response;
    if (connection.queue.length) holdReading(response, true);
    if (connection.queue.length === FLOOD_REQUESTS) {
      this.#floodEnd = performance.now() + FLOOD_MS;
      for (const each of this.#open.values()) this.#parseInSlices(each);
    }
    this.#enqueue(connection, response);
  }

  /**
   * Node parses all that one read brings, which can be thousands of requests on each connection.
   * Between slices it can stop, and the rest then waits in the socket as plain bytes. Reading
   * through the stream like this slows ordinary requests by a tenth, so it is only for floods.
   */
  #parseInSlices(connection: Connection): void {
    if (connection.isSliced) return;
    connection.isSliced = true;
    const { socket } = connection;
    const push = socket.push.bind(socket);
    // With a listener here, Node's parser reads from the stream, and no longer from the system.
    socket.on('data', () => undefined);
    // That leaves the stream waiting for a read that may have been stopped. An empty one ends it.
    push(Buffer.alloc(0));
    socket.push = (chunk: Buffer | null) => {
      if (!chunk || performance.now() > this.#floodEnd) return push(chunk);
      let wantsMore = true;
      for (let at = 0; at < chunk.length; at += SLICE_BYTES) {
        wantsMore = push(chunk.subarray(at, at + SLICE_BYTES));
      }
      return wantsMore;
    };
  }

  /** Has the request that is now arriving answered with `problem`, unless it has had an answer. */
  #refuse(socket: Socket, problem: Problem): void {
    const connection = this.#open.get(socket);
    if (!connection || connection.hasFailed || socket.destroyed) return;
    connection.hasFailed = true;
    const { latest, queue } = connection;
    if (!latest || latest.req.complete) return this.#enqueue(connection, problem);
    latest.shouldKeepAlive = false;
    failBody(latest.req, new Refusal(problem));
    if (queue.length === 0) socket.end();
  }

  #enqueue(connection: Connection, entry: ServerResponse | Problem): void {
    this.#queued++;
    if (connection.queue.push(entry) === 1) this.#start(connection);
    else if (this.#queued > MAX_QUEUED) connection.socket.destroy();
  }

  #start(connection: Connection): void {
    const { socket, queue } = connection;
    const [entry] = queue;
    if (!entry || !socket.writable) return;
    if ('code' in entry) {
      socket.end(responseFor(entry));
      return this.traffic.recordRefusal(entry.code);
    }
    if (isTurnSpent() && !HEALTH_URLS.has(entry.req.url)) {
      return void nextTurn().then(() => this.#start(connection));
    }
    // Node drops the bytes that follow a request to upgrade, even though we decline it.
    if (entry.req.headers.upgrade) entry.shouldKeepAlive = false;
    entry.on('close', () => this.#finish(connection, entry));
    this.#handle(entry.req, entry);
  }

  #finish(connection: Connection, response: ServerResponse): void {
    const { socket, queue } = connection;
    if (!queue.shift()) return;
    this.#queued--;
    connection.deadline = undefined;
    const [next] = queue;
    if (!next) {
      if (response.req.complete) connection.latest = undefined;
      if (connection.hasFailed) socket.end();
      return;
    }
    // One request a turn, so that a long queue does not keep other connections waiting.
    void nextTurn().then(() => {
      if (socket.writable && !('code' in next)) holdReading(next, false);
      this.#start(connection);
    });
  }

  #sweep(connection: Connection): void {
    const { socket, queue, latest, hasFailed } = connection;
    const [entry] = queue;
    const now = performance.now();
    if (socket.writableEnded) {
      // The sender of a refused body may not look for the answer until it has sent all of it.
      const isSending = !entry && !hasFailed && latest?.req.complete === false;
      if (!isSending) connection.deadline ??= now + LINGER_MS;
    } else if (!entry || 'code' in entry) return;
    // Progress does not renew the time, or a slow reader could hold a response's memory for ever.
    else if (entry.headersSent) connection.deadline ??= now + this.settings.CLIENT_TIMEOUT_MS;
    else if (socket.readableEnded || socket.isPaused()) probe(connection);
    if (now > (connection.deadline ?? Infinity)) socket.destroy();
  }
}

/**
 * Makes Node stop reading a connection while `response` waits. `socket.pause()` would not last,
 * since Node resumes after every request. It does stop while unsent responses fill the socket's
 * buffer, so a waiting response is counted as that large.
 */
function holdReading(response: ServerResponse, isHeld: boolean): void {
  const bytes = response.req.socket.writableHighWaterMark + 1;
  (response as unknown as PendingData)._onPendingData(isHeld ? bytes : -bytes);
}

interface PendingData {
  _onPendingData(bytes: number): void;
}

function responseFor(problem: Problem): string {
  const document = documentOf(problem);
  const body = JSON.stringify(document);
  return (
    `HTTP/1.1 ${document.status} ${document.title}\r\nConnection: close\r\n` +
    `Content-Type: ${PROBLEM_TYPE}\r\nContent-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`
  );
}

/**
 * Finds out whether a client is still there, when reading cannot tell: it has closed its sending
 * side, or its socket is paused.
 *
 * A client that has gone answers any byte with a reset. Every response starts with the same nine
 * bytes, so we send those early, at growing intervals, and leave them out of the response. Between
 * them we write nothing, which fails if a reset has come. That destroys the socket, and ends the job.
 */
function probe(connection: Connection): void {
  const { socket } = connection;
  const probes = (connection.probes ??= { count: 0, sent: 0 });
  const isDue = ++probes.count >= 3 ** probes.sent && probes.sent < RESPONSE_START.length;
  writeDirectly(socket, isDue ? RESPONSE_START[probes.sent++] : '');
  socket.write = (head: string | Uint8Array, ...rest: unknown[]) => {
    Reflect.deleteProperty(socket, 'write');
    connection.probes = undefined;
    return writeDirectly(socket, head.slice(probes.sent), ...rest);
  };
}

/** Calls the `write` of the socket's class, and not the one that `probe` puts in front of it. */
function writeDirectly(socket: Socket, ...parameters: unknown[]): boolean {
  return Socket.prototype.write.apply(socket, parameters as Parameters<Socket['write']>);
}
