import type { Codec, Options } from '../../server/codec/index.js';
import { assertWithinLimits } from './checker.js';

/** Encodes, has the plain checker judge the pages, and decodes. Returns the pages. */
export function roundTrip(codec: Codec, options: Options, payload: Uint8Array): Uint8Array {
  const pages = codec.encode(payload);
  assertWithinLimits(pages, options);
  if (Buffer.compare(codec.decode(pages), payload) !== 0) {
    throw new Error(`${codec.scheme} decodes to other bytes at ${JSON.stringify(options)}`);
  }
  return pages;
}

/** The error that `action` throws. */
export function thrown(action: () => unknown): unknown {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown');
}
