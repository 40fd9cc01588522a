// Finds the pages in an input that is to be decoded, salvaged or repaired. The command, the service
// and the playground all go through here, so they agree. In order of precedence:
//
// 1. A form that a flag or a media type states is taken as stated.
// 2. Packed bytes that their checksum or parity accepts are pages, whatever they look like and
//    whatever they are called. `blocks` and `bits` have no checksum, so they skip this step.
// 3. A known extension states the form.
// 4. Under `blocks` and `bits` the input is packed bytes. Otherwise its content decides.
//
// Readings have no such look of their own, and go by the other steps alone.
// Step 2 costs a trial decoding, so it is taken only if the later steps would not choose bytes.

import { readPages, readPageStream } from './formats/convert.js';
import { INVERSION_ADVICE, inverted } from './formats/polarity.js';
import {
  type Content,
  GLANCE_BYTES,
  Lookahead,
  recognise,
  UnpackedCells,
} from './formats/recognise.js';
import {
  type FoundReadings,
  type ReadingStatement,
  readReadings,
  readReadingStream,
} from './formats/readings.js';
import { type PageFormat, requirePageFormat } from './formats/table.js';
import {
  formatOfContent,
  isUnframed,
  namedFormat,
  resemblance,
  type Statement,
} from './formats/verdict.js';
import { repairPages, repairsByDecoding } from './framing/repair.js';
import { openFraming } from './framing/table.js';
import { verifiedBytes } from './kernels/verify.js';
import type { ByteSource } from './model/bytes.js';
import { EvengridError } from './model/errors.js';

export interface Reading extends ReadingStatement {
  readonly action: 'decode' | 'salvage' | 'repair';
}

/** The same, where the input is bits. */
type BitReading = Reading & Statement;

export interface FoundPages<Pages> {
  /** Packed bits or, with `readings`, a float32 for each cell. */
  readonly pages: Pages;
  /** The input's form, or for a grey image that of a black and white one. */
  readonly format: PageFormat;
  /** Returns an error from coding these pages, with what the input's look adds to its cause. */
  explain(error: unknown): unknown;
}

/** The pages in `input`. If it is packed bytes, they are `input` itself. */
export function findPages(input: Uint8Array, asked: Reading): FoundPages<Uint8Array> {
  if (asked.parameters.readings) return foundReadings(readReadings(input, asked));
  const reading = { ...asked, format: requirePageFormat(asked.format) };
  const content = contentOf(input, reading);
  const arePages = needsTrial(content, reading) && accepts(input, reading);
  const format = arePages ? 'bytes' : formatOf(content, input, reading);
  const { shape } = reading.parameters.constraint;
  const pages = format === 'bytes' ? input : readPages(format, input, shape);
  const explain = explainer(format, arePages ? 'unknown' : content, pages, reading);
  return { pages, format, explain };
}

/** `findPages` for a stream, in bounded memory. */
export async function findPageStream(
  source: ByteSource,
  asked: Reading,
): Promise<FoundPages<ByteSource>> {
  if (asked.parameters.readings) return foundReadings(await readReadingStream(source, asked));
  const reading = { ...asked, format: requirePageFormat(asked.format) };
  const input = new Lookahead(source);
  try {
    const head = reading.format ? new Uint8Array(0) : await input.head();
    const content = contentOf(head, reading);
    const arePages =
      needsTrial(content, reading) && accepts(await input.peek(trialBytes(reading)), reading);
    const format = arePages ? 'bytes' : formatOf(content, head, reading);
    const { shape } = reading.parameters.constraint;
    const pages = new Lookahead(format === 'bytes' ? input : readPageStream(format, input, shape));
    const start = format === 'pbm' ? await pages.peek(trialBytes(reading)) : head;
    const explain = explainer(format, arePages ? 'unknown' : content, start, reading);
    return { pages, format, explain };
  } catch (error) {
    await input.close();
    throw error;
  }
}

function foundReadings<Pages>({ values, format }: FoundReadings<Pages>): FoundPages<Pages> {
  return { pages: values, format: format === 'pgm' ? 'pbm' : format, explain: (error) => error };
}

function contentOf(head: Uint8Array, { format }: Reading): Content {
  return format ? 'unknown' : recognise(head);
}

function needsTrial(content: Content, { parameters, format, name }: Reading): boolean {
  if (format || isUnframed(parameters)) return false;
  return namedFormat(name, content) !== undefined || !['unknown', 'prose'].includes(content);
}

function formatOf(content: Content, head: Uint8Array, reading: BitReading): PageFormat {
  const stated = reading.format ?? namedFormat(reading.name, content);
  return stated ?? (isUnframed(reading.parameters) ? 'bytes' : formatOfContent(content, head));
}

/** How many bytes `accepts` judges: the first frame or sector, or for a repair some pages. */
function trialBytes({ parameters, action }: Reading): number {
  if (action !== 'repair' || repairsByDecoding(parameters))
    return openFraming(parameters).firstUnitBytes();
  return verifiedBytes(parameters.constraint.shape);
}

/** Whether a checksum or the parity finds the start of `bytes` to be pages. */
function accepts(bytes: Uint8Array, reading: Reading): boolean {
  const { parameters, action } = reading;
  if (action !== 'repair' || repairsByDecoding(parameters))
    return openFraming(parameters).startsWithUnit?.(bytes) ?? false;
  try {
    repairPages(parameters, bytes.subarray(0, trialBytes(reading)));
    return true;
  } catch (error) {
    if (error instanceof EvengridError) return false;
    throw error;
  }
}

/** `start` is the start of the pages, which were read in `format`. */
function explainer(format: PageFormat, content: Content, start: Uint8Array, reading: Reading) {
  const { shape } = reading.parameters.constraint;
  function hint(): string | undefined {
    if (format === 'pbm' && !isUnframed(reading.parameters)) {
      const inverse = inverted(start.subarray(0, trialBytes(reading)), shape);
      const helps = !accepts(start, reading) && accepts(inverse, reading);
      return helps ? `The inverted image can be read. ${INVERSION_ADVICE}` : undefined;
    }
    if (format !== 'bytes' || reading.format) return undefined;
    const cells = new UnpackedCells(shape);
    cells.add(start.subarray(0, GLANCE_BYTES));
    return resemblance(content) ?? cells.describe(false);
  }
  return (error: unknown) => {
    const isAboutInput =
      error instanceof EvengridError && ['damaged-pages', 'invalid-body'].includes(error.code);
    const addition = isAboutInput && hint();
    if (addition) error.message += ` ${addition}`;
    return error;
  };
}
