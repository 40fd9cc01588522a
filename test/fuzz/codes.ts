// Random parameters in and around each scheme's range.
import {
  type Codec,
  createCodec,
  type Options,
  type SchemeId,
  type Shape,
} from '../../server/codec/index.js';
import { type Scheme, schemeById } from '../../server/codec/model/schemes.js';
import { attempt } from './outcomes.js';
import type { Random } from './random.js';

/** The share of ones below which a family seldom serves. */
const USUAL_MIN_SHARE: { [family in Scheme['family']]?: number } = {
  replacement: 0.65,
  antipodal: 0.5,
  flip: 0.5,
};

/** Mostly small, often next to a whole number of words, and now and then up to `maxSide`. */
export function randomSide(random: Random, maxSide: number): number {
  const reach = random.oneIn(400) ? 4096 : random.oneIn(25) ? 600 : random.pick([16, 70, 140]);
  const n = random.between(2, reach);
  const nearWords = 64 * Math.ceil(n / 64) + random.between(-1, 1);
  return Math.min(maxSide, random.oneIn(5) ? nearWords : n);
}

/** A few very long lines, in which parity takes long runs of cells. */
function randomStrip(random: Random, maxSide: number): Shape {
  const [short, long] = [random.between(2, Math.min(maxSide, 16)), random.edgy(2, maxSide)];
  return random.oneIn(3) ? { rows: long, columns: short } : { rows: short, columns: long };
}

/** A shape that `scheme` takes. Rows and columns are drawn apart, so pages are wide or tall. */
export function randomShape(random: Random, { shapes }: Scheme, maxSide: number): Shape {
  if (shapes !== 'square' && random.oneIn(12)) return randomStrip(random, maxSide);
  const rows = randomSide(random, maxSide);
  const isSquare = shapes === 'square' || random.oneIn(4);
  return { rows, columns: isSquare ? rows : randomSide(random, maxSide) };
}

/** Any valid limits of the kind that `scheme` is for, with a leaning to those that it serves. */
export function randomLimits(random: Random, scheme: Scheme, { rows, columns }: Shape): Options {
  const sides = rows === columns ? { n: rows } : { rows, columns };
  const shorter = Math.min(rows, columns);
  const name = random.pick(scheme.takes);
  if (name === 'weight') return { ...sides, weight: random.edgy(0, columns) };
  if (name === 'transitions') {
    return { ...sides, transitions: random.edgy(0, shorter >> random.between(1, 2)) };
  }
  const leaning = !random.oneIn(8);
  const wide = leaning && scheme.family !== 'fill';
  const near = scheme.family === 'antipodal' && random.oneIn(2) ? shorter - 9 : shorter >> 1;
  const m = scheme.kind === 'subarrays' && random.edgy(Math.max(2, wide ? near : 2), shorter);
  const size = m ? m * m : random.pick([rows, columns]);
  const share = leaning ? (USUAL_MIN_SHARE[scheme.family] ?? 0) : 0;
  const minOnes = Math.max(Math.floor(share * size), name === 'p' ? 1 : size / 2);
  const max = random.edgy(Math.ceil(minOnes), size);
  const limit = name === 'p' ? `${max}/${size}` : `${2 * max - size}/${2 * size}`;
  return { ...sides, ...(m && { m }), [name]: limit };
}

/** Half the time, parity for a scheme that holds it: mostly a little, so that it fits. */
export function randomParity(random: Random, { parity }: Scheme): Options {
  if (!parity || random.oneIn(2)) return {};
  if (random.oneIn(2)) return { correct: random.edgy(1, random.pick([4, 4, 40, 512])) };
  return { ber: random.pick(['1e-9', '1e-6', '1e-5', '1e-4', '1/3000', '1e-3', '0.007', '0.02']) };
}

export function randomParityPages(random: Random) {
  const ber = random.pick(['1e-9', '1e-5', '1e-4', '1e-3', '0.003', '0.005', '0.01', '0.02']);
  return { parity: 'pages', ber } as const;
}

export interface Subject {
  options: Options & { scheme: SchemeId };
  codec: Codec;
}

/** A code of this scheme that exists, with sides up to `maxSide`. */
export async function randomCode(
  random: Random,
  scheme: SchemeId,
  framing: Options['framing'],
  maxSide = 4096,
  parityOf: (random: Random, scheme: Scheme) => Options = randomParity,
): Promise<Subject> {
  const traits = schemeById(scheme);
  for (let tries = 0; tries < 1000; tries++) {
    const limits = randomLimits(random, traits, randomShape(random, traits, maxSide));
    const options = { ...limits, ...parityOf(random, traits), scheme, framing };
    const { value: codec } = await attempt(() => createCodec(options), 'no-scheme');
    if (codec) return { options, codec };
  }
  throw new Error(`${scheme} serves none of 1000 random limits`);
}

/** Frames, or sectors of up to a dozen data pages, numbered from anywhere that leaves room for eight. */
export async function randomUnits(
  random: Random,
  scheme: SchemeId,
  maxSide: number,
  parityOf: (random: Random, scheme: Scheme) => Options = randomParityPages,
): Promise<Subject> {
  const framing = random.pick(['frames', 'sectors'] as const);
  const base = await randomCode(random, scheme, framing, maxSide, parityOf);
  if (framing === 'frames') return base;
  const most = 1 + ((base.codec.payloadBits * random.pick([1, 4, 12])) >> 3);
  const sector = random.oneIn(4) ? undefined : random.edgy(1, most);
  const options = {
    ...base.options,
    sector,
    firstSector: random.pick([0, random.word(), 2 ** 47]),
  };
  return { options, codec: await createCodec(options) };
}
