// The errors that coding can end in. Each names its pages, says what is wrong, and then what to do.

import type { Code } from '../kernels/code.js';
import type { Machine } from '../kernels/machine.js';
import { describeViolation, verifyPages } from '../kernels/verify.js';
import { pieceAt } from '../model/bytes.js';
import {
  type DamageKind,
  type ErrorDetails,
  EvengridError,
  type Violation,
} from '../model/errors.js';
import { traitsOf } from '../model/framings.js';
import type { Parameters } from '../model/parameters.js';
import { roundingHint } from '../model/rounding.js';
import { adviceAtWorkLimit } from '../model/schemes.js';
import { bytesPerPage } from '../model/shape.js';
import { protectionOf } from '../protection/index.js';
import type { Layout } from './layout.js';

/** The most pages that an error lists, and the most violations. */
export const MAX_LISTED = 100;
const PAGES_IN_MESSAGE = 10;
const VIOLATIONS_IN_MESSAGE = 3;

/** A run of pages that could not be read. */
export interface Damage {
  pages: Uint8Array;
  firstPage: number;
  /** Completes "Pages 3 to 5: …", where parity has nothing more exact to say. */
  cause: string;
  /** The pages that parity could not correct, counted from the first. */
  pastRepair?: number[];
}

/** What an error says beside the damage itself. */
export interface Remarks {
  /** What the pages are, such as "Sector 7". */
  subject?: string;
  /** Nothing has been read under these parameters yet, so they may be the cause. */
  isFirst?: boolean;
  /** For such pages: looks for a mistake in how they were saved, and describes it. */
  findMistake?: () => string | undefined;
  /** Left out if a mistake is found, since mending that is the cure. */
  advice?: string;
  details?: ErrorDetails;
}

/** Pages that an error names, and what it says of them. */
interface Finding {
  where: string;
  cause: string;
  note?: string;
  /** Parity agrees with every page, so it is the kind and the amount that wrote them. */
  isParityIntact?: boolean;
  details: ErrorDetails & { damage: DamageKind; violations: Violation[] };
}

/** The error for a unit that could not be read. */
export function damaged(layout: Layout, damage: Damage, remarks: Remarks = {}): EvengridError {
  const { parameters, protection, unit } = layout;
  const finding = examine(layout, damage);
  // Clean data pages decode whatever follows them. So a wrong number of parity pages, or none,
  // may show only at the second unit, whose pages are then out of step but keep their limits.
  const mayBeOutOfStep =
    damage.firstPage === unit.pages &&
    parameters.parity.kind !== 'cells' &&
    traitsOf(parameters).hasChecksum &&
    finding.details.violations.length === 0 &&
    finding.details.damage !== 'erased';
  if (mayBeOutOfStep) finding.note = [finding.note, protection.parityAdvice].join(' ').trim();
  return report(parameters, finding, remarks);
}

/** With parity, the very pages at fault are known. Otherwise the whole run is named. */
function examine({ parameters, protection, code }: Layout, damage: Damage): Finding {
  const { pages, firstPage, cause, pastRepair = [] } = damage;
  const count = pages.length / code.pageBytes;
  const list = new BadPageList(parameters);
  const erased: number[] = [];
  for (let index = 0; index < count; index++) {
    const page = pieceAt(pages, index, code.pageBytes);
    const isErased = protection.erasedTo(page, code) !== undefined;
    if (isErased) erased.push(firstPage + index);
    if (isErased ? protection.hasParity : pastRepair.includes(index)) {
      list.add(page, firstPage + index, isErased);
    }
  }
  const kind = erased.length === count ? 'erased' : 'past-repair';
  if (list.length) return list.finding(kind);
  const lastPage = firstPage + Math.max(0, count - 1);
  return {
    where: spanOf(firstPage, lastPage),
    cause: count && kind === 'erased' ? 'erased, or never written' : cause,
    note: erased.length && kind !== 'erased' ? `Blank, as if erased: ${listPages(erased)}.` : '',
    // Parity has had no say on pages that are too few for the shortest unit.
    isParityIntact:
      protection.hasParity && damage.pastRepair !== undefined && count > protection.parityPages(1),
    details: {
      damage: erased.length ? kind : 'mismatch',
      firstPage,
      lastPage,
      violations: violationsIn(parameters, pages, firstPage),
    },
  };
}

/** The error for pages that are no part of the message, whatever they hold. */
export function surplus({ parameters, code }: Layout, damage: Damage, remarks: Remarks) {
  const { pages, firstPage, cause } = damage;
  const lastPage = firstPage + pages.length / code.pageBytes - 1;
  const violations = violationsIn(parameters, pages, firstPage);
  const details = { damage: 'mismatch', firstPage, lastPage, violations } as const;
  return report(parameters, { where: spanOf(firstPage, lastPage), cause, details }, remarks);
}

/** Salvage has found no `unit`, such as a frame, in `pageCount` pages. `first` is how they start. */
export function nothingIntact(
  layout: Layout,
  unit: string,
  pageCount: number,
  first: Damage,
  remarks: Remarks,
): EvengridError {
  const { isParityIntact, details } = examine(layout, first);
  const lastPage = Math.max(0, pageCount - 1);
  const finding = {
    where: spanOf(0, lastPage),
    cause: `${pageCount ? `no ${unit} is intact` : 'there are no pages'}, so nothing can be salvaged`,
    note: details.damage === 'erased' ? `The first ${unit} is erased, or was never written.` : '',
    isParityIntact,
    details: { damage: details.damage, firstPage: 0, lastPage, violations: [] },
  };
  return report(layout.parameters, finding, { ...remarks, isFirst: pageCount > 0 });
}

