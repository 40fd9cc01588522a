import assert from 'node:assert/strict';
import { roundTrip } from '../support/round-trip.js';
import type { Subject } from './codes.js';
import { assertReport, assertSameOutcome, attempt } from './outcomes.js';
import { randomBlock } from './payloads.js';
import type { Random } from './random.js';

/**
 * Under `blocks` or `bits`, a page must give one block or a clear error. It must leave nothing in
 * the kernels that spoils the next page, nor depend on what the last one left.
 */
export async function judgePage(random: Random, { codec, options }: Subject, page: Uint8Array) {
  const decode = () => attempt(() => codec.decode(page), 'damaged-pages');
  const outcome = await decode();
  if (outcome.error) assertReport(outcome.error, page, options);
  else if (codec.framing === 'blocks') assert.equal(outcome.value.length, codec.payloadBits >> 3);
  else {
    assert.equal(outcome.value.length, codec.payloadBits);
    assert(outcome.value.every((digit) => digit === 48 || digit === 49));
  }
  await attempt(() => roundTrip(codec, options, randomBlock(random, codec)), 'work-limit');
  assertSameOutcome(outcome, await decode());
  return outcome;
}
