// The playground, as a visitor works it and sees it. Boards are read from their pixels.

import { readFile } from 'node:fs/promises';
import type { Page } from 'playwright-core';
import type { Shape } from '../../server/codec/index.js';

export type BoardName = 'raw' | 'encoded';

/** The cells in view: a shape, or the side of a square. */
export type Size = number | Shape;

export function shapeOf(size: Size): Shape {
  return typeof size === 'number' ? { rows: size, columns: size } : size;
}

interface Limits {
  /** Stands for both `rows` and `columns`. */
  n?: string;
  rows?: string;
  columns?: string;
  rule?: string;
  value?: string;
  m?: string;
  parity?: string;
  level?: string;
  scheme?: string;
}

export class Playground {
  constructor(readonly page: Page) {}

  async settle(): Promise<void> {
    await this.page.waitForSelector('main[aria-busy=false]:not(:has([aria-busy=true]))', {
      timeout: 120_000,
    });
  }

  /** The visible text of an element, once the work in hand is done. */
  async read(selector: string): Promise<string> {
    await this.settle();
    return this.page.innerText(selector);
  }

  /** The decoder's own message, which is folded away. */
  async failure(): Promise<string | null> {
    await this.settle();
    return this.page.textContent('#failure-message');
  }

  async box(selector: string) {
    const box = await this.page.locator(selector).boundingBox();
    if (!box) throw new Error(`${selector} is not shown.`);
    return box;
  }

  /** Whether all of an element is on the screen. */
  async isInSight(selector: string): Promise<boolean> {
    const { y, height } = await this.box(selector);
    return y >= 0 && y + height <= (this.page.viewportSize()?.height ?? 0);
  }

  async setLimits({ n, rows = n, columns = n, rule, parity, scheme, ...rest }: Limits) {
    const fields = {
      rows,
      columns,
      'rule-value': rest.value,
      m: rest.m,
      'parity-value': rest.level,
    };
    if (await this.page.isHidden('#options')) await this.page.click('#limits summary');
    for (const [id, value] of Object.entries({ rule, parity, scheme })) {
      if (value !== undefined) await this.page.selectOption(`#${id}`, value);
    }
    for (const [id, value] of Object.entries(fields)) {
      if (value !== undefined) await this.page.fill(`#${id}`, value);
    }
    await this.settle();
  }

  async choosePreset(name: string): Promise<void> {
    await this.page.locator('#presets').getByRole('button', { name }).click();
    await this.settle();
  }

  async setNoise(cells: number): Promise<void> {
    await this.page.fill('#noise', String(cells));
    await this.settle();
  }

  /** The noise at which the slider says that decoding gives up. */
  async fatalNoise(): Promise<number> {
    return Number(/^Gives up (?:at|near) (\d+)$/.exec(await this.read('#fatal'))?.[1]);
  }

  chooseFile(name: string, buffer: Buffer): Promise<void> {
    return this.#give('Choose a file', name, buffer);
  }

  openPages(name: string, buffer: Buffer): Promise<void> {
    return this.#give('Open pages', name, buffer);
  }

