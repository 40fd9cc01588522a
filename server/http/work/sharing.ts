// One large encoding or decoding, shared among the workers that are idle.
//
// The job waits its turn for one thread like any other, and keeps it to the end. The codec cuts the
// bytes into parts, and each part runs on that thread or on another that no job is waiting for. The
// event loop gathers the results in a buffer that earlier requests have used. Forms other than plain
// bytes are read before, and written after, on the job's own thread.

import { freeBuffer } from '../../allocator.js';
import {
  bytesPerPage,
  codeInParts,
  importSizings,
  type Part,
  type PartResult,
} from '../../codec/internal.js';
import * as jobs from './job.js';
import type { Job, Outcome } from './job.js';
import { adopt, type Owned, type Spares, truncate } from './memory.js';
import type { Estimate, Paces } from './placement.js';
import type { Lane, Loan } from './pool.js';
import type { Planned } from './queries.js';

/** A part is long beside the time to hand it over, and short enough to stay in the cache. */
const PART_BYTES = 1 << 20;
/** A part that is coded quicker than this costs the event loop more in copies than sharing saves. */
const MIN_PART_MS = 2.5;
/** From here up, parts pay at any speed: a worker would write the whole result to fresh memory. */
const ALWAYS_SHARED_BYTES = 16 << 20;

/** What a shared job works with. The caller has reserved one of the lane's threads. */
export interface Workshop {
  readonly lane: Lane;
  readonly spares: Spares;
  readonly planned: Planned;
  readonly paces: Paces;
  readonly signal: AbortSignal;
}

export function isShared(job: Job, { pageCount }: Estimate, paces: Paces): boolean {
  const { action, parameters } = job;
  // Under `bits`, even counting the pages means reading the whole payload.
  if ((action !== 'encode' && action !== 'decode') || parameters.framing === 'bits') return false;
  const bytes = pageCount * bytesPerPage(parameters.constraint.shape);
  if (pageCount < 2 || bytes < 2 * PART_BYTES) return false;
  const partMs = (paces.of(plainJob(job)) * pageCount * PART_BYTES) / bytes;
  return bytes >= ALWAYS_SHARED_BYTES || partMs >= MIN_PART_MS;
}

/** The job that the parts do, which leaves the forms out. */
function plainJob(job: Job): Job {
  return { ...job, input: 'bytes', output: 'bytes' };
}

/** The memory that the parts of a shared job take while they are under way, in and out. */
export function bytesInParts({ parameters }: Job, size: Estimate, lane: Lane): number {
  const partBytes = Math.max(PART_BYTES, bytesPerPage(parameters.constraint.shape));
  return Math.min(size.bytes, 2 * partBytes * partsAtOnce(lane));
}

/** Two for each thread, so that its next part is ready even while an earlier one is awaited. */
function partsAtOnce(lane: Lane): number {
  return 2 * lane.maxThreads;
}

/** Does a job in the planner's scheme. Its body stays the caller's, and must not be JSON. */
export async function share(job: Job, loan: Loan, workshop: Workshop): Promise<Outcome> {
  const { lane, spares, planned, signal } = workshop;
  const options = { signal, sizings: planned.sizings };
  const { bytes } =
    job.input === 'bytes'
      ? { bytes: loan.body }
      : await lane.run('read', job, { ...options, loan });
  let result: Outcome;
  try {
    result = await codeBytes(job, bytes, workshop);
  } finally {
    if (bytes.buffer !== loan.body.buffer) spares.give(bytes);
  }
  if (jobs.isWrittenAsIs(job)) return result;
  try {
    const { response } = await lane.run('write', { job, result }, { ...options, loan: result });
    return { ...result, body: response };
  } finally {
    spares.give(result.body);
  }
}

async function codeBytes(job: Job, input: Owned, workshop: Workshop): Promise<Outcome> {
  const { lane, spares, planned, signal } = workshop;
  const action = job.action === 'encode' ? 'encode' : 'decode';
  const output = spares.take(jobs.maxResultLength(job, input, planned.codec));
  const crew = new Crew(workshop);
  try {
    importSizings(planned.sizings);
    const chunks = codeInParts(planned.parameters, action, input, {
      partBytes: PART_BYTES,
      concurrency: partsAtOnce(lane),
      run: (part) => crew.run(part),
      release: (buffer) => crew.release(buffer),
    });
    let length = 0;
    for await (const chunk of chunks) {
      signal.throwIfAborted();
      output.set(chunk, length);
      length += chunk.length;
      crew.release(chunk.buffer);
    }
    if (action === 'decode') jobs.requireRoomForPayload(job, length);
    const { scheme, pageCount, retries, ...corrections } = chunks.report;
    workshop.paces.learn(plainJob(job), pageCount, crew.ms);
    const counts = action === 'encode' ? { retries } : corrections;
    return { body: truncate(output, length), scheme, pageCount, ...counts };
  } catch (error) {
    spares.give(output);
    throw error;
  } finally {
    await crew.finish();
  }
}

/** Runs a job's parts in order, on its own thread and on any that it can borrow. */
class Crew {
  /** The time that the parts have taken on their threads. */
  ms = 0;
  readonly #waiting: (() => Promise<void>)[] = [];
  readonly #running = new Set<Promise<void>>();
  /** The buffers that parts have brought back, until they are freed. */
  readonly #buffers = new Set<ArrayBuffer>();
  #isOwnThreadBusy = false;

  constructor(private readonly workshop: Workshop) {}

  run(part: Part): Promise<PartResult> {
    const { lane, planned, signal } = this.workshop;
    const options = { signal, sizings: planned.sizings, loan: { body: adopt(part.input) } };
    return new Promise((resolve, reject) => {
      const keep = (result: PartResult & { ms: number }) => {
        this.ms += result.ms;
        this.#buffers.add(result.input.buffer).add(result.output.buffer);
        // The thread gets its next part first, so that it does not wait while this one is copied.
        setImmediate(resolve, result);
      };
      this.#waiting.push(() => lane.run('part', part, options).then(keep, reject));
      this.#startParts();
    });
  }

  release(buffer: ArrayBuffer): void {
    this.#buffers.delete(buffer);
    freeBuffer(buffer);
  }

  /** Waits until the job's threads are free, since parts may be under way when another fails. */
  async finish(): Promise<void> {
    while (this.#running.size > 0) await Promise.all(this.#running);
    for (const buffer of this.#buffers) this.release(buffer);
  }

  #startParts(): void {
    for (let part; (part = this.#waiting[0]);) {
      const started = this.#isOwnThreadBusy
        ? this.workshop.lane.borrow(part)
        : this.#keepBusy(part);
      if (!started) return;
      void this.#waiting.shift();
      const running = started.then(() => {
        this.#running.delete(running);
        this.#startParts();
      });
      this.#running.add(running);
    }
  }

  async #keepBusy(part: () => Promise<void>): Promise<void> {
    this.#isOwnThreadBusy = true;
    await part();
    this.#isOwnThreadBusy = false;
  }
}
