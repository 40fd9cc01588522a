import { expect, test } from 'vitest';
import type { Plan } from '../../server/codec/index.js';
import { matrixOf, runCommands, unpack, usePlayground } from './fixture.js';

const { visit, serviceUrl } = usePlayground();

test('opens on text whose raw bits break the limits and whose page keeps them', async () => {
  const playground = await visit();
  expect(await playground.read('#raw .badge')).toMatch(/columns outside the limits/);
  expect(await playground.read('#encoded .badge')).toBe('Within the limits');
  expect(await playground.read('#decoding')).toMatch(/gives back the same \d+ bytes/);
});

test('says what it is for, what weight is, and what each colour means', async () => {
  const playground = await visit();
  const { page } = playground;
  expect(await playground.read('#purpose')).toMatch(/^Crossbar and holographic [^.]+\.$/);
  expect(await playground.read('#definition')).toBe('Weight is the number of ones.');
  for (const part of ['#purpose', '#presets', '#encoded .sheet', '#legend', '#decoding']) {
    expect(await playground.isInSight(part), part).toBe(true);
  }
  expect(await page.locator('#legend li:visible').allInnerTexts()).toEqual([
    ...['One', 'Zero', 'Outside the limits', 'Parity', 'Corrected', 'Flipped'],
    ...['Weight of a row or column', 'Limit'],
  ]);

  await playground.setLimits({ rule: 'transitions', parity: '' });
  expect(await playground.read('#definition')).toContain('A transition is');
  expect(await playground.read('#legend')).not.toMatch(/Parity|Corrected|Weight/);
});

test.each([
  ['Sparse crossbar', '64×64 pages with weight at most 16 in each row and column'],
  ['Worn crossbar', '32×32 pages with weight at most 8 in each row and column'],
  ['128×64 crossbar', '128×64 pages with weight at most 21 in each row, and at most 42 in'],
  ['Holographic page', '768×1024 pages with weight 492 to 532 in each row, and 369 to 399 in'],
  ['Subarrays', '48×48 pages with weight at most 16 in each 8×8 subarray'],
])('the preset %s keeps its limits and corrects its noise', async (name, constraint) => {
  const playground = await visit('?n=16&weight=5');
  await playground.choosePreset(name);
  expect(await playground.read('#constraint')).toContain(constraint);
  expect(await playground.read('#presets [aria-pressed=true] b')).toBe(name);
  expect(await playground.read('#encoded .badge')).toBe('Within the limits');
  expect(await playground.read('#decoding')).toMatch(/^Decoding corrects \d+ flipped cells/);
});

test('each rule works as it is first offered, and labels its bars apart', async () => {
  const playground = await visit();
  for (const rule of ['epsilon', 'weight', 'transitions', 'p']) {
    await playground.setLimits({ rule });
    expect(await playground.read('#refusal'), rule).toBe('');
    const [first, second] = await Promise.all(
      ['first', 'last'].map((which) => playground.box(`#encoded .rows-scale :${which}-child`)),
    );
    expect(first.x + first.width, rule).toBeLessThan(second.x);
  }
});

test('draws a rectangle, with a scale each for its rows and its columns', async () => {
  const shape = { rows: 40, columns: 20 };
  const playground = await visit('?rows=40&columns=20&epsilon=0.1');
  const fileNamed = await runCommands(await playground.read('#command'));
  const pages = await fileNamed('message.txt.pages');
  expect((await playground.look('encoded', shape)).ones).toEqual(unpack(pages, shape));
  const box = await playground.box('#encoded .sheet');
  expect(box.height / box.width).toBeCloseTo(2, 1);
  const labels = (lines: string) => playground.page.locator(`#encoded .${lines}-scale span`);
  expect(await labels('rows').allInnerTexts()).toEqual(['8', '12']);
  expect(await labels('columns').allInnerTexts()).toEqual(['16', '24']);

  await playground.clickCell(shape, 37, 3);
  expect(await playground.read('#readout')).toContain('Row 37, column 3 ');
});

test('fills a large raw page with the payload, not with zeros', async () => {
  const playground = await visit('?n=256&epsilon=0.1');
  // Each row and column of this payload is balanced, so only padding could break the limits.
  await playground.chooseFile('even.bin', Buffer.alloc(64, 0x55).fill(0xaa, 32));
  expect(await playground.read('#raw .badge')).toBe('Within the limits');
  expect(await playground.read('#raw .detail')).toContain('repeated');
});

test('outlines one subarray from the start, and weighs it', async () => {
  const playground = await visit('?n=32&m=8&p=1/4');
  const [sheet, outline] = await Promise.all(
    ['.sheet', '.subarray'].map((part) => playground.box(`#encoded ${part}`)),
  );
  const lengths = [outline.x - sheet.x, outline.y - sheet.y, outline.width, outline.height];
  expect(lengths.map((length) => Math.round((32 * length) / sheet.width))).toEqual([16, 16, 8, 8]);
  const { ones } = await playground.look('encoded', 32);
  const weight = ones.slice(16, 24).flatMap((row) => row.slice(16, 24).filter(Boolean)).length;
  expect(await playground.read('#readout')).toContain(`subarray has ${weight} ones`);

  await playground.setLimits({ m: '' });
  expect(await playground.page.locator('.subarray:visible').count()).toBe(0);
});

