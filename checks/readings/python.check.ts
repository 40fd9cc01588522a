// Runs the example for labs against the service, and the manual's recipe as it is printed.

import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, it } from 'vitest';
import { Folder } from '../../test/cli/command.js';
import { startService } from '../../test/cli/service.js';
import { codeBlocks } from '../../test/docs/code-blocks.js';
import { assertWithinLimits, packPage } from '../../test/support/checker.js';
import { randomBytes } from '../../test/support/payloads.js';
import { findPython } from '../interop/python.js';

const SIDE = 256;
const CROSSBAR = `${findPython()} '${resolve('examples/crossbar.py')}'`;

it.each([0, 1500, 4400])('a chip keeps its limits, and gives back %i bytes', async (length) => {
  const { url } = await startService();
  const file = randomBytes(length);
  const folder = new Folder({ file });
  const { code, bytes, stderr } = await folder.shell(`${CROSSBAR} ${url} file chip.npy`);
  expect(code, stderr).toBe(0);
  expect(bytes.equals(file)).toBe(true);
  expect(stderr).toMatch(/Ones read high.* [1-9]\d+ cells were corrected/);

  const saved = folder.read('chip.npy');
  expect(String(saved.subarray(0, -SIDE * SIDE))).toMatch(/'\|u1'.*False.*\(256, 256\)/);
  const cells = saved.subarray(-SIDE * SIDE);
  const rows = Array.from({ length: SIDE }, (_, row) =>
    cells.subarray(row * SIDE, (row + 1) * SIDE),
  );
  expect(cells.includes(1)).toBe(true);
  assertWithinLimits(packPage(rows), { n: SIDE, p: '1/4' });
});

it('a file that is too long for the chip is refused', async () => {
  const { url } = await startService();
  const result = await new Folder({ file: randomBytes(6000) }).shell(`${CROSSBAR} ${url} file`);
  const stderr = expect.stringMatching(/needs \d+ tiles, and the chip has 16/);
  expect(result).toMatchObject({ code: 1, stdout: '', stderr });
});

it("the manual's recipe runs", async () => {
  const [recipe] = codeBlocks(readFileSync('docs/readings.md', 'utf8'), 'python');
  const file = randomBytes(50_000);
  const folder = new Folder({ 'recipe.py': recipe, 'report.pdf': file });
  const { code, stderr } = await folder.shell(`${findPython()} recipe.py`);
  expect(code, stderr).toBe(0);
  expect(folder.read('copy.pdf').equals(file)).toBe(true);
});
