// The one table of the forms in which pages are stored and sent. The library, the command, the
// service and the playground all take their formats, media types and extensions from here.

import { badInput, type Converter, READINGS_ADVICE } from './format.js';
import { npy } from './npy.js';
import { pbm } from './pbm.js';
import { textWith } from './text.js';

export const PAGE_FORMATS = ['bytes', 'text', 'pbm', 'csv', 'tsv', 'npy'] as const;
export type PageFormat = (typeof PAGE_FORMATS)[number];

interface Format {
  readonly mediaType: string;
  /** The end of a file name that states this format. Packed bytes may have any other name. */
  readonly extension?: string;
  /** Packed bytes need none. */
  readonly converter?: Converter;
}

export const FORMATS: Readonly<Record<PageFormat, Format>> = {
  bytes: { mediaType: 'application/octet-stream' },
  text: { mediaType: 'text/plain', extension: '.txt', converter: textWith('') },
  pbm: { mediaType: 'image/x-portable-bitmap', extension: '.pbm', converter: pbm },
  csv: { mediaType: 'text/csv', extension: '.csv', converter: textWith(',') },
  tsv: { mediaType: 'text/tab-separated-values', extension: '.tsv', converter: textWith('\t') },
  npy: { mediaType: 'application/x-npy', extension: '.npy', converter: npy },
};

/** The format that a media type states, if any. The type is in lower case, with no parameters. */
export function formatOfMediaType(mediaType: string): PageFormat | undefined {
  return PAGE_FORMATS.find((format) => FORMATS[format].mediaType === mediaType);
}

/** Grey images hold readings, so pages of bits are never read from them or written to them. */
export const PGM = { mediaType: 'image/x-portable-graymap', extension: '.pgm' } as const;
export const READING_FORMATS = [...PAGE_FORMATS, 'pgm'] as const;
export type ReadingFormat = (typeof READING_FORMATS)[number];

export function readingFormatOfMediaType(mediaType: string): ReadingFormat | undefined {
  return mediaType === PGM.mediaType ? 'pgm' : formatOfMediaType(mediaType);
}

/** A stated format, where bits are expected. */
export function requirePageFormat(format: ReadingFormat | undefined): PageFormat | undefined {
  if (format !== 'pgm') return format;
  throw badInput(`PGM holds grey levels, and not bits. ${READINGS_ADVICE}`);
}

/** The format that a file name's extension states, if any. */
export function formatOfName(name = ''): PageFormat | undefined {
  const ending = extensionOf(name);
  return PAGE_FORMATS.find((format) => FORMATS[format].extension === ending);
}

/** In lower case, with its dot. A name that only starts with a dot has none. */
export function extensionOf(name: string): string {
  return /[^/\\](\.\w+)$/.exec(name)?.[1]?.toLowerCase() ?? '';
}
