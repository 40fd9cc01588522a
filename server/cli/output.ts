import { createWriteStream, fstatSync, openSync, type Stats, statSync } from 'node:fs';
import type { Writable } from 'node:stream';
import { isatty } from 'node:tty';
import { freeBuffer } from '../allocator.js';
import type { ByteSource } from '../codec/index.js';
import { BAD_DATA, BAD_USAGE, explain, Failure, hasCode } from './failures.js';
import { isStored } from './input.js';
import { Replacement } from './replacement.js';

const STDOUT = 1;
const BUFFER_BYTES = 1 << 20;

interface Output {
  stream: Writable;
  replacement?: Replacement;
}

/**
 * Writes to `path`, or to standard output. A regular file is replaced whole or not at all. Each
 * chunk is freed once it is written, so nothing else may use its buffer.
 */
export async function writeOutput(chunks: ByteSource, path?: string, input?: Stats) {
  const file = path === '-' ? undefined : path;
  const action = `write ${file === undefined ? 'standard output' : JSON.stringify(file)}`;
  let output: Output;
  try {
    output = openOutput(file, input, action);
  } catch (error) {
    throw explain(error, action, BAD_USAGE);
  }
  try {
    await pour(path === undefined && isatty(STDOUT) ? textOnly(chunks) : chunks, output.stream);
    await output.replacement?.commit();
  } catch (error) {
    // A reader such as `head` has seen enough.
    if (file === undefined && hasCode(error, 'EPIPE')) return;
    throw explain(error, action, BAD_DATA);
  } finally {
    output.replacement?.discard();
  }
}

export function print(text: string): Promise<void> {
  return writeOutput([new TextEncoder().encode(`${text}\n`)]);
}

function openOutput(path: string | undefined, input: Stats | undefined, action: string): Output {
  const refuse = (cause: string) => new Failure(BAD_USAGE, `Cannot ${action}: ${cause}.`);
  const standard = fstatSync(STDOUT);
  const stats = path === undefined ? standard : statSync(path, { throwIfNoEntry: false });
  const storesData = stats !== undefined && isStored(stats);
  if (storesData && isSameFile(stats, input)) throw refuse('it is the input. Choose another file');
  if (path === '') throw refuse('the name is empty');
  if (stats?.isDirectory() || path?.endsWith('/')) throw refuse('it is a folder. Name a file');

  // As with /dev/stdout, whose redirection may be one that appends.
  if (path === undefined || isSameFile(stats, standard)) {
    // `process.stdout` copes with non-blocking pipes, but drops what it gets for a block device.
    const mayBlock = standard.isFIFO() || standard.isSocket() || isatty(STDOUT);
    return { stream: mayBlock ? process.stdout : streamTo(STDOUT) };
  }
  if (stats && !stats.isFile()) return { stream: streamTo(openSync(path, 'w')) };
  const replacement = new Replacement(path, stats, input);
  return { stream: streamTo(replacement.descriptor), replacement };
}

function isSameFile(a: Stats | undefined, b: Stats | undefined): boolean {
  return a !== undefined && a.dev === b?.dev && a.ino === b.ino;
}

function streamTo(fd: number): Writable {
  return createWriteStream('', { fd, autoClose: false, highWaterMark: BUFFER_BYTES });
}

/**
 * Writes out all that comes before a failure of the source. It leaves `stream` open: ending a
 * standard output that is a socket would shut it for every program that writes there next.
 */
async function pour(chunks: ByteSource, stream: Writable): Promise<void> {
  const failures: unknown[] = [];
  let written: Promise<void> | undefined;
  // The callback of each write gets the error too.
  stream.on('error', () => undefined);
  try {
    for await (const chunk of chunks) {
      written = new Promise((resolve) => {
        stream.write(chunk, (error) => {
          if (error) failures.push(error);
          freeBuffer(chunk.buffer as ArrayBuffer);
          resolve();
        });
      });
      if (stream.writableNeedDrain || stream.errored) await written;
      if (failures.length) break;
    }
  } catch (error) {
    await written;
    failures.push(error);
  }
  await written;
  if (failures.length) throw failures[0];
}

async function* textOnly(chunks: ByteSource): AsyncGenerator<Uint8Array> {
  const decoder = new TextDecoder();
  for await (const chunk of chunks) {
    if (/(?![\t\n\f\r])[\p{Cc}\uFFFD]/u.test(decoder.decode(chunk, { stream: true }))) {
      throw new Failure(
        BAD_USAGE,
        'The output is binary, and would garble the terminal. Use -o FILE or a pipe, ' +
          '--format text to see encoded pages, or -o - to print it anyway.',
      );
    }
    yield chunk;
  }
}
