import { expect, it } from 'vitest';
import { Folder } from './command.js';
import { type Case, expectFault, expectFullDevice } from './failed-writes.js';

it.each<Case>([
  ['encode --threads 1', 'a size limit on a named file', 'middle'],
  ['encode --threads 2', 'a size limit on standard output', 'middle'],
  ['decode --threads 2', 'a size limit on a named file', 'last'],
  ['repair', 'a size limit on standard output', 'first'],
  ['decode --threads 1', 'a closed pipe named /dev/stdout', 'middle'],
  ['salvage', 'a closed pipe', 'middle'],
])('%s meets %s at its %s chunk', expectFault);

it.each([
  ['encode --threads 1', '>'],
  ['decode --threads 2', '-o'],
] as const)('%s %s /dev/full fails', expectFullDevice);

it.each(['plan -n 8 -p 1/2', 'verify -n 8 -p 1/2 /dev/null', 'encode --help'])(
  '%s notices an output that takes only its first bytes',
  async (line) => {
    const folder = new Folder({ out: new Uint8Array(1020) });
    expect(await folder.shell(`ulimit -f 1; evengrid ${line} >> out`)).toMatchObject({
      code: 1,
      stderr: 'evengrid: Cannot write standard output: file too large.\n',
    });
  },
);

it('keeps the verdict of verify when its reader has left', async () => {
  const folder = new Folder({ in: new Uint8Array(8).fill(255) });
  const result = await folder.shell('evengrid verify -n 8 -p 1/2 in | true');
  expect(result).toMatchObject({ code: 1, stderr: '' });
});

it('fails if it is left with nothing to wait for before its end', async () => {
  const folder = new Folder({
    in: 'some bytes',
    out: 'precious',
    'stall.cjs': "require('node:fs').fsync = () => {};",
  });
  const line = "NODE_OPTIONS='-r ./stall.cjs' evengrid encode -n 64 -p 1/2 in -o out";
  const stderr = expect.stringContaining('stopped before its end');
  expect(await folder.shell(line)).toMatchObject({ code: 1, stderr });
  expect(folder.list()).toEqual(['in', 'out', 'stall.cjs']);
  expect(String(folder.read('out'))).toBe('precious');
});
