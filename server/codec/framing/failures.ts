// The errors that coding can end in. Each names its pages, says what is wrong, and then what to do.

import type { Code } from '../kernels/code.js';
import { type BadPage, PageStatus } from '../kernels/reports.js';
import { describeViolation, verifyPages } from '../kernels/verify.js';
import type { Constraint } from '../model/constraint.js';
import { type ErrorDetails, EvengridError, type Violation } from '../model/errors.js';
import type { Parameters } from '../model/parameters.js';
import { roundingHint } from '../model/rounding.js';
import { adviceAtWorkLimit } from '../model/schemes.js';
import { bytesPerPage } from '../model/shape.js';
import { exactBlank } from '../protection/blank.js';
import { protectionOf } from '../protection/index.js';

/** The most pages that an error lists, and the most violations. */
export const MAX_LISTED = 100;
const PAGES_IN_MESSAGE = 10;
const VIOLATIONS_IN_MESSAGE = 3;

export const SALVAGE_ADVICE = 'Use salvage to get back whatever is intact.';

/** A run of pages that could not be read. */
export interface Damage {
  pages: Uint8Array;
  firstPage: number;
  /** Completes "Pages 3 to 5: …". */
  cause: string;
  /** Those of the pages that the kernels refused, counted from the first. */
  badPages?: BadPage[];
}

/** What an error says beside the damage itself. */
export interface Remarks {
  /** What the pages are, such as "Sector 7". */
  subject?: string;
  /** Nothing has been read under these parameters yet, so they may be the cause. */
  doubtParameters?: boolean;
  advice?: string;
  details?: ErrorDetails;
}

/** Pages that an error names, and what it says of them. */
interface Finding {
  where: string;
  cause: string;
  details: ErrorDetails & { violations: Violation[] };
  /** Erased pages look the same under all parameters. */
  isErased?: boolean;
  note?: string;
}

/** With parity, the kernels know the very pages at fault. Otherwise the whole run is named. */
export function damaged(parameters: Parameters, damage: Damage, remarks: Remarks = {}) {
  const { pages, firstPage } = damage;
  // A page that only its scheme refuses has sound parity, and may be an intact one of another
  // scheme.
  const badPages = damage.badPages?.filter(({ status }) => status !== PageStatus.NotInCode) ?? [];
  if (badPages.length === 0) {
    return report(parameters, findInRun(parameters.constraint, damage), remarks);
  }
  const list = new BadPageList(parameters);
  list.add(pages, firstPage, badPages);
  return list.error(remarks);
}

/** Collects the first pages that are past repair, with the places where they break the limits. */
export class BadPageList {
  readonly pages: BadPage[] = [];
  readonly #violations: Violation[] = [];

  constructor(private readonly parameters: Parameters) {}

