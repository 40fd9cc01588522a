import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Logger } from 'pino';
import type { Settings } from '../settings.js';
import { Budget } from './budget.js';
import { Exchange } from './exchange.js';
import { logExchange } from './log.js';
import { Tallies } from './tallies.js';

/** nginx's status for a client that left before its answer. */
const CLIENT_GONE = 499;

/** Follows every exchange from its first header to its last byte. */
export class Traffic {
  /** Whether a balancer should send requests here. */
  ready = true;
  readonly budget: Budget;
  readonly tallies = new Tallies();
  /** How often slow clients are looked for. */
  readonly sweepMs: number;
  /** Not a Set, whose discarded tables would carry ended exchanges into the old generation. */
  readonly #open: Exchange[] = [];
  readonly #sweeper: NodeJS.Timeout;
  #keepAlive = true;
  #busyAt = 0;

  constructor(
    private readonly settings: Settings,
    private readonly log: Logger,
  ) {
    this.budget = new Budget(settings.MAX_IN_FLIGHT_BYTES);
    this.sweepMs = Math.min(1000, settings.CLIENT_TIMEOUT_MS >> 2);
    this.#sweeper = setInterval(() => this.#sweep(), this.sweepMs).unref();
  }

  get openCount(): number {
    return this.#open.length;
  }

  /** How long no exchange has been open. */
  get quietMs(): number {
    return this.#open.length ? 0 : performance.now() - this.#busyAt;
  }

  open(request: FastifyRequest, reply: FastifyReply): void {
    const exchange = (request.exchange = new Exchange(request, reply, this.budget));
    exchange.slot = this.#open.push(exchange) - 1;
    reply.header('x-request-id', request.id);
    if (!this.#keepAlive) reply.raw.shouldKeepAlive = false;
    reply.raw.on('close', () => this.#finish(exchange));
  }

  /** From now on, each response tells its client that the connection ends with it. */
  stopKeepAlive(): void {
    this.#keepAlive = false;
    this.#busyAt = performance.now();
    for (const { reply } of this.#open) reply.raw.shouldKeepAlive = false;
  }

  close(): void {
    clearInterval(this.#sweeper);
  }

  #finish(exchange: Exchange): void {
    if (exchange.closed) return;
    const moved = this.#open.pop() as Exchange;
    if (moved !== exchange) this.#open[(moved.slot = exchange.slot)] = moved;
    exchange.close();
    this.#busyAt = performance.now();
    const { request, reply, startedAt } = exchange;
    const route = request.routeOptions.url ?? 'none';
    const status = reply.raw.headersSent ? reply.statusCode : CLIENT_GONE;
    const ms = this.#busyAt - startedAt;
    this.tallies.of(route, exchange.scheme).add(exchange, status, ms / 1000);
    logExchange(this.log, exchange, route, status, ms);
  }

  /** Node times out clients that send slowly. This does the same for those that read slowly. */
  #sweep(): void {
    const now = performance.now();
    for (const exchange of [...this.#open]) {
      const { socket } = exchange.request.raw;
      // A pipelined response that never reached the head of its connection gets no close event.
      if (socket.destroyed) this.#finish(exchange);
      if (!exchange.reply.raw.headersSent || !exchange.reply.raw.socket) continue;
      exchange.stalledAt ??= now;
      if (now - exchange.stalledAt > this.settings.CLIENT_TIMEOUT_MS) socket.destroy();
    }
  }
}
