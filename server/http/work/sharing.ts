// One large encoding or decoding, shared among the workers that are idle.
//
// The job waits for one thread like any other, and keeps it to the end. The codec cuts the bytes into
// parts, and each runs on that thread or on one that no other job is waiting for. The event loop
// joins the results. Any form but plain bytes is read first, and written last, on the job's own thread.

import { freeBuffer } from '../../allocator.js';
import {
  bytesPerPage,
  codeInParts,
  importSizings,
  type Part,
  type PartResult,
  traitsOf,
} from '../../codec/internal.js';
import {
  isWrittenAsIs,
  type Job,
  maxResultLength,
  type Outcome,
  requireRoomForPayload,
} from './job.js';
import { adopt, type Owned, type BufferCache, truncate } from './memory.js';
import type { Estimate, Timings } from './placement.js';
import type { ThreadPool, BodyHolder } from './pool.js';
import type { Planned, Query } from './queries.js';

/** A part takes much longer to code than to send to a thread, and still fits the processor's cache. */
const PART_BYTES = 1 << 20;
/** A part that is coded quicker than this costs the event loop more in copies than sharing saves. */
const MIN_PART_MS = 2.5;
/** From this size even the quickest code is shared. Parts reuse small buffers, where one worker would not. */
const ALWAYS_SHARED_BYTES = 16 << 20;

export function isShared(job: Job, { pageCount }: Estimate, timings: Timings): boolean {
  const { action, parameters } = job;
  if (action !== 'encode' && action !== 'decode') return false;
  // Even counting the pages of a text means reading all of it, and readings must be read in order.
  if (traitsOf(parameters).isText || parameters.readings) return false;
  const bytes = pageCount * bytesPerPage(parameters.constraint.shape);
  if (pageCount < 2 || bytes < 2 * PART_BYTES) return false;
  const partMs = (timings.msPerPage(plainJob(job)) * pageCount * PART_BYTES) / bytes;
  return bytes >= ALWAYS_SHARED_BYTES || partMs >= MIN_PART_MS;
}

/** The job as the parts see it: from plain bytes to plain bytes. */
function plainJob(job: Job): Job {
  return { ...job, input: 'bytes', output: 'bytes' };
}

/** The memory that the parts of a shared job take while they are under way, in and out. */
export function bytesInParts({ parameters }: Job, size: Estimate, pool: ThreadPool): number {
  const partBytes = Math.max(PART_BYTES, bytesPerPage(parameters.constraint.shape));
  return Math.min(size.bytes, 2 * partBytes * partsAtOnce(pool));
}

/** Two for each thread, so that its next part is ready even while an earlier one is awaited. */
function partsAtOnce(pool: ThreadPool): number {
  return 2 * pool.maxThreads;
}

/** A job in the planner's scheme, for which the caller has reserved one of the pool's threads. */
export class SharedJob {
  readonly #planned: Planned;
  readonly #waitingParts: (() => Promise<void>)[] = [];
  readonly #runningParts = new Set<Promise<void>>();
  /** The buffers that parts have brought back, until they are freed. */
  readonly #partBuffers = new Set<ArrayBuffer>();
  #isOwnThreadBusy = false;
  /** The time that the parts have taken on their threads. */
  #ms = 0;

  constructor(
    private readonly job: Job,
    private readonly query: Query,
    private readonly pool: ThreadPool,
    private readonly buffers: BufferCache,
    private readonly signal: AbortSignal,
  ) {
    this.#planned = query.planned as Planned;
  }

  /** The body stays the caller's, and must not be JSON. */
  async run(holder: BodyHolder): Promise<Outcome> {
    const { job, pool, buffers } = this;
    const { bytes } =
      job.input === 'bytes'
        ? { bytes: holder.body }
        : await pool.run('read', job, this.#optionsFor(holder));
    const result = await this.#code(bytes).finally(() => {
      if (bytes.buffer !== holder.body.buffer) buffers.give(bytes);
    });
    if (isWrittenAsIs(job)) return result;
    try {
      const { response } = await pool.run('write', { job, result }, this.#optionsFor(result));
      return { ...result, body: response };
    } finally {
      buffers.give(result.body);
    }
  }

  async #code(input: Owned): Promise<Outcome> {
    const { job } = this;
    const { codec, parameters, sizings } = this.#planned;
    const action = job.action === 'encode' ? 'encode' : 'decode';
    const output = this.buffers.take(maxResultLength(job, input, codec));
    try {
      importSizings(sizings);
      const chunks = codeInParts(parameters, action, input, {
        partBytes: PART_BYTES,
        concurrency: partsAtOnce(this.pool),
        run: (part) => this.#runPart(part),
        release: (buffer) => this.#free(buffer),
      });
      let length = 0;
      for await (const chunk of chunks) {
        this.signal.throwIfAborted();
        output.set(chunk, length);
        length += chunk.length;
        this.#free(chunk.buffer);
      }
      if (action === 'decode') requireRoomForPayload(job, length);
      const { scheme, pageCount, retries, ...corrections } = chunks.report;
      this.query.timings.record(plainJob(job), pageCount, this.#ms);
      const counts = action === 'encode' ? { retries } : corrections;
      return { body: truncate(output, length), scheme, pageCount, ...counts };
    } catch (error) {
      this.buffers.give(output);
      throw error;
    } finally {
      this.#waitingParts.length = 0;
      // When one part fails, others may still be using their threads.
      while (this.#runningParts.size > 0) await Promise.all(this.#runningParts);
      for (const buffer of this.#partBuffers) this.#free(buffer);
    }
  }

  #runPart(part: Part): Promise<PartResult> {
    const options = this.#optionsFor({ body: adopt(part.input) });
    return new Promise((resolve, reject) => {
      const keep = (result: PartResult & { ms: number }) => {
        this.#ms += result.ms;
        this.#partBuffers.add(result.input.buffer).add(result.output.buffer);
        // The thread gets its next part first, so that it does not wait while this one is copied.
        setImmediate(resolve, result);
      };
      this.#waitingParts.push(() => this.pool.run('part', part, options).then(keep, reject));
      this.#startParts();
    });
  }

  /** Starts waiting parts in order, on the job's own thread and on any that are idle. */
  #startParts(): void {
    for (let part; (part = this.#waitingParts[0]);) {
      const started = this.#isOwnThreadBusy ? this.pool.tryReserve(part) : this.#onOwnThread(part);
      if (!started) return;
      void this.#waitingParts.shift();
      const running = started.then(() => {
        this.#runningParts.delete(running);
        this.#startParts();
      });
      this.#runningParts.add(running);
    }
  }

  async #onOwnThread(part: () => Promise<void>): Promise<void> {
    this.#isOwnThreadBusy = true;
    await part();
    this.#isOwnThreadBusy = false;
  }

  #free(buffer: ArrayBuffer): void {
    this.#partBuffers.delete(buffer);
    freeBuffer(buffer);
  }

  #optionsFor(holder: BodyHolder) {
    return { signal: this.signal, sizings: this.#planned.sizings, holder };
  }
}
