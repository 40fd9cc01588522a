// Tells whether bytes are pages at all, for a caller that could also read them as something else.

import type { Parameters } from '../model/parameters.js';
import { openFraming } from './table.js';

/** How many bytes `startsWithPages` needs, if there are as many. */
export function firstUnitBytes(parameters: Parameters): number {
  return openFraming(parameters).firstUnitBytes();
}

/** Whether `bytes` start with a frame or a sector whose checksum agrees. Anything may follow it. */
export function startsWithPages(parameters: Parameters, bytes: Uint8Array): boolean {
  return openFraming(parameters).startsWithUnit?.(bytes) ?? false;
}
