import type { Plan, SchemeId } from '../../codec/index.js';
import { count } from '../words.js';
import { byId, element, percent } from './dom.js';

/** A bar for the ceiling and for each scheme that fits, and the reason against each other one. */
export function showRates(plan: Plan, inUse: SchemeId | undefined): void {
  const available = plan.schemes.filter((scheme) => scheme.available);
  const unavailable = plan.schemes.filter((scheme) => !scheme.available);
  const list = byId('available');
  list.style.setProperty('--ceiling', percent(plan.ceilingBits / plan.n ** 2));
  list.replaceChildren(
    rateBar('ceiling', 'Ceiling for any code', plan.ceilingBits, plan.n),
    ...available.map(({ id, payloadBits }) => {
      return rateBar(id === inUse ? 'in-use' : '', id, payloadBits, plan.n);
    }),
  );
  byId('unavailable-count').textContent =
    `Why ${count(unavailable.length, 'scheme')} cannot be used`;
  byId('unavailable').replaceChildren(
    ...unavailable.flatMap(({ id, reason }) => [element('dt', '', id), element('dd', '', reason)]),
  );
}

function rateBar(className: string, name: string, bits: number, n: number): HTMLElement {
  const rate = Math.round((10_000 * bits) / n ** 2) / 10_000;
  const track = element('span', 'track');
  track.style.setProperty('--rate', percent(bits / n ** 2));
  const badge = className === 'in-use' ? [' ', element('span', 'badge', 'in use')] : [];
  return element(
    'li',
    className,
    element('span', 'name', name, ...badge),
    track,
    element('b', 'rate', rate.toFixed(4)),
    element('span', 'hint bits', count(bits, 'bit')),
  );
}
