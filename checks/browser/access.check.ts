import { expect, test } from 'vitest';
import { usePlayground } from './fixture.js';

const { visit } = usePlayground();

const PHONE = { viewport: { width: 390, height: 760 }, isMobile: true, hasTouch: true };

test('works by keyboard alone', async () => {
  const playground = await visit('?n=32&weight=12');
  const { page } = playground;
  const press = async (...keys: string[]) => {
    for (const key of keys) {
      await page.keyboard.press(key);
      await playground.settle();
    }
  };
  const tab = (times: number) => press(...Array<string>(times).fill('Tab'));
  // From the top: past the link and the five presets, to the encoded page.
  await tab(7);
  expect(await page.locator('#encoded .cursor').isVisible()).toBe(true);
  await press('Shift+ArrowUp', 'ArrowDown', 'Shift+ArrowLeft', 'ArrowRight', 'ArrowRight', 'Space');
  expect(await playground.failure()).toMatch(/row 9 .*column 10 /);
  await press('+');
  expect(await playground.read('#readout')).toContain('rows 1–16, columns 2–17');
  await press('Escape');
  expect(await playground.read('#decoding')).toMatch(/^Decoding gives back the same/);

  await press('Tab', 'ArrowRight', 'ArrowRight');
  expect(await playground.read('#decoding')).toMatch(/^With 2 flipped cells/);
  // Past the analog box to the page number, and past the row and column to the flip button.
  await press('Home', 'Tab', 'Tab', 'ArrowUp', 'Tab', 'Tab', 'Tab', 'Enter');
  expect(await playground.failure()).toContain('page 1, row 9');
  await press('Tab', 'Enter');
  expect(await playground.read('#encoded .badge')).toBe('Within the limits');

  // Past the zoom buttons and the fold to the rows, and past the columns to the rule.
  await tab(4);
  await press('4', '8', 'Tab', 'Tab', 'ArrowUp');
  expect(await playground.read('#constraint')).toContain('48×32 pages with weight 13 to 19');
});

test('a phone shows the page and the slider first, and refusals wherever one types', async () => {
  const playground = await visit('', PHONE);
  for (const part of ['#purpose', '#presets', '#encoded .plot', '#noise', '#fate']) {
    expect(await playground.isInSight(part), part).toBe(true);
  }
  await playground.setLimits({ value: '7' });
  expect(await playground.isInSight('#refusal')).toBe(true);
  expect(await playground.isInSight('#rule-value')).toBe(true);
});

test('a phone has the limits and the page that they change on one screen', async () => {
  const playground = await visit('', PHONE);
  await playground.page.tap('#limits summary');
  await playground.page.$eval('#rows', (field) => field.scrollIntoView());
  await playground.page.evaluate(() => scrollBy(0, -1));
  for (const part of ['#rows', '#rule-value', '#parity', '#scheme', '#encoded .sheet']) {
    expect(await playground.isInSight(part), part).toBe(true);
  }
});

test.each([320, 390, 700, 960])('does not scroll sideways at %i pixels', async (width) => {
  const playground = await visit('?n=16&p=5/16', { viewport: { width, height: 700 } });
  const { page } = playground;
  const overflow = () =>
    page.$eval('html', ({ scrollWidth, clientWidth }) => scrollWidth - clientWidth);
  const spills = (buttons: Element[]) => buttons.some((b) => b.scrollWidth > b.clientWidth);
  expect(await page.$$eval('#presets button', spills)).toBe(false);
  await page.click('#reasons summary');
  await playground.setLimits({ rule: 'weight', value: '5' });
  await playground.chooseFile(`${'long'.repeat(50)}.bin`, Buffer.from('narrow'));
  await playground.openPages(`${'long'.repeat(50)}.txt`, Buffer.from('W'.repeat(100)));
  await playground.clickCell(16, 15, 15);
  expect(await playground.read('#readout')).toContain('Row 15, column 15');
  await playground.clickCell(16, 3, 9);
  await page.click('#failure summary');
  expect(await playground.failure()).toMatch(/row 3 .*row 15 /);
  expect(await overflow()).toBe(0);

  for (const shape of [
    { rows: '2', columns: '4096' },
    { rows: '4096', columns: '2' },
  ]) {
    await playground.setLimits({ ...shape, rule: 'p', value: '1' });
    expect(await playground.read('#constraint')).toContain(`${shape.rows}×${shape.columns}`);
    expect(await overflow()).toBe(0);
  }
  await playground.choosePreset('Worn crossbar');
  await playground.chooseFile('long.bin', Buffer.alloc(1000));
  await page.check('#analog');
  expect(await playground.read('#frame')).toMatch(/4 shown.*4 shown/s);
  expect(await overflow()).toBe(0);
  await playground.setLimits({ n: 'W'.repeat(100) });
  expect(await overflow()).toBe(0);
});

test('repaints when the colour scheme changes', async () => {
  const { page } = await visit();
  const picture = () =>
    page.$eval('#raw .cells', (canvas: HTMLCanvasElement) => canvas.toDataURL());
  const light = await picture();
  await page.emulateMedia({ colorScheme: 'dark' });
  await expect.poll(async () => (await picture()) === light).toBe(false);
});
