// How the service budgets and runs its jobs. Nothing in this folder knows of Fastify or sockets.
//
// A route looks up its `query`, has the request admitted, appends the body to the ticket, runs it,
// sends the outcome, and closes the ticket. `ticket.ts` follows that order, and is the place to start.

import { answersWithPages, type Action, type Form, type Job } from './job.js';
import { Budget, Spares } from './memory.js';
import { openLanes, type PoolOptions } from './pool.js';
import { Queries, type Query } from './queries.js';
import { JobTicket, PlanTicket, type Resources, type Ticket } from './ticket.js';
import { NO_TUNING, tuningFor } from './tuning.js';

export { availableCpus } from './cpus.js';
export type { Action, Form, Outcome } from './job.js';
export { discardChunk } from './memory.js';
export type { Query } from './queries.js';
export type { JobTicket, Ticket } from './ticket.js';
export { tuneProcess } from './tuning.js';
export { nextTurn } from './turns.js';

export interface WorkOptions extends PoolOptions {
  readonly maxBodyBytes: number;
  readonly maxInFlightBytes: number;
  /** Whether to apply `tuning.ts`. */
  readonly tuning: boolean;
}

/** What the headers of a request ask for. */
export interface Order {
  readonly action: Action;
  readonly query: Query;
  /** Undefined if the request states no form. */
  readonly input: Form | undefined;
  readonly output: Form;
  /** The body's stated length, or 0 if it is chunked. */
  readonly length: number;
}

export class Work {
  readonly #queries = new Queries();
  readonly #resources: Resources;
  readonly #limit: number;

  constructor(options: WorkOptions) {
    const { maxBodyBytes, maxInFlightBytes } = options;
    const tuning = options.tuning ? tuningFor(maxBodyBytes, maxInFlightBytes) : NO_TUNING;
    this.#limit = maxBodyBytes;
    this.#resources = {
      budget: new Budget(maxInFlightBytes),
      spares: new Spares(tuning.spareBytes),
      lanes: openLanes(options, tuning.workerLimits),
    };
  }

  /** The memory that open requests claim. */
  get claimedBytes(): number {
    return this.#resources.budget.used;
  }

  /** How many jobs run on a worker or wait for one. */
  get jobs(): number {
    const { small, large } = this.#resources.lanes;
    return small.jobs + large.jobs;
  }

  get threads(): number {
    const { small, large } = this.#resources.lanes;
    return small.threads + large.threads;
  }

  /** Resolves once each lane has answered. */
  async start(): Promise<void> {
    const { small, large } = this.#resources.lanes;
    await Promise.all([small.runJob('ping', null), large.runJob('ping', null)]);
  }

  async close(): Promise<void> {
    const { spares, lanes } = this.#resources;
    spares.close();
    await Promise.all([lanes.small.close(), lanes.large.close()]);
  }

  /** Throws `invalid-parameter`. */
  query(search: string): Query {
    return this.#queries.of(search);
  }

  /** Claims a job's memory before its body is read. Throws `too-large` or `overloaded`. */
  admit({ action, query, input, output, length }: Order): JobTicket {
    const job: Job = {
      action,
      parameters: query.parameters,
      input: action === 'encode' ? payloadForm(input) : input,
      output: answersWithPages(action) ? output : payloadForm(output),
      limit: this.#limit,
    };
    return new JobTicket(this.#resources, query, job, length);
  }

  /** The same for `GET /plan`, whose outcome is JSON. */
  admitPlan(query: Query): Ticket {
    return new PlanTicket(this.#resources, query);
  }
}

/** A payload is plain bytes under every type but JSON. */
function payloadForm(form: Form | undefined): Form {
  return form === 'json' ? 'json' : 'bytes';
}