/** Collects the first pages that are erased or past repair, and where they break the limits. */
export class BadPageList {
  readonly #pages: number[] = [];
  readonly #erased: number[] = [];
  readonly #violations: Violation[] = [];

  constructor(private readonly parameters: Parameters) {}

  get length(): number {
    return this.#pages.length;
  }

  add(page: Uint8Array, number: number, isErased: boolean): void {
    if (this.length === MAX_LISTED) return;
    this.#pages.push(number);
    if (isErased) this.#erased.push(number);
    if (this.#violations.length >= MAX_LISTED) return;
    this.#violations.push(...violationsIn(this.parameters, page, number));
  }

  finding(damage: DamageKind): Finding {
    const [pages, erased] = [this.#pages, this.#erased];
    const areErased = erased.length === pages.length;
    const { pastRepairPhrase } = protectionOf(this.parameters);
    return {
      where: listPages(pages),
      cause: areErased
        ? 'erased, or never written'
        : `past repair, with more flipped cells than ${pastRepairPhrase}`,
      note: erased.length && !areErased ? `Erased: ${listPages(erased)}.` : '',
      isParityIntact: areErased,
      details: {
        damage,
        firstPage: pages[0],
        lastPage: pages.at(-1),
        damagedPages: pages,
        violations: this.#violations.slice(0, MAX_LISTED),
      },
    };
  }

  /** The error of a repair, in which each page is a unit of its own. */
  error(hasStopped: boolean): EvengridError {
    const [first] = this.#pages;
    const advice = [
      hasStopped && 'Later pages were not checked.',
      this.#erased.length && KEEP_ERASED,
    ];
    const finding = this.finding(first === this.#erased[0] ? 'erased' : 'past-repair');
    const remarks = { isFirst: first === 0, advice: advice.filter(Boolean).join(' ') };
    return report(this.parameters, finding, remarks);
  }
}

export const KEEP_ERASED = 'To let erased pages pass through unchanged, give keepErased=true.';

/** Salvage can help only if a unit was intact before the failure, or more pages follow it. */
export function salvageAdvice(isFirst: boolean, hasMore: boolean): string | undefined {
  if (!isFirst) return 'Use salvage to get back whatever is intact.';
  return hasMore ? 'If later pages are intact, salvage gets them back.' : undefined;
}

function violationsIn({ constraint }: Parameters, pages: Uint8Array, first: number): Violation[] {
  const whole = pages.subarray(0, pages.length - (pages.length % bytesPerPage(constraint.shape)));
  const { violations } = verifyPages(constraint, whole);
  return violations.map((each) => ({ ...each, page: first + each.page }));
}

/** Such as "page 3" or "pages 3 to 5". */
export function spanOf(first: number, last: number): string {
  return first === last ? `page ${first}` : `pages ${first} to ${last}`;
}

/** Like `spanOf`, or such as "pages 3, 7 and 9". */
function listPages(numbers: number[]): string {
  const [first = 0, last = first] = [numbers[0], numbers.at(-1)];
  if (last - first === numbers.length - 1) return spanOf(first, last);
  const shown = numbers.slice(0, Math.min(PAGES_IN_MESSAGE, numbers.length - 1));
  return `pages ${shown.join(', ')} and ${numbers.length > shown.length + 1 ? 'more' : last}`;
}

function report(parameters: Parameters, finding: Finding, remarks: Remarks): EvengridError {
  const { where, cause, note, details } = finding;
  const heading = remarks.subject ? `${remarks.subject}, ${where}` : `P${where.slice(1)}`;
  // Erased pages look the same under all parameters, and however they were saved.
  const isErased = details.damage === 'erased';
  const isDoubted = remarks.isFirst && !isErased;
  const mistake = isDoubted && !parameters.isQuick && remarks.findMistake?.();
  const examples = details.violations.slice(0, VIOLATIONS_IN_MESSAGE).map(describeViolation);
  if (details.violations.length > examples.length) examples.push('and more');
  const sentences = mistake
    ? [`${heading}: not readable as given.`, mistake]
    : [
        `${heading}: ${cause}.`,
        note,
        isDoubted && 'Either the pages are damaged, or the parameters may be wrong.',
        isDoubted && !finding.isParityIntact && protectionOf(parameters).parityAdvice,
        isDoubted && roundingHint(parameters),
        examples.length && !isErased && `Outside the limits: ${examples.join('; ')}.`,
        remarks.advice,
      ];
  const message = sentences.filter(Boolean).join(' ');
  return new EvengridError('damaged-pages', message, { ...details, ...remarks.details });
}

export function notInCode(code: Code): string {
  return `a page is not one that ${code.scheme.id} writes`;
}

export function workLimit(
  { code: { scheme }, failedAtParityPage }: Machine,
  page: number,
): EvengridError {
  const message = failedAtParityPage
    ? `Page ${page} cannot hold enough of its parity within the limits, which takes a payload ` +
      'that was crafted against them. Change the payload, as by compressing it, or widen the limits.'
    : `Page ${page} needs more work than ${scheme.id} allows. ${adviceAtWorkLimit(scheme)}`;
  return new EvengridError('work-limit', message, { firstPage: page, lastPage: page });
}