  /** `badPages` count from the start of `run`, which is page `firstPage`. */
  add(run: Uint8Array, firstPage: number, badPages: BadPage[]): void {
    const { constraint } = this.parameters;
    const pageBytes = bytesPerPage(constraint.shape);
    for (const { page, status } of badPages.slice(0, MAX_LISTED - this.pages.length)) {
      this.pages.push({ page: firstPage + page, status });
      if (this.#violations.length >= MAX_LISTED) continue;
      const bytes = run.subarray(page * pageBytes, (page + 1) * pageBytes);
      this.#violations.push(...violationsIn(constraint, bytes, firstPage + page));
    }
  }

  error(remarks: Remarks): EvengridError {
    const numbers = this.pages.map(({ page }) => page);
    const erased = this.pages.filter(({ status }) => status === PageStatus.Erased);
    const isErased = erased.length === numbers.length;
    const pastRepair = `past repair, with more flipped cells than ${protectionOf(this.parameters).strength}`;
    const finding = {
      where: listPages(numbers),
      cause: isErased ? 'erased, or never written' : pastRepair,
      isErased,
      note:
        erased.length && !isErased ? `Erased: ${listPages(erased.map(({ page }) => page))}.` : '',
      details: {
        firstPage: numbers[0],
        lastPage: numbers.at(-1),
        damagedPages: numbers,
        violations: this.#violations.slice(0, MAX_LISTED),
      },
    };
    return report(this.parameters, finding, remarks);
  }
}

function findInRun(constraint: Constraint, { pages, firstPage, cause }: Damage): Finding {
  const pageBytes = bytesPerPage(constraint.shape);
  const count = pages.length / pageBytes;
  const lastPage = firstPage + Math.max(0, count - 1);
  const blank: number[] = [];
  for (let page = 0; page < count; page++) {
    const bytes = pages.subarray(page * pageBytes, (page + 1) * pageBytes);
    if (exactBlank(bytes, constraint.shape) !== undefined) blank.push(firstPage + page);
  }
  return {
    where: count > 1 ? `pages ${firstPage} to ${lastPage}` : `page ${firstPage}`,
    cause,
    note: blank.length ? `All zeros or all ones, as if erased: ${listPages(blank)}.` : '',
    details: { firstPage, lastPage, violations: violationsIn(constraint, pages, firstPage) },
  };
}

function violationsIn(constraint: Constraint, pages: Uint8Array, firstPage: number): Violation[] {
  const { violations } = verifyPages(constraint, pages);
  return violations.map((each) => ({ ...each, page: firstPage + each.page }));
}

/** Such as "page 3", "pages 3 to 5" or "pages 3, 7 and 9". */
function listPages(numbers: number[]): string {
  const [first = 0, last = first] = [numbers[0], numbers.at(-1)];
  if (numbers.length === 1) return `page ${first}`;
  if (last - first === numbers.length - 1) return `pages ${first} to ${last}`;
  const shown = numbers.slice(0, Math.min(PAGES_IN_MESSAGE, numbers.length - 1));
  return `pages ${shown.join(', ')} and ${numbers.length > shown.length + 1 ? 'more' : last}`;
}

function report(parameters: Parameters, finding: Finding, remarks: Remarks): EvengridError {
  const { where, cause, details } = finding;
  const heading = remarks.subject ? `${remarks.subject}, ${where}` : `P${where.slice(1)}`;
  const examples = details.violations.slice(0, VIOLATIONS_IN_MESSAGE).map(describeViolation);
  if (details.violations.length > examples.length) examples.push('and more');
  const sentences = [
    `${heading}: ${cause}.`,
    finding.note,
    ...(remarks.doubtParameters && !finding.isErased ? doubtsAbout(parameters) : []),
    examples.length && !finding.isErased ? `Outside the limits: ${examples.join('; ')}.` : '',
    remarks.advice,
  ];
  const message = sentences.filter(Boolean).join(' ');
  return new EvengridError('damaged-pages', message, { ...details, ...remarks.details });
}

function doubtsAbout(parameters: Parameters): (string | undefined)[] {
  return [
    'Either the pages are damaged, or the parameters may be wrong.',
    protectionOf(parameters).doubt,
    roundingHint(parameters),
  ];
}

/** Salvage has found no `unit`, such as a frame, in `length` bytes of pages. */
export function nothingIntact(
  parameters: Parameters,
  unit: string,
  length: number,
  remarks?: Remarks,
) {
  const lastPage = Math.max(0, Math.ceil(length / bytesPerPage(parameters.constraint.shape)) - 1);
  const finding = {
    where: lastPage ? `pages 0 to ${lastPage}` : 'page 0',
    cause: `${length ? `no ${unit} is intact` : 'there are no pages'}, so nothing can be salvaged`,
    details: { firstPage: 0, lastPage, violations: [] },
  };
  return report(parameters, finding, { ...remarks, doubtParameters: length > 0 });
}

export function notInCode(code: Code): string {
  return `a page is not one that ${code.scheme.id} writes`;
}

export function workLimit({ scheme }: Code, page: number): EvengridError {
  const message = `Page ${page} needs more work than ${scheme.id} allows. ${adviceAtWorkLimit(scheme)}`;
  return new EvengridError('work-limit', message, { firstPage: page, lastPage: page });
}
