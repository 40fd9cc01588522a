import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, lstatSync, statSync, symlinkSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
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

// Node gives a child a socket for its standard output, as systemd does.
it.each([`encode ${FLAGS} data`, `plan ${FLAGS}`, '--help'])(
  'leaves a shared socket open for the next writer after %s',
  async (line) => {
    const folder = new Folder({ data: 'some bytes' });
    const { bytes: alone } = await folder.run(line);
    const { code, bytes } = await folder.shell(`evengrid ${line}; evengrid ${line}; printf end`);
    expect(code).toBe(0);
    expect(bytes).toEqual(Buffer.concat([alone, alone, Buffer.from('end')]));
  },
);

it.each([
  ['/dev/fd/3', 3],
  ['/dev/stderr', 2],
  ['/proc/$$/fd/3', 3],
])('keeps what is already in the file behind %s', async (name, descriptor) => {
  const folder = new Folder({ payload, log: 'before' });
  const { code } = await folder.shell(`exec ${descriptor}>> log
    evengrid encode ${FLAGS} payload -o ${name}; printf after >&${descriptor}`);
  expect(code).toBe(0);
  const expected = Buffer.concat([Buffer.from('before'), pages, Buffer.from('after')]);
  expect(folder.read('log').compare(expected)).toBe(0);
});

it.each([3, 5, 7, 99])('refuses descriptor %i, which it was not given', async (descriptor) => {
  const stderr = expect.stringContaining(`was not given descriptor ${descriptor}.`);
  const result = await new Folder().run(`encode ${FLAGS} -o /dev/fd/${descriptor}`, 'hi');
  expect(result).toMatchObject({ code: 2, stderr });
});

it('writes to a pipe that the shell names', async () => {
  const line = `evengrid encode ${FLAGS} payload -o >(cat)`;
  const { code, bytes } = await new Folder({ payload }).shell(line);
  expect(code).toBe(0);
  expect(bytes.compare(pages)).toBe(0);
});

it('waits for a late reader of standard error, whose pipe does not block', async () => {
  const line = `evengrid encode ${FLAGS} payload -o /dev/stderr 2>&1 > /dev/null`;
  const { code, bytes } = await new Folder({ payload }).shell(`${line} | { sleep 0.5; cat; }`);
  expect(code).toBe(0);
  expect(bytes.compare(pages)).toBe(0);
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

it.each([
  [0o600, 0o600],
  [0o750, 0o640],
  [0o777, 0o644],
])('gives a file made from one of mode %d no wider a mode', async (inputMode, mode) => {
  const folder = new Folder({ secret: 'hi' });
  chmodSync(folder.path('secret'), inputMode);
  await folder.shell(`umask 022; evengrid encode ${FLAGS} -o out < secret`);
  expect(statSync(folder.path('out')).mode & 0o777).toBe(mode);
});

it.runIf(process.getuid?.() === 0)(
  "does not give another group the input group's access",
  async () => {
    const folder = new Folder({ secret: 'hi' });
    await folder.shell(
      `chmod 640 secret; chgrp 12345 secret; evengrid encode ${FLAGS} secret -o out`,
    );
    expect(statSync(folder.path('out')).mode & 0o777).toBe(0o600);
  },
);

const UNSHARE = 'unshare --map-root-user --pid --fork --kill-child';

describe.runIf(spawnSync('sh', ['-c', `${UNSHARE} true`]).status === 0)('as process 1', () => {
  it.each([
    [`encode ${FLAGS} -o out < fifo`, 'TERM', 143],
    [`verify ${FLAGS} fifo`, 'INT', 130],
  ])('%s exits on SIG%s with %i', async (line, signal, code) => {
    const folder = new Folder({ pages });
    // The pages are more than a pipe holds, so the command is at work once they are written.
    const result = await folder.shell(`set -m; mkfifo fifo
      ${UNSHARE} evengrid ${line} & parent=$!
      exec 3> fifo; cat pages >&3
      kill -${signal} $(cat /proc/$parent/task/$parent/children); wait $parent`);
    expect(result.code).toBe(code);
    expect(folder.list()).toEqual(['fifo', 'pages']);
  });
});
