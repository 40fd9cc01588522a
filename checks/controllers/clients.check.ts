// Runs the example controllers, and the examples of their page in the docs, against the service.
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, it } from 'vitest';
import { plan } from '../../server/codec/index.js';
import { Folder } from '../../test/cli/command.js';
import { startService } from '../../test/cli/service.js';
import { codeBlocks } from '../../test/docs/code-blocks.js';
import { flipCells } from '../../test/fuzz/damage.js';
import { Random } from '../../test/fuzz/random.js';
import { assertWithinLimits } from '../../test/support/checker.js';
import { randomBytes } from '../../test/support/payloads.js';

const LIMITS = { n: 64, epsilon: '0.1' };
const [SECTOR, STORED] = [4096, 5120];
const DATA = randomBytes(6 * SECTOR);
const MANUAL = readFileSync('docs/controllers.md', 'utf8');

const C = './controller';
const PYTHON = 'python3 examples/controller.py';

function workshop(): Folder {
  const folder = new Folder({ data: DATA });
  symlinkSync(resolve('examples'), folder.path('examples'));
  return folder;
}

it.each([
  [C, PYTHON],
  [PYTHON, C],
])('%s reads and scrubs what %s wrote', async (client, writer) => {
  const { url } = await startService();
  const folder = workshop();
  const run = (program: string, line: string) => folder.shell(`${program} ${url} medium ${line}`);
  const flags = '-std=c11 -Wall -Wextra -Werror -fsanitize=undefined -fno-sanitize-recover';
  const built = await folder.shell(`cc ${flags} -o controller examples/controller.c -lcurl`);
  expect(built).toMatchObject({ code: 0, stderr: '' });
  expect(await run(writer, 'write 10 < data')).toMatchObject({ code: 0, stderr: '' });

  const written = folder.read('medium');
  assertWithinLimits(written.subarray(10 * STORED), LIMITS);
  const medium = Buffer.from(written);
  const sector = (number: number, bytes = medium) => {
    return bytes.subarray(number * STORED, (number + 1) * STORED);
  };
  const flip = (number: number, count: number) => {
    flipCells(new Random(number), { rows: 64, columns: 64 }, sector(number), count);
  };
  flip(10, 17);
  flip(11, 18);
  flip(13, 60);
  // A write that stopped after one page leaves the others erased, and is no unwritten sector.
  sector(14).fill(255, 512);
  sector(15).set(sector(12));
  writeFileSync(folder.path('medium'), medium);

  expect((await run(client, 'read 10 3')).bytes.equals(DATA.subarray(0, 3 * SECTOR))).toBe(true);
  const withUnwritten = Buffer.concat([Buffer.alloc(2 * SECTOR), DATA.subarray(0, SECTOR)]);
  expect((await run(client, 'read 8 3')).bytes.equals(withUnwritten)).toBe(true);
  for (const [range, cause] of [
    ['12 2', /damaged-pages.*Sector 13, .*past repair/],
    ['14 1', /damaged-pages.*Sector 14, .*erased/],
    ['15 1', /damaged-pages.*Sector 15, .*another number/],
    ['15 2', /medium ends/],
  ] as const) {
    const failure = { code: 1, stdout: '', stderr: expect.stringMatching(cause) };
    expect(await run(client, `read ${range}`)).toMatchObject(failure);
  }

  const stdout = 'rewrote 11\nlost 13\nlost 14\nlost 15\n';
  expect(await run(client, 'scrub 8 8')).toMatchObject({ code: 1, stdout, stderr: '' });
  sector(11).set(sector(11, written));
  expect(folder.read('medium').equals(medium)).toBe(true);

  const ragged = await run(`head -c 100 data | ${client}`, 'write 0');
  expect(ragged).toMatchObject({ code: 1, stderr: expect.stringContaining('invalid-body') });
  expect(await run(client, 'read ten 1')).toMatchObject({ code: 2, stdout: '' });
});

it('the shell examples of the manual run, one after another', async () => {
  const { url } = await startService();
  const script = codeBlocks(MANUAL.replaceAll('http://localhost:3000', url), 'sh').join('\n');
  const { code, stderr } = await workshop().shell(script);
  expect(code, stderr).toBe(0);
});

it("the manual's table of sizes is what the planner gives", async () => {
  const rows = [...MANUAL.matchAll(/^\| (\d+) +\| (\d+) +\| (\d+)%/gm)];
  expect(rows).toHaveLength(4);
  for (const [sector = 0, pagesPerSector = 0, percent] of rows.map((row) =>
    row.slice(1).map(Number),
  )) {
    const options = {
      ...LIMITS,
      ber: '1e-3',
      scheme: 'rc-fill',
      framing: 'sectors',
      sector,
    } as const;
    const { schemes, pageBytes } = await plan(options);
    const payloadBits = Number(/carries ([\d,]+) bits/.exec(MANUAL)?.[1]?.replace(',', ''));
    expect(schemes[0]).toMatchObject({ payloadBits, pagesPerSector });
    expect(Math.round((100 * sector) / (pagesPerSector * pageBytes))).toBe(percent);
  }
});
