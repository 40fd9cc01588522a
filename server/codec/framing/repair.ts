// Restores pages as they were written, by their parity alone. It needs no scheme and no framing, so
// no checksum stands behind it.

import { withRepairer } from '../kernels/repairer.js';
import type { Corrections } from '../kernels/reports.js';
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
    if (last && this.#badPages.pages.length) this.#refuse();
    return taken;
  }

  protected convert(pages: Uint8Array, count: number, output: Output): void {
    const found = this.#badPages;
    withRepairer(this.parameters, (repairer) => {
      const { reports } = repairer;
      const repaired = repairer.repair(pages);
      const intact = found.pages.length ? 0 : reports.firstBad(0, count);
      reports.count(0, intact, this.corrections);
      output.append(repaired.subarray(0, intact * this.unitBytes));
      if (intact < count)
        found.add(pages, this.position.page, reports.badPages(0, count, MAX_LISTED));
    });
    if (found.pages.length === MAX_LISTED) this.#refuse('Later pages were not checked.');
  }

  #refuse(advice?: string): never {
    throw this.#badPages.error({ doubtParameters: this.#badPages.pages[0]?.page === 0, advice });
  }
}
