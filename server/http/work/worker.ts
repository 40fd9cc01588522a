import { MessageChannel } from 'node:worker_threads';
import { move, transferableSymbol, valueSymbol } from 'piscina';
import { loadKernels } from '../../codec/wasm/kernels.js';
import { type Problem, problemOf } from '../problems.js';
import { type TaskName, TASKS } from './tasks.js';

export interface Message {
  name: TaskName;
  input: unknown;
}

export type Answer<Result = unknown> = { result: Result } | { problem: Problem };

const { port1: nowhere } = new MessageChannel();
nowhere.close();

await loadKernels();

export default function work({ name, input }: Message): unknown {
  try {
    const result: unknown = TASKS[name](input as never);
    const answer: Answer = { result };
    const parcel = { [transferableSymbol]: buffersOf(result), [valueSymbol]: answer };
    return move(parcel as unknown as Parameters<typeof move>[0]);
  } catch (error) {
    const problem = problemOf(error);
    if (!problem) throw error;
    return { problem } satisfies Answer;
  } finally {
    // An idle worker collects no garbage, but a buffer that is sent nowhere is freed at once.
    nowhere.postMessage(null, buffersOf(input));
  }
}

function buffersOf(value: unknown): ArrayBuffer[] {
  const { body } = (value ?? {}) as { body?: Uint8Array<ArrayBuffer> };
  return body ? [body.buffer] : [];
}
