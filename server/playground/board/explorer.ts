// The raw and the encoded page side by side, with their legend, the cursor and the flips by hand.

import { describeConstraint, describeShape, square } from '../../codec/internal.js';
import { byId } from '../dom.js';
import type { Cell, Damage, Flip, Scene } from '../job.js';
import { Board } from './board.js';
import * as captions from './captions.js';
import { type Actions, bindSheet, bindToolbar, showNumber, showUsable } from './controls.js';
import { FrameStrip } from './frame.js';
import { clamp, Viewport } from './viewport.js';

export class Explorer implements Actions {
  readonly #raw = new Board(byId('raw'));
  readonly #encoded = new Board(byId('encoded'));
  readonly #frame = new FrameStrip((page) => this.turnTo(page));
  #viewport = new Viewport(square(1));
  #page = 0;
  #flips: Flip[] = [];
  /** Unset while new pages are on their way, since a flip may not fit them. */
  #scene: Scene | undefined;

  /** `onRequest` is called when `request` has changed, and answers through `show`. */
  constructor(private readonly onRequest: () => void) {
    bindSheet(this.#encoded.sheet, this);
    bindToolbar(this);
    new ResizeObserver(() => this.#paint()).observe(this.#encoded.sheet);
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => this.#paint());
  }

  get request(): Pick<Damage, 'page' | 'flips'> {
    return { page: this.#page, flips: this.#flips };
  }

  forget(): void {
    [this.#scene, this.#page, this.#flips] = [undefined, 0, []];
  }

  show(scene: Scene): void {
    const { constraint, parityKind, readings, raw, encoded } = scene;
    this.#scene = scene;
    if (describeShape(this.#viewport.shape) !== describeShape(constraint.shape)) {
      this.#viewport = new Viewport(constraint.shape);
    }
    byId('constraint').textContent = describeConstraint(constraint);
    byId('definition').textContent = captions.defineMeasure(constraint);
    this.#raw.caption(raw, captions.describeRaw(scene));
    this.#encoded.caption(encoded, captions.describeEncoded(scene));
    byId('key-bars').textContent = captions.describeBars(constraint);
    byId('key-parity').hidden = parityKind === 'none';
    byId('key-corrected').hidden = parityKind === 'none' && !readings;
    byId('key-subarray').hidden = constraint.m === 0;
    this.#frame.show(scene);
    showNumber('page', this.#page, encoded.pageCount);
    showUsable('restore', this.#flips.length > 0);
    this.#paint();
  }

  point(x: number, y: number): void {
    this.moveTo(this.#viewport.cellUnder(x, y));
  }

  step(rows: number, columns: number): void {
    const { row, column } = this.#viewport.cursor;
    this.moveTo({ row: row + rows, column: column + columns });
  }

  moveTo(cell: Partial<Cell>): void {
    this.#viewport.moveTo({ ...this.#viewport.cursor, ...cell });
    this.#paint();
  }

  zoom(factor: number): void {
    this.#viewport.zoom(factor);
    this.#paint();
  }

  turnTo(page: number): void {
    if (!this.#scene) return;
    this.#page = clamp(page, 0, this.#scene.encoded.pageCount - 1);
    this.onRequest();
  }

  flip(): void {
    if (!this.#scene) return;
    const flip = { page: this.#page, ...this.#viewport.cursor };
    const others = this.#flips.filter(({ page, row, column }) => {
      return page !== flip.page || row !== flip.row || column !== flip.column;
    });
    this.#flips = others.length < this.#flips.length ? others : [...others, flip];
    this.onRequest();
  }

  restore(): void {
    this.#flips = [];
    this.onRequest();
  }

  #paint(): void {
    if (!this.#scene) return;
    const { constraint, raw, encoded } = this.#scene;
    const viewport = this.#viewport;
    this.#raw.paint(raw, constraint, viewport);
    this.#encoded.paint(encoded, constraint, viewport);
    this.#frame.paint(this.#scene, constraint.shape);
    byId('readout').textContent = captions.describeCursor(this.#scene, viewport);
    showNumber('row', viewport.cursor.row, viewport.shape.rows);
    showNumber('column', viewport.cursor.column, viewport.shape.columns);
    showUsable('zoom-in', viewport.canZoomIn);
    showUsable('zoom-out', viewport.canZoomOut);
  }
}
