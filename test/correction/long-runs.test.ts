// On a page of a few long rows, parity takes runs of cells that are longer than the margin around
// the kernels' buffers. The checked build traps if moving bits around one reads outside them.

import { beforeAll, expect, test } from 'vitest';
import { createCodec, type Options } from '../../server/codec/index.js';
import { useCheckedKernels } from '../support/checked.js';
import { randomBytes } from '../support/payloads.js';
import { roundTrip } from '../support/round-trip.js';

beforeAll(() => useCheckedKernels(), 120_000);

test.each<Options>([
  { rows: 4, columns: 2950, p: '3/4', correct: 416, scheme: 'rc-fill' },
  { rows: 38, columns: 4096, epsilon: '0.4', correct: 199, scheme: 'rc-fill' },
  { rows: 3, columns: 4096, epsilon: '1/2', correct: 460, scheme: 'rc-fill' },
  { rows: 2, columns: 4095, transitions: 0, correct: 270, scheme: 'rc-transitions' },
])('%j stays within its buffers, and corrects a flip', async (options) => {
  const codec = await createCodec(options);
  const payload = randomBytes(1000);
  const pages = roundTrip(codec, options, payload);
  pages[0] ^= 128;
  expect(codec.decodeDetailed(pages)).toMatchObject({
    payload: Uint8Array.from(payload),
    correctedCells: 1,
  });
});

test('so do the trials for limits that turn out to leave no room', async () => {
  const options = { rows: 4, columns: 2950, p: '1/3', correct: 416, scheme: 'rc-fill' } as const;
  await expect(createCodec(options)).rejects.toMatchObject({ code: 'no-scheme' });
});
