/** One row, column or subarray outside the limits. Positions count from 0. */
export interface Violation {
  page: number;
  kind: 'row' | 'column' | 'subarray';
  /** The row, or a subarray's top row. */
  row?: number;
  /** The column, or a subarray's left column. */
  column?: number;
  /** Its weight, under limits on weight. */
  weight?: number;
  /** Its number of transitions, under `transitions`. */
  transitions?: number;
}

/** The stable name of an error, the same in the library and over HTTP. */
export type ErrorCode =
  'invalid-parameter' | 'invalid-body' | 'too-large' | 'no-scheme' | 'damaged-pages' | 'work-limit';

/**
 * What is wrong with a frame, sector or page. `erased`: all its pages are erased, as if never
 * written. `past-repair`: parity could not correct some page, or only some are erased. `mismatch`:
 * anything else, such as a checksum that disagrees.
 */
export const DAMAGE_KINDS = ['erased', 'past-repair', 'mismatch'] as const;
export type DamageKind = (typeof DAMAGE_KINDS)[number];

/** Facts that a program can act on, beside the message. */
export interface ErrorDetails {
  /** With `invalid-parameter`: the parameter at fault. */
  parameter?: string;
  /** With `damaged-pages`: what is wrong with the first unit that failed. */
  damage?: DamageKind;
  /** With `damaged-pages` and `work-limit`: the first page concerned, counting from 0. */
  firstPage?: number;
  /** The last page concerned, inclusive. */
  lastPage?: number;
  /** With `damaged-pages`: where those pages break the limits. */
  violations?: Violation[];
  /** With `damaged-pages`: the first 100 pages that are erased or past repair. */
  damagedPages?: number[];
  /** Under `framing=sectors`: the first sector concerned, by its number on the medium. */
  firstSector?: number;
  /** The last sector concerned, inclusive. */
  lastSector?: number;
  /** When bytes after a whole message are refused: the length of that message. */
  keepBytes?: number;
}

/** A refusal of the caller's parameters or data. The message names the cause and the cure. */
export class EvengridError extends Error implements ErrorDetails {
  override readonly name = 'EvengridError';
  declare readonly parameter?: string;
  declare readonly damage?: DamageKind;
  declare readonly firstPage?: number;
  declare readonly lastPage?: number;
  declare readonly violations?: Violation[];
  declare readonly damagedPages?: number[];
  declare readonly firstSector?: number;
  declare readonly lastSector?: number;
  declare readonly keepBytes?: number;

  constructor(
    readonly code: ErrorCode,
    message: string,
    details: ErrorDetails = {},
  ) {
    super(message);
    Object.assign(this, details);
  }
}

/** The details of an error, as plain data that can go to another thread. */
export function detailsOf(error: EvengridError): ErrorDetails {
  return Object.fromEntries(Object.entries(error).filter(([key]) => !/^(name|code)$/.test(key)));
}

/** Shows a user's text in a message: short, quoted, and with control characters escaped. */
export function quote(text: string): string {
  const shown = JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
  return shown.replace(/[\p{Cc}\p{Cf}\u2028\u2029]/gu, (character) => {
    return `\\u${(character.codePointAt(0) ?? 0).toString(16).padStart(4, '0')}`;
  });
}
