import type { Logger } from 'pino';
import { Piscina } from 'piscina';
import { Refusal } from '../problems.js';
import type { InputOf, ResultOf, TaskName } from './tasks.js';
import type { Answer, Message } from './worker.js';

/** Small jobs have a thread of their own, so that they never wait for a large one. */
export type Lane = 'small' | 'large';

/** A worker can only run built code. This path leads there from the sources too. */
const WORKER_MODULE = new URL('../../../dist/http/work/worker.js', import.meta.url);
const IDLE_MS = 30_000;
/** Where cores are short, large jobs give way to the event loop. Linux alone honours it. */
const LARGE_NICENESS = 5;

/** The worker threads. One that dies, or whose client has gone, is replaced. */
export class Pool {
  /** How many jobs are running or waiting. */
  jobs = 0;
  readonly #lanes: Record<Lane, Piscina<Message, Answer>>;

  constructor(workers: number, log: Logger, module = WORKER_MODULE) {
    const lane = (maxThreads: number, niceIncrement: number) => {
      const threads = new Piscina<Message, Answer>({
        filename: module.href,
        minThreads: 1,
        maxThreads,
        niceIncrement,
        idleTimeout: IDLE_MS,
        stricterFIFO: true,
        recordTiming: false,
        resourceLimits: { maxYoungGenerationSizeMb: 6 },
      });
      return threads.on('error', (err: Error) => log.error({ err }, 'a worker failed'));
    };
    this.#lanes = { small: lane(1, 0), large: lane(workers, LARGE_NICENESS) };
  }

  get threads(): number {
    return this.#lanes.small.threads.length + this.#lanes.large.threads.length;
  }

  /** Resolves once each lane has answered. */
  async start(): Promise<void> {
    await Promise.all([this.run('ping', true, 'small'), this.run('ping', true, 'large')]);
  }

  async run<Name extends TaskName>(
    name: Name,
    input: InputOf<Name>,
    lane: Lane,
    signal?: AbortSignal,
    transferList?: ArrayBuffer[],
  ): Promise<ResultOf<Name>> {
    this.jobs++;
    try {
      const answer = await this.#lanes[lane].run({ name, input }, { signal, transferList });
      if ('problem' in answer) throw new Refusal(answer.problem);
      return answer.result as ResultOf<Name>;
    } finally {
      this.jobs--;
    }
  }

  async close(): Promise<void> {
    await Promise.all(Object.values(this.#lanes).map((lane) => lane.destroy()));
  }
}
