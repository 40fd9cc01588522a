import { expect, test } from 'vitest';
import type { Plan } from '../../server/codec/index.js';
import { matrixOf, runCommands, unpack, usePlayground } from './fixture.js';

const { visit, serviceUrl } = usePlayground();

test('opens on text whose raw bits break the limits and whose page keeps them', async () => {
  const playground = await visit();
  expect(await playground.read('#raw .badge')).toMatch(/columns outside the limits/);
  expect(await playground.read('#encoded .badge')).toBe('Within the limits');
  expect(await playground.read('#decoding')).toMatch(/^Decoding gives back the same \d+ bytes/);
});

test('draws the pages that its curl command gets from the service', async () => {
  const text = `-n it's 100% "héllo" \\n $HOME \`id\` <b>\ttab\n`.repeat(4);
  const playground = await visit();
  await playground.setLimits({ rule: 'p', n: '32', value: '1/3' });
  await playground.page.fill('#text', text);

  const fileNamed = await runCommands(await playground.read('#command'));
  const pages = await fileNamed('message.txt.pages');
  expect(String(await fileNamed('message.txt.decoded'))).toBe(text);
  expect((await playground.look('raw', 32)).ones).toEqual(unpack(Buffer.from(text), 32));
  expect((await playground.look('encoded', 32)).ones).toEqual(unpack(pages, 32));
  await playground.page.fill('#page', '1');
  expect((await playground.look('encoded', 32)).ones).toEqual(unpack(pages, 32, 1));
});

test('copies the command', async () => {
  const playground = await visit({ permissions: ['clipboard-read', 'clipboard-write'] });
  await playground.page.getByRole('button', { name: 'Copy' }).click();
  await playground.page.getByRole('button', { name: 'Copied' }).waitFor();
  const copied = await playground.page.evaluate(() => navigator.clipboard.readText());
  expect(copied).toBe(await playground.read('#command'));
});

test('a click flips a cell, marks its row and column, and fails decoding', async () => {
  const playground = await visit();
  await playground.setLimits({ rule: 'weight', n: '16', value: '5' });
  const before = await playground.look('encoded', 16);

  await playground.clickCell(16, 3, 9);
  const after = await playground.look('encoded', 16);
  const only = (line: number) => Array.from({ length: 16 }, (_, index) => index === line);
  expect(after.ones).toEqual(matrixOf(16, (r, c) => before.ones[r]?.[c] !== (r === 3 && c === 9)));
  expect(after.red).toEqual(matrixOf(16, (row, column) => row === 3 || column === 9));
  expect(await playground.redBars('encoded', 'rows', 16)).toEqual(only(3));
  expect(await playground.redBars('encoded', 'columns', 16)).toEqual(only(9));
  expect(await playground.read('#decoding')).toMatch(/fails with damaged-pages.*row 3.*column 9/);

  await playground.clickCell(16, 3, 9);
  expect(await playground.look('encoded', 16)).toEqual(before);
  expect(await playground.read('#decoding')).toMatch(/^Decoding gives back the same/);
});

test('marks the subarrays that break the limits, and no other cell', async () => {
  const playground = await visit();
  await playground.setLimits({ rule: 'p', n: '16', value: '1/4', m: '4' });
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

test("shows every scheme of the service's plan, and uses the one chosen", async () => {
  const plan = (await (await fetch(`${serviceUrl()}/plan?n=64&p=1/2`)).json()) as Plan;
  const playground = await visit();
  await playground.setLimits({ rule: 'p', n: '64', value: '1/2', scheme: 'rc-flip' });
  await playground.page.click('summary');

  const rates = (await playground.read('#rates')).replace(/\s+/g, ' ');
  expect(rates).toContain(`${plan.ceilingBits.toLocaleString('en')} bits`);
  for (const scheme of plan.schemes) {
    const name = scheme.id === 'rc-flip' ? 'rc-flip in use' : scheme.id;
    expect(rates).toContain(`${name} ${scheme.available ? scheme.rate.toFixed(4) : scheme.reason}`);
  }
  expect(await playground.read('#command')).toContain('/encode?n=64&p=1/2&scheme=rc-flip');
});
