// Writes units through the public library, damages them, and counts those that do not come back.

import { flipCells } from '../../loadtest/bench/noise.js';
import { type Codec, createCodec, EvengridError, type Options } from '../../server/codec/index.js';
import { Random } from '../../test/fuzz/random.js';
import { randomBytes } from '../../test/support/payloads.js';

/** Damages pages in place. The same seed does the same damage. Rows must be whole bytes. */
export type Damage = (pages: Uint8Array, codec: Codec, seed: number) => void;

/** Encoding takes as long as decoding, so each payload meets this many draws of the damage. */
const DRAWS_A_PAYLOAD = 8;

export const SECTOR = {
  n: 64,
  p: '1/4',
  parity: 'pages',
  scheme: 'rc-steer',
  framing: 'sectors',
  sector: 4096,
} as const satisfies Options;

export function noise(rate: number): Damage {
  return (pages, codec, seed) => flipCells(pages, codec, rate, seed);
}

export function exactFlips(count: number): Damage {
  return (pages, _, seed) => {
    const [random, cells] = [new Random(seed), new Set<number>()];
    while (cells.size < count) cells.add(random.below(8 * pages.length));
    for (const cell of cells) pages[cell >> 3] = (pages[cell >> 3] ?? 0) ^ (1 << (cell & 7));
  };
}

/** Flips the share `rate` of all cells, but only from the value `from`. */
export function oneWayNoise(rate: number, from: 0 | 1): Damage {
  const ones = Array.from({ length: 256 }, (_, byte) => byte.toString(2).split('1').length - 1);
  const invert = from ? 0 : 0xff;
  return (pages, codec, seed) => {
    const exposed = pages.reduce((sum, byte) => sum + (ones[byte ^ invert] ?? 0), 0);
    const flips = new Uint8Array(pages.length);
    flipCells(flips, codec, (rate * 8 * pages.length) / exposed, seed);
    pages.set(pages.map((byte, at) => byte ^ ((flips[at] ?? 0) & (byte ^ invert))));
  };
}

/** Noise, and one row or column that is stuck at 1: in one page, or the same line of every page. */
export function deadLine(rate: number, extent: 'one page' | 'every page'): Damage {
  return (pages, codec, seed) => {
    flipCells(pages, codec, rate, seed);
    const { rows, columns, pageBytes } = codec;
    const [random, count, rowBytes] = [new Random(seed), pages.length / pageBytes, columns / 8];
    const [line, only] = [random.below(rows + columns), random.below(count)];
    for (let index = 0; index < count; index++) {
      if (extent === 'one page' && index !== only) continue;
      const [page, column] = [pages.subarray(index * pageBytes), line - rows];
      if (line < rows) page.fill(0xff, line * rowBytes, (line + 1) * rowBytes);
      for (let row = 0; row < rows && column >= 0; row++) {
        const at = row * rowBytes + (column >> 3);
        page[at] = (page[at] ?? 0) | (0x80 >> (column & 7));
      }
    }
  };
}

export interface Trials {
  units: number;
  /** The run ends early once so many units are lost. */
  maxLost?: number;
  /** The sectors of one call. */
  batch?: number;
  /** The payload of a unit, if it is not a full one. */
  bytes?: number;
  seed?: number;
}

export async function countLost(options: Options, damage: Damage, trials: Trials) {
  const codec = await createCodec(options);
  const { maxLost = Infinity, batch = 1, bytes = codec.unit.payloadBytes } = trials;
  const random = new Random(trials.seed ?? 0);
  let [units, lost] = [0, 0];
  let [payload, written] = [new Uint8Array(), new Uint8Array()];
  for (let draw = 0; units < trials.units && lost < maxLost; draw++, units += batch) {
    if (draw % DRAWS_A_PAYLOAD === 0) {
      payload = randomBytes(batch * bytes, random.word());
      written = codec.encode(payload);
    }
    const pages = written.slice();
    damage(pages, codec, random.word());
    if (survives(codec, pages, payload)) continue;
    const part = (all: Uint8Array, index: number) =>
      all.subarray((index * all.length) / batch, ((index + 1) * all.length) / batch);
    const before = lost;
    for (let index = 0; index < batch && batch > 1; index++) {
      const alone = await createCodec({ ...options, firstSector: index });
      if (!survives(alone, part(pages, index), part(payload, index))) lost++;
    }
    lost = Math.max(lost, before + 1);
  }
  return { units, lost };
}

function survives(codec: Codec, pages: Uint8Array, payload: Uint8Array): boolean {
  try {
    return Buffer.compare(codec.decode(pages), payload) === 0;
  } catch (error) {
    if (error instanceof EvengridError) return false;
    throw error;
  }
}
