// One request's passage through the service: it claims memory, gathers its body, runs where
// `placement.ts` says, and gives everything back when it is closed.

import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Codec } from '../../codec/index.js';
import type { SchemeId } from '../../codec/internal.js';
import { problemOf, tooLarge } from '../problems.js';
import { asBytes, type Job, needsCodec, type Outcome, perform, unwrapJson } from './job.js';
import { maxResultLength, requireRoomForPages, wholePages } from './job.js';
import { adoptChunk, allocate, type Budget, copyOf, discardChunk } from './memory.js';
import { type Owned, type Spares, truncate } from './memory.js';
import { type Estimate, estimate, fitsInline, laneForJob, laneForPlanning } from './placement.js';
import type { Lanes, Loan } from './pool.js';
import type { Planned, Query } from './queries.js';
import { bytesInParts, isShared, share } from './sharing.js';
import { nextTurn, withinTurnBudget } from './turns.js';

/** Up to this length, a body usually arrives in one chunk. */
const MAX_SHORT_BYTES = 64 << 10;
/** Busy workers must not use up the time that a client has to send its body. */
const MAX_CHECK_MS = 5000;

/** What all the requests of one service share. */
export interface Resources {
  readonly budget: Budget;
  readonly spares: Spares;
  readonly lanes: Lanes;
}

/** A request that has been admitted. Whoever has a ticket must close it. */
export abstract class Ticket {
  #claim = 0;
  #isClosed = false;
  #abort: AbortController | undefined;
  #response: Owned | undefined;

  constructor(
    protected readonly resources: Resources,
    protected readonly query: Query,
  ) {}

  /** The outcome's body is valid until `close`. */
  abstract run(): Promise<Outcome>;

