// Checks packed pages against their limits, a batch of pages to each call of the kernel.

import { requireBytes } from '../model/bytes.js';
import { type Constraint, constraintKey } from '../model/constraint.js';
import type { Violation } from '../model/errors.js';
import { bytesPerPage, countPages, type Shape } from '../model/shape.js';
import { type Setup, withInstance } from './instances.js';
import { setConstraint } from './module.js';

export interface Verdict {
  valid: boolean;
  pageCount: number;
  invalidPages: number;
  /** The first 100. */
  violations: Violation[];
  /** Reasons to doubt that the input was read as meant. Absent if there are none. */
  warnings?: string[];
}

export const NO_PAGES =
  'There were no pages to check. Check the name of the file, and what was sent.';

const MAX_VIOLATIONS = 100;
const BUFFER_BYTES = 64 << 10;

// The report that `assembly/verifier.ts` writes, in 32-bit words: the numbers of invalid pages
// and of records, then each record as page, row, column and value, with -1 for "all".
const REPORT_HEAD = 2;
const RECORD = 4;

/** The bytes of the whole pages that one call of the kernel checks. */
export function verifiedBytes(shape: Shape): number {
  return Math.max(1, Math.floor(BUFFER_BYTES / bytesPerPage(shape))) * bytesPerPage(shape);
}

type Check = (pages: Uint8Array, room: number) => Int32Array;

function checkerFor(constraint: Constraint): Setup<Check> {
  const { shape } = constraint;
  return {
    key: constraintKey(constraint),
    prepare(kernels) {
      setConstraint(kernels, constraint);
      kernels.prepareVerifier();
      const reportWords = REPORT_HEAD + RECORD * MAX_VIOLATIONS;
      const reportAt = kernels.allocate(4 * reportWords);
      const pagesAt = kernels.allocate(verifiedBytes(shape));
      const memory = new Uint8Array(kernels.memory.buffer);
      const report = new Int32Array(kernels.memory.buffer, reportAt, reportWords);
      return (pages, room) => {
        memory.set(pages, pagesAt);
        kernels.verifyPages(pagesAt, pages.length / bytesPerPage(shape), reportAt, room);
        return report;
      };
    },
  };
}

function readViolation(record: Int32Array, firstPage: number, constraint: Constraint): Violation {
  const [offset = 0, row = 0, column = 0, value = 0] = record;
  const page = firstPage + offset;
  const measure = constraint.kind === 'transitions' ? { transitions: value } : { weight: value };
  if (column < 0) return { page, kind: 'row', row, ...measure };
  if (row < 0) return { page, kind: 'column', column, ...measure };
  return { page, kind: 'subarray', row, column, ...measure };
}

/** Adds whole pages, which follow those already judged, to a verdict. */
export function addToVerdict(constraint: Constraint, pages: Uint8Array, verdict: Verdict): Verdict {
  const pageBytes = bytesPerPage(constraint.shape);
  const step = verifiedBytes(constraint.shape);
  withInstance(checkerFor(constraint), (check) => {
    for (let start = 0; start < pages.length; start += step) {
      const batch = pages.subarray(start, start + step);
      const report = check(batch, MAX_VIOLATIONS - verdict.violations.length);
      const [invalidPages = 0, records = 0] = report;
      for (let index = 0; index < records; index++) {
        const record = report.subarray(REPORT_HEAD + RECORD * index);
        verdict.violations.push(readViolation(record, verdict.pageCount, constraint));
      }
      verdict.invalidPages += invalidPages;
      verdict.pageCount += batch.length / pageBytes;
    }
  });
  verdict.valid = verdict.invalidPages === 0;
  return verdict;
}

export function emptyVerdict(): Verdict {
  return { valid: true, pageCount: 0, invalidPages: 0, violations: [] };
}

/** Checks any pages against the limits, whoever made them. */
export function verifyPages(constraint: Constraint, pages: Uint8Array): Verdict {
  countPages(requireBytes(pages, 'pages').length, constraint.shape);
  if (pages.length === 0) return { ...emptyVerdict(), warnings: [NO_PAGES] };
  return addToVerdict(constraint, pages, emptyVerdict());
}

/** A violation in words, such as "page 1, column 7 has weight 17". */
export function describeViolation(violation: Violation): string {
  const { page, kind, row, column, weight, transitions } = violation;
  const place =
    kind === 'subarray'
      ? `the subarray at row ${row}, column ${column}`
      : `${kind} ${row ?? column}`;
  const measure = weight === undefined ? `${transitions} transitions` : `weight ${weight}`;
  return `page ${page}, ${place} has ${measure}`;
}
