// Every way for a write to fail, in every command. `npm test` runs a part of these cases, and
// `npm run check:stream` runs them all.

import { expect } from 'vitest';
import { createCodec } from '../../server/codec/index.js';
import { randomBytes } from '../support/payloads.js';
import { Folder } from './command.js';

const FLAGS = '-n 64 -p 1/2 --correct 1';
/** Many chunks, and enough for a second thread to start at once. */
const payload = randomBytes(9 << 20);
const pages = (await createCodec({ n: 64, p: '1/2', correct: 1 })).encode(payload);

/** Each command that streams, with its input and its right output. */
export const COMMANDS = {
  'encode --threads 1': [payload, pages],
  'encode --threads 2': [payload, pages],
  'decode --threads 1': [pages, payload],
  'decode --threads 2': [pages, payload],
  repair: [pages, pages],
  salvage: [pages, payload],
} as const;

/** How many bytes of the output get through. `ulimit` counts whole KiB. */
export const PLACES = {
  first: () => 0,
  middle: () => 3000 << 10,
  last: (length: number) => (length - 1) & -1024,
};

/** Runs `line` so that only `kept` bytes can be written, and judges what follows. */
type Fault = (folder: Folder, line: string, kept: Uint8Array) => Promise<void>;

const failure = (target: string, cause: string) => ({
  code: 1,
  stderr: `evengrid: Cannot write ${target}: ${cause}.\n`,
});

export const FAULTS = {
  async 'a size limit on standard output'(folder, line, kept) {
    const result = await folder.shell(`ulimit -f ${kept.length >> 10}; ${line} > out`);
    expect(result).toMatchObject(failure('standard output', 'file too large'));
    expect(folder.read('out').compare(kept)).toBe(0);
  },

  async 'a size limit on a named file'(folder, line, kept) {
    const result = await folder.shell(`ulimit -f ${kept.length >> 10}; ${line} -o out`);
    expect(result).toMatchObject(failure('"out"', 'file too large'));
    expect(folder.list()).toEqual(['in', 'out']);
    expect(String(folder.read('out'))).toBe('precious');
  },

  async 'a full disk'(folder, line, kept) {
    // The disk is a tmpfs that only this command sees. A size of 0 would mean no limit.
    const mount = `mount -t tmpfs -o size=${(kept.length & -4096) + 4096} none disk`;
    const script = `${mount}; echo precious > disk/out; ${line} -o disk/out`;
    const result = await folder.shell(`mkdir disk
      unshare --map-root-user --mount sh -ec 'trap "cat disk/out; ls -A disk" EXIT; ${script}'`);
    expect(result).toMatchObject(failure('"disk/out"', 'no space left on device'));
    expect(result.stdout).toBe('precious\nout\n');
  },

  'a closed pipe': (folder, line, kept) => expectQuietEnd(folder, line, kept),

  'a closed pipe named /dev/stdout': (folder, line, kept) =>
    expectQuietEnd(folder, `${line} -o /dev/stdout`, kept),
} satisfies Record<string, Fault>;

async function expectQuietEnd(folder: Folder, line: string, kept: Uint8Array): Promise<void> {
  // The reader leaves more than a pipe holds, or the last write could succeed.
  const read = kept.subarray(0, Math.max(0, kept.length - (65 << 10)));
  const result = await folder.shell(`${line} | head -c ${read.length}`);
  expect(result).toMatchObject({ code: 0, stderr: '' });
  expect(result.bytes.compare(read)).toBe(0);
}

export type Command = keyof typeof COMMANDS;
export type Case = [Command, keyof typeof FAULTS, keyof typeof PLACES];

export function expectFault(...[command, fault, place]: Case): Promise<void> {
  const [input, output] = COMMANDS[command];
  const kept = output.subarray(0, PLACES[place](output.length));
  const folder = new Folder({ in: input, out: 'precious' });
  return FAULTS[fault](folder, `evengrid ${command} ${FLAGS} in`, kept);
}

export async function expectFullDevice(command: Command, redirection: '>' | '-o'): Promise<void> {
  const folder = new Folder({ in: COMMANDS[command][0] });
  const result = await folder.shell(`evengrid ${command} ${FLAGS} in ${redirection} /dev/full`);
  const target = redirection === '>' ? 'standard output' : '"/dev/full"';
  expect(result).toMatchObject(failure(target, 'no space left on device'));
}
