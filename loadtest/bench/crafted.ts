import assert from 'node:assert/strict';
import { createCodec } from '../../server/codec/index.js';
import { craftBlock, PATTERNS, randomBytes } from '../../test/support/payloads.js';
import { resizable, resized } from './cases.js';
import { label, table } from './report.js';
import type { Run } from './throughput.js';
import { bestTime } from './timing.js';

const SIDE = 1024;

/** Times pages that are a hard pattern after whitening, and reports each code's slowest. */
export async function crafted({ cases, seconds }: Run): Promise<void> {
  const print = table(
    `Milliseconds for one page at n = ${SIDE}: random, and the worst crafted against the whitening.`,
    'Code',
    'Encode random',
    'Encode worst',
    'Decode random',
    'Decode worst',
    'Worst to encode'.padStart(16),
  );
  for (const each of resizable(cases)) {
    const options = resized(each, SIDE);
    const codec = await createCodec({ ...options, framing: 'blocks' });
    const time = (name: string, block: Uint8Array) => {
      const page = codec.encode(block);
      assert.ok(Buffer.compare(codec.decode(page), block) === 0, 'the round trip failed');
      const milliseconds = (run: () => unknown) => 1000 * bestTime(run, seconds / 4, 3);
      const encode = milliseconds(() => codec.encode(block));
      return { name, encode, decode: milliseconds(() => codec.decode(page)) };
    };
    const random = time('random', randomBytes(codec.payloadBits >> 3));
    const hard = Object.entries(PATTERNS).map(([name, pattern]) =>
      time(name, craftBlock(codec, pattern)),
    );
    const worst = hard.reduce((a, b) => (b.encode > a.encode ? b : a));
    const figures = [
      random.encode,
      worst.encode,
      random.decode,
      Math.max(...hard.map((t) => t.decode)),
    ];
    print(label(options), ...figures.map((figure) => figure.toFixed(2)), worst.name);
  }
}
