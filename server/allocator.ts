// Gets the system allocator to reuse the memory of large buffers, for the service and the command.
// Touching new memory takes longer than most codes take to fill it.

import { MessageChannel } from 'node:worker_threads';

/** Freeing a shorter buffer costs more than leaving it to the collector. */
const MIN_FREED_BYTES = 16 << 10;
const FIRST_FREED_BYTES = 16 << 20;

const { port1: closedPort } = new MessageChannel();
closedPort.close();

/** Frees it at once, by moving it to a closed port. Every view of it is empty afterwards. */
export function freeBuffer(buffer: ArrayBuffer): void {
  if (buffer.byteLength >= MIN_FREED_BYTES) closedPort.postMessage(null, [buffer]);
}

/**
 * glibc maps a block afresh if it is longer than any yet freed, and gives back free memory beyond
 * twice that length (see M_MMAP_THRESHOLD in mallopt(3)). Buffers of one size would then each fault
 * in all their pages anew. Freeing one long block at the start raises both thresholds. Callers
 * leave this out under `TUNING=off`.
 */
export function keepFreedMemory(): void {
  freeBuffer(Buffer.allocUnsafeSlow(FIRST_FREED_BYTES).buffer);
}
