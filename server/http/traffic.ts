// Follows every request from its first header to the last byte of its response. The pair is an
// `Exchange`. When it closes, for whatever reason, its job is released, counted and logged.

import { IncomingMessage } from 'node:http';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Logger } from 'pino';
import type { Tallies } from './metrics.js';
import { type ProblemCode, STATUSES } from './problems.js';
import {
  discardChunk,
  type JobRequest,
  type Outcome,
  type Query,
  type RequestScope,
} from './work/index.js';

/** nginx's status for a client that left before its answer. */
const CLIENT_GONE = 499;
const POLLED_ROUTES = new Set(['/healthz', '/readyz', '/metrics']);

/** One request and its response. */
export class Exchange {
  readonly startedAt = performance.now();
  /** Whether the client is holding its body back until it gets `100 Continue`. */
  awaitsContinue = false;

  route: string | undefined;
  search: string | undefined;
  query: Query | undefined;
  scope: (RequestScope & Partial<JobRequest>) | undefined;
  outcome: Outcome | undefined;
  code: ProblemCode | undefined;
  bytesIn = 0;

  constructor(
    readonly request: FastifyRequest,
    readonly reply: FastifyReply,
  ) {}

  /** Asks a waiting client for its body, unless the headers already settle a refusal. */
  async inviteBody(job: JobRequest): Promise<void> {
    await job.checkBeforeBody();
    this.reply.raw.writeContinue();
  }

  /** Feeds the body to `job`. Fails if that refuses a chunk, or if the body breaks off. */
  readBody(job: JobRequest): Promise<void> | void {
    const { raw } = this.request;
    const take = (chunk: Buffer) => {
      this.bytesIn += chunk.length;
      job.append(chunk, isFromParser(raw));
    };
    // For a body that is already here, a stream's events would take a twelfth of the request's time.
    if (raw.complete && raw.readableLength) return take(raw.read() as Buffer);
    const failure = failedBodies.get(raw);
    if (failure) throw failure;
    return new Promise((resolve, reject: (error: Error) => void) => {
      const tryToTake = (chunk: Buffer) => {
        try {
          take(chunk);
        } catch (error) {
          reject(error as Error);
          raw.off('data', tryToTake);
        }
      };
      raw.on('data', tryToTake).on('error', reject).on('end', resolve);
    });
  }

  /** Reads and drops what is left of a refused body, so that its sender gets to see the answer. */
  discardBody(): void {
    const { raw } = this.request;
    if (isFromParser(raw)) raw.removeAllListeners('data').on('data', discardChunk);
  }
}

const failedBodies = new WeakMap<IncomingMessage, Error>();

/** Makes `readBody` reject, now or later. Destroying the request would take the socket with it. */
export function failBody(request: IncomingMessage, error: Error): void {
  failedBodies.set(request, error);
  if (request.listenerCount('error')) request.emit('error', error);
}

/** The chunks of an injected request belong to its caller, so they must not be freed. */
function isFromParser(raw: object): boolean {
  return raw instanceof IncomingMessage;
}

/** The exchanges of one service. */
export class Traffic {
  /** Whether a balancer should send requests here. */
  ready = true;
  /** How many exchanges are open. */
  inFlight = 0;
  /** When the last one closed. */
  closedAt = 0;

  constructor(
    private readonly tallies: Tallies,
    private readonly log: Logger,
  ) {}

  open(request: FastifyRequest, reply: FastifyReply): void {
    const exchange = (request.exchange = new Exchange(request, reply));
    this.inFlight++;
    reply.header('x-request-id', request.id);
    reply.raw.on('close', () => {
      this.inFlight--;
      this.closedAt = performance.now();
      this.#record(exchange, this.closedAt - exchange.startedAt);
      exchange.scope?.close();
    });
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
    const scheme = outcome ? outcome.scheme : exchange.scope?.scheme;
    const status = reply.raw.headersSent ? reply.statusCode : CLIENT_GONE;
    const bytesOut = outcome?.body.length ?? 0;
    const tally = this.tallies.of(route, scheme);
    tally.addAnswer(status, code);
    tally.addTransfer(ms / 1000, exchange.bytesIn, bytesOut);
    const ratedFlips = (outcome?.worstCodeword !== undefined && exchange.query?.ratedFlips) || 0;
    if (outcome) tally.addOutcome(outcome, ratedFlips);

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
      correctedCells: ratedFlips ? outcome?.correctedCells : undefined,
      worstCodeword: ratedFlips ? outcome?.worstCodeword : undefined,
      lostBytes: outcome?.lostBytes,
      ms: Math.round(100 * ms) / 100,
    });
  }
}
