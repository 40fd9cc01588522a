import { expect, test } from 'vitest';
import { usePlayground } from './fixture.js';

const { visit } = usePlayground();

test('works by keyboard alone', async () => {
  const playground = await visit();
  const { page } = playground;
  const press = async (...keys: string[]) => {
    for (const key of keys) {
      await page.keyboard.press(key);
      await playground.settle();
    }
  };
  // From the top: the link, then the rule, whose third choice is an exact weight, then n.
  await press('Tab', 'Tab', 'ArrowDown', 'ArrowDown', 'Tab', '3', '2');
  expect(await playground.read('#constraint')).toContain('32×32 pages with weight exactly 12');

  // Past the weight, the scheme, the text and the file button, to the encoded page.
  await press('Tab', 'Tab', 'Tab', 'Tab', 'Tab');
  expect(await page.locator('#encoded .cursor').isVisible()).toBe(true);
  await press('ArrowUp', 'Shift+ArrowDown', 'ArrowRight', 'ArrowRight', 'Space');
  expect(await playground.read('#decoding')).toMatch(/After 1 flip.*row 8 .*column 2 /);
  await press('+');
  expect(await playground.read('#readout')).toContain('rows 0–15, columns 0–15');
  await press('Escape');
  expect(await playground.read('#decoding')).toMatch(/^Decoding gives back the same/);

  // On to the page number, and past the row and column to the flip button.
  await press('Tab', 'ArrowUp', 'Tab', 'Tab', 'Tab', 'Enter');
  expect(await playground.read('#decoding')).toContain('page 1, row 8');
  await press('Tab', 'Enter');
  expect(await playground.read('#encoded .badge')).toBe('Within the limits');
});

test.each([320, 390, 700, 960])('does not scroll sideways at %i pixels', async (width) => {
  const playground = await visit({ viewport: { width, height: 700 } });
  const { page } = playground;
  const overflow = () =>
    page.$eval('html', ({ scrollWidth, clientWidth }) => scrollWidth - clientWidth);
  await playground.setLimits({ rule: 'weight', n: '16', value: '5' });
  await playground.chooseFile(`${'long'.repeat(50)}.bin`, Buffer.from('narrow'));
  await page.click('summary');
  await playground.clickCell(16, 15, 15);
  expect(await playground.read('#readout')).toContain('Row 15, column 15');
  await playground.clickCell(16, 3, 9);
  expect(await playground.read('#decoding')).toMatch(/fails.*row 3 .*row 15 /);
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