test('draws the pages that its curl command gets from the service', async () => {
  const text = `-n it's 100% "héllo" \\n $HOME \`id\` <b>\ttab\n`.repeat(4);
  const playground = await visit('?n=32&p=1/3');
  await playground.page.fill('#text', text);

  const fileNamed = await runCommands(await playground.read('#command'));
  const pages = await fileNamed('message.txt.pages');
  expect(String(await fileNamed('message.txt.decoded'))).toBe(text);
  expect((await playground.look('raw', 32)).ones).toEqual(unpack(Buffer.alloc(128, text), 32));
  expect((await playground.look('encoded', 32)).ones).toEqual(unpack(pages, 32));
  await playground.page.fill('#page', '1');
  expect((await playground.look('encoded', 32)).ones).toEqual(unpack(pages, 32, 1));
});

test('copies the command', async () => {
  const playground = await visit('', { permissions: ['clipboard-read', 'clipboard-write'] });
  await playground.page.getByRole('button', { name: 'Copy' }).click();
  await playground.page.getByRole('button', { name: 'Copied' }).waitFor();
  const copied = await playground.page.evaluate(() => navigator.clipboard.readText());
  expect(copied).toBe(await playground.read('#command'));
});

test('a click flips a cell, marks its row and column, and fails decoding', async () => {
  const playground = await visit('?n=16&weight=5');
  const before = await playground.look('encoded', 16);

  await playground.clickCell(16, 3, 9);
  const after = await playground.look('encoded', 16);
  const only = (line: number) => Array.from({ length: 16 }, (_, index) => index === line);
  expect(after.ones).toEqual(matrixOf(16, (r, c) => before.ones[r]?.[c] !== (r === 3 && c === 9)));
  expect(after.red).toEqual(matrixOf(16, (row, column) => row === 3 || column === 9));
  expect(await playground.marked('lost', 16)).toEqual([[3, 9]]);
  expect(await playground.redBars('encoded', 'rows', 16)).toEqual(only(3));
  expect(await playground.redBars('encoded', 'columns', 16)).toEqual(only(9));
  expect(await playground.read('#decoding')).toMatch(/gives up.*damaged-pages/);
  expect(await playground.failure()).toMatch(/row 3.*column 9/);

  await playground.clickCell(16, 3, 9);
  expect(await playground.look('encoded', 16)).toEqual(before);
  expect(await playground.read('#decoding')).toMatch(/^Decoding gives back the same/);
});

test('marks the subarrays that break the limits, and no other cell', async () => {
  const playground = await visit('?n=16&p=1/4&m=4');
  // Five ones, at rows 5 and 6: only three 4×4 subarrays, all at column 8, hold them all.
  const payload = Buffer.alloc(32);
  [payload[2 * 5 + 1], payload[2 * 6 + 1]] = [0b1111_0000, 0b1000_0000];
  await playground.chooseFile('five-ones.bin', payload);

  expect(await playground.read('#raw .badge')).toBe('3 subarrays outside the limits');
  expect((await playground.look('raw', 16)).red).toEqual(
    matrixOf(16, (row, column) => row >= 3 && row <= 8 && column >= 8 && column <= 11),
  );
  expect(await playground.read('#encoded .badge')).toBe('Within the limits');
});

test("offers the schemes that the service's plan finds to fit, and no other", async () => {
  const plan = (await (await fetch(`${serviceUrl()}/plan?n=64&p=1/2`)).json()) as Plan;
  const playground = await visit('?n=64&p=1/2');
  const offered = () => playground.page.locator('#scheme option:enabled').allInnerTexts();
  const fitting = plan.schemes.filter((scheme) => scheme.available);
  expect(await offered()).toEqual(['Planner’s choice', ...fitting.map(({ id }) => id)]);

  await playground.setLimits({ scheme: 'rc-flip' });
  await playground.page.click('#reasons summary');
  const rates = (await playground.read('#rates')).replace(/\s+/g, ' ');
  expect(rates).toContain(`${plan.ceilingBits.toLocaleString('en')} bits`);
  for (const scheme of plan.schemes) {
    if (scheme.available) {
      const badges = `${scheme.id === 'rc-flip' ? ' in use' : ''}${scheme.id === plan.densest ? ' densest' : ''}`;
      expect(rates).toContain(`${scheme.id}${badges} ${scheme.rate.toFixed(4)}`);
    } else if (scheme.cause === 'other-limits') expect(rates).not.toContain(scheme.id);
    else expect(rates).toContain(scheme.reason);
  }
  expect(await playground.read('#command')).toContain('/encode?n=64&p=1/2&scheme=rc-flip');

  await playground.setLimits({ rows: '128' });
  expect(await playground.read('#refusal')).toMatch(/rc-flip.*square/);
  expect((await offered()).sort()).toEqual(['Planner’s choice', 'rc-fill', 'rc-steer']);
});
