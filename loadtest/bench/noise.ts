// A medium that flips cells at random, and a long run of data through it.

import { createCodec, EvengridError, type Options, type Shape } from '../../server/codec/index.js';
import { uniform } from '../../test/readings/medium.js';
import { randomBytes } from '../../test/support/payloads.js';
import { label, table, whole } from './report.js';

const OPTIONS = { n: 256, epsilon: '0.1', ber: '1e-3' } as const satisfies Options;
const MESSAGE_BYTES = 1 << 20;
const MESSAGES = 1024;

/**
 * Flips each cell of `pages` with probability `rate`, in place, and returns how many it flipped.
 * The same seed flips the same cells. Spare bits at the end of a row are not cells, and are kept.
 */
export function flipCells(
  pages: Uint8Array,
  { columns }: Shape,
  rate: number,
  seed: number,
): number {
  const random = uniform(seed);
  const rowBytes = Math.ceil(columns / 8);
  const cells = (pages.length / rowBytes) * columns;
  // The number of cells between two flips has a geometric distribution.
  const gap = () => Math.floor(Math.log(random()) / Math.log1p(-rate));
  let flips = 0;
  for (let cell = gap(); cell < cells; cell += 1 + gap(), flips++) {
    const column = cell % columns;
    const byte = ((cell - column) / columns) * rowBytes + (column >> 3);
    pages[byte] = (pages[byte] ?? 0) ^ (0x80 >> (column & 7));
  }
  return flips;
}

/** Counts the messages that do not come back. Any such message makes the benchmark fail. */
export async function noise(): Promise<void> {
  const codec = await createCodec(OPTIONS);
  const shape = { rows: OPTIONS.n, columns: OPTIONS.n };
  let [flipped, corrected, worst, refused, wrong] = [0, 0, 0, 0, 0];
  for (let message = 0; message < MESSAGES; message++) {
    const payload = randomBytes(MESSAGE_BYTES, message);
    const pages = codec.encode(payload);
    flipped += flipCells(pages, shape, Number(OPTIONS.ber), message);
    try {
      const decoded = codec.decodeDetailed(pages);
      corrected += decoded.correctedCells;
      worst = Math.max(worst, decoded.worstCodeword);
      if (Buffer.compare(decoded.payload, payload)) wrong++;
    } catch (error) {
      if (!(error instanceof EvengridError)) throw error;
      refused++;
    }
  }
  const title = `${whole(MESSAGES)} messages of 1 MiB, through random flips at the rate \`ber\`.`;
  const headings = ['Flipped cells', 'Corrected cells', 'Worst codeword', 'Refused', 'Wrong'];
  const figures = [flipped, corrected, worst, refused, wrong];
  table(title, 'Code', ...headings)(label(OPTIONS), ...figures.map(whole));
  if (refused || wrong || corrected !== flipped) process.exitCode = 1;
}
