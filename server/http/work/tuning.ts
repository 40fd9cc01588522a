// Everything that is tuned to V8 or to glibc's allocator, each with its reason. None of it changes
// an answer, and `TUNING=off` turns all of it off.

import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';
import type { ResourceLimits } from 'node:worker_threads';
import { keepFreedMemory } from '../../allocator.js';

/**
 * V8 counts buffers against the old generation's limit, which on so small a heap is only about
 * 8 MiB away. Without more room, a stream of small bodies can force several full collections a second.
 */
const HEAP_ROOM = '--heap-growing-percent=200';

/** A worker's objects die young, and V8's usual young generation would cost each thread 48 MiB. */
const WORKER_LIMITS: ResourceLimits = { maxYoungGenerationSizeMb: 6 };

/**
 * That room applies to workers too. Their garbage grows old so slowly that it takes millions of
 * requests to fill the room, and memory creeps up all the while. So they collect it sooner.
 */
const MAX_OLD_GARBAGE_BYTES = 3 << 20;
const TASKS_BETWEEN_LOOKS = 32;

let tasks = 0;
let liveBytes = 0;

/** A worker calls this before each task. */
export function collectInTime(): void {
  if (!globalThis.gc || ++tasks % TASKS_BETWEEN_LOOKS !== 0) return;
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
  setFlagsFromString(HEAP_ROOM);
  // Only threads that start from now on get `gc`, which `collectInTime` calls.
  setFlagsFromString('--expose-gc');
  keepFreedMemory();
}

/** The tuning that belongs to one service. */
export interface Tuning {
  readonly workerLimits: ResourceLimits;
  /** How much `Spares` may keep, since glibc never reuses a block of over 32 MiB. */
  readonly spareBytes: number;
}

export const NO_TUNING: Tuning = { workerLimits: {}, spareBytes: 0 };

export function tuningFor(maxBodyBytes: number, maxInFlightBytes: number): Tuning {
  // That is room for the longest request and its response.
  return { workerLimits: WORKER_LIMITS, spareBytes: Math.min(2 * maxBodyBytes, maxInFlightBytes) };
}
