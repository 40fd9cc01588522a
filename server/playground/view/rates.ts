// What a page carries: a bar for the ceiling and for each scheme that fits, and why others do not.

import type { Plan, SchemeId, UnavailableScheme } from '../../codec/index.js';
import { cellsPerPage } from '../../codec/internal.js';
import { byId, element, percent, warningsOf } from '../dom.js';
import { count } from '../words.js';

export function showRates(plan: Plan, inUse: SchemeId | undefined): void {
  const cells = cellsPerPage(plan);
  const available = plan.schemes.filter((scheme) => scheme.available);
  const list = byId('available');
  list.style.setProperty('--ceiling', percent(plan.ceilingBits / cells));
  list.replaceChildren(
    rateBar('ceiling', 'Ceiling for any code', plan.ceilingBits, cells),
    ...available.map(({ id, payloadBits }) => {
      const badges = [id === inUse && 'in use', id === plan.densest && 'densest'];
      const bar = rateBar(id === inUse ? 'in-use' : '', id, payloadBits, cells);
      for (const badge of badges) {
        if (badge) bar.firstElementChild?.append(' ', element('span', 'badge', badge));
      }
      return bar;
    }),
  );

  const parityCells = plan.correction?.parityCells;
  const { dataPages = 0, parityPages, netRate } = available.find(({ id }) => id === inUse) ?? {};
  const notes = [
    parityPages &&
      `A full frame has ${count(dataPages, 'data page')} and ${count(parityPages, 'parity page')}, ` +
        `which leaves ${netRate?.toFixed(4)} bits a cell. A shorter one spends more on parity.`,
    parityCells && `Parity takes ${count(parityCells, 'cell')} of each page.`,
    ...available.map(({ id, passedOver }) => passedOver && `Why not ${id}? ${passedOver}`),
  ];
  byId('plan-notes').replaceChildren(
    ...notes.flatMap((note) => (note ? [element('p', 'hint', note)] : [])),
    ...warningsOf(plan.warnings),
  );
  showReasons(plan.schemes.filter((scheme) => !scheme.available));
}

function rateBar(className: string, name: string, bits: number, cells: number): HTMLElement {
  const track = element('span', 'track');
  track.style.setProperty('--rate', percent(bits / cells));
  return element(
    'li',
    className,
    element('span', 'name', name),
    track,
    element('b', 'rate', (bits / cells).toFixed(4)),
    element('span', 'hint bits', count(bits, 'bit')),
  );
}

/** Schemes for other kinds of limits are left out, and those with the same reason share an entry. */
function showReasons(unavailable: UnavailableScheme[]): void {
  const schemes = unavailable.filter(({ cause }) => cause !== 'other-limits');
  const entries = [...new Set(schemes.map(({ reason }) => reason))].flatMap((reason) => {
    const ids = schemes.filter((scheme) => scheme.reason === reason).map(({ id }) => id);
    return [element('dt', '', ids.join(', ')), element('dd', '', reason)];
  });
  byId('reasons').hidden = schemes.length === 0;
  byId('unavailable-count').textContent = `Why ${count(schemes.length, 'scheme')} cannot be used`;
  byId('unavailable').replaceChildren(...entries);
}
