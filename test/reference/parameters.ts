// "Limits", "From `ber` to `correct`" and "The code's name" in docs/format.md.
import type { Options } from '../../server/codec/index.js';

/** All that the schemes for R = C need. Without subarrays, m is 0. */
export interface Shape {
  n: number;
  m: number;
  min: number;
  max: number;
}

export type Kind = 'lines' | 'subarrays' | 'transitions';

/** A code but for its scheme. Where R ≠ C, n repeats C and no scheme reads it. */
export interface Parameters extends Shape {
  kind: Kind;
  R: number;
  C: number;
  columnMin: number;
  columnMax: number;
  correct: number;
}

/** The exact value of a ratio's text, as a numerator and a denominator. */
export function ratioOf(value: number | string): [bigint, bigint] {
  const [top, bottom] = String(value).split('/');
  if (bottom) return [BigInt(top), BigInt(bottom)];
  const [digits, exponent = '0'] = top.split('e');
  const [whole, places = ''] = digits.split('.');
  return [BigInt(whole + places), 10n ** BigInt(places.length - Number(exponent))];
}

/** The least and the most of a line or a subarray with `size` cells. */
function limitsOf({ p, epsilon, weight, transitions }: Options, size: number, C: number) {
  if (p !== undefined) {
    const [a, b] = ratioOf(p);
    return [0, Number((a * BigInt(size)) / b)];
  }
  if (epsilon !== undefined) {
    const [a, b] = ratioOf(epsilon);
    const most = Number(((b + 2n * a) * BigInt(size)) / (2n * b));
    return [size - most, most];
  }
  if (weight === undefined) return [Number(transitions), size - 1];
  const mean = (Number(weight) * size) / C;
  return [Math.floor(mean), Math.ceil(mean)];
}

/** K. */
export function codewordsOf(R: number, C: number): number {
  return Math.ceil((R * Math.ceil(C / 8)) / 2048);
}

/** w(i) for a codeword of N cells, up to the first that is 0. */
export function flipWeights(ber: number | string, N: bigint): bigint[] {
  const [a, b] = ratioOf(ber);
  const w = [2n ** 128n];
  for (let i = 0; w[i] > 0n; i++) w.push((w[i] * (N - BigInt(i)) * a) / (BigInt(i + 1) * (b - a)));
  return w;
}

/** The flips that a codeword of so many cells must withstand. */
export function flipsFor(ber: number | string, cells: number): number {
  const N = BigInt(cells);
  const w = flipWeights(ber, N);
  const W = w.reduce((total, each) => total + each);
  let t = 1;
  const most = (N * W) / 10n ** 15n;
  for (let T = W - w[0] - w[1]; T > most; T -= w[t]) t++;
  return t;
}

export function parametersOf(options: Options): Parameters {
  const R = Number(options.rows ?? options.n);
  const C = Number(options.columns ?? options.n);
  const m = Number(options.m ?? 0);
  const kind = options.transitions !== undefined ? 'transitions' : m ? 'subarrays' : 'lines';
  const [min, max] = limitsOf(options, m ? m * m : C, C);
  const [columnMin, columnMax] = limitsOf(options, m ? m * m : R, C);
  const ber = options.parity === 'pages' ? undefined : options.ber;
  const N = Math.ceil((R * C) / codewordsOf(R, C));
  const correct = ber ? flipsFor(ber, N) : Number(options.correct ?? 0);
  return { kind, R, C, n: C, m, min, max, columnMin, columnMax, correct };
}

export function nameOf(scheme: string, parameters: Parameters): string {
  const { R, C, m, min, max, columnMin, columnMax, correct } = parameters;
  const limits = R === C ? [R, m, min, max] : [`${R}x${C}`, m, min, max, columnMin, columnMax];
  return [scheme, ...limits, ...(correct ? ['correct', correct] : [])].join(' ');
}
