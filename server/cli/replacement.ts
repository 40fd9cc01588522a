import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { promisify } from 'node:util';
import { hasCode } from './failures.js';
import { onInterrupt } from './signals.js';

/** A hidden file beside the target, which takes the target's place only once it is complete. */
export class Replacement {
  readonly descriptor: number;
  readonly #target: string;
  readonly #draft: string;
  readonly #stopWatching: () => void;

  /** `target` is a path that `followLinks` gave. */
  constructor(target: string, existing: fs.Stats | undefined, input: fs.Stats | undefined) {
    this.#target = target;
    // Renaming asks only the folder for permission, and would overwrite a read-only file.
    if (existing) fs.accessSync(target, fs.constants.W_OK);
    this.#draft = join(dirname(target), `.evengrid-${randomBytes(6).toString('hex')}.tmp`);
    this.#stopWatching = onInterrupt(this.discard);
    process.on('exit', this.discard);
    this.descriptor = existing ? fs.openSync(this.#draft, 'wx', 0o600) : create(this.#draft, input);
    if (existing) inheritAccess(this.descriptor, existing);
  }

  async commit(): Promise<void> {
    await promisify(fs.fsync)(this.descriptor);
    fs.closeSync(this.descriptor);
    fs.renameSync(this.#draft, this.#target);
  }

  /** Removes the draft, unless it has been committed. */
  readonly discard = (): void => {
    fs.rmSync(this.#draft, { force: true });
    this.#stopWatching();
    process.off('exit', this.discard);
  };
}

/** Creates a file that gives its group and others no more than a regular input file does. */
function create(path: string, input: fs.Stats | undefined): number {
  if (!input?.isFile()) return fs.openSync(path, 'wx', 0o666);
  const descriptor = fs.openSync(path, 'wx', 0o600 | (input.mode & 0o066));
  if (fs.fstatSync(descriptor).gid === input.gid) return descriptor;
  // With another group, anyone may be in either class, so both get only what both had. The file
  // is made anew, since it could already have been opened.
  fs.closeSync(descriptor);
  fs.rmSync(path);
  const shared = input.mode & (input.mode >> 3) & 0o006;
  return fs.openSync(path, 'wx', 0o600 | (shared << 3) | shared);
}

/** Where a chain of symbolic links ends: at a descriptor, or where a file is or will be. */
export function followLinks(path: string): string {
  const real = join(fs.realpathSync.native(dirname(path)), basename(path));
  const isLink = fs.lstatSync(real, { throwIfNoEntry: false })?.isSymbolicLink();
  if (!isLink || isDescriptor(real)) return real;
  const link = fs.readlinkSync(real);
  // Not `resolve`, which would cancel a ".." against a folder that is itself a link.
  return followLinks(isAbsolute(link) ? link : `${dirname(real)}/${link}`);
}

/** Whether the path names a descriptor of some process, as /dev/fd/3 and /proc/80/fd/3 do. */
export function isDescriptor(realPath: string): boolean {
  return /^\/(dev|proc\/.+)\/fd\/\d+$/.test(realPath);
}

function inheritAccess(descriptor: number, { uid, gid, mode }: fs.Stats): void {
  // Only root may give a file away, and some file systems keep neither owners nor modes.
  const attempt = (change: () => void) => {
    try {
      change();
    } catch (error) {
      if (!['EPERM', 'EINVAL', 'ENOTSUP'].some((code) => hasCode(error, code))) throw error;
    }
  };
  attempt(() => fs.fchownSync(descriptor, -1, gid));
  attempt(() => fs.fchownSync(descriptor, uid, -1));
  attempt(() => fs.fchmodSync(descriptor, mode & 0o777));
}
