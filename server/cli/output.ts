import {
  constants,
  fstatSync,
  lstatSync,
  openSync,
  realpathSync,
  type Stats,
  statSync,
  write,
  writeFileSync,
} from 'node:fs';
import { basename, dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isatty } from 'node:tty';
import { promisify } from 'node:util';
import { freeBuffer } from '../allocator.js';
import type { ByteSource } from '../codec/index.js';
import { BAD_DATA, BAD_USAGE, explain, Failure, hasCode, ReaderLeft } from './failures.js';
import { isStored } from './input.js';
import { followLinks, isDescriptor, Replacement } from './replacement.js';

const STDOUT = 1;
/** Writing less than this to a file takes less time than handing it to another thread. */
const SHORT_CHUNK_BYTES = 128 << 10;

interface Output {
  descriptor: number;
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
    await pour(path === undefined && isatty(STDOUT) ? textOnly(chunks) : chunks, output.descriptor);
    await output.replacement?.commit();
  } catch (error) {
    if (output.descriptor === STDOUT && hasCode(error, 'EPIPE')) throw new ReaderLeft();
    throw explain(error, action, BAD_DATA);
  } finally {
    output.replacement?.discard();
  }
}

/** Prints a result that is already complete, so a reader that leaves changes nothing. */
export async function print(text: string): Promise<void> {
  await writeOutput([new TextEncoder().encode(`${text}\n`)]).catch((error: unknown) => {
    if (!(error instanceof ReaderLeft)) throw error;
  });
}

function openOutput(path: string | undefined, input: Stats | undefined, action: string): Output {
  const refuse = (cause: string) => new Failure(BAD_USAGE, `Cannot ${action}: ${cause}.`);
  const standard = fstatSync(STDOUT);
  const stats = path === undefined ? standard : statSync(path, { throwIfNoEntry: false });
  const storesData = stats !== undefined && isStored(stats);
  if (storesData && isSameFile(stats, input)) throw refuse('it is the input. Choose another file');
  if (path === '') throw refuse('the name is empty');
  if (stats?.isDirectory() || path?.endsWith('/')) throw refuse('it is a folder. Name a file');

  // A file that is already open may be one that is appended to, so it must not be replaced.
  if (path === undefined || isSameFile(stats, standard)) return { descriptor: STDOUT };
  const target = followLinks(path);
  if (isDescriptor(target)) {
    const isOurs = dirname(target) === realpathSync.native('/dev/fd');
    if (!isOurs) return { descriptor: openSync(target, 'a') };
    const descriptor = Number(basename(target));
    if (stats && !belongsToNode(descriptor, stats)) return { descriptor };
    throw refuse(`the command was not given descriptor ${descriptor}`);
  }
  if (stats && !stats.isFile()) return { descriptor: openSync(path, 'w') };
  const replacement = new Replacement(target, stats, input);
  return { descriptor: replacement.descriptor, replacement };
}

/** Node opens descriptors of its own from 3 up: some of no file type, and both ends of pipes. */
function belongsToNode(descriptor: number, stats: Stats): boolean {
  if (!stats.isFIFO()) return (stats.mode & constants.S_IFMT) === 0;
  return [descriptor, descriptor - 1].some((end) => {
    const link = lstatSync(`/dev/fd/${end}`, { throwIfNoEntry: false });
    const isReadEnd = link !== undefined && (link.mode & constants.S_IWUSR) === 0;
    return isReadEnd && isSameFile(fstatSync(end), stats);
  });
}

function isSameFile(a: Stats | undefined, b: Stats | undefined): boolean {
  return a !== undefined && a.dev === b?.dev && a.ino === b.ino;
}

/**
 * Writes each chunk while the next is made, and none after a write has failed. If the source
 * fails, all that came before is written first.
 */
async function pour(chunks: ByteSource, descriptor: number): Promise<void> {
  const writeChunk = writerTo(descriptor);
  let written: Promise<void> | undefined;
  try {
    for await (const chunk of chunks) {
      await written;
      written = writeChunk(chunk).then(() => freeBuffer(chunk.buffer as ArrayBuffer));
      // Its failure is thrown where it is awaited.
      written.catch(() => undefined);
    }
  } finally {
    await written;
  }
}

/** Never ends the output: that would shut a socket for every program that writes there next. */
function writerTo(descriptor: number): (chunk: Uint8Array) => Promise<void> {
  const stats = fstatSync(descriptor);
  // `process.stdout` is the quickest way into a pipe, but it can drop what it gets for a disk.
  if (descriptor === STDOUT && (stats.isFIFO() || stats.isSocket() || isatty(STDOUT))) {
    // The callback of the write gets the error too.
    const stream = process.stdout.on('error', () => undefined);
    return promisify<Uint8Array>(stream.write.bind(stream));
  }
  return async (chunk) => {
    if (stats.isFile() && chunk.length < SHORT_CHUNK_BYTES) return writeFileSync(descriptor, chunk);
    for (let done = 0; done < chunk.length;) {
      try {
        done += (await promisify(write)(descriptor, chunk, done)).bytesWritten;
      } catch (error) {
        if (!hasCode(error, 'EAGAIN')) throw error;
        // A pipe that does not block is full.
        await sleep(1);
      }
    }
  };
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
