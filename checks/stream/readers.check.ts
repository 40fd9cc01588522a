import { expect, it } from 'vitest';
import { Folder } from '../../test/cli/command.js';

const LIBRARY = new URL('../../dist/codec/index.js', import.meta.url);

/** Reads 8 MiB and then 64 MiB of a repeated unit, and reports what each took. */
const MEASURE = `
import { readFileSync } from 'node:fs';
import { readPages } from '${LIBRARY}';
const [format, n] = process.argv.slice(2);
const unit = readFileSync('unit');
const input = Buffer.alloc(2 ** 26, unit);
await readPages(format, new Uint8Array(), Number(n));
const before = process.resourceUsage().maxRSS;
const seconds = [];
for (const size of [2 ** 23, 2 ** 26]) {
  const start = process.cpuUsage();
  await readPages(format, input.subarray(0, size - (size % unit.length)), Number(n)).catch((error) => {
    if (error.code !== 'invalid-body') throw error;
  });
  seconds.push(process.cpuUsage(start).user / 1e6);
}
console.log(JSON.stringify({ seconds, mebibytes: (process.resourceUsage().maxRSS - before) / 1024 }));`;

const LONG = 1_000_000;

it.each([
  ['line ends', 'text', 2, '\r'],
  ['blank lines', 'text', 2, ' \n'],
  ['padded blank lines', 'text', 2, ',\n'],
  ['the shortest rows', 'text', 2, '01\n10\n'],
  ['quoted cells', 'text', 2, '"0","1"\n'],
  ['bare cells', 'text', 256, `${'0,1,'.repeat(128).slice(0, -1)}\n`],
  ["numpy's default", 'text', 4096, `${'1.000000000000000000e+00 '.repeat(4096)}\n`],
  ['one line', 'text', 2, '0'],
  ['long gaps', 'text', 2, `0${' '.repeat(LONG)}1\n`],
  ['long padding', 'text', 2, `0,1${','.repeat(LONG)}\n`],
  ['long cells', 'text', 2, `0 1.${'0'.repeat(LONG)}\n`],
  ['one comment', 'pbm', 2, '#'],
  ['the smallest images, mixed', 'pbm', 2, 'P1 2 2 0110P4 2 2 @@'],
  ['large images', 'pbm', 4095, `P4 4095 4095 ${'x'.repeat(4095 * 512)}`],
])('reads 64 MiB of %s in linear time and bounded memory', async (name, format, n, unit) => {
  const folder = new Folder({ unit, 'measure.mjs': MEASURE });
  const { stdout, stderr } = await folder.shell(`node measure.mjs ${format} ${n}`);
  expect(stderr).toBe('');
  const { seconds, mebibytes } = JSON.parse(stdout);
  console.log(`${name}: ${seconds[1].toFixed(2)} s, ${mebibytes.toFixed(0)} MiB`);
  // Eight times the input. Quadratic work would take 64 times as long.
  expect(seconds[1]).toBeLessThan(20 * seconds[0] + 0.5);
  // The result, of at most 64 MiB, exists twice while its parts are joined.
  expect(mebibytes).toBeLessThan(200);
});
