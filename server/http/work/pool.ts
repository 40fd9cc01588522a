// The worker threads, in two pools.
//
// A job reserves one of a pool's threads, runs one task or several in turn, and releases it. Jobs
// wait here and not in Piscina's queue, because Piscina starts a thread only when it is handed a
// task: with the queue there, a thread that was ended for a client who left would not be replaced.

import type { ResourceLimits } from 'node:worker_threads';
import { Piscina } from 'piscina';
import type { Sizings } from '../../codec/internal.js';
import { Refusal } from '../problems.js';
import type { Owned } from './memory.js';
import type { Answer, InputOf, Message, ResultOf, TaskName } from './worker.js';

/** Small jobs have a thread of their own, so that they never wait for a large one. */
export type PoolName = 'small' | 'large';

export interface PoolOptions {
  /** The threads for large jobs. */
  readonly workers: number;
  readonly onWorkerError: (error: Error) => void;
  /** The module that workers run, if not the usual one. */
  readonly workerModule?: URL;
}

/**
 * Moving a buffer to a worker empties every view of it. So a task puts the body that comes back
 * here, in place of the one that it took. If the thread ends first, the body stays empty.
 */
export interface BodyHolder {
  body: Owned;
}

interface RunOptions {
  /** Ends the task, and with it the thread. */
  readonly signal?: AbortSignal;
  /** What the planner has found, so that the worker need not plan again. */
  readonly sizings?: Sizings;
  readonly holder?: BodyHolder;
}

/** A worker can only run built code. This path leads there from the sources too. */
const WORKER_MODULE = new URL('../../../dist/http/work/worker.js', import.meta.url);
const IDLE_MS = 30_000;
/** Where cores are short, large jobs give way to the event loop. Linux alone honours it. */
const LARGE_NICENESS = 5;

export type Pools = Readonly<Record<PoolName, ThreadPool>>;

export function openPools(options: PoolOptions, resourceLimits: ResourceLimits): Pools {
  const open = (name: PoolName, maxThreads: number, niceIncrement: number) => {
    const piscina = new Piscina<Message, Answer>({
      filename: (options.workerModule ?? WORKER_MODULE).href,
      minThreads: 1,
      maxThreads,
      niceIncrement,
      idleTimeout: IDLE_MS,
      recordTiming: false,
      resourceLimits,
    });
    return new ThreadPool(name, piscina.on('error', options.onWorkerError));
  };
  return { small: open('small', 1, 0), large: open('large', options.workers, LARGE_NICENESS) };
}

/** Threads that take jobs in the order of arrival. One that dies or is cut short is replaced. */
export class ThreadPool {
  /** How many jobs are running or waiting. */
  jobs = 0;
  #idle: number;
  readonly #waiting = new Set<() => void>();

  constructor(
    readonly name: PoolName,
    private readonly piscina: Piscina<Message, Answer>,
  ) {
    this.#idle = piscina.maxThreads;
  }

  get threads(): number {
    return this.piscina.threads.length;
  }

  get maxThreads(): number {
    return this.piscina.maxThreads;
  }

  /** Waits for a thread, and keeps it for `job`, which may `run` one task at a time. */
  async reserve<Result>(signal: AbortSignal | undefined, job: () => Promise<Result>) {
    signal?.throwIfAborted();
    this.jobs++;
    try {
      if (this.#idle > 0) this.#idle--;
      else await this.#wait(signal);
      return await job().finally(() => this.#release());
    } finally {
      this.jobs--;
    }
  }

  /** Like `reserve`, for a part of a running job. Returns nothing unless a thread is idle now. */
  tryReserve(part: () => Promise<void>): Promise<void> | undefined {
    if (this.#idle === 0) return undefined;
    this.#idle--;
    return part().finally(() => this.#release());
  }

  /** Runs a task on a thread that the caller has reserved. */
  async run<Name extends TaskName>(
    name: Name,
    input: InputOf<Name>,
    { signal, sizings = [], holder }: RunOptions = {},
  ): Promise<ResultOf<Name>> {
    const message = { name, input, sizings, body: holder?.body };
    const transferList = holder ? [holder.body.buffer] : [];
    const answer = await this.piscina.run(message, { signal, transferList });
    if (holder && answer.body) holder.body = answer.body;
    if ('problem' in answer) throw new Refusal(answer.problem);
    return answer.result as ResultOf<Name>;
  }

  /** Reserves a thread for one task. */
  runJob<Name extends TaskName>(name: Name, input: InputOf<Name>, options: RunOptions = {}) {
    return this.reserve(options.signal, () => this.run(name, input, options));
  }

  close(): Promise<void> {
    return this.piscina.destroy();
  }

  #wait(signal: AbortSignal | undefined): Promise<void> {
    return new Promise((resolve, reject: (error: Error) => void) => {
      const leave = () => {
        this.#waiting.delete(start);
        reject(signal?.reason as Error);
      };
      const start = () => {
        this.#waiting.delete(start);
        signal?.removeEventListener('abort', leave);
        resolve();
      };
      signal?.addEventListener('abort', leave);
      this.#waiting.add(start);
    });
  }

  #release(): void {
    const [next] = this.#waiting;
    if (next) next();
    else this.#idle++;
  }
}
