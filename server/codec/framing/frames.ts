// The default framing: any bytes, in a chain of checksummed frames. The pages give back exactly those
// bytes, or an error. This file has the sizes and the encoder; `frame.ts` has the layout.

import { withHasher } from '../kernels/machine.js';
import { viewOf } from '../model/bytes.js';
import { ceilingBits } from '../planning/ceiling.js';
import { candidateSchemes, schemesInPlay } from '../planning/sizing.js';
import { Coder, type Output } from './coder.js';
import { FrameLayout, HEADER_BYTES, writeFrame } from './frame.js';
import { FrameDecoder } from './frame-decoder.js';
import { FrameSalvager } from './frame-salvager.js';
import type { Framing, FramingPlan } from './framing.js';
import type { Choice } from './layout.js';
import { newReader } from './readings-reader.js';
import { SchemeSearch } from './scheme-search.js';

export function planFrames(choice: Choice): FramingPlan {
  return { unit: new FrameLayout(choice, choice.codes[0]).unit, sizes: {} };
}

export function frames(choice: Choice): Framing {
  const layout = new FrameLayout(choice, choice.codes[0]);
  const { code } = layout;
  const capacity = layout.unit.payloadBytes;
  let maxBits: number | undefined;
  return {
    layout,
    pageCount: (payload) => layout.pagesInMessage(payload.length),
    maxPageCount: (payloadLength) => layout.pagesInMessage(payloadLength),
    maxPayloadBytes(pageCount) {
      maxBits ??= maxPayloadBits(choice);
      return Math.floor((pageCount * maxBits) / 8);
    },
    firstUnitBytes() {
      const search = new SchemeSearch(choice);
      search.widen();
      return search.longest.storedBytes;
    },
    encoder(position = { page: 0, scheme: code.scheme.id, previous: 0 }) {
      return new FrameEncoder(layout, position);
    },
    decoder: (position = { page: 0, previous: 0 }) =>
      new FrameDecoder(choice, layout, newReader(choice.parameters), position),
    salvager: () => new FrameSalvager(choice, layout, newReader(choice.parameters)),
    startsWithUnit(input) {
      const [search, reader] = [new SchemeSearch(choice), newReader(choice.parameters)];
      return search.opens(reader, input) || (search.widen() && search.opens(reader, input));
    },
    // A lost frame may have left a single page, but every other frame at least is whole.
    maxSalvagedBytes: (pageCount) => (2 * pageCount + 4 * layout.unit.pages) * code.pageBytes,
    chain(previous, payload) {
      return withHasher(code, HEADER_BYTES + capacity, (buffer) => {
        for (let at = 0; at < payload.length; at += capacity) {
          previous = writeFrame(buffer, 0, payload.subarray(at, at + capacity), false, previous);
        }
        return previous;
      });
    },
  };
}

/** The most that a page carries under any code that a decoder tries, found without planning. */
function maxPayloadBits({ parameters, codes }: Choice): number {
  const hasUnplanned = schemesInPlay(parameters).length < candidateSchemes(parameters).length;
  if (hasUnplanned) return ceilingBits(parameters.constraint);
  return Math.max(...codes.map(({ payloadBits }) => payloadBits));
}

class FrameEncoder extends Coder<FrameLayout> {
  readonly unitBytes = this.layout.unit.payloadBytes;

  take(input: Uint8Array, last: boolean, output: Output): number {
    const { layout, batchBytes } = this;
    const end = last ? input.length : input.length - (input.length % this.unitBytes);
    if (end === 0 && !last) return 0;
    output.reserve(layout.pagesInMessage(end) * layout.code.pageBytes);
    for (let at = 0; at < end || at === 0; at += batchBytes) {
      const data = viewOf(input, at, Math.min(at + batchBytes, end));
      this.#encodeBatch(data, last && at + batchBytes >= end, output);
    }
    return end;
  }

  #encodeBatch(data: Uint8Array, last: boolean, output: Output): void {
    const { layout, position, unitBytes: capacity } = this;
    const { code } = layout;
    const frameCount = Math.max(1, Math.ceil(data.length / capacity));
    layout.withMachine((machine) => {
      for (let index = 0; index < frameCount; index++) {
        const start = index * machine.groupBytes;
        const part = viewOf(data, index * capacity, (index + 1) * capacity);
        const isLast = last && index === frameCount - 1;
        position.previous = writeFrame(machine, start, part, isLast, position.previous ?? 0);
        // Format (Framings): the bits that are left over in the frame's last page are zeros.
        const end = start + Math.ceil((layout.dataPagesFor(part.length) * code.payloadBits) / 8);
        machine.payload.fill(0, start + HEADER_BYTES + part.length, end);
      }
      const pageCount = layout.pagesInMessage(data.length);
      this.encodePages(machine, pageCount, code.payloadBits, output);
      position.page += pageCount;
    });
  }
}
