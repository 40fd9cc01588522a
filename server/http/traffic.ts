// Follows every request from its first header to the last byte of its response. The pair is an
// `Exchange`. When it closes, for whatever reason, its job is released, counted and logged.

import { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Logger } from 'pino';
import type { Tallies } from './metrics.js';
import { type ProblemCode, STATUSES } from './problems.js';
import {
  discardChunk,
  type JobTicket,
  type Outcome,
  type Query,
  type Ticket,
} from './work/index.js';

/** nginx's status for a client that left before its answer. */
const CLIENT_GONE = 499;
const POLLED_ROUTES = new Set(['/healthz', '/readyz', '/metrics']);

/** One request and its response. */
export class Exchange {
  readonly startedAt = performance.now();
  /** When the response was first seen waiting for the client to take it. */
  sendingSince: number | undefined;
  /** Whether the client is holding its body back until it gets `100 Continue`. */
  awaitsContinue = false;
  /** Its place in the list of open exchanges, or -1 once it has closed. */
  slot = -1;

  route: string | undefined;
  search: string | undefined;
  query: Query | undefined;
  ticket: (Ticket & Partial<JobTicket>) | undefined;
  outcome: Outcome | undefined;
  code: ProblemCode | undefined;
  bytesIn = 0;

  #bodyError: Error | undefined;
  #onBodyError: ((error: Error) => void) | undefined;

  constructor(
    readonly request: FastifyRequest,
    readonly reply: FastifyReply,
  ) {}

  /** Feeds the body to `ticket`. Rejects if that refuses a chunk, or if the body breaks off. */
  readBody(ticket: JobTicket): Promise<void> {
    const { raw } = this.request;
    if (this.awaitsContinue) this.reply.raw.writeContinue();
    this.awaitsContinue = false;
    const ownsChunks = isFromParser(raw);
    return new Promise((resolve, reject: (error: Error) => void) => {
      const take = (chunk: Buffer) => {
        this.bytesIn += chunk.length;
        try {
          ticket.append(chunk, ownsChunks);
        } catch (error) {
          reject(error as Error);
          raw.off('data', take);
        }
      };
      raw.on('data', take).on('error', reject);
      this.afterBody(resolve, reject);
    });
  }

  /** Reads and drops what is left of a refused body, so that its sender gets to see the answer. */
  discardBody(): void {
    const { raw } = this.request;
    if (isFromParser(raw)) raw.removeAllListeners('data').on('data', discardChunk);
  }

  /** Calls `onEnd` once the body has been read, or `onError` if it breaks off first. */
  afterBody(onEnd: () => void, onError: (error: Error) => void): void {
    if (this.#bodyError) return onError(this.#bodyError);
    this.#onBodyError = onError;
    this.request.raw.on('end', () => this.#bodyError ?? onEnd());
  }

  /** Tells the exchange that the rest of its body is malformed, or has not come in time. */
  failBody(error: Error): void {
    this.reply.raw.shouldKeepAlive = false;
    this.#bodyError = error;
    this.#onBodyError?.(error);
  }
}

/** The chunks of an injected request belong to its caller, so they must not be freed. */
function isFromParser(raw: object): boolean {
  return raw instanceof IncomingMessage;
}

/** The exchanges of one service. */
export class Traffic {
  /** Whether a balancer should send requests here. */
  ready = true;
  /** This is no Set, since its discarded tables would carry closed exchanges into the old heap. */
  readonly #open: Exchange[] = [];
  /** The last request on each connection that was answered before all of its body had come. */
  readonly #answeredEarly = new WeakMap<Socket, IncomingMessage>();
  #keepAlive = true;
  #busyAt = 0;

  constructor(
    private readonly tallies: Tallies,
    private readonly log: Logger,
  ) {}

  /** The open exchanges, in no order. */
  get exchanges(): readonly Exchange[] {
    return this.#open;
  }

  /** How long no exchange has been open. */
  get quietMs(): number {
    return this.#open.length ? 0 : performance.now() - this.#busyAt;
  }

  /** Whether the bytes that now arrive on `socket` belong to a request that has had its answer. */
  isDiscarding(socket: Socket): boolean {
    return this.#answeredEarly.get(socket)?.complete === false;
  }

  /** From now on, each response tells its client that the connection ends with it. */
  stopKeepAlive(): void {
    this.#keepAlive = false;
    this.#busyAt = performance.now();
    for (const { reply } of this.#open) reply.raw.shouldKeepAlive = false;
  }

  open(request: FastifyRequest, reply: FastifyReply): void {
    const exchange = (request.exchange = new Exchange(request, reply));
    exchange.slot = this.#open.push(exchange) - 1;
    reply.header('x-request-id', request.id);
    if (!this.#keepAlive) reply.raw.shouldKeepAlive = false;
    reply.raw.on('close', () => this.close(exchange));
  }

  close(exchange: Exchange): void {
    if (exchange.slot < 0) return;
    const moved = this.#open.pop() as Exchange;
    if (moved !== exchange) this.#open[(moved.slot = exchange.slot)] = moved;
    exchange.slot = -1;
    this.#busyAt = performance.now();

    const { raw } = exchange.request;
    if (raw.complete === false) this.#answeredEarly.set(raw.socket, raw);
    this.#record(exchange, this.#busyAt - exchange.startedAt);
    exchange.ticket?.close();
  }

  /** Counts and logs the refusal of a request that was too broken to become an exchange. */
  recordRefusal(code: ProblemCode): void {
    const status = STATUSES[code];
    this.tallies.of('none').addAnswer(status, code);
    this.log.info({ route: 'none', status, code });
  }

  /** URLs, headers and the details of errors stay out of the log: they may quote a key or data. */
  #record(exchange: Exchange, ms: number): void {
    const { request, reply, outcome, code } = exchange;
    const route = exchange.route ?? request.routeOptions.url ?? 'none';
    const scheme = outcome ? outcome.scheme : exchange.ticket?.scheme;
    const status = reply.raw.headersSent ? reply.statusCode : CLIENT_GONE;
    const bytesOut = outcome?.body.length ?? 0;
    const tally = this.tallies.of(route, scheme);
    tally.addAnswer(status, code);
    tally.addTransfer(ms / 1000, exchange.bytesIn, bytesOut);
    const correct = exchange.query?.parameters.parity.correct ?? 0;
    if (outcome) tally.addOutcome(outcome, correct);

    const level = POLLED_ROUTES.has(route) ? 'debug' : 'info';
    if (!this.log.isLevelEnabled(level)) return;
    this.log[level]({
      reqId: request.id,
      method: request.method,
      route,
      parameters: exchange.search,
      scheme,
      status,
      code,
      bytesIn: exchange.bytesIn,
      bytesOut,
      correctedCells: correct ? outcome?.correctedCells : undefined,
      worstCodeword: correct ? outcome?.worstCodeword : undefined,
      lostBytes: outcome?.lostBytes,
      ms: Math.round(100 * ms) / 100,
    });
  }
}
