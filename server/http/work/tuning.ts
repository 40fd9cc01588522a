// Settings of V8 and of glibc's allocator. None changes an answer, and `TUNING=off` drops them all.

import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';
import type { ResourceLimits } from 'node:worker_threads';
import { keepFreedMemory } from '../../allocator.js';
import { Output } from '../../codec/internal.js';
import { allocate } from './memory.js';

/**
 * Lets the heap triple between full collections. V8 counts buffers as heap, and by default this small
 * one may grow by only 8 MiB, so a stream of small bodies forces several collections a second.
 */
const HEAP_GROWTH = '--heap-growing-percent=200';

/** A worker's objects die young, and V8's usual young generation would cost each thread 48 MiB. */
export const WORKER_LIMITS: ResourceLimits = { maxYoungGenerationSizeMb: 6 };

/**
 * Workers' heaps may triple too, and their garbage builds up so slowly that memory would creep up for
 * millions of requests. So a worker collects once it has this much.
 */
const MAX_OLD_GARBAGE_BYTES = 3 << 20;
const TASKS_BETWEEN_CHECKS = 32;

let tasks = 0;
let liveBytes = 0;

/** A worker calls this before each task. */
export function collectInTime(): void {
  if (!globalThis.gc || ++tasks % TASKS_BETWEEN_CHECKS !== 0) return;
  if (oldBytes() < liveBytes + MAX_OLD_GARBAGE_BYTES) return;
  globalThis.gc();
  liveBytes = oldBytes();
}

function oldBytes(): number {
  const spaces = getHeapSpaceStatistics();
  return spaces.find((space) => space.space_name === 'old_space')?.space_used_size ?? 0;
}

/** Tunes what belongs to the whole process. Call it once, before the first request. */
export function tuneProcess(): void {
  setFlagsFromString(HEAP_GROWTH);
  // Only threads that start from now on get `gc`, which `collectInTime` calls.
  setFlagsFromString('--expose-gc');
  keepFreedMemory();
  // Clearing a result that is then overwritten takes a thirtieth of the time for a quick code.
  Output.allocate = allocate;
}
