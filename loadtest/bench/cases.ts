import { listSchemes, type Options, type SchemeId } from '../../server/codec/index.js';

export interface Case {
  options: Options & { scheme: SchemeId };
  /** The target: at least 1/`share` of the speed of the copy. */
  share?: number;
}

/** For each scheme's own example. */
const SHARES: Partial<Record<SchemeId, number>> = {
  'rc-fill': 8,
  'subarray-srt': 8,
  'rc-balanced-srt': 12,
  'rc-bounded-srt': 12,
  'rc-transitions': 12,
  'rc-balanced-swap': 30,
  'rc-flip': 30,
  'rc-antipodal': 30,
  'subarray-antipodal': 30,
  'rc-bounded-swap': 120,
  'subarray-fill': 600,
};

const FURTHER: Case[] = [
  { options: { scheme: 'rc-fill', n: 64, epsilon: '0.1' }, share: 30 },
  { options: { scheme: 'rc-fill', n: 256, p: '1/4' }, share: 120 },
  { options: { scheme: 'rc-fill', n: 64, p: '1/4' } },
  { options: { scheme: 'subarray-fill', n: 128, m: 8, epsilon: '0.1' }, share: 600 },
];

export const CASES: Case[] = [
  ...listSchemes().map(({ id, example }) => ({
    options: { scheme: id, ...example },
    share: SHARES[id],
  })),
  ...FURTHER,
].sort((a, b) => (a.share ?? Infinity) - (b.share ?? Infinity));

/** The same limits on a page of another size. */
export function resized(options: Case['options'], n: number): Case['options'] {
  const { scheme, m, transitions } = options;
  if (transitions) return { ...options, n, transitions: n >> 2 };
  if (scheme === 'subarray-antipodal')
    return { ...options, n, m: n - Number(options.n) + Number(m) };
  return { ...options, n };
}
