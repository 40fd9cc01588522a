import { expect, test } from 'vitest';
import { runCommands, unpack, usePlayground } from './fixture.js';

const { visit, serviceUrl } = usePlayground();

const WORN = 'n=32&p=1/4&ber=1e-2&parity=pages';

test('parity pages are a choice, which the link and the commands follow', async () => {
  const playground = await visit('?n=32&p=1/4');
  const { page } = playground;
  expect(await page.isVisible('#frame')).toBe(false);
  await playground.setLimits({ parity: 'pages' });
  await page.waitForURL(({ search }) => search === `?${WORN}`);
  await page.reload();
  expect(await playground.read('#presets [aria-pressed=true] b')).toBe('Worn crossbar');
  expect(await playground.read('#frame')).toMatch(/^3 data pages\s+4 parity pages$/);
  expect(await playground.read('#plan-notes')).toMatch(/A full frame has \d+ data pages/);

  const fileNamed = await runCommands(await playground.read('#command'));
  expect(String(await fileNamed('message.txt.decoded'))).toBe(await page.inputValue('#text'));
  const pages = await fileNamed('message.txt.pages');
  for (let index = 0; index < 7; index++) {
    await page.locator('#frame button').nth(index).click();
    const { ones, blue } = await playground.look('encoded', 32);
    expect(ones).toEqual(unpack(pages, 32, index));
    expect(new Set(blue.flat())).toEqual(new Set([index >= 3]));
  }

  await playground.setLimits({ parity: 'ber' });
  await page.waitForURL(({ search }) => search === '?n=32&p=1/4&ber=1e-3');
  expect(await page.isVisible('#frame')).toBe(false);
});

test('the worn crossbar has 1% errors on all its pages, and gives up with the service', async () => {
  const playground = await visit();
  await playground.choosePreset('Worn crossbar');
  expect(await playground.read('#noise-amount')).toBe('on 7 pages: 72 cells (1%)');
  const written = (await playground.download('Download')).bytes;
  await playground.page.check('#with-flips');
  const worn = (await playground.download('Download')).bytes;
  for (let page = 0; page < 7; page++) {
    expect(unpack(worn, 32, page)).not.toEqual(unpack(written, 32, page));
  }

  const fatal = await playground.fatalNoise();
  for (const noise of [fatal - 1, fatal]) {
    await playground.setNoise(noise);
    const body = (await playground.download('Download')).bytes;
    const { ok } = await fetch(`${serviceUrl()}/decode?${WORN}`, { method: 'POST', body });
    expect(ok).toBe(noise < fatal);
    expect(await playground.read('#fate')).toBe(ok ? 'Decodes' : 'Gives up');
  }
});

test('analog noise is grey, has a histogram and a cut, and decodes where bits fail', async () => {
  const playground = await visit(`?${WORN}`);
  const { page } = playground;
  const greys = async () => new Set((await playground.look('encoded', 32)).greens.flat()).size;
  expect(await greys()).toBe(2);
  expect(await page.isVisible('#histogram')).toBe(false);
  const noise = (await playground.fatalNoise()) + 40;
  await playground.setNoise(noise);
  expect(await playground.read('#decoding')).toMatch(/gives up.*Try analog/);

  await page.check('#analog');
  await page.waitForURL(({ search }) => search === `?${WORN}&noise=${noise}&analog=true`);
  await page.reload();
  expect(await playground.read('#fate')).toBe('Only readings');
  expect(await playground.read('#decoding')).toMatch(/^The readings give back the same 240 bytes/);
  expect(await greys()).toBeGreaterThan(50);
  const cut = Number(/^Cut found at (\d+)\.$/.exec(await playground.read('#cut-found'))?.[1]);
  const [bins, line] = [await playground.box('#bins'), await playground.box('#cut')];
  expect((256 * (line.x + line.width / 2 - bins.x)) / bins.width).toBeCloseTo(cut + 1, 0);
  // The bells of the zeros and the ones peak at 87 and 168.
  expect(Math.abs(cut - 128)).toBeLessThan(30);

  await playground.setNoise(await playground.fatalNoise());
  expect(await playground.read('#fate')).toBe('Gives up');
  expect(await playground.read('#cut-found')).toBe('No cut found.');
  expect(await page.isVisible('#cut')).toBe(false);
});

test('a payload that is too long for analog noise says so, and is read as bits', async () => {
  const playground = await visit(`?${WORN}&noise=72&analog=true`);
  await playground.chooseFile('long.bin', Buffer.alloc(50_000));
  expect(await playground.read('#analog-hint')).toContain('needs a shorter payload');
  expect(await playground.page.isVisible('#histogram')).toBe(false);
  expect(await playground.read('#decoding')).toMatch(/^Decoding corrects \d+ flipped cells/);
});
