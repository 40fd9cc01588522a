// The command refills the buffers that it reads into, and frees those that it has written. Neither
// may show in its output, however long the input is and however slow the reader.

import { expect, it } from 'vitest';
import { createCodec } from '../../server/codec/index.js';
import { randomBytes } from '../support/payloads.js';
import { Folder } from './command.js';

const FLAGS = '-n 256 --epsilon 0.1 --correct 2';
const payload = randomBytes(3 << 20);
const pages = (await createCodec({ n: 256, epsilon: '0.1', correct: 2 })).encode(payload);
const files = { payload, pages };

it.each([
  ['encode --threads 1', 'payload', 'pages'],
  ['encode --threads 2', 'payload', 'pages'],
  ['decode --threads 2', 'pages', 'payload'],
  ['repair', 'pages', 'pages'],
  ['salvage', 'pages', 'payload'],
] as const)('%s keeps what a late reader has yet to take', async (command, input, output) => {
  const result = await new Folder(files).shell(`
    mkfifo slow
    evengrid ${command} ${FLAGS} ${input} -o slow >/dev/null &
    { sleep 0.3; cat; } < slow
    wait $!`);
  expect(result.code, result.stderr).toBe(0);
  expect(result.bytes.compare(files[output])).toBe(0);
});

it.each(['pbm', 'npy'])('reads a long %s file, and a FIFO that carries it', async (form) => {
  const result = await new Folder(files).shell(`
    evengrid encode ${FLAGS} payload -o long.${form}
    evengrid decode ${FLAGS} long.${form}
    evengrid decode ${FLAGS} <(cat long.${form})`);
  expect(result.code, result.stderr).toBe(0);
  expect(result.bytes.compare(Buffer.concat([payload, payload]))).toBe(0);
});
