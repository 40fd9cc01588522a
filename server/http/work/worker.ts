// A worker thread: the tasks that it can be given, and how their buffers travel.
//
// A task may be sent a body, which goes back with the answer so that it can be reused. Buffers in
// the result move to the main thread with it, so a worker holds no body between tasks.

import { move, transferableSymbol, valueSymbol } from 'piscina';
import {
  exportSizings,
  findPages,
  importSizings,
  loadKernels,
  openCodec,
  type Parameters,
  type Part,
  planFor,
  runPart,
  type Sizings,
} from '../../codec/internal.js';
import { type Problem, problemOf } from '../problems.js';
import { type Job, needsCodec, type Outcome, perform, unwrapJson, writeResponse } from './job.js';
import { adopt, type Owned } from './memory.js';
import { collectInTime } from './tuning.js';

const TASKS = {
  ping: (token: null) => token,

  /** Measures the schemes, so that the main thread can choose one without doing so. */
  size: (parameters: Parameters) => exportSizings(parameters),

  /** Throws the error for parameters that no scheme serves, with the nearest that work. */
  refuse: (parameters: Parameters) => void openCodec(parameters),

  plan(parameters: Parameters) {
    return { plan: JSON.stringify(planFor(parameters)), sizings: exportSizings(parameters) };
  },

  /** A whole job. */
  code(job: Job, body: Owned) {
    const codec = needsCodec(job) ? openCodec(job.parameters) : undefined;
    return timed(() => perform(job, body, codec));
  },

  /** The first step of a shared job. Its `bytes` may be a view of the body. */
  read(job: Job, body: Owned): { bytes: Owned } {
    const { parameters, input: format } = job;
    if (format === 'json') return { bytes: unwrapJson(job, body) };
    return { bytes: adopt(findPages(body, { parameters, action: 'decode', format }).pages) };
  },

  /** One part of a shared job, whose input is the body. */
  part: (part: Part) => timed(() => runPart(part)),

  /** The last step of a shared job, whose result is the body. */
  write({ job, result }: { job: Job; result: Outcome }) {
    return { response: writeResponse(job, result) };
  },
};

function timed<Result extends object>(task: () => Result): Result & { ms: number } {
  const start = performance.now();
  const result = task();
  return { ...result, ms: performance.now() - start };
}

export type TaskName = keyof typeof TASKS;
export type InputOf<Name extends TaskName> = ArgumentOf<(typeof TASKS)[Name]>;
export type ResultOf<Name extends TaskName> = ReturnType<(typeof TASKS)[Name]>;
type ArgumentOf<Task> = Task extends (input: infer Input, body: Owned) => unknown ? Input : never;

export interface Message {
  name: TaskName;
  input: unknown;
  sizings: Sizings;
  body: Owned | undefined;
}

export type Answer = ({ result: unknown } | { problem: Problem }) & { body: Owned | undefined };

await loadKernels();

export default function work(message: Message): unknown {
  collectInTime();
  const answer = answerTo(message);
  const fields: unknown[] = Object.values(('result' in answer && answer.result) || {});
  const buffers = [answer.body, ...fields].flatMap((each) => {
    return ArrayBuffer.isView(each) ? [each.buffer] : [];
  });
  return move({ [transferableSymbol]: [...new Set(buffers)], [valueSymbol]: answer });
}

function answerTo({ name, input, sizings, body }: Message): Answer {
  try {
    importSizings(sizings);
    return { result: TASKS[name](input as never, body as Owned), body };
  } catch (error) {
    const problem = problemOf(error);
    if (!problem) throw error;
    return { problem, body };
  }
}