  async drop(selector: string, name: string, bytes: Uint8Array): Promise<void> {
    const dataTransfer = await this.page.evaluateHandle(
      ({ name, bytes }) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([Uint8Array.from(bytes)], name));
        return transfer;
      },
      { name, bytes: [...bytes] },
    );
    await this.page.dispatchEvent(selector, 'drop', { dataTransfer });
  }

  /** Presses a button, and returns the file that the browser then saves. */
  async download(button: string): Promise<{ name: string; bytes: Buffer }> {
    const started = this.page.waitForEvent('download', { timeout: 120_000 });
    await this.page.getByRole('button', { name: button }).click();
    const download = await started;
    return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
  }

  async clickCell(size: Size, row: number, column: number): Promise<void> {
    const { rows, columns } = shapeOf(size);
    const { width, height } = await this.box('#encoded .sheet');
    const position = { x: ((column + 0.5) * width) / columns, y: ((row + 0.5) * height) / rows };
    await this.page.click('#encoded .sheet', { position });
    await this.settle();
  }

  /**
   * Reads a board in the light theme: ones are dark, violations red and parity blue. Each cell is
   * read near the middle of its top edge, which the mark of a flip leaves clear in a large cell.
   */
  async look(board: BoardName, size: Size) {
    const colours = await this.#sample(`#${board} .cells`, size, 0.15);
    const where = (test: (colour: number[]) => boolean) => colours.map((row) => row.map(test));
    return {
      ones: where(([, green]) => green < 128),
      red: where(([red, green]) => red > green + 20),
      greens: colours.map((row) => row.map(([, green]) => green)),
      blue: where(([, green, blue]) => blue > green + 20),
    };
  }

  /**
   * The row and column at the centre of each cross or ring on the encoded page. A mark is a patch
   * of its own colour, so marks must not touch each other.
   */
  async marked(mark: 'lost' | 'corrected', size: Size): Promise<number[][]> {
    const { rows, columns } = shapeOf(size);
    const { width, height, inked } = await this.#pixelsOf(mark);
    const centres: number[][] = [];
    while (inked.size) {
      const patch = [...inked].slice(0, 1);
      inked.delete(patch[0]);
      for (const pixel of patch) {
        const around = [-width, 0, width].flatMap((y) => [-1, 0, 1].map((x) => pixel + y + x));
        patch.push(...around.filter((each) => inked.delete(each)));
      }
      const middle = (values: number[]) => (Math.min(...values) + Math.max(...values)) / 2;
      const y = middle(patch.map((pixel) => Math.floor(pixel / width)));
      const x = middle(patch.map((pixel) => pixel % width));
      centres.push([Math.floor((y * rows) / height), Math.floor((x * columns) / width)]);
    }
    return centres.sort(([a, b], [c, d]) => a - c || b - d);
  }

  /** Which of the `count` bars beside a board are red at their foot. */
  async redBars(board: BoardName, lines: 'rows' | 'columns', count: number): Promise<boolean[]> {
    // In a grid this fine across the bars, the first sample of each bar is at its foot.
    const size = { rows: 64, columns: 64, [lines]: count };
    const colours = await this.#sample(`#${board} .${lines}`, size, 0.5);
    const feet = lines === 'rows' ? colours.map(([first]) => first) : colours[0];
    return feet.map(([red, green]) => red > green + 20);
  }

  async #give(button: string, name: string, buffer: Buffer): Promise<void> {
    const chooser = this.page.waitForEvent('filechooser');
    await this.page.getByRole('button', { name: button }).click();
    await (await chooser).setFiles({ name, buffer, mimeType: 'application/octet-stream' });
    await this.settle();
  }

  /** The pixels of the encoded page that have one of the theme's colours, numbered row by row. */
  async #pixelsOf(colour: string) {
    await this.settle();
    const { inked, ...size } = await this.page.$eval(
      '#encoded .cells',
      (canvas: HTMLCanvasElement, colour) => {
        const { width, height } = canvas;
        const data = canvas.getContext('2d')?.getImageData(0, 0, width, height).data ?? [];
        const hex = getComputedStyle(canvas).getPropertyValue(`--${colour}`);
        const ink = [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
        const inked = [...Array(width * height).keys()].filter((pixel) =>
          ink.every((value, channel) => Math.abs(data[4 * pixel + channel] - value) < 24),
        );
        return { width, height, inked };
      },
      colour,
    );
    return { ...size, inked: new Set(inked) };
  }

  /** The colour of each cell of a grid over a canvas, at `depth` down the cell's middle. */
  async #sample(selector: string, size: Size, depth: number): Promise<number[][][]> {
    await this.settle();
    return this.page.$eval(
      selector,
      (canvas: HTMLCanvasElement, { rows, columns, depth }) => {
        const { width, height } = canvas;
        const data = canvas.getContext('2d')?.getImageData(0, 0, width, height).data ?? [];
        return [...Array(rows).keys()].map((row) =>
          [...Array(columns).keys()].map((column) => {
            const y = Math.round((row * height) / rows) + Math.floor((depth * height) / rows);
            const at = 4 * (y * width + Math.floor(((column + 0.5) * width) / columns));
            return [data[at], data[at + 1], data[at + 2]];
          }),
        );
      },
      { ...shapeOf(size), depth },
    );
  }
}
