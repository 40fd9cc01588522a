// The framings with no length and no checksum, `blocks` and `bits`. Each page holds one block of
// symbols, which are bytes or binary digits.

import { UNGROUPED } from '../kernels/machine.js';
import { PageStatus } from '../kernels/reports.js';
import { pieceAt } from '../model/bytes.js';
import { EvengridError } from '../model/errors.js';
import { countPages } from '../model/shape.js';
import { unitOf } from '../model/unit.js';
import { type Output, type Position, UnitCoder } from './coder.js';
import { damaged } from './failures.js';
import type { Framing, FramingPlan } from './framing.js';
import { type Choice, Layout } from './layout.js';

/** The symbols of a payload, each a byte, and the bits that they stand for. */
export interface Alphabet {
  /** What the payload is counted in, for messages. */
  readonly symbols: string;
  readonly bitsPerSymbol: number;
  readonly filter?: Framing['filter'];
  toBits(symbols: Uint8Array): Uint8Array;
  fromBits(bits: Uint8Array): Uint8Array;
}

class BlockLayout extends Layout {
  /** The payload bits that a block uses. */
  readonly bits: number;

  constructor(
    choice: Choice,
    readonly alphabet: Alphabet,
  ) {
    const [code] = choice.codes;
    const symbols = Math.floor(code.payloadBits / alphabet.bitsPerSymbol);
    super(choice, code, unitOf(1, 0, symbols), UNGROUPED);
    this.bits = symbols * alphabet.bitsPerSymbol;
  }

  countBlocks(length: number): number {
    const size = this.unit.payloadBytes;
    if (length % size === 0) return length / size;
    throw new EvengridError(
      'invalid-body',
      `${length} ${this.alphabet.symbols} are not a whole number of blocks of ${size}. ` +
        'Pad the payload, or use framing=frames, which takes any length.',
    );
  }
}

export function unframed(choice: Choice, alphabet: Alphabet): Framing {
  const layout = new BlockLayout(choice, alphabet);
  const { filter } = alphabet;
  const start = (): Position => ({ page: 0, scheme: layout.code.scheme.id });
  return {
    layout,
    pageCount: (payload) => layout.countBlocks((filter?.whole(payload) ?? payload).length),
    maxPageCount: (payloadLength) => Math.ceil(payloadLength / layout.unit.payloadBytes),
    maxPayloadBytes: (pageCount) => pageCount * layout.unit.payloadBytes,
    firstUnitBytes: () => layout.storedBytes,
    encoder: (position = start()) => new BlockEncoder(layout, position),
    decoder: (position = start()) => new BlockDecoder(layout, position),
    filter,
  };
}

const BYTES: Alphabet = {
  symbols: 'bytes',
  bitsPerSymbol: 8,
  toBits: (bytes) => bytes,
  fromBits: (bytes) => bytes,
};

/** ⌊payloadBits/8⌋ bytes make a page, for controllers with headers of their own. */
export function blocks(choice: Choice): Framing {
  const [{ scheme, payloadBits }] = choice.codes;
  if (payloadBits >= 8) return unframed(choice, BYTES);
  throw new EvengridError(
    'no-scheme',
    `${scheme.id} carries ${payloadBits} bits a page here, and framing=blocks needs a whole ` +
      'byte. Use framing=bits, framing=frames or a larger page.',
  );
}

export function planBlocks({ codes: [{ scheme, payloadBits }] }: Choice): FramingPlan {
  const warning = `${scheme.id} carries less than the byte a page that framing=blocks needs.`;
  return { sizes: { blockBytes: payloadBits >> 3 }, ...(payloadBits < 8 && { warning }) };
}

class BlockEncoder extends UnitCoder<BlockLayout> {
  readonly unitBytes = this.layout.unit.payloadBytes;
  protected readonly outputBytes = this.layout.storedBytes;

  protected checkLength(length: number): void {
    this.layout.countBlocks(length);
  }

  protected convert(symbols: Uint8Array, count: number, output: Output): void {
    const { alphabet, bits } = this.layout;
    const payload = alphabet.toBits(symbols);
    this.layout.withMachine((machine) => {
      machine.payload.set(payload);
      this.encodePages(machine, count, bits, output);
    });
  }
}

class BlockDecoder extends UnitCoder<BlockLayout> {
  readonly unitBytes = this.layout.storedBytes;
  protected readonly outputBytes = this.layout.unit.payloadBytes;

  protected checkLength(length: number): void {
    countPages(length, this.layout.code.constraint.shape);
  }

  protected convert(pages: Uint8Array, count: number, output: Output): void {
    const { code, alphabet, bits } = this.layout;
    this.layout.withMachine((machine) => {
      const { reports } = machine;
      // No checksum follows, so the limits are the only test of a page that was corrected.
      machine.decode(pages, bits, true);
      const intact = reports.firstBad(0, count);
      reports.count(0, intact, this.corrections);
      const payload = machine.payload.subarray(0, Math.ceil((intact * bits) / 8));
      output.append(alphabet.fromBits(payload).subarray(0, intact * this.outputBytes));
      if (intact === count) return;

      const firstPage = this.position.page + intact;
      const damage = {
        pages: pieceAt(pages, intact, code.pageBytes),
        firstPage,
        cause: `it is not a page that ${code.scheme.id} writes with these parameters`,
        pastRepair: reports.statusOf(intact) === PageStatus.PastRepair ? [0] : [],
      };
      throw damaged(this.layout, damage, { isFirst: firstPage === 0 });
    });
  }
}
