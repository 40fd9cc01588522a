import { expect, test } from 'vitest';
import type { Plan } from '../../server/codec/index.js';
import { unpack, usePlayground } from './fixture.js';

const { visit, serviceUrl } = usePlayground();

test.each(['n=64&p=1/4&ber=1e-3', 'n=256&epsilon=0.1&ber=1e-4'])(
  'at %s, the slider shows the very point at which the service gives up',
  async (query) => {
    const playground = await visit(`?${query}`);
    const last = (await playground.fatalNoise()) - 1;
    await playground.page.check('#with-flips');
    const decodeAt = async (noise: number) => {
      await playground.setNoise(noise);
      const { bytes } = await playground.download('Download');
      return fetch(`${serviceUrl()}/decode?${query}`, { method: 'POST', body: bytes });
    };

    expect((await decodeAt(last)).headers.get('evengrid-corrected-cells')).toBe(String(last));
    expect(await playground.read('#decoding')).toContain(`corrects ${last} flipped cells`);
    expect(await playground.read('#fate')).toBe('Decodes');

    expect(await (await decodeAt(last + 1)).json()).toMatchObject({ code: 'damaged-pages' });
    expect(await playground.read('#decoding')).toContain(
      `With ${last + 1} flipped cells, decoding gives up`,
    );
    expect(await playground.read('#fate')).toBe('Gives up');
  },
);

test('promises only what each codeword corrects', async () => {
  const playground = await visit();
  expect(await playground.read('#zones')).toMatch(/^Always corrects 24\s+Gives up at 25$/);
  await playground.choosePreset('Holographic page');
  expect(await playground.read('#zones')).toMatch(/^Always corrects 16 a codeword\s+Gives up near/);
});

test('the thumb crosses into the red of the track just as decoding gives up', async () => {
  const playground = await visit('?n=64&p=1/4&ber=1e-3');
  const [track, red] = [await playground.box('#noise'), await playground.box('#fatal')];
  const fateAt = async (x: number) => {
    await playground.page.mouse.click(x, track.y + track.height / 2);
    return playground.read('#decoding');
  };
  expect(await fateAt(red.x - 4)).toContain('corrects 24 flipped cells');
  await playground.setNoise(0);
  expect(await fateAt(red.x + 4)).toContain('With 25 flipped cells, decoding gives up');
});

test('rings the cells that are corrected, and crosses them out past that', async () => {
  const playground = await visit('?n=32&p=1/3&correct=2');
  const written = (await playground.download('Download')).bytes;
  const cells = [
    [5, 20],
    [14, 6],
    [25, 25],
  ];
  for (const [row, column] of cells.slice(0, 2)) await playground.clickCell(32, row, column);
  expect(await playground.marked('corrected', 32)).toEqual(cells.slice(0, 2));
  expect(await playground.marked('lost', 32)).toEqual([]);
  expect(await playground.read('#readout')).toContain('It was flipped, and corrected.');

  await playground.clickCell(32, 25, 25);
  expect(await playground.marked('corrected', 32)).toEqual([]);
  expect(await playground.marked('lost', 32)).toEqual(cells);

  await playground.page.getByRole('button', { name: 'Undo flips' }).click();
  expect((await playground.look('encoded', 32)).ones).toEqual(unpack(written, 32));
});

test('colours as many cells for parity as the plan has, and none without it', async () => {
  const query = 'n=32&p=1/3&correct=4';
  const plan = (await (await fetch(`${serviceUrl()}/plan?${query}`)).json()) as Plan;
  const playground = await visit(`?${query}`);
  const blue = async () => (await playground.look('encoded', 32)).blue.flat().filter(Boolean);
  expect(await blue()).toHaveLength(plan.correction?.parityCells ?? NaN);

  await playground.setLimits({ parity: '' });
  expect(await blue()).toHaveLength(0);
  expect(await playground.read('#fatal')).toContain('With no error correction');
  await playground.setNoise(3);
  expect(await playground.read('#decoding')).toContain('With 3 flipped cells, decoding gives up');
});
