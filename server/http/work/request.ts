// One request's way through the service: it claims memory, gathers its body, runs where
// `placement.ts` says, and gives everything back when it is closed.

import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Codec } from '../../codec/index.js';
import { type SchemeId, traitsOf } from '../../codec/internal.js';
import { problemOf, tooLarge } from '../problems.js';
import { asBytes, type Job, needsCodec, type Outcome, perform, unwrapJson } from './job.js';
import { maxResultLength, requireRoomForPages, wholePages } from './job.js';
import { adoptChunk, allocate, type Budget, type BufferCache, discardChunk } from './memory.js';
import { type Owned, truncate } from './memory.js';
import { type Estimate, estimate, fitsInline, poolForJob, poolForPlanning } from './placement.js';
import type { BodyHolder, Pools } from './pool.js';
import type { Query } from './queries.js';
import { bytesInParts, isShared, SharedJob } from './sharing.js';
import { isTurnSpent, nextTurn } from './turns.js';

/** The longest that `checkBeforeBody` waits for busy workers, while the client's time runs. */
const MAX_CHECK_MS = 5000;

/** What all the requests of one service share. */
export interface Resources {
  readonly budget: Budget;
  readonly buffers: BufferCache;
  readonly pools: Pools;
}

/** A request's claim on memory, and the means to cancel its work. Its creator must close it. */
export class RequestScope {
  protected isClosed = false;
  #claim = 0;
  protected abort: AbortController | undefined;

  constructor(protected readonly resources: Resources) {}

  /** Aborts when the scope is closed. It is made on demand, since most requests need none. */
  get signal(): AbortSignal {
    if (this.isClosed) return AbortSignal.abort();
    if (!this.abort) {
      this.abort = new AbortController();
      // Each thread that works for the request listens.
      setMaxListeners(Infinity, this.abort.signal);
    }
    return this.abort.signal;
  }

  /** Sets how many bytes of bodies the request holds. Throws `overloaded` if there is no room. */
  claim(bytes: number): void {
    if (!this.isClosed) this.#claim = this.resources.budget.claim(this.#claim, bytes);
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.resources.budget.release(this.#claim);
    this.abort?.abort();
  }
}

/** A request with a body. `append` each chunk, `run` it, send the outcome, and then `close` it. */
export class JobRequest extends RequestScope {
  /** The planner's choice, once it is known. */
  scheme: SchemeId | undefined;
  /** What `close` must release: the body while it arrives, nothing during `run`, then the response. */
  #buffer: Owned | undefined;
  #length = 0;

  /** Throws `too-large` or `overloaded`. A chunked body has a `statedLength` of 0. */
  constructor(
    resources: Resources,
    private readonly query: Query,
    private readonly job: Job,
    private readonly statedLength: number,
  ) {
    super(resources);
    if (statedLength > job.limit) throw this.#tooLarge(`${statedLength} bytes`);
    this.#claimFor(statedLength);
  }

