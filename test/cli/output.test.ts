import { once } from 'node:events';
import { chmodSync, lstatSync, statSync, symlinkSync } from 'node:fs';
import { expect, it, vi } from 'vitest';
import { createCodec } from '../../server/codec/index.js';
import { randomBytes } from '../support/payloads.js';
import { Folder } from './command.js';

const FLAGS = '--n 64 --p 1/2';
const payload = randomBytes(1 << 20);
const pages = Buffer.from((await createCodec({ n: 64, p: '1/2' })).encode(payload));
const cutShort = pages.subarray(0, -512);

it.each(['new', 'old'])('leaves the %s file as it was after a late failure', async (name) => {
  const folder = new Folder({ old: 'precious' });
  const stderr = expect.stringContaining('(damaged-pages)');
  expect(await folder.run(`decode ${FLAGS} -o ${name}`, cutShort)).toMatchObject({
    code: 1,
    stderr,
  });
  expect(folder.list()).toEqual(['old']);
  expect(String(folder.read('old'))).toBe('precious');
});

it('gives standard output every frame that passed before a failure', async () => {
  const { code, bytes } = await new Folder().run(`decode ${FLAGS}`, cutShort);
  expect(code).toBe(1);
  expect(bytes.length).toBeGreaterThan(payload.length - 34_000);
  expect(bytes.compare(payload.subarray(0, bytes.length))).toBe(0);
});

it.each(['SIGINT', 'SIGTERM', 'SIGHUP'] as const)('leaves no trace after %s', async (signal) => {
  const folder = new Folder({ old: 'precious' });
  const { child, result } = folder.start(`encode ${FLAGS} -o old`);
  child.stdin.write(payload);
  await vi.waitUntil(() => folder.list().some((name) => folder.read(name).length > 1000), 20_000);
  child.kill(signal);
  expect(await result).toMatchObject({ signal });
  expect(folder.list()).toEqual(['old']);
  expect(String(folder.read('old'))).toBe('precious');
});

it('ends quietly when its reader leaves, though its input is still open', async () => {
  const { child, result } = new Folder().start(`encode ${FLAGS}`);
  result.catch(() => {});
  child.stdout.destroy();
  child.stdin.write(payload);
  const complaints: unknown[] = [];
  child.stderr.on('data', (chunk) => complaints.push(String(chunk)));
  expect(await once(child, 'close')).toEqual([0, null]);
  expect(complaints).toEqual([]);
});

it('refuses to write over its input, under any name', async () => {
  const folder = new Folder({ data: 'precious' });
  symlinkSync('data', folder.path('link'));
  const stderr = expect.stringContaining('it is the input');
  expect(await folder.run(`encode ${FLAGS} data -o link`)).toMatchObject({ code: 2, stderr });
  expect(String(folder.read('data'))).toBe('precious');
});

it.each(['old', 'new'])('writes through a link to the %s file', async (name) => {
  const folder = new Folder({ old: 'stale' });
  symlinkSync(name, folder.path('link'));
  await folder.run(`encode ${FLAGS} -o link`, payload);
  expect(lstatSync(folder.path('link')).isSymbolicLink()).toBe(true);
  expect(folder.read(name).compare(pages)).toBe(0);
});

it('keeps the mode of a file that it replaces', async () => {
  const folder = new Folder({ old: 'stale' });
  chmodSync(folder.path('old'), 0o640);
  await folder.run(`encode ${FLAGS} -o old`, payload);
  expect(statSync(folder.path('old'))).toMatchObject({ mode: 0o100640, size: pages.length });
});
