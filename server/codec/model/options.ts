// The options that users give: their names, their ranges and what they mean. One name serves as
// library option, query parameter and flag, so the service and the command both read this table.

import { MAX_CORRECT } from './correction.js';
import { type FramingName, FRAMINGS } from './framings.js';
import { SCHEME_IDS, type SchemeId } from './schemes.js';

export const MIN_SIDE = 2;
export const MAX_SIDE = 4096;
export const MAX_SECTOR_BYTES = 2 ** 20;
export const MAX_SECTOR_NUMBER = 2 ** 48 - 1;

/** Give `n`, or `rows` and `columns`; and exactly one of `p`, `epsilon`, `weight` and `transitions`. */
export interface Options {
  /** The side of a square page, 2 to 4096. */
  n?: number | string;
  /** With `columns`, in place of `n`: the rows of a page, 2 to 4096. */
  rows?: number | string;
  /** The length of a row, 2 to 4096. */
  columns?: number | string;
  /** Bounded: weight ≤ p·size, with 0 < p ≤ 1. A number, or text such as `'1/3'`. */
  p?: number | string;
  /** Balanced: weight within (1/2 ± epsilon)·size, with 0 ≤ epsilon ≤ 1/2. */
  epsilon?: number | string;
  /** Every row has exactly this weight, and the columns share those ones evenly. */
  weight?: number | string;
  /** Every row and column changes between 0 and 1 at least this many times. */
  transitions?: number | string;
  /** With `p` or `epsilon`: constrain every m×m subarray instead of rows and columns. */
  m?: number | string;
  /** Adds parity for a medium that flips this share of its cells, above 0 and up to 0.02. */
  ber?: number | string;
  /** In place of `ber`: the flipped cells that each codeword corrects, 1 to 512. */
  correct?: number | string;
  /** Where the parity for `ber` goes: among each page's `cells` (the default), or in `pages`. */
  parity?: 'cells' | 'pages';
  /** Left out, the planner chooses, and decoding finds the scheme from the pages. */
  scheme?: SchemeId;
  /** `frames` by default. The others need `scheme`. `blocks` and `bits` have no checksum. */
  framing?: FramingName;
  /** With `sectors`: the payload bytes of a sector, 1 to 2²⁰. By default, what one page holds. */
  sector?: number | string;
  /** With `sectors`: the number of the first sector given, 0 to 2⁴⁸ − 1. By default, 0. */
  firstSector?: number | string;
  /** For `repair`: erased pages pass through unchanged. By default they are refused. */
  keepErased?: boolean | 'true' | 'false';
}

/** The library has methods of its own for readings, so only the service and the command take that. */
export type OptionName = keyof Options | 'readings';

/** What an option takes. A ratio is a decimal or a fraction, and is read without rounding. */
export type OptionInfo = {
  readonly description: string;
  /** The actions that take it, if not all do. */
  readonly only?: readonly string[];
} & (
  | { readonly type: 'integer'; readonly min: number; readonly max: number }
  | { readonly type: 'ratio'; readonly range: string }
  | { readonly type: 'choice'; readonly choices: readonly string[] }
  | { readonly type: 'boolean' }
);

function integer(min: number, max: number, description: string) {
  return { type: 'integer', min, max, description } as const;
}

function ratio(range: string, description: string) {
  return { type: 'ratio', range, description } as const;
}

function choice<Choice extends string>(choices: readonly Choice[], description: string) {
  return { type: 'choice', choices, description } as const;
}

function boolean(only: readonly string[], description: string) {
  return { type: 'boolean', only, description } as const;
}

/** The page's shape narrows the ranges of `weight`, `transitions` and `m`. */
export const OPTIONS = {
  n: integer(MIN_SIDE, MAX_SIDE, 'The side of a square page.'),
  rows: integer(MIN_SIDE, MAX_SIDE, 'With `columns`, in place of `n`: the rows of a page.'),
  columns: integer(MIN_SIDE, MAX_SIDE, 'With `rows`: the length of a row.'),
  p: ratio('above 0 and at most 1', 'At most this share of each row and column is ones.'),
  epsilon: ratio(
    'from 0 to 1/2',
    'The share of ones in each row and column is within this of one half.',
  ),
  weight: integer(0, MAX_SIDE, 'Each row has this many ones, and the columns share them evenly.'),
  transitions: integer(0, MAX_SIDE - 1, 'Each row and column changes at least this many times.'),
  m: integer(MIN_SIDE, MAX_SIDE, 'Applies `p` or `epsilon` to every m×m subarray instead.'),
  ber: ratio(
    'above 0 and at most 0.02',
    'Adds parity for a medium that flips this share of its cells.',
  ),
  correct: integer(
    1,
    MAX_CORRECT,
    'In place of `ber`: the flipped cells that a codeword corrects.',
  ),
  parity: choice(
    ['cells', 'pages'] as const,
    'Where the parity goes: inside each page (cells, the default), or in pages that follow each frame or sector, which carries far more at a high `ber`.',
  ),
  scheme: choice(
    SCHEME_IDS,
    'Left out, the planner chooses, and decoding finds the scheme from the pages.',
  ),
  framing: choice(
    FRAMINGS,
    '`frames`, the default, takes any bytes and detects damage. `sectors` takes whole sectors, ' +
      'which decode one by one. `blocks` takes ⌊payloadBits/8⌋ bytes a page, and `bits` takes ' +
      'payloadBits characters 0 or 1. All but `frames` need `scheme`.',
  ),
  sector: integer(
    1,
    MAX_SECTOR_BYTES,
    'The payload bytes of a sector. By default, what one page holds.',
  ),
  firstSector: integer(
    0,
    MAX_SECTOR_NUMBER,
    'The number of the first sector given. By default, 0.',
  ),
  readings: boolean(
    ['decode', 'salvage', 'repair'],
    'The input has a measured value for each cell, such as a resistance or a grey level, and not a bit.',
  ),
  keepErased: boolean(['repair'], 'Erased pages pass through unchanged, and are not refused.'),
} as const satisfies Record<OptionName, OptionInfo>;

export const OPTION_NAMES = Object.keys(OPTIONS) as readonly OptionName[];

/** The options that an action, such as `repair`, takes. */
export function optionsFor(action: string): OptionName[] {
  return OPTION_NAMES.filter(
    (name) => (OPTIONS[name] as OptionInfo).only?.includes(action) ?? true,
  );
}
