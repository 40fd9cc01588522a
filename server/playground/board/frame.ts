// The pages of a frame with parity pages, in small. Each is a button that turns to it.

import type { Shape } from '../../codec/index.js';
import { byId, element, find } from '../dom.js';
import type { Scene } from '../job.js';
import { count } from '../words.js';
import { paintCells } from './cells.js';
import { Viewport } from './viewport.js';

export class FrameStrip {
  /** Buttons are kept while the same pages are on show, so that one keeps the focus. */
  #buttons = new Map<number, HTMLElement>();
  #key = '';

  constructor(private readonly turnTo: (page: number) => void) {}

  show({ span, thumbnails, encoded }: Scene): void {
    byId('frame').hidden = thumbnails.length === 0;
    const key = JSON.stringify([span, thumbnails.map(({ page }) => page)]);
    if (key !== this.#key) {
      this.#key = key;
      this.#buttons.clear();
      const group = (kind: string, total: number, isParity: boolean) => {
        const shown = thumbnails.filter(({ isParityPage }) => isParityPage === isParity);
        const more = total > shown.length ? `, ${shown.length} shown` : '';
        const caption = element('p', 'hint', `${count(total, `${kind} page`)}${more}`);
        return element('div', kind, caption, ...shown.map(({ page }) => this.#button(kind, page)));
      };
      const groups = [
        group('data', span.dataPages, false),
        group('parity', span.parityPages, true),
      ];
      byId('frame').replaceChildren(...groups);
    }
    for (const [page, button] of this.#buttons) {
      button.setAttribute('aria-pressed', String(page === encoded.page));
    }
  }

  paint({ thumbnails }: Scene, shape: Shape): void {
    for (const picture of thumbnails) {
      const button = this.#buttons.get(picture.page);
      if (button) paintCells(find(button, 'canvas'), picture, new Viewport(shape), 0);
    }
  }

  #button(kind: string, page: number): HTMLElement {
    const button = element('button', '', element('canvas', ''));
    button.title = `Page ${page}, ${kind}`;
    button.addEventListener('click', () => this.turnTo(page));
    this.#buttons.set(page, button);
    return button;
  }
}
