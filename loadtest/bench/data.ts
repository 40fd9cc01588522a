import { readFileSync } from 'node:fs';

/**
 * `length` bytes of real files, in equal parts and repeated as needed. By default they are text
 * and machine code that every checkout has: this project's lock file and the Node executable.
 */
export function realBytes(length: number, paths: string[]): Uint8Array {
  const defaults = [new URL('../../package-lock.json', import.meta.url), process.execPath];
  const sources = paths.length ? paths : defaults;
  const part = Math.ceil(length / sources.length);
  const parts = sources.map((path) => Buffer.alloc(part, readFileSync(path)));
  return new Uint8Array(Buffer.concat(parts, length));
}
