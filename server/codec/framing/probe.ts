// Tells whether bytes are pages at all, for a caller that could also read them as something else.

import { EvengridError } from '../model/errors.js';
import type { Parameters } from '../model/parameters.js';
import { Output } from './coder.js';
import { openFraming } from './table.js';

/** How many bytes `startsWithPages` needs, if there are as many. */
export function firstUnitBytes(parameters: Parameters): number {
  return openFraming(parameters).firstUnitBytes();
}

/** Whether `bytes` start with a frame or a sector whose checksum agrees. Anything may follow it. */
export function startsWithPages(parameters: Parameters, bytes: Uint8Array): boolean {
  const framing = openFraming(parameters);
  const decoder = framing.decoder();
  const isSchemeSought = !decoder.position.scheme;
  try {
    decoder.take(bytes.subarray(0, framing.firstUnitBytes()), true, new Output());
  } catch (error) {
    if (!(error instanceof EvengridError)) throw error;
  }
  return isSchemeSought ? decoder.position.scheme !== undefined : decoder.position.page > 0;
}
