import { expect, it } from 'vitest';
import { plan } from '../../server/codec/index.js';
import { Folder } from './command.js';

const VALID = '1000\n0100\n0010\n0001\n';
const HEAVY = '1000\n0100\n0100\n0001\n';

it("prints the library's plan as JSON and as a table", async () => {
  const expected = await plan({ n: 64, p: '1/2' });
  const folder = new Folder();
  expect(JSON.parse((await folder.run('plan -n 64 -p 1/2 --json')).stdout)).toEqual(expected);

  const { code, stdout } = await folder.run('plan --n 64 --p 1/2');
  expect(code).toBe(0);
  expect(stdout).toMatch(/^rc-flip +3,969 +127 +0\.9690/m);
  expect(stdout).toMatch(new RegExp(`^${expected.chosen} .* chosen$`, 'm'));
  for (const scheme of expected.schemes) {
    const words = scheme.available ? scheme.id : `${scheme.id} ${scheme.reason}`;
    expect(stdout.replace(/\s+/g, ' ')).toContain(words);
  }
});

it('still prints a plan when no scheme fits', async () => {
  const stdout = expect.stringContaining('No scheme fits.');
  expect(await new Folder().run('plan --n 9 --epsilon 0')).toMatchObject({ code: 0, stdout });
});

it('verifies pages that it did not make', async () => {
  const folder = new Folder({ 'good.csv': VALID, 'bad.txt': VALID + HEAVY });
  expect(await folder.run('verify --n 4 --p 1/4 good.csv')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Valid: 1 page'),
  });
  expect(await folder.run('verify --n 4 --p 1/4 bad.txt')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('page 1, column 1 has weight 2'),
  });
  const { code, stdout } = await folder.run('verify --n 4 --p 1/4 --json bad.txt');
  expect(code).toBe(1);
  expect(JSON.parse(stdout)).toEqual({
    valid: false,
    pageCount: 2,
    invalidPages: 1,
    violations: [{ page: 1, kind: 'column', column: 1, weight: 2 }],
  });
});
