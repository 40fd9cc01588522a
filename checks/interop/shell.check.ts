import { describe, expect, it } from 'vitest';
import { Folder } from '../../test/cli/command.js';
import { randomBytes } from '../../test/support/payloads.js';

const ENCODE = 'evengrid encode --n 64 --p 1/2';
const DECODE = 'evengrid decode --n 64 --p 1/2';
const shell = (script: string) => new Folder({ data: randomBytes(1 << 20) }).shell(script);

it.each([
  [
    'a FIFO as output',
    `mkfifo p; ${ENCODE} data -o p & ${DECODE} p | cmp - data; wait $!; test -p p`,
  ],
  ['process substitution', `${DECODE} <(${ENCODE} < data) | cmp - data`],
  ['a device as output', `${ENCODE} data -o /dev/null; test -c /dev/null`],
  [
    '/dev/stdout that appends',
    `echo 1 > a; ${ENCODE} data -o /dev/stdout >> a; tail -c +3 a | ${DECODE} | cmp - data`,
  ],
  ['a reader that leaves', `${ENCODE} data | head -c 1 > /dev/null; evengrid --help | true`],
  ['a slow reader', `${ENCODE} data | (sleep 1; ${DECODE}) | cmp - data`],
])('works with %s', async (_name, script) => {
  expect(await shell(script)).toMatchObject({ code: 0, stderr: '' });
});

it.each([
  ['appending to its input', `${ENCODE} data >> data`, 2, 'it is the input'],
  ['a folder on standard input', `${ENCODE} < .`, 2, 'it is a folder'],
  ['a full device', `${ENCODE} data -o /dev/full`, 1, 'no space left'],
  ['a full standard output', 'evengrid plan --n 64 --p 1/2 > /dev/full', 1, 'no space left'],
  [
    'bad pages in an idle FIFO',
    `mkfifo p; exec 3<> p; cat data >&3 2> /dev/null & trap "kill $! || true" EXIT; timeout 20 ${DECODE} p`,
    1,
    'damaged',
  ],
])('reports %s', async (_name, script, code, words) => {
  expect(await shell(script)).toMatchObject({ code, stderr: expect.stringContaining(words) });
});

it('keeps the old file when the new one outgrows its quota', async () => {
  const folder = new Folder({ data: randomBytes(1 << 20), old: 'precious' });
  const stderr = expect.stringContaining('Cannot write "old": file too large');
  expect(await folder.shell(`ulimit -f 100; ${ENCODE} data -o old`)).toMatchObject({
    code: 1,
    stderr,
  });
  expect(folder.list()).toEqual(['data', 'old']);
  expect(String(folder.read('old'))).toBe('precious');
});

describe('on a terminal', () => {
  const onTerminal = (line: string) => shell(`TERM=xterm script -qec '${line}' /dev/null`);

  it.each([
    ['refuses binary output', `${ENCODE} data`, 2, 'would garble the terminal'],
    ['does not wait for typing', ENCODE, 2, 'No input'],
    ['shows pages as text', `echo hi | ${ENCODE} --format text`, 0, '01'],
    ['shows a payload of text', `echo größe | ${ENCODE} | ${DECODE}`, 0, 'größe'],
  ])('%s', async (_name, line, code, words) => {
    expect(await onTerminal(line)).toMatchObject({ code, stdout: expect.stringContaining(words) });
  });

  it('shows progress for long work only, and clears it', async () => {
    const slowly = `(cat data; sleep 2; cat data) | ${ENCODE} -o pages`;
    const { stdout } = await onTerminal(slowly);
    expect(stdout).toMatch(/Encoding \d\.\d MiB, .* MiB\/s/);
    expect(stdout.endsWith('\r\x1b[K')).toBe(true);
    expect(await onTerminal(`echo hi | ${ENCODE} -o pages`)).toMatchObject({ code: 0, stdout: '' });
    expect(await shell(slowly)).toMatchObject({ code: 0, stderr: '' });
  });
});
