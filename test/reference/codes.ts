// "Schemes" in docs/format.md: the twelve of them, and the parameters that each is for.
import type { Given, Layout, Scheme, Setting } from './code.js';
import type { Kind, Parameters } from './parameters.js';
import { type Codewords, codewordsIn, parityOf } from './parity.js';
import { rcAntipodal, rcFlip, subarrayAntipodal } from './schemes/flipping.js';
import { rcFill } from './schemes/rc-fill.js';
import { rcSteer } from './schemes/rc-steer.js';
import { rcBalancedSrt, rcBoundedSrt, subarraySrt } from './schemes/replacement.js';
import { rcTransitions } from './schemes/seeded.js';
import { subarrayFill } from './schemes/subarray-fill.js';
import { rcBalancedSwap, rcBoundedSwap } from './schemes/swap.js';

/** A scheme that is not seeded needs R = C and no parity. */
function unseeded(scheme: Scheme): Scheme {
  return (setting) => (setting.R === setting.C && !setting.correct ? scheme(setting) : undefined);
}

const SCHEMES: Record<Kind, Record<string, Scheme>> = {
  lines: {
    'rc-bounded-swap': unseeded(rcBoundedSwap),
    'rc-balanced-swap': unseeded(rcBalancedSwap),
    'rc-flip': unseeded(rcFlip),
    'rc-antipodal': unseeded(rcAntipodal),
    'rc-bounded-srt': unseeded(rcBoundedSrt),
    'rc-balanced-srt': unseeded(rcBalancedSrt),
    'rc-fill': rcFill,
    'rc-steer': rcSteer,
  },
  subarrays: {
    'subarray-antipodal': unseeded(subarrayAntipodal),
    'subarray-srt': unseeded(subarraySrt),
    'subarray-fill': subarrayFill,
  },
  transitions: { 'rc-transitions': rcTransitions },
};

export interface Code extends Setting, Layout {
  scheme: string;
  /** Left out without parity. */
  codewords?: Codewords;
}

/**
 * The code of one scheme, or nothing if that does not serve the parameters. A size that comes from
 * trials is worked out unless it is given.
 */
export function codeOf(scheme: string, parameters: Parameters, given?: Given): Code | undefined {
  const { kind, R, C, min, max, columnMin, columnMax, correct } = parameters;
  const parity = correct ? parityOf(parameters) : undefined;
  if (min > max || columnMin > columnMax || (correct && !parity)) return;
  const { sites = [], copies = [] } = parity ?? {};
  const reserved = new Set([...sites, ...copies.map(({ cell }) => cell)]);
  const setting: Setting = {
    ...parameters,
    isOpen: (i, j) => !reserved.has(i * C + j),
    openCells: R * C - reserved.size,
    squares: copies.length > 0,
  };
  const layout = SCHEMES[kind][scheme]?.(setting, given);
  if (!layout || layout.k < 1) return;
  let codewords: Codewords | undefined;
  return {
    scheme,
    ...setting,
    ...layout,
    // Laid out on first use, since the tests of sizes never need them.
    get codewords() {
      return (codewords ??= parity && codewordsIn(parameters, parity));
    },
  };
}
