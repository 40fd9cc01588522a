import type { Codec, Shape } from '../../server/codec/index.js';
import { craftBlock, craftDigits, type Pattern, PATTERNS } from '../support/payloads.js';
import type { Random } from './random.js';

/** A fixed hard shape, or noise that is biased, periodic, or broken by runs or columns. */
export function randomPattern(random: Random, { rows, columns }: Shape): Pattern {
  const cells = rows * columns;
  const noise = random.bytes(cells + 64);
  const density = random.pick([2, 16, 64, 100, 156, 192, 240, 254]);
  const period = random.pick([random.between(1, 2 * columns), columns + random.between(-1, 1)]);
  const [from, length] = [random.below(cells), random.below(cells) >> random.below(6)];
  const [value, share] = [random.below(2), random.between(1, columns) >> random.below(4)];
  return random.pick<Pattern>([
    random.pick(Object.values(PATTERNS)),
    (index) => +(noise[index] < density),
    (index) => +(noise[index % period] < density),
    (index) => (index >= from && index <= from + length ? value : noise[index] & 1),
    (index) => (index % period <= share ? value : noise[index] & 1),
  ]);
}

/** One sector; or one page's payload under `blocks` or `bits`, usually hard after whitening. */
export function randomBlock(random: Random, codec: Codec): Uint8Array {
  if (codec.sectorBytes) return random.bytes(codec.sectorBytes);
  const digits = codec.framing === 'bits';
  if (!random.oneIn(4)) {
    return (digits ? craftDigits : craftBlock)(codec, randomPattern(random, codec));
  }
  if (!digits) return random.bytes(codec.payloadBits >> 3);
  return random.bytes(codec.payloadBits).map((byte) => 48 + (byte & 1));
}

/** The pages and the data bytes of a full frame. */
export function fullFrame({ payloadBits, unit }: Codec): { pages: number; bytes: number } {
  if (unit.parityPages) return { pages: unit.pages, bytes: unit.payloadBytes };
  const pages = Math.ceil(131_072 / payloadBits);
  return { pages, bytes: Math.floor((pages * payloadBits) / 8) - 16 };
}

/** A length that ends within the first few pages, often at the edge of one. */
export function shortLength(random: Random, { payloadBits }: Codec): number {
  const pages = random.between(1, payloadBits > 100_000 ? 1 : 4);
  return random.edgy(0, Math.max(20, ((pages * payloadBits) >> 3) - 15));
}

/** A length of one to three frames, often at the edge of one. */
export function longLength(random: Random, codec: Codec): number {
  const { bytes } = fullFrame(codec);
  return bytes * random.between(1, 2) + random.pick([-1, 0, 1, random.below(bytes)]);
}

/** Whether full frames are affordable: a code of very few bits spends megabytes on one. */
export function affordsFrames(codec: Codec): boolean {
  return fullFrame(codec).pages * codec.pageBytes <= 256 << 10;
}

/** A few sectors, or a message that ends anywhere in its first, second or third frame. */
export function unitsLength(random: Random, codec: Codec): number {
  if (codec.sectorBytes) return codec.sectorBytes * random.between(1, 4);
  if (!affordsFrames(codec) || random.oneIn(3)) return shortLength(random, codec);
  return random.oneIn(2) ? random.below(codec.unit.payloadBytes) : longLength(random, codec);
}
