// What protects the cells of a unit against flips. The framings, the planner's reports and the
// service ask it, so that none of them needs to know which kind of parity there is.

import type { Code } from '../kernels/code.js';
import type { Machine } from '../kernels/machine.js';
import type { Division } from '../kernels/parity-machine.js';
import type { Unit } from '../model/unit.js';

/** Quick correcting, which `Parameters.isQuick` asks for, has no min-sum and no other attempts. */
export type Work = 'encoding' | 'correcting' | 'quick correcting';

/** One way to read a unit: it leaves the payload and the reports in the machine. */
export type Attempt = (machine: Machine) => void;

export interface Protection {
  readonly hasParity: boolean;
  /** Whether `repair` can judge each page by itself, with no scheme and no framing. */
  readonly repairsPagesAlone: boolean;
  /** A code that carries less cannot have this protection. It is infinite if none can. */
  readonly minPayloadBits: number;
  /** The most bytes that a unit's data pages may take, since they are held in memory at once. */
  readonly maxDataPageBytes: number;
  /** The data pages of a full frame, if they do not follow from the code. */
  readonly framePages?: number;
  /** Advice for pages that fail from the start, and may have been written with other parity. */
  readonly parityAdvice: string;
  /** Completes "past repair, with more flipped cells than …". */
  readonly pastRepairPhrase: string;
  /** The most that the parity may add to the time for each stored byte, whatever the bytes are. */
  worstNanoseconds(work: Work, unit?: Unit): number;
  /** The flipped cells that one codeword is good for. With parity pages, that takes the unit. */
  ratedFlips(unit?: Unit): number;
  /** The pages of parity that follow so many pages of data. */
  parityPages(dataPages: number): number;
  /** The byte, 0x00 or 0xFF, to which a page is erased, if it is. The page may be cut short. */
  erasedTo(page: Uint8Array, code: Code): number | undefined;
  /** The same for a page that follows the last frame, where the test may be looser. */
  paddingByte(page: Uint8Array, code: Code): number | undefined;
  /**
   * A quick test that a whole page is not garbage, which may pass under loose limits. Salvage seeks
   * shifted units only where a page can be judged alone like this.
   */
  looksWritten?(page: Uint8Array, code: Code): boolean;
  /** With parity pages: how the pages of one unit may divide, likeliest first. */
  divisionsOf?(pages: Uint8Array, unit: Unit): Division[];
  /** For the pages of a unit whose checksum has failed: the other ways to read them. */
  otherAttempts?(pages: Uint8Array, layout: { code: Code; unit: Unit }): Iterable<Attempt>;
  /** Runs `work` on a machine that adds this parity when it encodes, and corrects when it decodes. */
  withMachine<Result>(code: Code, groupPages: number, work: (machine: Machine) => Result): Result;
}