  /** Throws any refusal that the query and the stated length settle, for `Expect: 100-continue`. */
  async checkBeforeBody(): Promise<void> {
    const { job, statedLength } = this;
    await Promise.race([this.#checkQuery(), sleep(MAX_CHECK_MS, undefined, { ref: false })]);
    this.#requireOpen();
    // Only for plain bytes does the length of the body settle that of the result.
    const isPlain = !traitsOf(job.parameters).isText && !job.parameters.readings;
    if (!statedLength || job.input !== 'bytes' || !isPlain) return;
    this.#grow(statedLength);
    // The buffer is still empty, and stands in for a body of its length.
    const [unread, codec] = [this.#buffer as Owned, this.#codec];
    if (job.action === 'repair') requireRoomForPages(job, wholePages(job, unread));
    else if (codec && job.action !== 'salvage') maxResultLength(job, unread, codec);
  }

  /** Adds to the body. A chunk `isOwned` if it is from Node's parser, and is then taken over. */
  append(chunk: Uint8Array, isOwned: boolean): void {
    if (this.isClosed) return;
    const end = this.#length + chunk.length;
    if (isOwned && !this.#buffer && end === this.statedLength) {
      this.#buffer = adoptChunk(chunk);
    } else {
      if (end > (this.#buffer?.length ?? 0)) this.#grow(end);
      this.#buffer?.set(chunk, this.#length);
      if (isOwned) discardChunk(chunk);
    }
    this.#length = end;
  }

  /** The outcome's body is valid until `close`. */
  async run(): Promise<Outcome> {
    const { job, query, resources } = this;
    const holder = { body: truncate(this.#buffer ?? allocate(0), this.#length) };
    this.#buffer = undefined;
    try {
      if (needsCodec(job) && !query.planned) await query.prepare(resources.pools, this.signal);
      this.scheme = this.#codec?.scheme;
      this.#requireOpen();

      const size = this.#claimFor(this.#length, holder.body);
      const isInline = fitsInline(job, size, this.#codec, query.timings);
      while (isInline && isTurnSpent()) await nextTurn();
      const outcome = isInline
        ? (this.#tryInline(holder) ?? (await this.#retryOnWorker(holder, size)))
        : await this.#runOnWorkers(holder, size);
      if (this.isClosed) resources.buffers.give(outcome.body);
      this.#requireOpen();
      this.#buffer = outcome.body;
      // Nothing is left to cancel, and aborting is slow.
      this.abort = undefined;
      return outcome;
    } finally {
      resources.buffers.give(holder.body);
    }
  }

  /** Ends any work, and releases the claim and the buffer, which must no longer be being sent. */
  override close(): void {
    if (this.#buffer) this.resources.buffers.give(this.#buffer);
    this.#buffer = undefined;
    super.close();
  }

  #requireOpen(): void {
    if (this.isClosed) this.signal.throwIfAborted();
  }

  get #codec(): Codec | undefined {
    return needsCodec(this.job) ? this.query.planned?.codec : undefined;
  }

  /** Plans the query. Repair and salvage have needs of their own, which an empty body brings out. */
  async #checkQuery(): Promise<void> {
    const { job, query, resources, signal } = this;
    if (needsCodec(job) && !query.planned) await query.prepare(resources.pools, signal);
    if (job.action !== 'repair' && job.action !== 'salvage') return;
    const pool = resources.pools[poolForPlanning(job.parameters)];
    try {
      await pool.runJob('code', asBytes(job), this.#optionsFor({ body: allocate(0) }));
    } catch (error) {
      if (problemOf(error)?.code === 'invalid-parameter') throw error;
    }
  }

  #claimFor(length: number, body?: Uint8Array): Estimate {
    const { job, query, resources } = this;
    const size = estimate(job, length, this.#codec, body);
    const inParts = isShared(job, size, query.timings);
    this.claim(size.bytes + (inParts ? bytesInParts(job, size, resources.pools.large) : 0));
    return size;
  }

  /** Makes room for `needed` bytes: at once for a stated length, and otherwise by doubling. */
  #grow(needed: number): void {
    const { job, statedLength } = this;
    if (needed > job.limit) throw this.#tooLarge(`at least ${needed} bytes`);
    const length = needed <= statedLength ? statedLength : Math.min(job.limit, 2 * needed);
    if (length > statedLength) this.claim(length);
    const larger = this.resources.buffers.take(length);
    if (this.#buffer) {
      larger.set(this.#buffer.subarray(0, this.#length));
      this.resources.buffers.give(this.#buffer);
    }
    this.#buffer = larger;
  }

  #tooLarge(size: string): Error {
    const cure = 'Send it in parts, or use the command line.';
    return tooLarge(`The body has ${size}`, this.job.limit, cure);
  }

  /** Returns nothing if a worker must try again. */
  #tryInline(holder: BodyHolder): Outcome | undefined {
    this.#requireOpen();
    const { job, query } = this;
    const start = performance.now();
    if (job.input === 'json') holder.body = unwrapJson(job, holder.body);
    try {
      const outcome = perform(this.#firstAttempt, holder.body, this.#codec);
      query.timings.record(job, outcome.pageCount, performance.now() - start);
      return outcome;
    } catch (error) {
      if (this.#shouldRetry(error, true)) return undefined;
      throw error;
    }
  }

  #retryOnWorker(holder: BodyHolder, size: Estimate): Promise<Outcome> {
    const pool = this.resources.pools[poolForJob(this.job, size, this.#codec)];
    return pool.runJob('code', this.#afterJson, this.#optionsFor(holder));
  }

  async #runOnWorkers(holder: BodyHolder, size: Estimate): Promise<Outcome> {
    const { job, query, resources, signal } = this;
    const pool = resources.pools[poolForJob(job, size, this.#codec)];
    if (isShared(job, size, query.timings))
      return pool.reserve(signal, () => this.#runShared(holder));
    const { ms, ...outcome } = await pool.runJob('code', job, this.#optionsFor(holder));
    // Pages that turn out to be in another scheme do not show how fast the planned one is.
    if (outcome.scheme === this.scheme) query.timings.record(job, outcome.pageCount, ms);
    return outcome;
  }

  async #runShared(holder: BodyHolder): Promise<Outcome> {
    const { job, query, resources, signal } = this;
    const [pool, options] = [resources.pools.large, this.#optionsFor(holder)];
    if (job.input === 'json') holder.body = (await pool.run('read', job, options)).bytes;
    try {
      const shared = new SharedJob(this.#firstAttempt, query, pool, resources.buffers, signal);
      return await shared.run(holder);
    } catch (error) {
      if (!this.#shouldRetry(error, false)) throw error;
      return pool.run('code', this.#afterJson, options);
    }
  }

  /**
   * The event loop and shared jobs decode in the planner's scheme alone. If that fails, one worker
   * takes the whole body, to look for other schemes and forms, and to say what is wrong with it.
   * The event loop's codec `isQuick`: it also skips slow correction, and the search for mistakes.
   */
  #shouldRetry(error: unknown, isQuick: boolean): boolean {
    const { action, parameters, input } = this.#afterJson;
    const { code, damage } = problemOf(error) ?? {};
    if (action !== 'decode' || !code) return false;
    if (isQuick && damage && damage !== 'erased') return true;
    return input !== 'bytes' || (!parameters.scheme && code !== 'too-large');
  }

  /** The job as it is first tried, which takes pages of no stated form to be plain bytes. */
  get #firstAttempt(): Job {
    const { job } = this;
    return !job.input && job.action === 'decode' ? asBytes(job) : this.#afterJson;
  }

  /** The job that is left once any JSON has been read. */
  get #afterJson(): Job {
    return this.job.input === 'json' ? asBytes(this.job) : this.job;
  }

  #optionsFor(holder: BodyHolder) {
    return { signal: this.signal, sizings: this.query.planned?.sizings, holder };
  }
}
