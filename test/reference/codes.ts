// The eleven schemes, and the kind of limits that each is for.
import type { Given, Layout, Scheme, Shape } from './code.js';
import { rcAntipodal, rcFlip, subarrayAntipodal } from './schemes/flipping.js';
import { rcBalancedSrt, rcBoundedSrt, subarraySrt } from './schemes/replacement.js';
import { rcFill, rcTransitions, subarrayFill } from './schemes/seeded.js';
import { rcBalancedSwap, rcBoundedSwap } from './schemes/swap.js';

export type Kind = 'lines' | 'subarrays' | 'transitions';

const SCHEMES: Record<Kind, Record<string, Scheme>> = {
  lines: {
    'rc-bounded-swap': rcBoundedSwap,
    'rc-balanced-swap': rcBalancedSwap,
    'rc-flip': rcFlip,
    'rc-antipodal': rcAntipodal,
    'rc-bounded-srt': rcBoundedSrt,
    'rc-balanced-srt': rcBalancedSrt,
    'rc-fill': rcFill,
  },
  subarrays: {
    'subarray-antipodal': subarrayAntipodal,
    'subarray-srt': subarraySrt,
    'subarray-fill': subarrayFill,
  },
  transitions: { 'rc-transitions': rcTransitions },
};

export interface Code extends Shape, Layout {
  scheme: string;
}

/** Every code that serves the limits, or only that of one scheme. */
export function codesFor(
  kind: Kind,
  shape: Shape,
  given: Record<string, Given | undefined>,
  only?: string,
): Code[] {
  if (shape.min > shape.max) return [];
  return Object.entries(SCHEMES[kind]).flatMap(([scheme, open]) => {
    const layout = scheme === (only ?? scheme) ? open(shape, given[scheme]) : undefined;
    return layout && layout.k > 0 ? [{ scheme, ...shape, ...layout }] : [];
  });
}
