import { expect, it } from 'vitest';
import { createCodec, writePages } from '../../server/codec/index.js';
import { randomBytes } from '../support/payloads.js';
import { Folder } from './command.js';

const FLAGS = '-n 64 -p 1/2 --correct 4';
const codec = await createCodec({ n: 64, p: '1/2', correct: 4 });
const payload = Buffer.from(randomBytes(40_000));
const pages = codec.encode(payload);
const worn = pages.map((byte, at) => ([3, 100, 2000].includes(at) ? byte ^ 4 : byte));
const CORRECTED =
  'evengrid: Corrected 3 cells. The worst codeword had 2 of the 4 that it can correct.\n';

it('reports the cells that decoding corrected', async () => {
  const result = await new Folder().run(`decode ${FLAGS}`, worn);
  expect(result).toMatchObject({ code: 0, stderr: CORRECTED });
  expect(result.bytes.compare(payload)).toBe(0);
});

it.each(['bytes', 'csv'] as const)('repairs %s on a pipe, and keeps the form', async (format) => {
  const result = await new Folder().run(`repair ${FLAGS}`, await writePages(format, worn, 64));
  expect(result).toMatchObject({ code: 0, stderr: CORRECTED });
  expect(result.bytes.compare(await writePages(format, pages, 64))).toBe(0);
});

it('names a page past repair, and leaves no output', async () => {
  const folder = new Folder();
  const result = await folder.run(`repair ${FLAGS} -o out`, pages.slice().fill(0, 512, 1024));
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('Page 1') });
  expect(folder.list()).toEqual([]);
});

it('salvages sectors: it keeps the output, lists the ranges and exits with 1', async () => {
  const options = {
    n: 64,
    p: '1/2',
    scheme: 'rc-fill',
    framing: 'sectors',
    sector: 400,
    firstSector: 7,
  } as const;
  const written = (await createCodec(options))
    .encode(payload)
    .fill(0, 512, 1024)
    .fill(0, 2048, 3072);
  const folder = new Folder();
  const flags = '-n 64 -p 1/2 --scheme rc-fill --framing sectors --sector 400 --first-sector 7';
  const { code, stderr } = await folder.run(`salvage ${flags} -o out`, written);
  expect(code).toBe(1);
  expect(stderr).toMatch(/1,200 bytes lost.*\n {2}400-799\n {2}1600-2399\n$/);
  expect(
    folder.read('out').compare(Buffer.from(payload).fill(0, 400, 800).fill(0, 1600, 2400)),
  ).toBe(0);
});

it('exits with 0 from a salvage that is complete', async () => {
  const result = await new Folder().run(`salvage ${FLAGS}`, worn);
  expect(result).toMatchObject({ code: 0, stderr: CORRECTED });
  expect(result.bytes.compare(payload)).toBe(0);
});

it('says that the end is missing, and warns of a further message', async () => {
  const cut = await new Folder().run(`salvage ${FLAGS} -o out`, pages.subarray(0, 20_001));
  expect(cut).toMatchObject({ code: 1, stderr: expect.stringContaining('its length is unknown') });
  const two = await new Folder().run(
    `salvage ${FLAGS}`,
    Buffer.concat([pages, codec.encode(worn)]),
  );
  expect(two.stderr).toContain(`warning: A further message starts at page ${pages.length / 512}.`);
  expect(two.bytes.compare(payload)).toBe(0);
});

it('keeps erased pages with --keep-erased', async () => {
  const erased = Buffer.alloc(2048, 255).fill(254, 9, 10);
  const result = await new Folder().run(
    `repair ${FLAGS} --keep-erased`,
    Buffer.concat([worn, erased]),
  );
  expect(result).toMatchObject({ code: 0, stderr: CORRECTED });
  expect(result.bytes.compare(Buffer.concat([pages, erased]))).toBe(0);
});

it('codes with parity pages on two threads, and reads their cells as ohms', async () => {
  const flags = '-n 64 -p 1/4 --ber 1e-3 --parity pages';
  const folder = new Folder({ large: randomBytes(3 << 20), small: payload.subarray(0, 500) });
  await folder.run(`encode ${flags} --threads 2 large -o large.pages`);
  const decoded = await folder.run(
    `decode ${flags} --threads 2`,
    folder.read('large.pages').fill(255, 0, 1),
  );
  expect(decoded.stderr).toMatch(/^evengrid: Corrected \d cells\. .* are rated for \d+\.\n$/);
  expect(decoded.bytes.compare(folder.read('large'))).toBe(0);

  const { stdout: bits } = await folder.run(`encode ${flags} -f csv small`);
  const ohms = bits.replace(/[01]/g, (bit, at) => String((bit === '1' ? 5e3 : 9e4) + (at % 997)));
  const read = await folder.run(`decode ${flags} --readings`, ohms);
  expect(read.stderr).toMatch(/^evengrid: Read values up to [\d.]+ as ones\.\n$/);
  expect(read.bytes.compare(folder.read('small'))).toBe(0);
  expect((await folder.run(`repair ${flags} --readings -f csv`, ohms)).stdout).toBe(bits);
  expect(await folder.run(`decode ${flags}`, ohms)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('readings'),
  });
});

it('warns, as it encodes, that parity pages would carry far more', async () => {
  const result = await new Folder().run('encode -n 64 -p 1/4 --ber 5e-3', 'hello');
  expect(result).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/warning: .*parity=pages/),
  });
});
