// What to change when parameters are not served, or would be served far better. Each change is
// planned in full before it is suggested, and comes with what it carries.

import { Code } from '../kernels/code.js';
import { traitsOf } from '../model/framings.js';
import type { Parameters } from '../model/parameters.js';
import type { Unit } from '../model/unit.js';
import { protectionOf } from '../protection/index.js';
import * as axes from './axes.js';
import { ceilingBits } from './ceiling.js';
import { rankCodes } from './choice.js';
import { Search } from './search.js';

/** What the framing makes of a code. It has a warning if the code carries too little for it. */
export type Framer = (parameters: Parameters, code: Code) => { unit?: Unit; warning?: string };

/** A suggestion carries this share of the ceiling at least, and so of any code without parity. */
const MIN_SHARE = 1 / 10;
/** The plan warns when parity pages would carry so many times as much. */
const NOTABLE_GAIN = 1.25;
const MAX_SEARCHED = 2;
/** The small budget is for a search that seldom succeeds, or that only adds to an answer. */
const [FULL_BUDGET, SMALL_BUDGET] = [900e6, 200e6];

export class Adviser {
  constructor(private readonly frame: Framer) {}

  /** The same `ber` with its parity in the other place. */
  otherParity(parameters: Parameters): string | undefined {
    const { kind, ber } = parameters.parity;
    if (kind === 'pages') {
      const parity = { ...parameters.parity, kind: 'cells' } as const;
      return this.#judge('parity=cells', axes.change(parameters, { parity }));
    }
    if (!ber || !traitsOf(parameters).hasChecksum) return undefined;
    return this.#judge('parity=pages', withParityPages(parameters), 0);
  }

  otherScheme(parameters: Parameters): string | undefined {
    const [code] = rankCodes({ ...parameters, scheme: undefined });
    const scheme = code?.scheme.id;
    return scheme && this.#judge(`scheme=${scheme}`, { ...parameters, scheme });
  }

  /** One change at a time. The parity is worth changing only if the limits are served without it. */
  changes(parameters: Parameters, isParityAtFault: boolean): (string | undefined)[] {
    const moved = isParityAtFault ? this.otherParity(parameters) : undefined;
    const inCells = isParityAtFault && parameters.parity.kind === 'cells';
    const more = inCells && new Search(this.#judge, SMALL_BUDGET).scan(axes.moreParity(parameters));
    const found = more ? [more] : [];
    const search = new Search(this.#judge, moved ? SMALL_BUDGET : FULL_BUDGET);
    const others = [axes.looserLimits, axes.largerSubarrays, axes.largerPage];
    for (const axisOf of inCells ? [axes.lessParity, ...others] : others) {
      const suggestion = found.length < MAX_SEARCHED && search.seek(axisOf(parameters));
      if (suggestion) found.push(suggestion);
    }
    return [moved, ...found];
  }

  /** For a code with parity inside the page: a warning, if parity pages would carry far more. */
  denserParity(parameters: Parameters, code: Code): string | undefined {
    const { constraint, parity, sector } = parameters;
    if (parity.kind !== 'cells' || !parity.ber || !traitsOf(parameters).hasChecksum) return;
    const paged = withParityPages(parameters);
    const { unit } = this.frame(parameters, code);
    if (!unit || protectionOf(paged).minPayloadBits === Infinity) return;
    const gains = (other: Code) => {
      const { unit: its, warning } = this.frame(paged, other);
      if (!its || warning) return false;
      if (sector) return unit.pages >= NOTABLE_GAIN * its.pages;
      return netBits(other, its) >= NOTABLE_GAIN * code.payloadBits;
    };
    // Sizing another code is slow, and there is no need if even the best possible gains too little.
    const best = { payloadBits: Math.max(1, ceilingBits(constraint)), sourceWeight: 0 };
    const [other] = gains(new Code(code.scheme, constraint, 0, best)) ? rankCodes(paged) : [];
    if (!other || !gains(other)) return;
    const its = this.frame(paged, other).unit;
    const gain = sector
      ? `a sector would take ${its?.pages} pages, and not ${unit.pages}`
      : `a page would carry ${spell(netBits(other, its))} bits on average, and not ${spell(code.payloadBits)}`;
    return `Parity inside the page costs much at this ber. With parity=pages, ${gain}.`;
  }

  readonly #judge = (change: string, changed: Parameters, minShare = MIN_SHARE) => {
    const [code] = rankCodes(changed);
    if (!code) return undefined;
    const { unit, warning } = this.frame(changed, code);
    const bits = netBits(code, unit);
    if (warning || bits < Math.max(1, minShare * ceilingBits(changed.constraint))) return undefined;
    const average = unit?.parityPages ? ' on average' : '';
    return `${change} (${spell(bits)} ${bits === 1 ? 'bit' : 'bits'} a page${average})`;
  };
}

function withParityPages(parameters: Parameters): Parameters {
  return { ...parameters, parity: { ...parameters.parity, kind: 'pages', correct: 0 } };
}

/** Payload bits a page, counting the parity pages. */
function netBits({ payloadBits }: Code, unit?: Unit): number {
  return unit ? Math.floor((payloadBits * unit.dataPages) / unit.pages) : payloadBits;
}

function spell(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}
