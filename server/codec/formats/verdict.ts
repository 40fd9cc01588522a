// Verifies an input in any form. No checksum can tell what it is, so where no form is stated, its
// content decides. Whatever may make the verdict misleading is added to it as a warning.

import {
  addToVerdict,
  emptyVerdict,
  type Verdict,
  NO_PAGES,
  verifiedBytes,
} from '../kernels/verify.js';
import { type ByteSource, PieceReader, requireBytes } from '../model/bytes.js';
import { traitsOf } from '../model/framings.js';
import type { Parameters } from '../model/parameters.js';
import { bytesPerPage, countPages } from '../model/shape.js';
import { readPages, readPageStream } from './convert.js';
import { foreignFileError } from './foreign.js';
import { badInput } from './format.js';
import { INVERSION_ADVICE, inverted } from './polarity.js';
import { type Content, Lookahead, recognise, STATE_BYTES, UnpackedCells } from './recognise.js';
import { formatOfName, type PageFormat } from './table.js';

/** What is known about an input before it is looked at. */
export interface Statement {
  readonly parameters: Parameters;
  /** The form that a flag or a media type states. */
  readonly format?: PageFormat | undefined;
  /** The file's name, whose extension may state a form. */
  readonly name?: string | undefined;
}

interface VerifiedStatement extends Statement {
  /** Whether `format` is only the library's default, so that other content deserves a warning. */
  readonly assumed?: boolean;
}

/** `blocks` and `bits` have no checksum to tell pages from a file that they happen to resemble. */
export function isUnframed(parameters: Parameters): boolean {
  return !traitsOf(parameters).hasChecksum;
}

/** The form that a name states. Version 1.0 wrote packed bytes to x.npy, so that needs its magic. */
export function namedFormat(name: string | undefined, content: Content): PageFormat | undefined {
  const format = formatOfName(name);
  return format === 'npy' && content !== 'npy' ? undefined : format;
}

/** Says what an input that was read as packed bytes resembles, if anything. */
export function resemblance(content: Content): string | undefined {
  const start = 'The input was read as packed bytes, but looks like';
  if (content === 'unknown') return undefined;
  if (content === 'prose') return `${start} text with no rows of cells.`;
  if (content === 'foreign') return `${start} an image, an archive or another kind of file.`;
  return `${start} ${content}. If it is, state that form, as with --format ${content}.`;
}

export function verifyInput(input: Uint8Array, statement: VerifiedStatement): Verdict {
  const { shape } = statement.parameters.constraint;
  const verifier = new InputVerifier(requireBytes(input, 'pages'), statement);
  const pages = verifier.format === 'bytes' ? input : readPages(verifier.format, input, shape);
  verifier.add(pages);
  return verifier.finish();
}

export async function verifyInputStream(source: ByteSource, statement: VerifiedStatement) {
  const { shape } = statement.parameters.constraint;
  const input = new Lookahead(source);
  try {
    const verifier = new InputVerifier(await input.head(), statement);
    const { format } = verifier;
    const pages = format === 'bytes' ? input : readPageStream(format, input, shape);
    for await (const { bytes } of new PieceReader(pages).pieces(verifiedBytes(shape))) {
      verifier.add(bytes);
    }
    return verifier.finish();
  } finally {
    await input.close();
  }
}

/** Chooses an input's form from its start, and then takes its pages in order. */
class InputVerifier {
  readonly format: PageFormat;
  readonly #parameters: Parameters;
  readonly #verdict = emptyVerdict();
  readonly #warnings: string[] = [];
  /** Whether content may decide, and so may also be a reason to refuse. */
  readonly #byContent: boolean;
  readonly #unpacked: UnpackedCells | undefined;
  #inverseIsValid: boolean;
  #length = 0;

  constructor(head: Uint8Array, { parameters, format, name, assumed }: VerifiedStatement) {
    this.#parameters = parameters;
    const content = format && !assumed ? 'unknown' : recognise(head);
    const stated = format ?? namedFormat(name, content);
    this.#byContent = !stated && !isUnframed(parameters);
    this.format = stated ?? (this.#byContent ? formatOfContent(content, head) : 'bytes');
    this.#inverseIsValid = this.format === 'pbm';
    if (this.format !== 'bytes' || (stated && !assumed)) return;

    if (!assumed) this.#unpacked = new UnpackedCells(parameters.constraint.shape);
    const doubt = resemblance(content);
    if (doubt) this.#warnings.push(doubt);
    else if (formatOfName(name) === 'npy' && head.length) {
      this.#warnings.push('The input is not an npy file, so it was read as packed bytes.');
    }
  }

  /** Only the last call may end within a page. */
  add(bytes: Uint8Array): void {
    const { constraint } = this.#parameters;
    const { shape } = constraint;
    this.#length += bytes.length;
    this.#unpacked?.add(bytes);
    const pages = bytes.subarray(0, bytes.length - (bytes.length % bytesPerPage(shape)));
    addToVerdict(constraint, pages, this.#verdict);
    const step = verifiedBytes(shape);
    for (let start = 0; this.#inverseIsValid && start < pages.length; start += step) {
      const inverse = inverted(pages.subarray(start, start + step), shape);
      this.#inverseIsValid = addToVerdict(constraint, inverse, emptyVerdict()).valid;
    }
  }

  finish(): Verdict {
    const [verdict, warnings] = [this.#verdict, this.#warnings];
    const unpacked = this.#unpacked?.describe(true);
    if (unpacked && this.#byContent) throw badInput(`${unpacked} ${STATE_BYTES}`);
    if (unpacked) warnings.push(unpacked);
    try {
      countPages(this.#length, this.#parameters.constraint.shape);
    } catch (error) {
      throw badInput([(error as Error).message, ...warnings].join(' '));
    }
    if (verdict.pageCount === 0) warnings.push(NO_PAGES);
    if (!verdict.valid && this.#inverseIsValid) {
      warnings.push(`The inverted image is valid. ${INVERSION_ADVICE}`);
    }
    return warnings.length ? { ...verdict, warnings } : verdict;
  }
}

/** The form to read this content in. Throws for a kind of file that cannot be read. */
export function formatOfContent(content: Content, head: Uint8Array): PageFormat {
  if (content === 'foreign') throw badInput(`${foreignFileError(head)?.message} ${STATE_BYTES}`);
  return content === 'prose' || content === 'unknown' ? 'bytes' : content;
}
