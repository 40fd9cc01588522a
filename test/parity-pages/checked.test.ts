import { expect, it } from 'vitest';
import { createCodec } from '../../server/codec/index.js';
import { withNoise } from '../fuzz/noise.js';
import { sameBytes } from '../fuzz/outcomes.js';
import { Random } from '../fuzz/random.js';
import { useCheckedKernels } from '../support/checked.js';

await useCheckedKernels();

it('corrects a codeword whose last block is missing, within its own memory', async () => {
  const options = { n: 65, p: '64/65', scheme: 'rc-balanced-srt', ber: '0.02' } as const;
  const [codec, random] = [await createCodec({ ...options, parity: 'pages' }), new Random(1)];
  const payload = random.bytes(40_502);
  const noisy = withNoise(random, codec, codec.encode(payload), 0.02);
  for (const read of [codec.decode, (pages: Uint8Array) => codec.salvage(pages).payload]) {
    expect(sameBytes(read(noisy), payload)).toBe(true);
  }
});
