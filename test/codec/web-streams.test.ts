// Safari's `ReadableStream` has `getReader`, and no async iterator.
import { expect, test } from 'vitest';
import * as library from '../../server/codec/index.js';
import { collect } from '../fuzz/outcomes.js';
import { randomBytes } from '../support/payloads.js';
import { chunksOf } from './samples.js';

function safariStream(bytes: Uint8Array, cancel?: () => void): library.ByteSource & ReadableStream {
  const chunks = chunksOf(bytes, 5000);
  const stream = new ReadableStream({
    pull(controller) {
      const { done, value } = chunks.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel,
  });
  return {
    getReader: () => stream.getReader(),
    get locked() {
      return stream.locked;
    },
  } as never;
}

const options = { n: 64, p: '1/4', correct: 2 };
const codec = await library.createCodec(options);
const payload = randomBytes(60_000);
const pages = codec.encode(payload);
const text = await library.writePages('text', pages, 64);
const npy = await library.writePages('npy', pages, 64);

test.each<
  [string, (source: library.ByteSource) => AsyncIterable<Uint8Array>, Uint8Array, Uint8Array]
>([
  ['encodeStream', codec.encodeStream, payload, pages],
  ['decodeStream', codec.decodeStream, pages, payload],
  ['salvageStream', codec.salvageStream, pages, payload],
  ['repairStream', codec.repairStream, pages, pages],
  ['readPageStream of text', (source) => library.readPageStream('text', source, 64), text, pages],
  [
    'readPageStream of bytes',
    (source) => library.readPageStream('bytes', source, 64),
    pages,
    pages,
  ],
  ['writePageStream of text', (source) => library.writePageStream('text', source, 64), pages, text],
  ['writePageStream of npy', (source) => library.writePageStream('npy', source, 64), pages, npy],
])('%s reads it', async (_, code, input, output) => {
  expect((await collect(code(safariStream(input)))).equals(output)).toBe(true);
});

test('a failure cancels it, and releases its lock', async () => {
  let isCancelled = false;
  const stream = safariStream(randomBytes(4 << 20), () => (isCancelled = true));
  await expect(collect(codec.decodeStream(stream))).rejects.toMatchObject({
    code: 'damaged-pages',
  });
  expect([isCancelled, stream.locked]).toEqual([true, false]);
});
