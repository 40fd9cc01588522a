// The table of schemes. Each declares its traits here, and the planner, the framings, the service
// and the command go by those traits: no other file names a scheme or a family.

import type { ConstraintKind, Rule } from './constraint.js';

/** In the planner's order of preference: steadiest running time first. */
export const FAMILIES = ['antipodal', 'swap', 'fill', 'flip', 'replacement'] as const;

interface SchemeEntry {
  readonly id: string;
  /** The scheme's number in `assembly/schemes/table.ts`. */
  readonly kernel: number;
  readonly family: (typeof FAMILIES)[number];
  /** Whether it serves only square pages, or rectangles too. */
  readonly shapes: 'square' | 'any';
  /** Whether its pages can hold parity. */
  readonly parity: boolean;
  /** Whether its running time hardly depends on the payload. */
  readonly steady: boolean;
  /** Set if its payload is measured by filling trial pages, which is slow on large pages. */
  readonly trials?: true;
  /** Set if measuring also chooses a `sourceWeight`, which the plan reports. */
  readonly hasSource?: true;
  /**
   * Set for a scheme that came after version 1.0. The planner never chooses it for parameters that
   * 1.0 serves, and otherwise only if it carries this many percent more than the choice without it.
   */
  readonly marginPercent?: number;
  /** The scheme to suggest for a payload that needs more work than this one allows. */
  readonly fallback?: string;
  readonly kind: ConstraintKind;
  /** The parameters whose limits the scheme is made for. */
  readonly takes: readonly Rule['name'][];
  readonly constraint: string;
  readonly source: string;
  /** Completes "It needs …". */
  readonly range: string;
  readonly redundancy: string;
  /** Parameters that the scheme serves. */
  readonly example: { n: number; m?: number } & { [name in Rule['name']]?: string };
}

const PAPER = 'Nguyen, Cai, Kiah, Immink and Chee';
const RARE = 'so that words outside the limits are rare enough to be replaced by shorter ones';

