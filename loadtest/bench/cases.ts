import { listSchemes, type Options, type SchemeId } from '../../server/codec/index.js';

/** The options of one code. */
export type Case = Options & { scheme: SchemeId };

const FURTHER: Case[] = [
  { scheme: 'rc-fill', rows: 1080, columns: 1920, epsilon: '0.05' },
  { scheme: 'rc-fill', n: 64, epsilon: '0.1' },
  { scheme: 'rc-fill', n: 256, p: '1/4' },
  { scheme: 'rc-fill', n: 64, p: '1/4' },
  { scheme: 'rc-steer', n: 256, p: '1/4' },
  { scheme: 'subarray-fill', n: 128, m: 8, epsilon: '0.1' },
  { scheme: 'subarray-fill', n: 128, m: 4, p: '1/4' },
  { scheme: 'subarray-fill', n: 128, m: 32, p: '1/4' },
  { scheme: 'rc-fill', n: 256, epsilon: '0.1', framing: 'sectors' },
  { scheme: 'rc-fill', n: 64, p: '1/4', framing: 'sectors', sector: 4096 },
  { scheme: 'subarray-fill', n: 128, m: 8, p: '1/4', framing: 'sectors', sector: 4096 },
];

export const CASES: Case[] = [
  ...listSchemes().map(({ id, example }) => ({ scheme: id, ...example })),
  ...FURTHER,
];

/** The cases that stand for their scheme on pages of other sizes. */
export function resizable(cases: Case[]): Case[] {
  return cases.filter(({ n, m, framing }) => Number(n) > 64 && !framing && m !== 4 && m !== 32);
}

/** The same limits on a page of another size. */
export function resized(options: Case, n: number): Case {
  const { scheme, m, transitions } = options;
  if (transitions) return { ...options, n, transitions: n >> 2 };
  if (scheme === 'subarray-antipodal')
    return { ...options, n, m: n - Number(options.n) + Number(m) };
  return { ...options, n };
}

const BALANCED = { n: 256, epsilon: '0.1' };
const SPARSE = { n: 64, p: '1/4' };
const SUBARRAYS = { n: 128, m: 8, p: '1/4' };

/** Without parity, with it inside the page, and with parity pages. */
function withEachParity<Kind extends Options>(options: Kind, ber = '1e-3'): Kind[] {
  return [options, { ...options, ber }, { ...options, ber, parity: 'pages' }];
}

/** Balanced, sparse and subarray pages, as the planner would code them. */
export const DEFAULTS: Options[] = [
  ...[BALANCED, SPARSE, SUBARRAYS].flatMap((options) => withEachParity(options)),
  ...withEachParity({ n: 256, epsilon: '0.2' }, '1e-2').slice(1),
  { ...SPARSE, ber: '1e-2', parity: 'pages' },
];

/** Codes for a controller's single sectors. */
export const SECTOR_CASES: Case[] = [
  ...withEachParity<Case>({ scheme: 'rc-fill', n: 64, epsilon: '0.1' }),
  ...withEachParity<Case>({ scheme: 'rc-fill', ...SPARSE }),
  { scheme: 'rc-steer', n: 256, p: '1/4' },
  ...withEachParity<Case>({ scheme: 'subarray-fill', ...SUBARRAYS }),
];