  /** Ends any work, and gives back the claim and the buffers. Nothing may be sending them. */
  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.resources.budget.release(this.#claim);
    if (this.#response) this.resources.spares.give(this.#response);
    else this.#abort?.abort();
  }

  protected get isClosed(): boolean {
    return this.#isClosed;
  }

  /** Aborts when the ticket is closed. Most requests never need one. */
  protected get signal(): AbortSignal {
    if (this.#isClosed) return AbortSignal.abort();
    if (!this.#abort) {
      this.#abort = new AbortController();
      // Each thread that works for the request listens.
      setMaxListeners(Infinity, this.#abort.signal);
    }
    return this.#abort.signal;
  }

  /** Sets how many bytes of bodies the request holds. Throws `overloaded` if there is no room. */
  protected hold(bytes: number): void {
    if (!this.#isClosed) this.#claim = this.resources.budget.claim(this.#claim, bytes);
  }

  /** Takes over the outcome's body. */
  protected deliver(outcome: Outcome): Outcome {
    if (this.#isClosed) {
      this.resources.spares.give(outcome.body);
      this.signal.throwIfAborted();
    }
    this.#response = outcome.body;
    return outcome;
  }
}

export class PlanTicket extends Ticket {
  constructor(resources: Resources, query: Query) {
    super(resources, query);
    this.hold(0);
  }

  async run(): Promise<Outcome> {
    const plan = await this.query.plan(this.resources.lanes, this.signal);
    return this.deliver({ body: copyOf(Buffer.from(plan)), pageCount: 0 });
  }
}

export class JobTicket extends Ticket {
  /** The planner's choice, once it is known. */
  scheme: SchemeId | undefined;
  /** The ticket owns this while the body arrives. Then `run` does. */
  #buffer: Owned | undefined;
  #length = 0;

  /** Throws `too-large` or `overloaded`. A chunked body has a `statedLength` of 0. */
  constructor(
    resources: Resources,
    query: Query,
    private readonly job: Job,
    private readonly statedLength: number,
  ) {
    super(resources, query);
    if (statedLength > job.limit) throw this.#tooLarge(`${statedLength} bytes`);
    this.#claimFor(statedLength);
  }

  /** Throws any refusal that the query and the stated length settle, for a client that asks first. */
  async checkBeforeBody(): Promise<void> {
    const { job, statedLength } = this;
    await Promise.race([this.#checkQuery(), sleep(MAX_CHECK_MS, undefined, { ref: false })]);
    this.signal.throwIfAborted();
    // The length of any other body says too little of what it holds.
    if (!statedLength || job.input !== 'bytes' || job.parameters.framing === 'bits') return;
    this.#grow(statedLength);
    const [unread, codec] = [this.#buffer as Owned, this.#codec];
    if (job.action === 'repair') requireRoomForPages(job, wholePages(job, unread));
    else if (codec && job.action !== 'salvage') maxResultLength(job, unread, codec);
  }

  /** Plans the query. Repair and salvage have needs of their own, which an empty body brings out. */
  async #checkQuery(): Promise<void> {
    const { job, query, resources, signal } = this;
    if (needsCodec(job.action) && !query.planned) await query.prepare(resources.lanes, signal);
    if (job.action !== 'repair' && job.action !== 'salvage') return;
    const lane = resources.lanes[laneForPlanning(job.parameters)];
    try {
      await lane.runJob('code', asBytes(job), this.#optionsFor({ body: allocate(0) }));
    } catch (error) {
      if (problemOf(error)?.code === 'invalid-parameter') throw error;
    }
  }

  /** Adds to the body. A chunk `isOwned` if it is from Node's parser, and is then taken over. */
  append(chunk: Uint8Array, isOwned: boolean): void {
    if (this.isClosed) return;
    const end = this.#length + chunk.length;
    if (isOwned && this.#length === 0 && end === this.statedLength) {
      this.#buffer = adoptChunk(chunk);
    } else {
      if (end > (this.#buffer?.length ?? 0)) this.#grow(end);
      this.#buffer?.set(chunk, this.#length);
      if (isOwned) discardChunk(chunk);
    }
    this.#length = end;
  }

  async run(): Promise<Outcome> {
    const { query, resources } = this;
    const loan = { body: truncate(this.#buffer ?? allocate(0), this.#length) };
    this.#buffer = undefined;
    try {
      if (needsCodec(this.job.action) && !query.planned) {
        await query.prepare(resources.lanes, this.signal);
      }
      const codec = this.#codec;
      this.scheme = codec?.scheme;
      // Short requests wait for the others of this turn. They are then coded together and answered
      // together, so each stage finds its code and tables in the processor's cache.
      if (this.#length <= MAX_SHORT_BYTES) await nextTurn();
      if (this.isClosed) this.signal.throwIfAborted();

      const size = this.#claimFor(this.#length);
      if (!fitsInline(this.job, size, codec, query.paces)) {
        return this.deliver(await this.#runOnWorkers(loan, size));
      }
      const outcome = await withinTurnBudget(() => this.#runInline(loan));
      return this.deliver(outcome ?? (await this.#runAgain(loan, size)));
    } finally {
      resources.spares.give(loan.body);
    }
  }

  override close(): void {
    if (this.#buffer) this.resources.spares.give(this.#buffer);
    this.#buffer = undefined;
    super.close();
  }

  get #codec(): Codec | undefined {
    return needsCodec(this.job.action) ? this.query.planned?.codec : undefined;
  }

  #claimFor(length: number): Estimate {
    const { job, resources } = this;
    const size = estimate(job, length, this.#codec);
    const parts = isShared(job, size, this.query.paces)
      ? bytesInParts(job, size, resources.lanes.large)
      : 0;
    this.hold(size.bytes + parts);
    return size;
  }

  /** Makes room for `needed` bytes: at once for a stated length, and otherwise by doubling. */
  #grow(needed: number): void {
    const { job, statedLength } = this;
    if (needed > job.limit) throw this.#tooLarge(`at least ${needed} bytes`);
    const length = needed <= statedLength ? statedLength : Math.min(job.limit, 2 * needed);
    if (length > statedLength) this.hold(length);
    const larger = this.resources.spares.take(length);
    if (this.#buffer) {
      larger.set(this.#buffer.subarray(0, this.#length));
      this.resources.spares.give(this.#buffer);
    }
    this.#buffer = larger;
  }

  #tooLarge(size: string): Error {
    const cure = 'Send it in parts, or use the command line.';
    return tooLarge(`The body has ${size}`, this.job.limit, cure);
  }

  /** Returns nothing if the job must run again. */
  #runInline(loan: Loan): Outcome | undefined {
    if (this.isClosed) this.signal.throwIfAborted();
    const { job } = this;
    const start = performance.now();
    if (job.input === 'json') loan.body = unwrapJson(job, loan.body);
    try {
      const outcome = perform(this.#firstLook, loan.body, this.#codec);
      this.query.paces.learn(job, outcome.pageCount, performance.now() - start);
      return outcome;
    } catch (error) {
      if (this.#needsSecondLook(error)) return undefined;
      throw error;
    }
  }

  #runAgain(loan: Loan, size: Estimate): Promise<Outcome> {
    const lane = this.resources.lanes[laneForJob(this.job, size)];
    return lane.runJob('code', this.#unwrappedJob, this.#optionsFor(loan));
  }

  async #runOnWorkers(loan: Loan, size: Estimate): Promise<Outcome> {
    const { job, query, resources } = this;
    const lane = resources.lanes[laneForJob(job, size)];
    if (isShared(job, size, query.paces))
      return lane.reserve(this.signal, () => this.#runShared(loan));
    const { ms, ...outcome } = await lane.runJob('code', job, this.#optionsFor(loan));
    // Pages in another scheme say nothing of the speed of the planner's.
    if (outcome.scheme === this.scheme) query.paces.learn(job, outcome.pageCount, ms);
    return outcome;
  }

  async #runShared(loan: Loan): Promise<Outcome> {
    const { lanes, spares } = this.resources;
    const [lane, options] = [lanes.large, this.#optionsFor(loan)];
    if (this.job.input === 'json') loan.body = (await lane.run('read', this.job, options)).bytes;
    try {
      const [planned, paces] = [this.query.planned as Planned, this.query.paces];
      const workshop = { lane, spares, planned, paces, signal: this.signal };
      return await share(this.#firstLook, loan, workshop);
    } catch (error) {
      if (!this.#needsSecondLook(error)) throw error;
      return lane.run('code', this.#unwrappedJob, options);
    }
  }

  /**
   * The event loop and shared jobs decode in the planner's scheme alone. If that fails, one worker
   * takes the whole body, to look for other schemes and forms, and to say what is wrong with it.
   */
  #needsSecondLook(error: unknown): boolean {
    const { action, parameters, input } = this.#unwrappedJob;
    const code = problemOf(error)?.code;
    if (action !== 'decode' || !code) return false;
    return input !== 'bytes' || (!parameters.scheme && code !== 'too-large');
  }

  /** The job that is tried first. It takes pages of no stated form to be packed. */
  get #firstLook(): Job {
    const { job } = this;
    return !job.input && job.action === 'decode' ? asBytes(job) : this.#unwrappedJob;
  }

  /** The job that is left once any JSON has been read. */
  get #unwrappedJob(): Job {
    return this.job.input === 'json' ? asBytes(this.job) : this.job;
  }

  #optionsFor(loan: Loan) {
    return { signal: this.signal, sizings: this.query.planned?.sizings, loan };
  }
}
