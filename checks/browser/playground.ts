import type { Page } from 'playwright-core';

export type BoardName = 'raw' | 'encoded';

interface Limits {
  rule?: 'p' | 'epsilon' | 'weight' | 'transitions';
  n?: string;
  value?: string;
  m?: string;
  scheme?: string;
}

/** The playground, as a visitor works it and sees it. */
export class Playground {
  constructor(readonly page: Page) {}

  async settle(): Promise<void> {
    await this.page.waitForSelector('main[aria-busy=false]', { timeout: 120_000 });
  }

  /** The visible text of an element, once the work in hand is done. */
  async read(selector: string): Promise<string> {
    await this.settle();
    return this.page.innerText(selector);
  }

  async setLimits({ rule, scheme, ...fields }: Limits): Promise<void> {
    if (rule) await this.page.selectOption('#rule', rule);
    for (const [id, value] of Object.entries(fields)) await this.page.fill(`#${id}`, value);
    if (scheme) await this.page.selectOption('#scheme', scheme);
    await this.settle();
  }

  async chooseFile(name: string, buffer: Buffer): Promise<void> {
    const chooser = this.page.waitForEvent('filechooser');
    await this.page.getByRole('button', { name: 'Choose a file' }).click();
    await (await chooser).setFiles({ name, buffer, mimeType: 'application/octet-stream' });
    await this.settle();
  }

  /** Clicks a cell of the encoded page, while `size` cells a side are in view. */
  async clickCell(size: number, row: number, column: number): Promise<void> {
    const sheet = this.page.locator('#encoded .sheet');
    const pitch = ((await sheet.boundingBox())?.width ?? 0) / size;
    await sheet.click({ position: { x: (column + 0.5) * pitch, y: (row + 0.5) * pitch } });
    await this.settle();
  }

  /** Reads a board from its pixels, in the light theme: ones are dark, and violations red. */
  async look(board: BoardName, size: number): Promise<{ ones: boolean[][]; red: boolean[][] }> {
    await this.settle();
    const colours = await this.page.$eval(
      `#${board} .cells`,
      (canvas: HTMLCanvasElement, size) => {
        const { width } = canvas;
        const data = canvas.getContext('2d')?.getImageData(0, 0, width, width).data ?? [];
        const centres = [...Array(size).keys()].map((i) => Math.floor(((i + 0.5) * width) / size));
        return centres.map((y) =>
          centres.map((x) => [0, 1].map((c) => data[4 * (y * width + x) + c])),
        );
      },
      size,
    );
    return {
      ones: colours.map((row) => row.map(([, green = 0]) => green < 128)),
      red: colours.map((row) => row.map(([red = 0, green = 0]) => red > green + 20)),
    };
  }

  /** Which of the `size` bars beside a board are red at their foot. */
  async redBars(board: BoardName, of: 'rows' | 'columns', size: number): Promise<boolean[]> {
    await this.settle();
    return this.page.$eval(
      `#${board} .${of}`,
      (canvas: HTMLCanvasElement, { of, size }) =>
        [...Array(size).keys()].map((lane) => {
          const along = Math.floor(
            ((lane + 0.5) * (of === 'rows' ? canvas.height : canvas.width)) / size,
          );
          const [x, y] = of === 'rows' ? [0, along] : [along, 0];
          const [red = 0, green = 0] = canvas.getContext('2d')?.getImageData(x, y, 1, 1).data ?? [];
          return red > green + 20;
        }),
      { of, size },
    );
  }
}
