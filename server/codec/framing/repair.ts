// Restores pages as they were written, by their parity alone. It needs no scheme and no framing, so
// no checksum stands behind it: a corrected page must keep its limits, and that is all.

import { withRepairer } from '../kernels/repairer.js';
import { type Corrections, PageStatus } from '../kernels/reports.js';
import { type ByteSource, requireBytes } from '../model/bytes.js';
import type { Parameters } from '../model/parameters.js';
import { bytesPerPage, countPages } from '../model/shape.js';
import { unitOf } from '../model/unit.js';
import {
  type Batches,
  type Output,
  type Reporting,
  reporting,
  runStream,
  runWhole,
  UnitCoder,
} from './coder.js';
import { BadPageList, MAX_LISTED } from './failures.js';

export interface Repaired extends Corrections {
  pages: Uint8Array<ArrayBuffer>;
}

export function repairPages(parameters: Parameters, pages: Uint8Array): Repaired {
  const coder = new RepairCoder(parameters);
  return { pages: runWhole(coder, requireBytes(pages, 'pages')), ...coder.corrections };
}

export function repairPageStream(
  parameters: Parameters,
  source: ByteSource,
): Reporting<Corrections> {
  const coder = new RepairCoder(parameters);
  return reporting(runStream(coder, source), () => ({ ...coder.corrections }));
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
      found.add(
        pages.subarray(page * size, (page + 1) * size),
        this.position.page + page,
        isErased,
      );
    }
    if (found.length === MAX_LISTED) throw found.error(true);
  }
}
