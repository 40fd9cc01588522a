// Shares the coding of one large input among threads. The library cuts the input into parts and
// puts the results in order, so output and errors do not depend on which thread codes a part.
// The main thread codes whatever the workers have no room for, so nothing waits for them to start.

import { availableParallelism } from 'node:os';
import type { Worker } from 'node:worker_threads';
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
import { LARGE_FILE_BYTES, takeWorker } from './head-start.js';
import { type Input, isStored } from './input.js';

/** Each thread has its own copy of the codec, so the default is capped to bound the memory. */
const MAX_DEFAULT_THREADS = 4;
/** A part is large enough for the codes that work on many pages side by side. */
const PART_BYTES = 512 << 10;
/** The parts that a worker holds, so that it has work while the main thread codes one. */
const PARTS_PER_WORKER = 3;
/** A worker is slow to start, so coding must have taken this long before one is worth it. */
const START_AFTER_MS = 60;

interface Job {
  action: 'encode' | 'decode';
  parameters: Parameters;
  input: Input;
  flags: Flags;
}

interface Task {
  part: Part;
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
  const threads = flags.threads ?? defaultThreads(input);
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

class Pool {
  readonly #waiting: Task[] = [];
  readonly #workers: Worker[] = [];
  /** The tasks of each worker that has started, in the order in which it answers them. */
  readonly #ready = new Map<Worker, Task[]>();
  #codingMs = 0;
  #turn: NodeJS.Immediate | undefined;

  constructor(
    readonly workerCount: number,
    readonly parameters: Parameters,
  ) {}

  run(part: Part): Promise<PartResult> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ part, resolve, reject });
      this.#handOut();
    });
  }

  start(): void {
    while (this.#workers.length < this.workerCount) this.#workers.push(this.#startWorker());
  }

  close(): void {
    clearImmediate(this.#turn);
    this.#ready.clear();
    for (const worker of this.#workers) void worker.removeAllListeners('message').terminate();
  }

  #startWorker(): Worker {
    const worker = takeWorker();
    worker.postMessage(exportSizings(this.parameters));
    // The first message says that the worker is ready, and each later one is a result.
    worker.on('message', (result: PartResult) => {
      const tasks = this.#ready.get(worker);
      if (tasks) tasks.shift()?.resolve(result);
      else this.#ready.set(worker, []);
      this.#handOut();
    });
    // One that fails to start holds no tasks, and the other threads do its share.
    worker.on('error', (error) => {
      for (const task of this.#ready.get(worker) ?? []) task.reject(error);
      this.#ready.delete(worker);
    });
    return worker;
  }

  #handOut(): void {
    for (const [worker, tasks] of this.#ready) {
      for (const task of this.#waiting.splice(0, PARTS_PER_WORKER - tasks.length)) {
        tasks.push(task);
        worker.postMessage(task.part, [task.part.input.buffer]);
      }
    }
    // The workers' messages, and reading and writing, get a turn between two parts.
    if (this.#waiting.length) this.#turn ??= setImmediate(() => this.#codeOnePart());
  }

  #codeOnePart(): void {
    this.#turn = undefined;
    const task = this.#waiting.shift();
    if (!task) return;
    if (this.#codingMs > START_AFTER_MS) this.start();
    const start = performance.now();
    try {
      task.resolve(runPart(task.part));
    } catch (error) {
      task.reject(error);
    }
    this.#codingMs += performance.now() - start;
    this.#handOut();
  }
}