const TABLE = [
  {
    id: 'rc-bounded-swap',
    kernel: 0,
    family: 'swap',
    shapes: 'square',
    parity: false,
    steady: true,
    kind: 'lines',
    takes: ['p'],
    constraint: 'rows and columns at most p·n',
    source: `${PAPER}, section III-A`,
    range: 'enough ones a row for the swap indices to fit, about log₂ n + 2',
    redundancy: 'that of ranking the rows, and about (log₂ n + 1)/p index rows',
    example: { n: 256, p: '1/4' },
  },
  {
    id: 'rc-balanced-swap',
    kernel: 1,
    family: 'swap',
    shapes: 'square',
    parity: false,
    steady: true,
    kind: 'lines',
    takes: ['epsilon'],
    constraint: 'rows and columns within (1/2 ± epsilon)·n',
    source: `${PAPER}, section III-B; Talyansky, Etzion and Roth for epsilon = 0`,
    range: 'a page with room for the swap indices, and an even n when epsilon is 0',
    redundancy: 'proportional to n when epsilon > 0',
    example: { n: 256, epsilon: '0.05' },
  },
  {
    id: 'rc-bounded-srt',
    kernel: 2,
    family: 'replacement',
    shapes: 'square',
    parity: false,
    steady: false,
    fallback: 'rc-fill',
    kind: 'lines',
    takes: ['p'],
    constraint: 'rows and columns at most p·n',
    source: `${PAPER}, section IV-A`,
    range: `p far enough above 1/2, and a large enough n, ${RARE}`,
    redundancy: 'n + 3 bits',
    example: { n: 256, p: '3/4' },
  },
  {
    id: 'rc-balanced-srt',
    kernel: 3,
    family: 'replacement',
    shapes: 'square',
    parity: false,
    steady: false,
    fallback: 'rc-fill',
    kind: 'lines',
    takes: ['epsilon', 'p'],
    constraint: 'rows and columns within (1/2 ± epsilon)·n, or at most p·n',
    source: `${PAPER}, section IV-B`,
    range: `limits that reach far enough past half, and a large enough n, ${RARE}`,
    redundancy: '1 bit',
    example: { n: 512, epsilon: '0.2' },
  },
  {
    id: 'subarray-antipodal',
    kernel: 4,
    family: 'antipodal',
    shapes: 'square',
    parity: false,
    steady: false,
    kind: 'subarrays',
    takes: ['p'],
    constraint: 'm×m subarrays at most p·m²',
    source: `${PAPER}, section V-A`,
    range: 'p ≥ 1/2, m > n/2 and m·(n − m + 1) ≤ 65,536',
    redundancy: '2(n − m + 1)² bits',
    example: { n: 256, m: 252, p: '1/2' },
  },
  {
    id: 'subarray-srt',
    kernel: 5,
    family: 'replacement',
    shapes: 'square',
    parity: false,
    steady: false,
    fallback: 'subarray-fill',
    kind: 'subarrays',
    takes: ['epsilon', 'p'],
    constraint: 'm×m subarrays within (1/2 ± epsilon)·m², or at most p·m²',
    source: `${PAPER}, section V-B`,
    range: `limits that reach far enough past half, and a large enough m, ${RARE}`,
    redundancy: '1 bit',
    example: { n: 256, m: 128, epsilon: '0.25' },
  },
  {
    id: 'rc-flip',
    kernel: 6,
    family: 'flip',
    shapes: 'square',
    parity: false,
    steady: false,
    kind: 'lines',
    takes: ['p'],
    constraint: 'rows and columns at most p·n',
    source: 'Ordentlich and Roth',
    range: 'p ≥ 1/2',
    redundancy: '2n − 1 bits',
    example: { n: 256, p: '1/2' },
  },
  {
    id: 'rc-antipodal',
    kernel: 7,
    family: 'antipodal',
    shapes: 'square',
    parity: false,
    steady: true,
    kind: 'lines',
    takes: ['p'],
    constraint: 'rows and columns at most p·n',
    source: 'Ordentlich and Roth',
    range: 'p ≥ 1/2 and n ≥ 4',
    redundancy: '2n bits, or 2n + 2 when n is odd and a line must stay below half',
    example: { n: 256, p: '1/2' },
  },
  {
    id: 'rc-transitions',
    kernel: 8,
    family: 'fill',
    shapes: 'any',
    parity: true,
    steady: true,
    kind: 'transitions',
    takes: ['transitions'],
    constraint: 'at least so many transitions in every row and column',
    source: `Whitening with retries, for the conservative arrays of Vardy, Blaum, Siegel and Sincerbox`,
    range: 'transitions that one random page in four keeps, which covers n/4 from n = 16',
    redundancy: '2⌈log₂ n⌉ + 2 bits',
    example: { n: 256, transitions: '64' },
  },
  {
    id: 'rc-fill',
    kernel: 9,
    family: 'fill',
    shapes: 'any',
    parity: true,
    steady: true,
    trials: true,
    kind: 'lines',
    takes: ['p', 'epsilon', 'weight'],
    constraint: 'any limits on rows and columns',
    source: 'Bit stuffing with retries',
    range:
      'limits that allow a line with a one and a zero, on a page with room for more than a seed',
    redundancy: 'close to the least possible',
    example: { n: 256, epsilon: '0.1' },
  },
  {
    id: 'subarray-fill',
    kernel: 10,
    family: 'fill',
    shapes: 'any',
    parity: true,
    steady: true,
    trials: true,
    hasSource: true,
    kind: 'subarrays',
    takes: ['p', 'epsilon'],
    constraint: 'any limits on m×m subarrays',
    source: 'Bit stuffing with retries',
    range: 'limits that allow more than one weight, on a page with room for more than a seed',
    redundancy: 'depends on the limits',
    example: { n: 128, m: 8, p: '1/4' },
  },
  {
    id: 'rc-steer',
    kernel: 11,
    family: 'fill',
    shapes: 'any',
    parity: true,
    steady: true,
    trials: true,
    marginPercent: 5,
    kind: 'lines',
    takes: ['p', 'epsilon', 'weight'],
    constraint: 'any limits on rows and columns',
    source: 'Arithmetic coding with retries',
    range:
      'limits that allow a line with a one and a zero, on a page with room for more than a seed and at most 4,194,304 cells',
    redundancy: 'the closest here to the least possible, under sparse or narrow limits',
    example: { n: 64, p: '1/4' },
  },
] as const satisfies readonly SchemeEntry[];

export type SchemeId = (typeof TABLE)[number]['id'];

export interface Scheme extends SchemeEntry {
  readonly id: SchemeId;
  readonly fallback?: SchemeId;
}

/** What `GET /schemes` says of one scheme. */
export type SchemeInfo = Pick<
  Scheme,
  | 'id'
  | 'takes'
  | 'shapes'
  | 'parity'
  | 'constraint'
  | 'source'
  | 'range'
  | 'redundancy'
  | 'example'
>;

export const SCHEMES: readonly Scheme[] = TABLE;
export const SCHEME_IDS: readonly SchemeId[] = SCHEMES.map(({ id }) => id);

export function schemeById(id: SchemeId): Scheme {
  return SCHEMES[SCHEME_IDS.indexOf(id)] as Scheme;
}

/** Every scheme, with its constraint, source and range. */
export function listSchemes(): SchemeInfo[] {
  return SCHEMES.map(
    ({ id, takes, shapes, parity, constraint, source, range, redundancy, example }) => {
      return {
        id,
        takes: [...takes],
        shapes,
        parity,
        constraint,
        source,
        range,
        redundancy,
        example: { ...example },
      };
    },
  );
}

/** What to do about a payload that needs more work than `scheme` allows. */
export function adviceAtWorkLimit({ fallback }: Scheme): string {
  return fallback
    ? `Use scheme=${fallback}, which takes every payload.`
    : 'No seed fits it on so small a page; use a larger one.';
}
