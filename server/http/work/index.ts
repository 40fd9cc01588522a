// How the service budgets and runs its jobs. Nothing in this folder knows of Fastify or sockets.
//
// A route looks up its `query`, and has its request admitted. Start reading at `request.ts`.

import { requireOptionsFor } from '../../codec/internal.js';
import { refusal } from '../problems.js';
import { answersWithPages, type Action, type Form, type InputForm, type Job } from './job.js';
import { Budget, BufferCache } from './memory.js';
import { openPools, type PoolOptions } from './pool.js';
import { Queries, type Query } from './queries.js';
import { JobRequest, RequestScope, type Resources } from './request.js';
import { WORKER_LIMITS } from './tuning.js';

export { availableCpus } from './cpus.js';
export type { Action, Form, InputForm, Outcome } from './job.js';
export { discardChunk } from './memory.js';
export type { Query } from './queries.js';
export type { JobRequest, RequestScope } from './request.js';
export { tuneProcess } from './tuning.js';
export { isTurnSpent, nextTurn } from './turns.js';

export interface WorkOptions extends PoolOptions {
  readonly maxBodyBytes: number;
  readonly maxInFlightBytes: number;
  /** Whether to apply `tuning.ts`. */
  readonly tuning: boolean;
}

/** What the headers of a request ask for. */
export interface JobHeaders {
  readonly action: Action;
  readonly query: Query;
  /** Undefined if the request states no form. */
  readonly input: InputForm | undefined;
  readonly output: Form;
  /** The body's stated length, or 0 if it is chunked. */
  readonly length: number;
}

export class Work {
  readonly #queries = new Queries();
  readonly #resources: Resources;
  readonly #limit: number;

  constructor(options: WorkOptions) {
    const { maxBodyBytes, maxInFlightBytes, tuning } = options;
    this.#limit = maxBodyBytes;
    this.#resources = {
      budget: new Budget(maxInFlightBytes),
      // The cache has room for the longest request and its response.
      buffers: new BufferCache(tuning ? Math.min(2 * maxBodyBytes, maxInFlightBytes) : 0),
      pools: openPools(options, tuning ? WORKER_LIMITS : {}),
    };
  }

  /** The memory that open requests claim. */
  get claimedBytes(): number {
    return this.#resources.budget.used;
  }

  /** How many jobs run on a worker or wait for one. */
  get jobs(): number {
    const { small, large } = this.#resources.pools;
    return small.jobs + large.jobs;
  }

  get threads(): number {
    const { small, large } = this.#resources.pools;
    return small.threads + large.threads;
  }

  /** Resolves once a thread of each pool is ready. */
  async start(): Promise<void> {
    const { small, large } = this.#resources.pools;
    await Promise.all([small.runJob('ping', null), large.runJob('ping', null)]);
  }

  async close(): Promise<void> {
    const { buffers, pools } = this.#resources;
    buffers.close();
    await Promise.all([pools.small.close(), pools.large.close()]);
  }

  /** Throws `invalid-parameter`. */
  query(search: string): Query {
    return this.#queries.of(search);
  }

  /** Claims a job's memory before its body is read. Throws `too-large` or `overloaded`. */
  admit({ action, query, input, output, length }: JobHeaders): JobRequest {
    requireOptionsFor(action, query.parameters);
    if (query.parameters.readings && input === 'json') {
      throw refusal(
        'unsupported-media-type',
        'Readings have no JSON form. Send npy, CSV, PGM or bytes.',
      );
    }
    const job: Job = {
      action,
      parameters: query.parameters,
      input: action === 'encode' ? payloadForm(input) : input,
      output: answersWithPages(action) ? output : payloadForm(output),
      limit: this.#limit,
    };
    return new JobRequest(this.#resources, query, job, length);
  }

  /** Claims memory for a request without a body. Throws `overloaded`. */
  admitPlan(): RequestScope {
    const scope = new RequestScope(this.#resources);
    scope.claim(0);
    return scope;
  }

  /** The body of `GET /plan`. */
  plan(query: Query, { signal }: RequestScope): Promise<string> {
    return query.plan(this.#resources.pools, signal);
  }
}

/** A payload is plain bytes under every type but JSON. */
function payloadForm(form: InputForm | undefined): Form {
  return form === 'json' ? 'json' : 'bytes';
}
