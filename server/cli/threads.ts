// Shares the coding of one large input among threads. The library cuts the input into parts and
// puts the results in order, so output and errors do not depend on which thread codes a part.
// The main thread codes whatever the workers have no room for, so nothing waits for them to start.

import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { freeBuffer, keepFreedMemory } from '../allocator.js';
import type { ByteSource, Corrections } from '../codec/index.js';
import {
  codeInParts,
  exportSizings,
  openCodec,
  type Parameters,
  type Part,
  type PartResult,
  runPart,
} from '../codec/internal.js';
import type { Flags } from './flags.js';
import { type Input, isStored } from './input.js';

/** Each thread has its own copy of the codec, so the default is capped to bound the memory. */
const MAX_DEFAULT_THREADS = 4;
/** A part is large enough for the codes that work on many pages side by side. */
const PART_BYTES = 512 << 10;
/** The parts that a worker holds, so that it has work while the main thread codes one. */
const PARTS_PER_WORKER = 3;
/** A file of this size is worth the workers from its start. */
const LARGE_FILE_BYTES = 8 << 20;
/** A worker is slow to start, so coding must have taken this long before one is worth it. */
const START_AFTER_MS = 60;

interface Job {
  action: 'encode' | 'decode';
  parameters: Parameters;
  input: Input;
  flags: Flags;
}

interface Task {
  resolve: (result: PartResult) => void;
  reject: (error: unknown) => void;
}

/** Decoding reports the cells that it corrected. */
type Coded = ByteSource & { readonly report?: Corrections };

/** Gives `use` the stream of `source`, coded. The workers last until it has finished. */
export async function codeOnThreads<Result>(
  { action, parameters, input, flags }: Job,
  source: ByteSource,
  use: (coded: Coded) => Promise<Result>,
): Promise<Result> {
  // Each unit of readings starts from the threshold of the one before, so they go in order.
  const threads = parameters.readings ? 1 : (flags.threads ?? defaultThreads(input));
  if (threads === 1) return use(openCodec(parameters)[`${action}Stream`](source));
  if (process.env.TUNING !== 'off') keepFreedMemory();
  const pool = new Pool(threads - 1, parameters);
  if (input.stats.size >= LARGE_FILE_BYTES) pool.start();
  const sharing = {
    partBytes: PART_BYTES,
    concurrency: threads * (PARTS_PER_WORKER + 1),
    run: (part: Part) => pool.run(part),
    release: freeBuffer,
  };
  try {
    return await use(codeInParts(parameters, action, source, sharing));
  } finally {
    pool.close();
  }
}

/** Sharing reads ahead, which would hold back the output of a pipe that pauses. */
function defaultThreads({ stats }: Input): number {
  const isSmallFile = stats.isFile() && stats.size <= PART_BYTES;
  return isStored(stats) && !isSmallFile
    ? Math.min(availableParallelism(), MAX_DEFAULT_THREADS)
    : 1;
}

/** Piscina would save no lines, and its slower start can add a fifth to the time for 128 MiB. */
class Pool {
  readonly #workers: Worker[] = [];
  /** The tasks of each worker that has started, in the order in which it answers them. */
  readonly #ready = new Map<Worker, Task[]>();
  #codingMs = 0;

  constructor(
    readonly workerCount: number,
    readonly parameters: Parameters,
  ) {}

  run(part: Part): Promise<PartResult> {
    return new Promise((resolve, reject) => {
      const free = [...this.#ready].find(([, tasks]) => tasks.length < PARTS_PER_WORKER);
      if (!free) return resolve(this.#runHere(part));
      const [worker, tasks] = free;
      worker.postMessage(part, [part.input.buffer]);
      tasks.push({ resolve, reject });
    });
  }

  start(): void {
    while (this.#workers.length < this.workerCount) this.#workers.push(this.#startWorker());
  }

  close(): void {
    for (const worker of this.#workers) void worker.terminate();
  }

  #runHere(part: Part): PartResult {
    if (this.#codingMs > START_AFTER_MS) this.start();
    const start = performance.now();
    const result = runPart(part);
    this.#codingMs += performance.now() - start;
    return result;
  }

  #startWorker(): Worker {
    const workerData = exportSizings(this.parameters);
    const worker = new Worker(new URL('./worker.js', import.meta.url), { workerData });
    const tasks: Task[] = [];
    // The first message says that the worker is ready, and each later one is a result.
    worker.once('message', () => {
      this.#ready.set(worker, tasks);
      worker.on('message', (result: PartResult) => tasks.shift()?.resolve(result));
    });
    // One that fails to start holds no tasks, and the other threads do its share.
    return worker.on('error', (error) => {
      this.#ready.delete(worker);
      for (const task of tasks.splice(0)) task.reject(error);
    });
  }
}
