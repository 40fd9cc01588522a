import { constants, fstatSync, openSync, read, type Stats, statSync } from 'node:fs';
import { Socket } from 'node:net';
import { isatty } from 'node:tty';
import { promisify } from 'node:util';
import { BAD_DATA, BAD_USAGE, explain, Failure } from './failures.js';
import { IS_FIRST_PROCESS } from './signals.js';

const STDIN = 0;
const CHUNK_BYTES = 256 << 10;

export interface Input {
  readonly stats: Stats;
  /** A chunk may be overwritten once the next is asked for. */
  readonly chunks: AsyncIterable<Uint8Array>;
}

/** Opens a file, or standard input for `-` and for no path. */
export function openInput(path: string | undefined): Input {
  if (path === undefined && isatty(STDIN)) {
    throw new Failure(BAD_USAGE, 'No input. Name a file, pipe one in, or give - to type it.');
  }
  const standard = path === undefined || path === '-';
  const action = `read ${standard ? 'standard input' : JSON.stringify(path)}`;
  try {
    if (IS_FIRST_PROCESS && !standard && statSync(path).isFIFO()) {
      // That process has to exit on a signal, which it could not do while an open or a read blocks.
      const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
      return {
        stats: fstatSync(fd),
        chunks: explained(new Socket({ fd, writable: false }), action),
      };
    }
    const descriptor = standard ? STDIN : openSync(path, 'r');
    const stats = fstatSync(descriptor);
    if (stats.isDirectory()) throw new Failure(BAD_USAGE, `Cannot ${action}: it is a folder.`);
    // `process.stdin` copes with non-blocking pipes, but takes a block device for an empty file.
    const stored = isStored(stats);
    const chunks = standard && !stored ? process.stdin : readChunks(descriptor, stored);
    return { stats, chunks: explained(chunks, action) };
  } catch (error) {
    throw explain(error, action, BAD_USAGE);
  }
}

/** Whether it is a file or a disk, whose reads never wait for another program. */
export function isStored(stats: Stats): boolean {
  return stats.isFile() || stats.isBlockDevice();
}

/**
 * Fills two buffers in turn. Only stored data is read ahead: a read that waits on an idle FIFO
 * would keep a failed command from ending.
 */
async function* readChunks(descriptor: number, readsAhead: boolean): AsyncGenerator<Uint8Array> {
  let [buffer, other] = [Buffer.allocUnsafeSlow(CHUNK_BYTES), Buffer.allocUnsafeSlow(CHUNK_BYTES)];
  const startRead = () => promisify(read)(descriptor, buffer, 0, CHUNK_BYTES, null);
  let ahead: ReturnType<typeof startRead> | undefined;
  for (;;) {
    const { bytesRead } = await (ahead ?? startRead());
    if (bytesRead === 0) return;
    const chunk = buffer.subarray(0, bytesRead);
    [buffer, other] = [other, buffer];
    ahead = readsAhead ? startRead() : undefined;
    // Its failure is thrown above, when its chunk is asked for.
    ahead?.catch(() => undefined);
    yield chunk;
  }
}

async function* explained(chunks: AsyncIterable<Uint8Array>, action: string) {
  try {
    yield* chunks;
  } catch (error) {
    throw explain(error, action, BAD_DATA);
  }
}
