// Restores pages as they were written. Parity inside the page does that by itself, with no scheme
// and no framing. No checksum stands behind it then, so a corrected page must keep its limits.
// Anything else is left to `rewriter.ts`.

import { withRepairer } from '../kernels/repairer.js';
import { type Corrections, PageStatus } from '../kernels/reports.js';
import { type ByteSource, pieceAt, requireBytes } from '../model/bytes.js';
import type { Parameters } from '../model/parameters.js';
import { bytesPerPage, countPages } from '../model/shape.js';
import { unitOf } from '../model/unit.js';
import { protectionOf } from '../protection/index.js';
import {
  type Batches,
  type Coder,
  type Findings,
  findingsOf,
  type Output,
  type Reporting,
  reporting,
  runStream,
  runWhole,
  UnitCoder,
} from './coder.js';
import { BadPageList, MAX_LISTED } from './failures.js';
import { Rewriter } from './rewriter.js';

export interface Repaired extends Corrections {
  pages: Uint8Array<ArrayBuffer>;
}

/** Whether repairing decodes the pages, and so needs the scheme, the framing and a plan. */
export function repairsByDecoding(parameters: Parameters): boolean {
  return parameters.readings || !protectionOf(parameters).repairsPagesAlone;
}

/** Throws for parameters under which nothing can be repaired, before any pages are read. */
export function openRepairer(parameters: Parameters): Coder<Batches> {
  return repairsByDecoding(parameters) ? new Rewriter(parameters) : new RepairCoder(parameters);
}

export function repairPages(parameters: Parameters, pages: Uint8Array): Repaired & Findings {
  const coder = openRepairer(parameters);
  return { pages: runWhole(coder, requireBytes(pages, 'pages')), ...findingsOf(coder) };
}

export function repairPageStream(parameters: Parameters, source: ByteSource): Reporting<Findings> {
  const coder = openRepairer(parameters);
  return reporting(runStream(coder, source), () => findingsOf(coder));
}

/** Its output stops at the first page past repair, but it reads on so as to name the others. */
class RepairCoder extends UnitCoder<Batches> {
  readonly unitBytes: number;
  protected readonly outputBytes: number;
  readonly #badPages: BadPageList;

  constructor(private readonly parameters: Parameters) {
    const pageBytes = bytesPerPage(parameters.constraint.shape);
    const batchUnits = withRepairer(parameters, ({ batchPages }) => batchPages);
    super({ unit: unitOf(1, 0, pageBytes), batchUnits }, { page: 0 });
    this.unitBytes = this.outputBytes = pageBytes;
    this.#badPages = new BadPageList(parameters);
  }

  protected checkLength(length: number): void {
    countPages(length, this.parameters.constraint.shape);
  }

  override take(input: Uint8Array, last: boolean, output: Output): number {
    const taken = super.take(input, last, output);
    if (last && this.#badPages.length) throw this.#badPages.error(false);
    return taken;
  }

  protected convert(pages: Uint8Array, count: number, output: Output): void {
    const [found, size] = [this.#badPages, this.unitBytes];
    const refused: [page: number, isErased: boolean][] = [];
    withRepairer(this.parameters, (repairer) => {
      const { reports } = repairer;
      const repaired = repairer.repair(pages);
      for (let page = 0; (page = reports.firstBad(page, count)) < count; page++) {
        const isErased = reports.statusOf(page) === PageStatus.Erased;
        if (!isErased || !this.parameters.keepErased) refused.push([page, isErased]);
      }
      const passed = found.length ? 0 : (refused[0]?.[0] ?? count);
      reports.count(0, passed, this.corrections);
      output.append(repaired.subarray(0, passed * size));
    });
    for (const [page, isErased] of refused) {
      found.add(pieceAt(pages, page, size), this.position.page + page, isErased);
    }
    if (found.length === MAX_LISTED) throw found.error(true);
  }
}
