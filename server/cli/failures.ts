import { getSystemErrorMap } from 'node:util';
import { CommanderError } from 'commander';
import { EvengridError } from '../codec/index.js';

export const BAD_DATA = 1;
export const BAD_USAGE = 2;

/** A failure of the command itself, as opposed to one that the library reports. */
export class Failure extends Error {
  constructor(
    readonly exitCode: typeof BAD_DATA | typeof BAD_USAGE,
    message: string,
  ) {
    super(message);
  }
}

/** Stops the command when the reader of standard output, such as `head`, has seen enough. */
export class ReaderLeft extends Error {}

/** Writes one line about `error` to standard error, and returns the exit code. */
export function reportFailure(error: unknown): number {
  if (error instanceof ReaderLeft) return 0;
  // Commander has already printed its complaint.
  if (error instanceof CommanderError) return BAD_USAGE;
  const message = error instanceof Error ? error.message : String(error);
  const code = error instanceof EvengridError ? ` (${error.code})` : '';
  note(`${message}${code}`);
  if (error instanceof Failure) return error.exitCode;
  const misused =
    error instanceof EvengridError && ['invalid-parameter', 'no-scheme'].includes(error.code);
  return misused ? BAD_USAGE : BAD_DATA;
}

/** Tells the user something on standard error, which leaves standard output to the data. */
export function note(text: string): void {
  console.error(printable(`evengrid: ${text}`));
}

export function warn(text: string): void {
  note(`warning: ${text}`);
}

/** Escapes what a terminal would obey instead of showing, since file names may hold anything. */
export function printable(text: string): string {
  return text.replace(/(?!\n)[\p{Cc}\p{Bidi_Control}]/gu, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  });
}

export function hasCode(error: unknown, code: string): boolean {
  return (error as NodeJS.ErrnoException | undefined)?.code === code;
}

/** Turns a system error into a `Failure` such as `Cannot read "x": permission denied.` */
export function explain(error: unknown, action: string, exitCode: Failure['exitCode']): unknown {
  const [, cause] = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0) ?? [];
  return cause ? new Failure(exitCode, `Cannot ${action}: ${cause}.`) : error;
}
